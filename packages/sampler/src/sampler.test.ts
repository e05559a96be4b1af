import { add, and, eq, ge, int, lt, Meter, or, Random, Sample, TRUE, variable, vocabularyOf } from "@dtinv/core";
import { expect, it } from "vitest";
import { boxSampler, randomSampler } from "./index.js";

const [x, next] = [variable(0), variable(1)];
const variables = ["x", "next"].map((name) => ({ name, sort: "Int" }));

/** Samples a counter with this start, step and failure. */
function sampleOf(sampler, start, step, failure, rounds) {
  const clauses = [
    { variables: variables.slice(0, 1), body: [], constraint: start, head: { predicate: 0, args: [x] } },
    { variables, body: [0], constraint: step, head: { predicate: 0, args: [next] } },
    { variables: variables.slice(0, 1), body: [0], constraint: failure },
  ];
  const [system, sample] = [{ predicates: [{ name: "p", parameters: variables.slice(0, 1) }], clauses }, new Sample()];
  const sampling = sampler.start({
    system,
    sample,
    vocabulary: vocabularyOf(system),
    random: new Random(0),
    meter: new Meter(),
  });
  for (let round = 0; round < rounds; round++) sampling.grow();
  const values = (label) =>
    sample
      .states(0, label)
      .map(([value]) => Number(value))
      .sort((a, b) => a - b);
  return { sample, good: values("good"), bad: values("bad") };
}

it("takes the paper's good states from the box within I iterations, and bad ones within the margin", () => {
  const { good, bad } = sampleOf(
    boxSampler({ box: 1, iterations: 2, margin: 1 }),
    TRUE,
    eq(next, add(x, int(10))),
    eq(x, int(22)),
    1,
  );
  expect(good).toEqual([-1, 0, 1, 9, 10, 11, 19, 20, 21]);
  expect(bad).toEqual([2, 12, 22]);
});

it("solves the equations under a disjunction", () => {
  const step = and(lt(x, int(1)), or(eq(add(next, int(-700)), x), eq(next, add(x, int(9000)))));
  expect(sampleOf(randomSampler, eq(x, int(0)), step, lt(x, int(0)), 1).good).toEqual([0, 700, 9000]);
});

it("runs for millions of steps but keeps few states", () => {
  const { sample } = sampleOf(randomSampler, eq(x, int(0)), eq(next, add(x, int(1))), ge(x, int(5_000_000)), 2);
  expect(sample.traceThrough(sample.conflicts[0]).reduce((steps, { repeat }) => steps + repeat, 0)).toBe(5_000_002);
  expect(sample.points.length).toBeLessThan(600);
});
