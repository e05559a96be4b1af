import {
  type Candidate,
  type Checker,
  type CheckResult,
  type FeatureContext,
  type HornSystem,
  hasArrays,
  hasJoins,
  InputError,
  type LearningTask,
  type Proposal,
  type Random,
  type Refutation,
  Sample,
  type Sampling,
  type SamplingTask,
  type Solver,
  type Trace,
  vocabularyOf,
} from "@dtinv/core";
import type { Abstraction } from "./arrays/abstraction.js";
import { asLearner } from "./classify.js";
import { featuresAt } from "./features.js";
import { withoutJoins } from "./joins.js";
import type { SearchOptions, Stages } from "./options.js";
import type { Solvers } from "./solvers.js";
import type { Supervisor } from "./supervisor.js";

/** What all the searches of one call of `solve` are given. */
export interface Setting {
  readonly stages: Stages;
  readonly options: SearchOptions;
  readonly supervisor: Supervisor;
  readonly solvers: Solvers;
  readonly random: Random;
}

/** One reduced system, and the sample that is gathered on it. */
export interface Search extends Setting {
  readonly task: SamplingTask;
  readonly sampling: Sampling;
  /** Every counterexample to a candidate so far. */
  readonly refutations: Refutation[];
  /** Set if the system is one of rows. */
  readonly rows?: LearningTask["rows"];
  /** What feature sets are shown in place of all of a predicate's variables and states. */
  readonly contexts?: (predicate: number, whole: FeatureContext) => FeatureContext[];
}

/** The same, once a solver is at hand. */
export interface Proving extends Search {
  readonly solver: Solver;
  readonly checker: Checker;
}

/** Where formulas were found, if the reduced system has arrays: the search, and the abstraction that it ran on. */
export interface Origin {
  readonly search: Search;
  readonly abstraction?: Abstraction;
}

/** What a search on the reduced system turns up. The caller confirms it on the system as given. */
export type Finding =
  | {
      readonly kind: "proof";
      /** Set if it is made of guesses, of which few are needed. A person's hints about arrays are kept as they are. */
      readonly isGuessed?: boolean;

      readonly candidate: Candidate;
      readonly proposal?: Proposal;
      readonly checker: Checker;
      readonly origin?: Origin;
    }
  | { readonly kind: "failure"; readonly trace: Trace | undefined }
  | { readonly kind: "facts"; readonly facts: Candidate; readonly checker: Checker; readonly origin?: Origin };

/** A schedule yields after each of its steps, with nothing if the step found nothing. */
export type Findings = AsyncGenerator<Finding | undefined>;

/** Refuses a stage that does not declare that it takes clauses with several predicates in their bodies. */
export function requireJoins({ sampler, learners }: Stages): void {
  const refuse = (stage: string): never => {
    throw new InputError(
      `the input has recursion, or clauses with several predicates in their bodies, and ${stage} does not declare that it takes them`,
    );
  };
  const unfit = learners.map(asLearner).find(({ joins, rows }) => !joins && !rows);
  if (unfit) refuse(`the learner "${unfit.name}"`);
  if (!sampler.joins) refuse(`the sampler "${sampler.name}"`);
}

/** Starts a search with an empty sample. */
export function startSearch(setting: Setting, system: HornSystem, hints?: Candidate): Search {
  const { stages, supervisor, random } = setting;
  if (hasJoins(system)) requireJoins(stages);
  const vocabulary = supervisor.timed("reduce", () => vocabularyOf(withoutJoins(system), hints));
  const sample = new Sample();
  const task = { system, sample, vocabulary, random, meter: supervisor.meter };
  const sampling = stages.sampler.start(task);
  const search = { ...setting, task, sampling, refutations: [] };
  announce(search);
  return search;
}

/** Makes a search the one that the statistics and the events are about. */
function announce({ supervisor, options, task: { system, sample } }: Search): void {
  if (supervisor.counts.sample === sample) return;
  supervisor.counts.sample = sample;
  options.onEvent?.({ kind: "system", system, sample });
}

/** Opens the solver. A failure that sampling finds first does without one. */
export async function withChecker(search: Search): Promise<Proving> {
  const solver = await search.solvers.of("search");
  const { system } = search.task;
  const checker = search.stages.createChecker(system, solver);
  if (!checker.arrays && (search.rows || hasArrays(system)))
    throw new InputError("the input has arrays or quantifiers, and the checker does not declare that it takes them");
  if (!checker.arrays && hasJoins(system))
    throw new InputError(
      "the input has clauses with several predicates in their bodies, and the checker does not declare that it takes them",
    );
  return { ...search, solver, checker };
}

/** The failure that a sample shows, if some state in it is both good and bad. */
export function conflictIn(sample: Sample): Finding | undefined {
  if (sample.conflicts.length === 0) return undefined;
  return { kind: "failure", trace: sample.conflicts.map((point) => sample.traceThrough(point)).find(Boolean) };
}

/** Samples more states. */
export function sampleMore({ supervisor, sampling, solvers, task }: Search): Finding | undefined {
  const trace = supervisor.timed("sample", () => sampling.grow(solvers.ifOpen));
  return trace ? { kind: "failure", trace } : conflictIn(task.sample);
}

/** What a learner is given at one level. */
export function learningTask(search: Proving, level: number, facts: Candidate): LearningTask {
  const { task, solver, stages } = search;
  const openFeatures = stages.features.some(({ open }) => open);
  return { ...task, features: featuresAt(search, level), openFeatures, rows: search.rows, facts, solver, level };
}

/** Has the checker judge a learner's proposal. That is one round. */
export function judge(
  search: Proving,
  learner: string,
  proposal: Proposal,
  candidate = proposal.candidate,
): CheckResult {
  const { supervisor, checker, options } = search;
  const result = supervisor.timed("check", () => checker.check(candidate));
  announce(search);
  supervisor.counts.rounds++;
  supervisor.counts.learner = learner;
  options.onEvent?.({ kind: "round", learner, proposal, candidate, result });
  return result;
}
