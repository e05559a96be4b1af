import {
  Algebra,
  all,
  conjuncts,
  distinctTerms,
  type HornSystem,
  rewriter,
  Sample,
  type SamplingTask,
  type State,
  type Term,
  variablesOf,
  variableTerms,
} from "@dtinv/core";
import type { Context } from "./context.js";

/** The system without its queries, its upper limits on single variables, and its wrap-around. Only guesses come from it. */
function relax({ predicates, clauses }: HornSystem): HornSystem {
  const algebra = new Algebra();
  const unwrap = rewriter((term) =>
    term.kind === "mod" && term.args[1].kind === "constant" && term.args[1].value >= 1n << 16n ? term.args[0] : term,
  );
  const isLimit = (part: Term): boolean => {
    const found = algebra.comparison(part.kind === "not" ? part.args[0] : part);
    return (
      typeof found === "object" &&
      found.slope.size === 1 &&
      found.bound >= 0n &&
      found.relation === (part.kind === "not" ? ">=" : "<=") &&
      found.bound + (part.kind === "not" ? -1n : 0n) >= 0n
    );
  };
  const relaxed = clauses.flatMap(({ head, ...clause }) => {
    if (!head) return [];
    // The test that leaves a loop must stay, or later loops would start from anywhere.
    const lifts = (part: Term): boolean => isLimit(part) && (clause.body.length === 0 || isCounted(part, head.args));
    return [
      {
        ...clause,
        constraint: unwrap(all(conjuncts(clause.constraint).filter((part) => !lifts(part)))),
        head: { ...head, args: head.args.map(unwrap) },
      },
    ];
  });
  return { predicates, clauses: relaxed };
}

/** Whether a test is of a variable that the clause only increases by a constant. */
function isCounted(test: Term, args: readonly Term[]): boolean {
  const tested = variablesOf(test);
  return args.some(
    (arg) =>
      arg.kind === "add" &&
      arg.args.length === 2 &&
      arg.args[0].kind === "variable" &&
      tested.has(arg.args[0].index) &&
      arg.args[1].kind === "constant" &&
      arg.args[1].value > 0n,
  );
}

/** The features of each predicate at one level, worked out when first asked for. */
export function featuresAt(
  context: Context,
  task: SamplingTask,
  level: number,
): (predicate: number) => readonly Term[] {
  const { system, sample, vocabulary } = task;
  const known = new Map<number, readonly Term[]>();
  let loose: Sample | undefined;
  const relaxed = (predicate: number): State[] => {
    if (!loose) {
      loose = new Sample();
      // About as many states as there are monomials of low degree, for each predicate.
      const wanted = system.predicates.reduce((total, { parameters }) => total + 40 + 5 * parameters.length ** 2, 0);
      const sampling = context.stages.sampler.start({ ...task, system: relax(system), sample: loose });
      for (let round = 0; round < 3 && loose.points.length < wanted; round++)
        context.timed("sample", () => sampling.grow());
    }
    return loose.states(predicate, "good");
  };
  const compute = (predicate: number): readonly Term[] => {
    const parameters = variableTerms(system.predicates[predicate].parameters);
    const featureContext = {
      ...vocabulary,
      variables: parameters.filter(({ sort }) => sort === "Int"),
      guards: vocabulary.guards[predicate].map(({ atom }) => atom),
      good: sample.states(predicate, "good"),
      iterations: sample.iterations
        .filter(([from]) => from.predicate === predicate && from.label === "good")
        .map(([from, to]) => [from.state, to.state] as const),
      relaxed: () => relaxed(predicate),
      level,
    };
    const terms = parameters.length === 0 ? [] : context.stages.features.flatMap((set) => set.terms(featureContext));
    return distinctTerms([...parameters.filter(({ sort }) => sort === "Bool"), ...terms]).filter(
      ({ kind }) => kind !== "constant",
    );
  };
  return (predicate) => {
    const before = context.meter.spent;
    const terms = known.get(predicate) ?? context.timed("features", () => compute(predicate));
    // This work is not the learner's, so its budget is made whole.
    context.meter.limit += context.meter.spent - before;
    known.set(predicate, terms);
    context.features = Math.max(context.features, terms.length);
    return terms;
  };
}
