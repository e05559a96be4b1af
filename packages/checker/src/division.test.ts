import {
  add,
  and,
  compileValues,
  divide,
  divideValues,
  eq,
  evaluate,
  holds,
  int,
  le,
  mul,
  ne,
  variable,
} from "@dtinv/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { askRewritten } from "./arithmetic.js";
import { openSolver } from "./index.js";

const solver = await openSolver();
const [x, y, z] = [0, 1, 2].map((index) => variable(index));
const kinds = fc.constantFrom("div", "mod", "quot", "rem");
const small = fc.bigInt(-9n, 9n);
const any = fc.oneof(small, fc.bigInt(-(2n ** 47n), 2n ** 47n), fc.bigInt(-(2n ** 70n), 2n ** 70n));

it("keeps dividend == quotient * divisor + remainder, also for zero", () => {
  fc.assert(
    fc.property(any, any, fc.constantFrom(["div", "mod"], ["quot", "rem"]), (a, b, [quotient, remainder]) => {
      expect(divideValues(quotient, a, b) * b + divideValues(remainder, a, b)).toBe(a);
    }),
  );
});

it("compiles a division by a variable, zero included, to the evaluator's value", () => {
  fc.assert(
    fc.property(kinds, any, any, (kind, a, b) => {
      const term = divide(kind, add(x, int(1)), mul(int(-1), y));
      expect(BigInt(compileValues([term])([a, b])[0])).toBe(evaluate(term, [a, b]));
    }),
    { numRuns: 1000 },
  );
});

it("has the solver agree with the evaluator on a divisor that is not zero", () => {
  fc.assert(
    fc.property(kinds, small, small.filter(Boolean), (kind, a, b) => {
      const formulas = [eq(x, int(a)), eq(y, int(b)), eq(z, divide(kind, x, y))];
      expect(askRewritten(solver, { formulas, wanted: [x, y, z], budget: 1_000_000 }).values).toEqual([
        a,
        b,
        divideValues(kind, a, b),
      ]);
    }),
    { numRuns: 40 },
  );
});

it("proves nothing about the value of a division by zero", () => {
  fc.assert(
    fc.property(kinds, small, fc.constantFrom(y, int(0)), (kind, a, zero) => {
      const formulas = [eq(x, int(a)), eq(y, int(0)), ne(divide(kind, x, zero), int(divideValues(kind, a, 0n)))];
      expect(askRewritten(solver, { formulas, wanted: [x, y], budget: 1_000_000 }).status).not.toBe("unsat");
    }),
    { numRuns: 40 },
  );
});

it("never denies a model in which a variable divides", () => {
  fc.assert(
    fc.property(kinds, small, small, small, (kind, a, b, c) => {
      const value = divide(kind, add(x, z), y);
      const formula = and(le(int(a), x), le(y, int(b)), eq(mul(value, z), int(evaluate(value, [a, b, c]) * c)));
      expect(holds(formula, [a, b, c])).toBe(true);
      expect(askRewritten(solver, { formulas: [formula], wanted: [x, y, z], budget: 200_000 }).status).not.toBe(
        "unsat",
      );
    }),
    { numRuns: 40 },
  );
});
