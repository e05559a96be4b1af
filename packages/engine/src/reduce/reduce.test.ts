import { openSolver } from "@dtinv/checker";
import { add, and, eq, ge, int, le, lt, Meter, or, TRUE, variable } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { integers, loopSystem } from "../../../../tests/systems.js";
import { certify } from "../certify.js";
import { replay } from "../replay/index.js";
import { unroll } from "../unroll.js";
import { inline } from "./inline.js";
import { dropInputs } from "./inputs.js";
import { slice } from "./slice.js";

const solver = await openSolver();
const [x, y, z] = [0, 1, 2].map((index) => variable(index));
const up = (term, by = 1) => add(term, int(by));
const clause = (names, body, constraint, predicate, ...args) => ({
  variables: integers(...names),
  body,
  constraint,
  head: predicate === undefined ? undefined : { predicate, args },
});
const withClauses = (arities, ...clauses) => ({
  predicates: arities.map((names, i) => ({ name: `p${i}`, parameters: integers(...names) })),
  clauses,
});

/** In each system, `x` counts up to 3 or 4, and fails on reaching `limit`. */
describe.each([
  [
    "slicing drops a variable that nothing depends on",
    slice,
    (limit) =>
      loopSystem(integers("idle", "x"), [int(7), int(0)], lt(y, int(3)), [add(x, y), up(y)], eq(y, int(limit))),
    ({ predicates }) => predicates[0].parameters.map(({ name }) => name),
    ["x"],
  ],
  [
    "inlining removes a predicate that is no loop head",
    inline,
    (limit) =>
      withClauses(
        ["x", "x"],
        clause("", [], TRUE, 0, int(0)),
        clause("x", [0], lt(x, int(3)), 1, up(x, 5)),
        clause("x", [1], TRUE, 0, up(x, -4)),
        clause("x", [0], eq(x, int(limit))),
      ),
    ({ clauses }) => clauses.some(({ body }) => body[0] === 1),
    false,
  ],
  [
    "elimination solves an equation for a local",
    inline,
    (limit) =>
      withClauses(
        ["x"],
        clause("", [], TRUE, 0, int(0)),
        clause("xy", [0], and(lt(x, int(3)), eq(up(y, -1), x)), 0, y),
        clause("x", [0], eq(x, int(limit))),
      ),
    ({ clauses }) => clauses[1].variables.length,
    1,
  ],
  [
    "splitting makes a clause of each case",
    inline,
    (limit) =>
      withClauses(
        ["x"],
        clause("", [], TRUE, 0, int(0)),
        clause("xy", [0], or(and(lt(x, int(3)), eq(y, up(x))), and(ge(x, int(3)), eq(y, int(0)))), 0, y),
        clause("x", [0], eq(x, int(limit))),
      ),
    ({ clauses }) => clauses.map(({ variables }) => variables.length),
    [0, 1, 1, 1],
  ],
  [
    "an input that each step overwrites becomes a local",
    dropInputs,
    (limit) =>
      withClauses(
        ["xy"],
        clause("x", [], TRUE, 0, int(0), x),
        clause("xyz", [0], and(lt(x, int(3)), eq(y, up(x, 9))), 0, up(x), z),
        clause("xy", [0], eq(x, int(limit))),
      ),
    ({ predicates }) => predicates[0].parameters.length,
    1,
  ],
])("%s", (_, reduce, systemFor, measure, expected) => {
  it("does so", () => expect(measure(reduce(systemFor(4)).system)).toEqual(expected));

  it("carries a proof back", () => {
    const system = systemFor(4);
    const invariants = reduce(system).liftInvariants(system.predicates.map(() => le(x, int(3))));
    expect(certify(system, invariants, { solver }).status).toBe("certified");
  });

  it("carries a failing run back", () => {
    const system = systemFor(3);
    const reduction = reduce(system);
    const trace = reduction.liftTrace(unroll(reduction.system, solver, 8, 10_000, 1_000_000));
    expect(replay(system, trace, new Meter()).counterexample.clause).toBe(system.clauses.length - 1);
  });
});
