import { type Candidate, type HornSystem, TRUE } from "@dtinv/core";
import { asLearner } from "./classify.js";
import { refine, startAttempt } from "./feedback.js";
import { establish } from "./houdini.js";
import { paperSchedule } from "./paper.js";
import { type Findings, learningTask, type Search, sampleMore, withChecker } from "./search.js";
import { unrollAt } from "./unroll.js";

/** The first learner's budget at level 0: about half a second. */
const FIRST_BUDGET = 500_000;
/** A system with more clauses than this gets a larger budget in proportion, since each round checks them all. */
const USUAL_CLAUSES = 12;
/** From one level to the next. Doubling would leave too few levels, and so too few new starts, within a usual time limit. */
const GROWTH = 1.6;
/** A later learner's share of the first one's budget, unless it asks for another. They are there for what the first cannot express. */
const LATER_SHARE = 1 / 3;
/** Houdini's share. It needs about one query for each guess that it drops. */
const HOUDINI_SHARE = 1 / 2;
/** A person's hints are likely to hold, so they get several times a learner's budget. */
const HINTS_BUDGET = 4 * FIRST_BUDGET;

/** The first learner's budget at a level. */
export function budgetAt({ clauses }: HornSystem, level: number): number {
  return FIRST_BUDGET * GROWTH ** level * Math.max(1, clauses.length / USUAL_CLAUSES);
}

/** The default search. Each level samples more, widens the features, and gives every learner a larger budget. */
async function* defaultSchedule(started: Search, hints: Candidate | undefined): Findings {
  yield sampleMore(started);
  const search = await withChecker(started);
  const { system } = search.task;
  let facts: Candidate = system.predicates.map(() => TRUE);
  async function* prove(guesses: Candidate, budget: number): Findings {
    const finding = await establish(search, facts, guesses, budget);
    facts = finding.kind === "facts" ? finding.facts : finding.candidate;
    yield finding;
  }

  if (hints) yield* prove(hints, HINTS_BUDGET);
  for (let level = 0; ; level++) {
    const budget = budgetAt(system, level);
    for (const [turn, learner] of search.stages.learners.entries()) {
      const share = turn === 0 ? 1 : (asLearner(learner).share?.(system) ?? LATER_SHARE);
      if (share === 0) continue;
      const attempt = startAttempt(search, learner, learningTask(search, level, facts));
      yield await refine(search, attempt, share * budget);
      if (turn === 0) yield sampleMore(search);
      if (turn === 0) yield await unrollAt(search, system, level);
      const guesses = search.supervisor.timed("learn", () => attempt.learning.guesses?.());
      if (guesses) yield* prove(guesses, HOUDINI_SHARE * budget);
      await search.supervisor.pause();
    }
  }
}

/** The search on a system over integers that the options ask for. */
export function scalarSchedule(search: Search, hints: Candidate | undefined): Findings {
  return search.options.preset === "paper" ? paperSchedule(search) : defaultSchedule(search, hints);
}

/** A search for failures alone, for a system that has no invariant to find. */
export async function* failureSchedule(search: Search, levels: number): Findings {
  for (let level = 0; level < levels; level++) {
    yield sampleMore(search);
    yield await unrollAt(search, search.task.system, level);
    await search.supervisor.pause();
  }
}
