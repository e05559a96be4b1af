import {
  type ArraySampling,
  countAtoms,
  distinctTerms,
  type HornSystem,
  hasArrays,
  holds,
  InputError,
  type LearningTask,
  Meter,
  namesOf,
  type Problem,
  Random,
  Sample,
  type Snapshot,
  scalarsOf,
  type Term,
  TRUE,
  toInfix,
  variableTerms,
  vocabularyOf,
} from "@dtinv/core";
import { onlyProblem } from "@dtinv/emit";
import { asLearner, hasTables, labelledRows } from "@dtinv/engine";
import { randomSampler } from "@dtinv/sampler";
import { type StageOptions, stagesFor } from "./stages.js";
import type { StateTable } from "./table.js";

/** Options of `sampleStates` and `learnFormula`. */
export interface DataOptions extends StageOptions {
  readonly seed?: number;
  /** How many times the sampler grows the sample. 3 by default. */
  readonly rounds?: number;
}

/** Runs a system that has arrays. `fails` says whether a run failed. */
function runArrays(
  system: HornSystem,
  options: DataOptions,
): { material: Parameters<typeof labelledRows>[0]; sampling: ArraySampling; fails: boolean } {
  const { sampler } = stagesFor(options);
  const task = { system, vocabulary: vocabularyOf(system), random: new Random(options.seed ?? 0), meter: new Meter() };
  // Another sampler has no way to run them.
  const sampling = (sampler.startOnArrays ?? randomSampler.startOnArrays)?.(task) as ArraySampling;
  let fails = false;
  for (let round = 0; round < (options.rounds ?? 3) && !fails; round++) fails = sampling.grow() !== undefined;
  return { material: { ...task, reached: sampling.reached }, sampling, fails };
}

/** The states of one run of a problem with arrays, in order. It is empty if the sampler has none to show. */
export function sampleRun({ system }: Problem, options: DataOptions = {}): readonly Snapshot[] {
  if (hasTables(system)) return [];
  return runArrays(system, { ...options, rounds: 0 }).sampling.example?.() ?? [];
}

/** Labelled points, with the predicates that name their columns. */
export interface SampledTable {
  readonly system: HornSystem;
  readonly sample: Sample;
  /** Whether some run fails an assertion. */
  readonly fails: boolean;
}

/** What `dtinv sample` writes: a problem's labelled states or, if it has arrays, their rows. */
export async function sampleTable(given: Problem, options: DataOptions = {}): Promise<SampledTable> {
  const problem = onlyProblem(given);
  if (hasArrays(problem.system)) {
    const { material, sampling, fails } = runArrays(problem.system, options);
    return { ...labelledRows(material, sampling), fails };
  }
  const sample = await sampleStates(problem, options);
  return { system: problem.system, sample, fails: sample.conflicts.length > 0 };
}

/** Runs a problem and labels its states, with every variable kept. It stops early if a run fails. With arrays, it gives the reachable integers alone. */
export async function sampleStates({ system }: Problem, options: DataOptions = {}): Promise<Sample> {
  const { sampler, openSolver } = stagesFor(options);
  const sample = new Sample();
  if (hasArrays(system)) {
    for (const { predicate, state } of runArrays(system, options).sampling.reached)
      sample.markGood(sample.point(predicate, scalarsOf(state)));
    return sample;
  }
  const sampling = sampler.start({
    system,
    sample,
    vocabulary: vocabularyOf(system),
    random: new Random(options.seed ?? 0),
    meter: new Meter(),
  });
  sampling.grow();
  const solver = await openSolver();
  try {
    for (let round = 1; round < (options.rounds ?? 3) && sample.conflicts.length === 0; round++) sampling.grow(solver);
  } finally {
    solver.close();
  }
  return sample;
}

/** A formula that was learned from a table. */
export interface LearnedFormula {
  readonly formula: Term;
  readonly text: string;
  readonly atoms: number;
  readonly learner: string;
}

const LEARNING_BUDGET = 60_000_000;

/** Learns a formula that is true on a table's good states and false on its bad ones. By default, with CART over octagon features. */
export async function learnFormula(
  { variables, good, bad }: StateTable,
  options: DataOptions = {},
): Promise<LearnedFormula> {
  const stages = stagesFor({
    ...options,
    learner: options.learner ?? "cart",
    features: options.features ?? ["octagon"],
  });
  const system = { predicates: [{ name: "table", parameters: variables }], clauses: [] };
  const sample = new Sample();
  for (const state of good) sample.markGood(sample.point(0, state));
  for (const state of bad) sample.markBad(sample.point(0, state));
  const terms = variableTerms(variables);
  const vocabulary = vocabularyOf(system);
  const context = {
    ...vocabulary,
    variables: terms.filter(({ sort }) => sort === "Int"),
    guards: [],
    slopes: [],
    multiples: [],
    good,
    iterations: [],
    relaxed: () => good,
    level: 2,
  };
  const features = distinctTerms([
    ...terms.filter(({ sort }) => sort === "Bool"),
    ...stages.features.flatMap((set) => set.terms(context)),
  ]);
  const solver = await stages.openSolver();
  try {
    for (const learner of stages.learners.map(asLearner)) {
      const meter = new Meter();
      meter.limit = LEARNING_BUDGET;
      const task: LearningTask = {
        system,
        vocabulary,
        sample,
        meter,
        solver,
        random: new Random(options.seed ?? 0),
        features: () => features,
        openFeatures: stages.features.some(({ open }) => open),
        facts: [TRUE],
        level: 0,
      };
      const learned = learner.start(task).propose()?.candidate[0];
      const formula = learned && stages.simplify(learned);
      if (!formula || good.some((state) => !holds(formula, state)) || bad.some((state) => holds(formula, state)))
        continue;
      return { formula, text: toInfix(formula, namesOf(variables)), atoms: countAtoms(formula), learner: learner.name };
    }
    const names = stages.learners.map(({ name }) => name).join(",");
    throw new InputError(`the learner "${names}" found no formula over these features that fits the table`);
  } finally {
    solver.close();
  }
}
