import {
  type ArraySampling,
  Cells,
  type Classifier,
  checkedTerm,
  type FeatureSet,
  InputError,
  Interruption,
  type Learner,
  type Proposal,
  type Sampler,
  type SamplingTask,
  type Snapshot,
  subterms,
  type Term,
  type Trace,
  type TreeView,
  type Variable,
} from "@dtinv/core";

/** A stage that the user supplied has failed. */
class PluginError extends InputError {}

/** Freezes an object and all that it holds, so that a plug-in cannot change what a verdict is checked against. */
export function freeze<Value>(value: Value): Value {
  const pending: unknown[] = [value];
  while (pending.length > 0) {
    const item = pending.pop();
    if (typeof item === "object" && item !== null && !Object.isFrozen(item))
      for (const part of Object.values(Object.freeze(item))) pending.push(part);
  }
  return value;
}

function attempt<Result>(
  who: string,
  work: () => Result,
  check: (result: Result) => Result = (result) => result,
): Result {
  const blame = (what: string, error: unknown): never => {
    if (error instanceof Interruption || error instanceof PluginError) throw error;
    throw new PluginError(`${who} ${what}: ${error instanceof Error ? error.message : String(error)}`);
  };
  let result: Result;
  try {
    result = work();
  } catch (error) {
    return blame("threw an error", error);
  }
  try {
    if (result instanceof Promise) {
      result.catch(() => undefined);
      throw new TypeError("it is a promise, and stages are synchronous");
    }
    return check(result);
  } catch (error) {
    return blame("returned something invalid", error);
  }
}

function need(condition: unknown, complaint: string): asserts condition {
  if (!condition) throw new TypeError(complaint);
}

/** The variables that some terms use, each at its own index. */
function variablesIn(terms: readonly Term[]): Variable[] {
  const variables: Variable[] = [];
  for (const term of subterms(terms))
    if (term.kind === "variable") variables[term.index] = { name: "", sort: term.sort };
  return variables;
}

function isSame(copy: Term, original: Term, seen: Set<Term>): boolean {
  if (copy.kind !== original.kind || copy.sort !== original.sort) return false;
  if (!("args" in copy) || !("args" in original))
    return copy.kind !== "constant" || copy.value === (original as typeof copy).value;
  if (seen.has(original)) return true;
  seen.add(original);
  return copy.args.length === original.args.length && copy.args.every((arg, i) => isSame(arg, original.args[i], seen));
}

/**
 * A plug-in's term, frozen, if it is as the constructors would build it, and otherwise a copy that is. Caches know terms by
 * their identity, so copying each would make a plug-in slower than the same code built in.
 */
function admittedTerm(value: unknown, variables: readonly Variable[]): Term {
  const copy = checkedTerm(value, variables);
  return isSame(copy, value as Term, new Set()) ? freeze(value as Term) : copy;
}

function checkedFormula(value: unknown, variables: readonly Variable[]): Term {
  const term = admittedTerm(value, variables);
  need(term.sort === "Bool", "it is an integer term, not a formula");
  return term;
}

function checkedTree({ good, bad, facts, split }: TreeView, variables: readonly Variable[]): TreeView {
  const branches = split && {
    test: checkedFormula(split.test, variables),
    whenTrue: checkedTree(split.whenTrue, variables),
    whenFalse: checkedTree(split.whenFalse, variables),
  };
  return { good: Number(good), bad: Number(bad), facts: checkedFormula(facts, variables), split: branches };
}

function nameOf(stage: unknown, kind: string, methods: readonly string[]): string {
  const { name = "plug-in", ...rest } = (typeof stage === "object" && stage !== null ? stage : {}) as Record<
    string,
    unknown
  >;
  if (
    !methods.some(
      (method) => typeof (rest[method] ?? (stage as Record<string, unknown> | undefined)?.[method]) === "function",
    )
  ) {
    throw new PluginError(
      `the ${kind} "${String(name)}" has no method ${methods.map((method) => `"${method}"`).join(" or ")}`,
    );
  }
  return String(name);
}

/** A learner whose errors name it, and whose results are checked to be well-formed formulas. */
export function guardLearner(learner: Learner | Classifier): Learner | Classifier {
  const name = nameOf(learner, "learner", ["learn", "start"]);
  const who = `the learner "${name}"`;
  if (!("start" in learner)) {
    const learn: Classifier["learn"] = (table, tools) => {
      const variables = variablesIn(freeze(table.features.map(({ term }) => term)));
      const check = (result: Term | TreeView | undefined): Term | TreeView | undefined =>
        result === undefined
          ? result
          : typeof result === "object" && result !== null && "facts" in result
            ? checkedTree(result, variables)
            : checkedFormula(result, variables);
      return attempt(who, () => learner.learn(table, tools), check);
    };
    return { name, learn };
  }
  const start: Learner["start"] = (task) => {
    const { predicates } = freeze(task.system);
    const learning = attempt(who, () => learner.start(task));
    const formulas = (list: unknown): Term[] => {
      need(
        Array.isArray(list) && list.length === predicates.length,
        `a candidate is a list of ${predicates.length} formula(s), one per predicate`,
      );
      return predicates.map(({ parameters }, index) => checkedFormula(list[index], parameters));
    };
    const check = (proposal: Proposal | undefined): Proposal | undefined => {
      if (proposal === undefined) return proposal;
      const trees = (): readonly (TreeView | undefined)[] =>
        attempt(
          who,
          () => proposal.trees?.() ?? [],
          (list) => list.map((tree, index) => tree && checkedTree(tree, predicates[index].parameters)),
        );
      return { candidate: formulas(proposal?.candidate), trees };
    };
    return {
      propose: (failure) => attempt(who, () => learning.propose(failure), check),
      guesses: learning?.guesses && (() => attempt(who, () => learning.guesses?.() ?? [], formulas)),
    };
  };
  const share: Learner["share"] = (system) =>
    attempt(who, () => Math.max(0, Number(learner.share?.(freeze(system))) || 0));
  return { name, start, rows: learner.rows === true, joins: learner.joins === true, share: learner.share && share };
}

/** A feature set whose errors name it, and whose results are checked to be well-formed terms. */
export function guardFeatures(set: FeatureSet): FeatureSet {
  const name = nameOf(set, "feature set", ["terms"]);
  return {
    name,
    open: set.open === true,
    terms: (context) => {
      const variables = variablesIn([...context.variables, ...context.guards]);
      const check = (terms: readonly Term[]): Term[] => {
        need(Array.isArray(terms), "it is not a list of terms");
        return Array.from(terms, (term) => admittedTerm(term, variables));
      };
      return attempt(`the feature set "${name}"`, () => set.terms(freeze(context)), check);
    },
  };
}

/** A sampler whose errors name it, and whose states are checked to fit their predicates. */
export function guardSampler(sampler: Sampler): Sampler {
  const name = nameOf(sampler, "sampler", ["start"]);
  const who = `the sampler "${name}"`;
  const start = (task: SamplingTask): ReturnType<Sampler["start"]> => {
    const { predicates } = freeze(task.system);
    const sampling = attempt(who, () => sampler.start(task));
    let checked = 0;
    const check = <Result>(result: Result): Result => {
      need(result === undefined || Array.isArray(result), "it is neither a failing run nor undefined");
      for (; checked < task.sample.points.length; checked++) {
        const { predicate, state } = task.sample.points[checked];
        need(
          predicates[predicate]?.parameters.length === state.length &&
            state.every((value) => typeof value === "bigint"),
          "a state is a list of bigints, one per parameter",
        );
      }
      return result;
    };
    return {
      grow: (solver) => attempt(who, () => sampling.grow(solver), check),
      follow: (point) => void attempt(who, () => void sampling.follow?.(point), check),
    };
  };
  const startOnArrays: Sampler["startOnArrays"] = (task) => {
    const { predicates } = freeze(task.system);
    const sampling = attempt(who, () => sampler.startOnArrays?.(task)) as ArraySampling;
    const fits = ({ predicate, state }: Snapshot): boolean =>
      predicates[predicate]?.parameters.length === state.length &&
      state.every((datum, i) =>
        predicates[predicate].parameters[i].sort === "Array" ? datum instanceof Cells : typeof datum === "bigint",
      );
    const check = (trace: Trace | undefined): Trace | undefined => {
      need(trace === undefined || Array.isArray(trace), "it is neither a failing run nor undefined");
      need(sampling.reached.every(fits), "a state has a bigint or `Cells` for each parameter");
      return trace;
    };
    return {
      get reached() {
        return sampling.reached;
      },
      grow: () => attempt(who, () => sampling.grow(), check),
      fails: (from) => attempt(who, () => sampling.fails(from)) === true,
    };
  };
  return { name, start, joins: sampler.joins === true, startOnArrays: sampler.startOnArrays && startOnArrays };
}
