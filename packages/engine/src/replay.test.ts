import { add, eq, int, lt, Meter, plainMove, TRUE, variable } from "@dtinv/core";
import { expect, it } from "vitest";
import { replay } from "./index.js";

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
