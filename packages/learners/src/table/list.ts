import { all, constant, eq, type State, some, type Term, type Variable, variableTerms } from "@dtinv/core";

/** The formula that holds at some states and nowhere else. */
export function listOf(parameters: readonly Variable[], states: readonly State[]): Term {
  const terms = variableTerms(parameters);
  return some(states.map((state) => all(terms.map((term, i) => eq(term, constant(state[i], term.sort))))));
}
