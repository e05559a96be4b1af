import { distinctTerms, Sample, type State, type Term, variableTerms } from "@dtinv/core";
import { relax } from "./relax.js";
import type { Search } from "./search.js";

/** How often the sampler may grow the sample of the relaxed system. */
const RELAXED_ROUNDS = 3;

/** The features of each predicate at one level, worked out when first asked for. */
export function featuresAt(
  { task, stages, supervisor, rows, contexts: narrow }: Search,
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
      const sampling = stages.sampler.start({ ...task, system: relax(system), sample: loose });
      for (let round = 0; round < RELAXED_ROUNDS && loose.points.length < wanted; round++)
        supervisor.timed("sample", () => sampling.grow());
    }
    return loose.states(predicate, "good");
  };
  const compute = (predicate: number): readonly Term[] => {
    const parameters = variableTerms(system.predicates[predicate].parameters);
    const good = sample.states(predicate, "good");
    const featureContext = {
      ...vocabulary,
      variables: parameters.filter(({ sort }) => sort === "Int"),
      guards: vocabulary.guards[predicate].map(({ atom }) => atom),
      slopes: vocabulary.slopes?.[predicate],
      multiples: vocabulary.multiples?.[predicate],
      good,
      iterations: sample.iterations
        .filter(([from]) => from.predicate === predicate && from.label === "good")
        .map(([from, to]) => [from.state, to.state] as const),
      relaxed: () => (rows ? good : relaxed(predicate)),
      level,
    };
    const contexts = narrow?.(predicate, featureContext) ?? [featureContext];
    const terms =
      parameters.length === 0
        ? []
        : contexts.flatMap((context) => stages.features.flatMap((set) => set.terms(context)));
    return distinctTerms([...parameters.filter(({ sort }) => sort === "Bool"), ...terms]).filter(
      ({ kind }) => kind !== "constant",
    );
  };
  return (predicate) => {
    const before = supervisor.meter.spent;
    const terms = known.get(predicate) ?? supervisor.timed("features", () => compute(predicate));
    // This work is not the learner's, so its budget is made whole.
    supervisor.meter.limit += supervisor.meter.spent - before;
    known.set(predicate, terms);
    supervisor.counts.features = Math.max(supervisor.counts.features, terms.length);
    return terms;
  };
}
