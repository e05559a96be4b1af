import { hasJoins, type Learner, type Learning, type LearningTask } from "@dtinv/core";
import { listOf } from "./list.js";
import { listOpening, onlyLoopOf } from "./opening.js";

/** A longer table is no proof that a person could read, and takes the solver too long. */
const MOST_ROWS = 400;
/** A table that the sampler has filled is complete, or nearly. One that lacks more states than this has no end in sight. */
const MOST_MISSING = 12;
/** A loop's opening takes a few dozen easy queries, and seldom is what the trees lack. */
const OPENING_SHARE = 1 / 5;

function listAll({ system, sample }: LearningTask): Learning {
  let missing = 0;
  return {
    propose: (failure) => {
      const good = system.predicates.map((_, predicate) => sample.states(predicate, "good"));
      const isHopeless = failure?.status === "undecided" || missing++ > MOST_MISSING;
      if (isHopeless || good.some(({ length }) => length > MOST_ROWS)) return undefined;
      return { candidate: system.predicates.map(({ parameters }, predicate) => listOf(parameters, good[predicate])) };
    },
  };
}

/**
 * Lists the reachable states. Where they are few, as the calls of `fib(25)` are, their table is the proof. Of a single loop, it
 * lists only the first steps.
 */
export const table: Learner = {
  name: "table",
  joins: true,
  share: (system) => {
    if (hasJoins(system)) return 1;
    return onlyLoopOf(system) === undefined ? 0 : OPENING_SHARE;
  },
  start: (task) => {
    const loop = onlyLoopOf(task.system);
    if (loop === undefined) return listAll(task);
    const proposals = listOpening(task, loop);
    return { propose: (failure) => proposals.next(failure).value };
  },
};
