import { createChecker, openSolver } from "@dtinv/checker";
import { add, and, conjuncts, eq, ge, int, le, lt, Meter, mod, or, Sample, TRUE, toInfix, variable } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { integers, loopSystem } from "../../../tests/systems.js";
import { inductivePart } from "./houdini.js";
import { minimise } from "./minimise.js";
import { replay } from "./replay/index.js";
import { unroll } from "./unroll.js";

const solver = await openSolver();
const [x, y] = [variable(0), variable(1)];
const counting = (failure) =>
  loopSystem(integers("x", "y"), [int(0), int(0)], lt(x, int(5)), [add(x, int(1)), add(y, x)], failure);
const safe = counting(eq(x, int(6)));
const show = ([formula]) => toInfix(formula, ["x", "y"]);

describe("minimising", () => {
  const minimised = (formula, mayContinue = () => true) =>
    show(
      minimise([formula], {
        system: safe,
        sample: new Sample(),
        checker: createChecker(safe, solver),
        simplify: (term) => term,
        refutations: [],
        mayContinue,
      }),
    );

  it("drops the conjuncts that the proof does not need", () => {
    expect(minimised(and(ge(x, int(0)), ge(y, int(0)), le(x, int(5))))).toBe("x <= 5");
  });

  it("drops a case that never comes up", () => expect(minimised(or(le(x, int(5)), eq(x, int(9))))).toBe("x <= 5"));

  it("drops a wrap that cannot happen", () => {
    expect(minimised(and(ge(x, int(0)), le(x, int(200)), le(mod(x, 256), int(5))))).toBe("x <= 5");
  });

  it("changes nothing without a budget", () => {
    expect(minimised(and(ge(x, int(0)), le(x, int(5))), () => false)).toBe("x >= 0 && x <= 5");
  });
});

describe("unrolling", () => {
  const failing = counting(eq(y, int(6)));

  it("finds a run that replays", () => {
    expect(replay(failing, unroll(failing, solver, 6, 10_000, 1_000_000), new Meter()).counterexample.steps).toBe(6);
  });

  it("finds none that is longer than its depth, or in a safe system", () => {
    expect(unroll(failing, solver, 5, 10_000, 1_000_000)).toBeUndefined();
    expect(unroll(safe, solver, 12, 10_000, 1_000_000)).toBeUndefined();
  });
});

it("Houdini keeps exactly the guesses that are inductive together", () => {
  const guesses = [ge(y, int(0)), le(x, int(3)), ge(x, int(0)), le(y, x), le(x, int(5))];
  const [kept] = inductivePart(safe, createChecker(safe, solver), new Meter(), [TRUE], [and(...guesses)]);
  expect(conjuncts(kept)).toEqual([guesses[0], guesses[2], guesses[4]]);
});
