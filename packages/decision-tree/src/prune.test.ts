import { expect, it } from "vitest";
import { prune } from "./prune.js";

it("removes a test that the one below it makes needless", () => {
  const leaf = (good, bad) => ({ good, bad });
  const inner = { good: 1, bad: 1, split: { feature: 1, threshold: 0, left: leaf(1, 0), right: leaf(0, 1) } };
  const tree = { good: 1, bad: 2, split: { feature: 0, threshold: 0, left: inner, right: leaf(0, 1) } };
  const matrix = {
    columns: [
      [0, 0, 1],
      [0, 1, 1],
    ],
    labels: [1, 0, 0],
  };
  expect(prune(tree, matrix)).toEqual({
    good: 1,
    bad: 2,
    split: { feature: 1, threshold: 0, left: leaf(1, 0), right: leaf(0, 2) },
  });
  expect(
    prune(tree, {
      ...matrix,
      columns: [
        [0, 0, 1],
        [0, 1, 0],
      ],
    }),
  ).toEqual(tree);
});
