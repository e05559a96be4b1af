import { Meter, Random, Sample, TRUE, variableTerms, vocabularyOf } from "@dtinv/core";

/** Integer variables with these names. */
export const integers = (...names) => names.map((name) => ({ name, sort: "Int" }));

/** One loop over some variables: its first state, its guard and next state, and when it fails. */
export function loopSystem(variables, first, guard, next, failure) {
  return {
    predicates: [{ name: "loop", parameters: variables }],
    clauses: [
      { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: first } },
      { variables, body: [0], constraint: guard, head: { predicate: 0, args: next } },
      { variables, body: [0], constraint: failure },
    ],
  };
}

/** A learner's task on one predicate over `x` and `y`, with states given as lists of numbers. */
export function taskOf({ good, bad = [], links = [], features, ...rest }) {
  const parameters = integers("x", "y");
  const system = { predicates: [{ name: "table", parameters }], clauses: [] };
  const sample = new Sample();
  const point = (state) => sample.point(0, state.map(BigInt));
  for (const state of good) sample.markGood(point(state));
  for (const state of bad) sample.markBad(point(state));
  for (const [from, to] of links) sample.link(point(from), point(to), []);
  return {
    system,
    sample,
    vocabulary: vocabularyOf(system),
    random: new Random(0),
    meter: new Meter(),
    features: () => features ?? variableTerms(parameters),
    facts: [TRUE],
    level: 0,
    ...rest,
  };
}
