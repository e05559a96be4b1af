import { add, eq, int, lt, Meter, Random, Sample, TRUE, variable, vocabularyOf } from "@dtinv/core";
import { boxSampler } from "@dtinv/sampler";

const x = variable(0);
const variables = [{ name: "x", sort: x.sort }];
// x starts at 0, counts up to 5, and must never be 6.
const system = {
  predicates: [{ name: "loop", parameters: variables }],
  clauses: [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(0)] } },
    { variables, body: [0], constraint: lt(x, int(5)), head: { predicate: 0, args: [add(x, int(1))] } },
    { variables, body: [0], constraint: eq(x, int(6)) },
  ],
};
const sample = new Sample();
boxSampler()
  .start({ system, sample, vocabulary: vocabularyOf(system), random: new Random(0), meter: new Meter() })
  .grow();
console.log(sample.states(0, "good").join(" ")); //=> 0 1 2 3 4 5
console.log(sample.states(0, "bad").join(" ")); //=> 6
