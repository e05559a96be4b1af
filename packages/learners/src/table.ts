import {
  all,
  constant,
  eq,
  hasJoins,
  type Learner,
  type State,
  some,
  type Term,
  type Variable,
  variableTerms,
} from "@dtinv/core";

/** A longer table is no proof that a person could read, and takes the solver too long. */
const MOST_ROWS = 400;
/** A table that the sampler has filled is complete, or nearly. One that lacks more states than this has no end in sight. */
const MOST_MISSING = 12;

/** The formula that holds at some states and nowhere else. */
function listOf(parameters: readonly Variable[], states: readonly State[]): Term {
  const terms = variableTerms(parameters);
  return some(states.map((state) => all(terms.map((term, i) => eq(term, constant(state[i], term.sort))))));
}

/** Lists the reachable states. Where they are few, as the calls of `fib(25)` are, their table is the proof. */
export const table: Learner = {
  name: "table",
  joins: true,
  // A loop with few states has a short invariant too, which the trees find.
  share: (system) => (hasJoins(system) ? 1 : 0),
  start: ({ system, sample }) => {
    let missing = 0;
    return {
      propose: (failure) => {
        const good = system.predicates.map((_, predicate) => sample.states(predicate, "good"));
        const isHopeless = failure?.status === "undecided" || missing++ > MOST_MISSING;
        if (isHopeless || good.some(({ length }) => length > MOST_ROWS)) return undefined;
        return { candidate: system.predicates.map(({ parameters }, predicate) => listOf(parameters, good[predicate])) };
      },
    };
  },
};
