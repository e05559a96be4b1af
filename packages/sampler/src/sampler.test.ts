import {
  add,
  and,
  eq,
  ge,
  int,
  ite,
  lt,
  Meter,
  mod,
  or,
  Random,
  Sample,
  TRUE,
  variable,
  vocabularyOf,
} from "@dtinv/core";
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
  const meter = new Meter();
  const sampling = sampler.start({
    system,
    sample,
    vocabulary: vocabularyOf(system),
    random: new Random(0),
    meter,
  });
  for (let round = 0; round < rounds; round++) sampling.grow();
  const values = (label) =>
    sample
      .states(0, label)
      .map(([value]) => Number(value))
      .sort((a, b) => a - b);
  return { sample, spent: meter.spent, good: values("good"), bad: values("bad") };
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

it.each([
  ["a change of pace", ite(lt(x, int(90_000_001)), int(1), int(3)), 240_000_001, 90_000_001 + 50_000_000],
  ["a rhythm", ite(eq(mod(x, 7), int(0)), int(3), int(1)), 350_000_000, 250_000_000],
  ["a slow rhythm", ite(lt(mod(x, 80_000_000), int(40_000_000)), int(1), int(2)), 160_000_000, 120_000_000],
])("counts the steps exactly when it leaps over a loop with %s", (_, pace, failure, steps) => {
  const { sample, spent } = sampleOf(randomSampler, eq(x, int(0)), eq(next, add(x, pace)), eq(x, int(failure)), 2);
  expect(sample.traceThrough(sample.conflicts[0]).reduce((total, { repeat }) => total + repeat, 0)).toBe(steps + 2);
  expect(spent).toBeLessThan(200_000);
});
