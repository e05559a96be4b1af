import { add, eq, int, lt, Meter, plainMove, sub, TRUE, variable } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { replay } from "../index.js";

const x = variable(0);
const variables = [{ name: "x", sort: "Int" }];

function replayed(repeats, caveats = []) {
  const clauses = [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(0)] } },
    { variables, body: [0], constraint: lt(x, int(100_000)), head: { predicate: 0, args: [add(x, int(1))] }, caveats },
    { variables, body: [0], constraint: lt(int(99_999), x) },
  ];
  const system = { predicates: [{ name: "p", parameters: variables }], clauses };
  return replay(
    system,
    repeats.map((repeat, clause) => ({ move: plainMove(system, clause), draws: [], repeat })),
    new Meter(),
  );
}

it("confirms a real run, and keeps its first and last states", () => {
  const { steps, visits } = replayed([1, 100_000, 1]).counterexample;
  expect([steps, visits[0].state, visits.at(-1).state, visits.length]).toEqual([100_002, [0n], [100_000n], 200]);
});

it.each([
  ["stops short of the failure", [1, 99_999, 1]],
  ["runs past a guard", [1, 150_000, 1]],
  ["has no start", [0, 100_000, 1]],
  ["has no failure", [1, 100_000, 0]],
])("rejects a run that %s", (_, repeats) => expect(replayed(repeats).counterexample).toBeUndefined());

it("rejects a run that meets a caveat, also in the part that runs compiled", () => {
  const caveat = { when: eq(x, int(54_321)), reason: "overflows" };
  expect(replayed([1, 100_000, 1], [caveat])).toEqual({ caveat });
});

describe("a run from a sampler that is not trusted", () => {
  const [value, draw] = [variable(0), variable(1)];
  const variables = ["x", "d"].map((name) => ({ name, sort: "Int" }));
  const unchanged = {
    predicates: [{ name: "loop", parameters: variables.slice(0, 1) }],
    clauses: [
      { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(1)] } },
      { variables, body: [0], constraint: TRUE, head: { predicate: 0, args: [sub(add(value, draw), draw)] } },
      { variables: variables.slice(0, 1), body: [0], constraint: eq(value, int(0)) },
    ],
  };
  const step = (clause, draws, repeat) => ({ move: plainMove(unchanged, clause), draws, repeat });

  it.each([
    ["a double too large to add exactly", step(1, [2 ** 60], 1000)],
    ["a fraction", step(1, [0.5], 1000)],
    ["a count that is no number", step(1, [1], Number.NaN)],
    [
      "a term that is none",
      { move: [{ clause: 1, locals: [{ kind: "constant", sort: "Int", value: "0" }] }], draws: [], repeat: 1 },
    ],
  ])("is no counterexample with %s", (_, middle) => {
    expect(replay(unchanged, [step(0, [], 1), middle, step(2, [], 1)], new Meter())).toEqual({});
  });
});
