import { add, and, compileValues, countAtoms, eq, ge, gt, int, le, mod, or, toInfix, variable } from "@dtinv/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { arbitraryTerms, grid } from "../../../tests/terms.js";
import { simplify } from "./index.js";

const [x, y] = [variable(0), variable(1)];
const total = add(x, y);

it.each([
  [or(le(total, int(-1)), and(gt(total, int(-1)), gt(total, int(0)))), "x + y != 0"],
  [and(le(x, int(7)), le(x, int(3)), ge(x, int(3))), "x == 3"],
  [and(le(x, int(1)), le(y, int(1)), le(total, int(5))), "x <= 1 && y <= 1"],
  [or(and(ge(x, int(0)), eq(y, int(2))), and(ge(x, int(0)), eq(y, int(3)))), "x >= 0 && y >= 2 && y <= 3"],
  [eq(mod(add(total, int(3)), 2), int(1)), "(x + y) % 2 == 0"],
])("shortens case %#", (formula, text) => {
  expect(toInfix(simplify(formula), ["x", "y"])).toBe(text);
});

it("preserves meaning and adds no atom", () => {
  const states = grid([-7, -3, -2, -1, 0, 1, 2, 4, 6]);
  const preserves = (formula) => {
    const both = compileValues([formula, simplify(formula)]);
    return (
      countAtoms(simplify(formula)) <= countAtoms(formula) &&
      states.map(both).every(([before, after]) => before === after)
    );
  };
  fc.assert(fc.property(arbitraryTerms({ products: true }).formula, preserves), { seed: 1, numRuns: 1500 });
});
