import {
  add,
  all,
  and,
  compileValues,
  divide,
  eq,
  evaluate,
  ge,
  int,
  le,
  lt,
  mod,
  mul,
  ne,
  not,
  some,
  variable,
  within,
} from "@dtinv/core";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { arbitraryTerms, grid } from "../../../tests/terms.js";
import { createChecker, openSolver } from "./index.js";
import { rewriteQuery } from "./rewrite.js";

const [x, y, z] = [0, 1, 2].map((index) => variable(index));
const solver = await openSolver();
afterAll(() => solver.close());

describe("the checker", () => {
  const variables = [{ name: "x", sort: "Int" }];
  const checker = createChecker(
    {
      predicates: [{ name: "p", parameters: variables }],
      clauses: [
        { variables: [], body: [], constraint: all([]), head: { predicate: 0, args: [int(0)] } },
        { variables, body: [0], constraint: lt(x, int(5)), head: { predicate: 0, args: [add(x, int(1))] } },
        { variables, body: [0], constraint: eq(x, int(6)) },
      ],
    },
    solver,
  );

  it.each([
    [le(x, int(5)), { status: "valid" }],
    [eq(x, int(5)), { status: "refuted", clause: 0, after: [0n] }],
    [le(x, int(4)), { status: "refuted", clause: 1, before: [4n], after: [5n] }],
    [le(x, int(6)), { status: "refuted", clause: 2, before: [6n] }],
  ])("names the failing clause and its states, case %#", (formula, result) => {
    expect(checker.check([formula])).toMatchObject(result);
  });

  it("keeps only the conjuncts that the proof uses", () => {
    const bound = le(x, int(5));
    expect(checker.needed([and(ge(x, int(0)), bound)])).toEqual([bound]);
  });
});

describe("the solver", () => {
  it("gives up on a hard query within its budget, and answers the next", () => {
    const cubes = [ge(x, int(1)), ge(y, int(1)), eq(add(mul(x, x, x), mul(y, y, y)), mul(z, z, z))];
    expect(solver.check({ formulas: cubes, budget: 50_000 }).status).toBe("unknown");
    expect(solver.check({ formulas: [eq(add(x, int(3)), int(1))], wanted: [x] })).toMatchObject({
      status: "sat",
      values: [-2n],
    });
  });

  it("agrees with the evaluator on every operator", () => {
    const agrees = (term, values) => {
      const pinned = values.map((value, index) => eq(variable(index), int(value)));
      return solver.check({ formulas: [...pinned, ne(term, int(evaluate(term, values)))] }).status === "unsat";
    };
    fc.assert(
      fc.property(arbitraryTerms().integer, fc.array(fc.bigInt(-9n, 9n), { minLength: 3, maxLength: 3 }), agrees),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("rewriting", () => {
  it("proves a halving step by algebra alone", () => {
    const half = divide("quot", y, int(2));
    expect(rewriteQuery([eq(divide("rem", y, int(2)), int(0)), eq(mul(x, y), z), ne(mul(int(2), x, half), z)])).toEqual(
      [],
    );
  });

  it("drops a wrap that bounds rule out", () => {
    const bounds = within(x, [0n, 100n]);
    expect(rewriteQuery([bounds, le(mod(add(x, int(1)), 256), y)])).toEqual([and(bounds, le(add(x, int(1)), y))]);
  });

  it.each([
    ["small", [2n, 3n, -2n], [-4, -2, -1, 0, 1, 2, 3, 5]],
    ["wrapping", [256n, 256n, 512n, 2n], [-256, -1, 0, 1, 2, 128, 255, 256, 300]],
  ])("keeps the meaning of a query on %s values", (_, moduli, values) => {
    const { integer, formula } = arbitraryTerms({ products: true, moduli });
    const range = fc
      .tuple(fc.nat(2), fc.constantFrom(...values), fc.constantFrom(...values))
      .map(([i, a, b]) => within(variable(i), [BigInt(Math.min(a, b)), BigInt(Math.max(a, b))]));
    const equation = fc.tuple(integer, integer).map(([a, b]) => eq(a, b));
    const congruence = fc
      .tuple(integer, integer, fc.constantFrom(...moduli))
      .map(([a, b, by]) => eq(mod(a, by), mod(b, by)));
    const fact = fc.oneof(range, equation, congruence, equation.map(not), congruence.map(not), formula);
    const states = grid(values);
    const keeps = (facts) =>
      states.map(compileValues([all(facts), some(rewriteQuery(facts))])).every(([before, after]) => before === after);
    fc.assert(fc.property(fc.array(fact, { minLength: 1, maxLength: 4 }), keeps), { seed: 2, numRuns: 700 });
  });
});
