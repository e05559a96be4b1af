import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { arbitraryTerms } from "../../../tests/terms.js";
import * as core from "./index.js";

const { add, int, mul, variable } = core;
const [x, y] = [variable(0), variable(1)];
const large = fc.oneof(
  fc.bigInt(-9n, 9n),
  fc.bigInt(-(2n ** 27n), 2n ** 27n),
  fc.bigInt(-(2n ** 48n), 2n ** 48n),
  fc.bigInt(-(2n ** 70n), 2n ** 70n),
);
const state = fc.tuple(large, large, large, fc.bigInt(0n, 1n));
const { integer, formula } = arbitraryTerms({ products: true, moduli: [2n, 7n, -3n, 2n ** 32n, 2n ** 64n] });

describe("evaluation", () => {
  it("rounds div and mod as SMT-LIB does, and quot and rem as C does", () => {
    const results = ["div", "mod", "quot", "rem"].map((kind) =>
      [2n, -2n].map((by) => core.divideValues(kind, -7n, by)),
    );
    expect(results).toEqual([
      [-4n, 4n],
      [1n, 1n],
      [-3n, 3n],
      [-1n, -1n],
    ]);
  });

  it("gives the same values compiled as interpreted, also past 2^53", () => {
    const agrees = (term, values) => BigInt(core.compileValues([term])(values)[0]) === core.evaluate(term, values);
    fc.assert(fc.property(fc.oneof(integer, formula), state, agrees), { seed: 1, numRuns: 4000 });
  });

  it("continues a compiled loop exactly once it outgrows doubles", () => {
    const take = core.compileTransition({
      arity: 1,
      guard: core.TRUE,
      updates: [add(mul(int(3), x), int(1))],
      watched: [],
    });
    let values = [1];
    for (let left = 60; left > 0; ) {
      const next = [];
      left -= take(values, [], next, left, new Uint8Array());
      values = next;
    }
    expect(values).toEqual([(3n ** 61n - 1n) / 2n]);
  });

  it("keeps a term's value when it is expanded as a polynomial, or its inner wrapping is removed", () => {
    const keeps = (term, values) => {
      const algebra = new core.Algebra();
      expect(core.evaluate(algebra.term(algebra.polynomial(term)), values)).toBe(core.evaluate(term, values));
      expect(core.evaluate(core.wrapped(term, 2n ** 32n), values)).toBe(
        BigInt.asUintN(32, core.evaluate(term, values)),
      );
    };
    fc.assert(fc.property(integer, state, keeps), { seed: 2, numRuns: 1000 });
  });
});

describe("printing", () => {
  it("writes a shared term once, however large it is when written out", () => {
    let term = add(x, y);
    for (let i = 0; i < 200; i++) term = add(term, term);
    expect(core.toSmt(term).length).toBeLessThan(10_000);
  });

  it("subtracts a product without a double minus", () => {
    expect(core.toInfix(add(x, mul(int(-1), x, y)), ["x", "y"])).toBe("x - x * y");
  });

  it("starts a sum with a term that has no minus, if there is one", () => {
    const [minusX, minusY] = [x, y].map(core.neg);
    const texts = [add(minusX, y), add(minusX, int(9)), add(minusX, minusY)].map((sum) =>
      core.toInfix(sum, ["x", "y"]),
    );
    expect(texts).toEqual(["y - x", "9 - x", "-x - y"]);
  });

  it("renames variables that would shadow an operator, and quotes the odd ones", () => {
    expect(core.smtNames(["mod", "mod_1", "a b"].map((name) => ({ name, sort: "Int" })))).toEqual([
      "mod_2",
      "mod_1",
      "|a b|",
    ]);
  });
});

describe("a lattice", () => {
  it("has relations that hold exactly on its own points", () => {
    const point = fc.tuple(...[0, 1, 2].map(() => fc.bigInt(-4n, 4n)));
    const exact = (points, other) => {
      const lattice = new core.Lattice();
      for (const each of points) lattice.add(each);
      const fits = (p) =>
        lattice
          .relations()
          .every(
            ({ coefficients, value, modulus }) =>
              core.divideValues("mod", core.dot(coefficients, p) - value, modulus) === 0n,
          );
      expect(points.every(fits)).toBe(true);
      expect(fits(other)).toBe(!lattice.add(other));
    };
    fc.assert(fc.property(fc.array(point, { minLength: 1, maxLength: 5 }), point, exact), { seed: 3, numRuns: 2000 });
  });
});

describe("a sample", () => {
  it("spreads good forwards and bad backwards, and joins the run through a conflict", () => {
    const sample = new core.Sample();
    const [a, b, c] = [0n, 1n, 2n].map((value) => sample.point(0, [value]));
    const steps = [1, 2, 3, 4].map((repeat) => ({ move: [], draws: [], repeat }));
    sample.markGood(a, [steps[0]]);
    sample.link(b, c, [steps[2]]);
    sample.markBad(c, [steps[3]]);
    expect([a.label, b.label, sample.conflicts]).toEqual(["good", "bad", []]);
    sample.link(a, b, [steps[1]]);
    expect(sample.traceThrough(sample.conflicts[0])).toEqual(steps);
  });
});
