import { holds, variable } from "@dtinv/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { countErrors, countNodes, fitTree, predict, sampleSize, toFormula } from "./index.js";

const matrixOf = (rows) => ({
  columns: [0, 1, 2].map((i) => Float64Array.from(rows, ([row]) => row[i])),
  labels: rows.map(([, good]) => Number(good)),
});
const value = fc.oneof(fc.integer({ min: -5, max: 5 }), fc.integer({ min: -1e12, max: 1e12 }));
const tables = fc.uniqueArray(fc.tuple(fc.tuple(value, value, value), fc.boolean()), {
  selector: ([row]) => `${row}`,
  minLength: 1,
  maxLength: 60,
});

it.each(["gini", "entropy"])("fits its sample under %s, as a tree and as a formula", (criterion) => {
  const fits = (rows) => {
    const tree = fitTree(matrixOf(rows), { criterion });
    const formula = toFormula(
      tree,
      [0, 1, 2].map((index) => variable(index)),
    );
    return rows.every(([row, good]) => predict(tree, row) === good && holds(formula, row.map(BigInt)) === good);
  };
  fc.assert(fc.property(tables, fits), { seed: 1, numRuns: 300 });
});

it("splits on the feature that separates, at an integer in the gap", () => {
  const { split } = fitTree({
    columns: [
      [1, 2, 1, 2],
      [0, 3, 10, 12],
    ],
    labels: [1, 1, 0, 0],
  });
  expect(split).toEqual({ feature: 1, threshold: 6, left: { good: 2, bad: 0 }, right: { good: 0, bad: 2 } });
});

it("stops at the cap on nodes", () => {
  const tree = fitTree({ columns: [[0, 1, 2, 3, 4, 5]], labels: [0, 1, 0, 1, 0, 1] }, { maxNodes: 4 });
  expect([countNodes(tree), countErrors(tree)]).toEqual([3, 2]);
});

it("names the allowed values of a bad option", () => {
  expect(() => fitTree({ columns: [], labels: [] }, { criterion: "mse" })).toThrow('"gini" or "entropy"');
});

it("gives the sample size of Theorem 1", () => {
  // VC = 8 * 2 * 3 = 48, and 8 * 48 / 0.1 * log2(130) = 26965.9.
  expect(sampleSize({ maxNodes: 8, features: 2, error: 0.1, failure: 0.05 })).toBe(26966);
});
