import {
  all,
  type Candidate,
  type Classifier,
  type Learner,
  type Learning,
  type LearningTask,
  type Refutation,
  recordInstance,
  type State,
  type Undecided,
} from "@dtinv/core";
import { asLearner } from "./classify.js";
import { conflictIn, type Finding, judge, type Proving, sampleMore } from "./search.js";

/** After this many counterexamples the problem is not an easy one, and deep runs are worth their time. */
const PATIENCE = 30;
/** A learner that draws the same counterexample this often in a row is not learning from it. */
const MOST_REPEATS = 20;

/** Puts a refutation's rows into the sample. No run goes from a row, so they stay without steps. */
function learnFromRows(
  { task, refutations }: Proving,
  refutation: Refutation,
  rows: readonly State[],
): Finding | undefined {
  const { system, sample } = task;
  const { body, head } = system.clauses[refutation.clause];
  const premises = rows.map((row, i) => sample.point(body[i], row));
  const conclusion = refutation.after && head && sample.point(head.predicate, refutation.after);
  refutations.push(refutation);
  if (premises.length === 0 && !conclusion) return { kind: "failure", trace: undefined };
  sample.imply(premises, conclusion);
  return conflictIn(sample);
}

/** Puts a refutation's states into the sample, and runs on from them to settle their labels. */
function learnFrom(search: Proving, refutation: Refutation): Finding | undefined {
  const { task, sampling, supervisor, refutations } = search;
  const { system, sample } = task;
  const { clause, values, premises } = refutation;
  if (premises && system.clauses[clause].bodyArguments) return learnFromRows(search, refutation, premises);
  refutations.push(refutation);
  const { premises: sources, conclusion: target, step } = recordInstance(system, sample, clause, values);
  if (sources.length === 0 && !target) return { kind: "failure", trace: [step] };
  if (target && target.label !== "bad" && target.successors.length === 0)
    supervisor.timed("sample", () => sampling.follow?.(target));
  return conflictIn(sample) ?? (refutations.length === PATIENCE ? sampleMore(search) : undefined);
}

function isSame(result: Refutation | Undecided, last: Refutation | Undecided | undefined): boolean {
  return result.status === "refuted" && last?.status === "refuted" && `${result.values}` === `${last.values}`;
}

/** A learner at work. */
export interface Attempt {
  readonly name: string;
  readonly learning: Learning;
  /** The facts that were proved when it started. They join each of its candidates. */
  readonly facts: Candidate;
}

/** Starts a learner on the sample as it is now. */
export function startAttempt({ supervisor }: Proving, learner: Learner | Classifier, task: LearningTask): Attempt {
  supervisor.counts.learner = learner.name;
  return { name: learner.name, learning: asLearner(learner).start(task), facts: task.facts };
}

/** Lets a learner and the checker take turns, with each counterexample fed back, until the budget is used. */
export function refine(
  search: Proving,
  { name, learning, facts }: Attempt,
  budget: number,
): Promise<Finding | undefined> {
  const { supervisor, checker } = search;
  return supervisor.budgeted(budget, async () => {
    let failure: Refutation | Undecided | undefined;
    let repeats = 0;
    while (!supervisor.meter.exhausted && repeats < MOST_REPEATS) {
      const proposal = supervisor.timed("learn", () => learning.propose(failure));
      // A learner may have added states of its own.
      if (!proposal) return conflictIn(search.task.sample);
      const candidate = proposal.candidate.map((formula, predicate) => all([facts[predicate], formula]));
      const result = judge(search, name, proposal, candidate);
      if (result.status === "valid") return { kind: "proof", candidate, proposal, checker };
      repeats = isSame(result, failure) ? repeats + 1 : 0;
      failure = result;
      const found = result.status === "refuted" ? learnFrom(search, result) : undefined;
      if (found) return found;
      await supervisor.pause();
    }
    return undefined;
  });
}
