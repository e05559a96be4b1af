import fc from "fast-check";
import { expect, it } from "vitest";
import {
  evaluate,
  fill,
  hasNonzeroFills,
  int,
  ite,
  le,
  select,
  store,
  total,
  variable,
  withoutNonzeroFills,
} from "./index.js";

const small = fc.bigInt(-3n, 3n);
const number = fc.oneof(
  small.map(int),
  fc.nat(2).map((index) => variable(index)),
);
const { array } = fc.letrec((tie) => ({
  array: fc.oneof(
    { maxDepth: 4 },
    number.map(fill),
    fc.tuple(tie("array"), number, number).map((args) => store(...args)),
    fc.tuple(number, number, tie("array"), tie("array")).map(([x, y, ...arms]) => ite(le(x, y), ...arms)),
  ),
}));

it("keeps the value of each cell and each sum, and leaves only arrays of zeros", () => {
  fc.assert(
    fc.property(array, number, number, fc.tuple(small, small, small), (cells, from, to, state) => {
      for (const term of [select(cells, from), total(cells, from, to)]) {
        const rewritten = withoutNonzeroFills(term);
        expect(hasNonzeroFills([rewritten])).toBe(false);
        expect(evaluate(rewritten, state)).toBe(evaluate(term, state));
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
