import {
  add,
  all,
  compileValues,
  divide,
  eq,
  evaluate,
  ge,
  int,
  isNonlinear,
  le,
  lt,
  mod,
  mul,
  ne,
  not,
  some,
  variable,
} from "@dtinv/core";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { arbitraryTerms, grid } from "../../../tests/terms.js";
import { askRewritten } from "./arithmetic.js";
import { openSolver } from "./index.js";
import { linearise } from "./linearise.js";
import { divideExactly } from "./multiples.js";
import { rewriteQuery } from "./rewrite.js";
import { splitOnValues } from "./values.js";

const [x, y, z] = [0, 1, 2].map((index) => variable(index));
const solver = await openSolver();
afterAll(() => solver.close());

const { integer, formula } = arbitraryTerms({ products: true, moduli: [2n, 3n, 4n, -2n] });
const anyVariable = fc.constantFrom(x, y, z);
const small = fc.integer({ min: -2, max: 4 }).map(int);
const factor = fc.oneof(
  anyVariable,
  fc.tuple(fc.constantFrom("mod", "rem"), anyVariable).map(([kind, v]) => divide(kind, v, int(2))),
);
const product = fc.tuple(factor, anyVariable, integer).map(([a, b, rest]) => add(mul(a, b), rest));
const fact = fc.oneof(
  formula,
  fc.tuple(fc.constantFrom(le, lt, eq, ne), product, small).map(([compare, a, b]) => compare(a, b)),
  fc
    .tuple(fc.constantFrom(le, lt, ge), anyVariable, fc.oneof(anyVariable, small))
    .map(([compare, a, b]) => compare(a, b)),
  fc
    .tuple(fc.constantFrom(le, eq), fc.constantFrom("mod", "rem"), anyVariable, fc.constantFrom(2, 4))
    .map(([compare, kind, v, by]) => compare(divide(kind, v, int(by)), int(0))),
  fc.tuple(anyVariable, small, anyVariable).map(([a, scale, b]) => eq(a, mul(scale, b))),
  fc
    .tuple(anyVariable, fc.oneof(anyVariable, fc.constant(int(1))), fc.array(small, { minLength: 2, maxLength: 4 }))
    .map(([v, unit, values]) => some(values.map((value) => eq(v, mul(value, unit))))),
);
const states = grid([-4, -2, -1, 0, 1, 2, 3, 4]);
const forAllFacts = (property) =>
  fc.assert(fc.property(fc.array(fact, { minLength: 1, maxLength: 4 }), property), { seed: 3, numRuns: 600 });
const agree = (a, b) => states.map(compileValues([a, b])).every(([first, second]) => first === second);

describe("each step", () => {
  it("keeps the states when it splits on values", () => {
    let splits = 0;
    forAllFacts((facts) => {
      const cases = splitOnValues(facts, 8);
      splits += Number(cases !== undefined);
      return !cases || agree(all(facts), some(cases.flatMap((each) => rewriteQuery([each], true))));
    });
    expect(splits).toBeGreaterThan(50);
  });

  it("keeps the states when it divides exactly", () =>
    forAllFacts((facts) => agree(all(facts), all(divideExactly(facts)))));

  it("loses no state when it linearises", () =>
    forAllFacts((facts) => {
      const { formulas, standFor } = linearise(facts, 4);
      const extended = (state) => {
        const values = [...state];
        for (const term of standFor) values.push(evaluate(term, values));
        return values;
      };
      const [before, after] = [compileValues([all(facts)]), compileValues([all(formulas)])];
      return !isNonlinear(formulas) && states.every((state) => !before(state)[0] || after(extended(state))[0]);
    }));
});

describe("with linear queries alone, the checker", () => {
  const linearOnly = {
    check: (query) => (isNonlinear(query.formulas) ? { status: "unknown" } : solver.check(query)),
  };
  const ask = (...formulas) => askRewritten(linearOnly, { formulas, wanted: [x, y, z], budget: 1_000_000 });

  it("never denies a model that there is, nor gives one that is not", () => {
    const wanted = [x, y, z, variable(3, "Bool")];
    forAllFacts((formulas) => {
      const { status, values } = askRewritten(linearOnly, { formulas, wanted, budget: 100_000 });
      if (status === "sat") return evaluate(all(formulas), values) === 1n;
      return status === "unknown" || !states.map(compileValues([all(formulas)])).some(([truth]) => truth);
    });
  });

  it("multiplies bounds", () => {
    expect(ask(lt(x, y), ge(z, int(1)), not(lt(mul(x, z), mul(y, z)))).status).toBe("unsat");
  });

  it("halves a product with a listed factor", () => {
    const listed = some([2, 4, 8, 16].map((value) => eq(x, int(value))));
    const half = (term) => divide("quot", term, int(2));
    expect(ask(listed, eq(z, mul(x, y)), ne(half(z), mul(half(x), y))).status).toBe("unsat");
  });

  it("finds a model far from zero", () => {
    const formulas = [ge(x, int(1000)), ge(y, int(70)), eq(z, mul(x, y)), eq(mod(y, 7), int(3))];
    expect(evaluate(all(formulas), ask(...formulas).values)).toBe(1n);
  });
});
