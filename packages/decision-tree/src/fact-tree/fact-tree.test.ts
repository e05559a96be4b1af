import { eq, holds, int, mul, toInfix, variable } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { taskOf } from "../../../../tests/systems.js";
import { FACT_KINDS, factTree, SPLIT_SOURCES } from "../index.js";

const [x, y] = [variable(0), variable(1)];
const many = (count, state) => Array.from({ length: count }, (_, i) => state(i));
const learn = (data, options) => factTree(options).start(taskOf(data)).propose();
const text = (proposal) => proposal && toInfix(proposal.candidate[0], ["x", "y"]);
const scattered = (i) => ((i * i) % 23) - 11;

describe.each([
  ["affine", { good: many(9, (i) => [i, 2 * i + 1]), bad: [[3, 3]] }, "y - 2 * x == 1"],
  ["congruence", { good: many(40, (i) => [3 * i, scattered(i)]), bad: [[4, 0]] }, "x % 3 == 0"],
  ["bound", { good: many(40, (i) => [i, scattered(i)]), bad: [[-5, 0]] }, "x >= 0"],
  ["disequality", { good: many(40, (i) => [i < 20 ? i - 20 : i - 19, scattered(i)]), bad: [[0, 1]] }, "x != 0"],
  ["list", { good: many(40, (i) => [[1, 2, 8][i % 3], i]), bad: [[5, 7]] }, "x == 1 || x == 2 || x == 8"],
  [
    "polynomial",
    {
      good: [
        [2, 6],
        [3, 4],
        [12, 1],
        [4, 3],
      ],
      bad: [[3, 3]],
      features: [mul(x, y)],
    },
    "x * y == 12",
  ],
  [
    "claim",
    {
      good: [
        [2, 4],
        [3, 9],
        [5, 25],
      ],
      bad: [[3, 5]],
      features: [eq(mul(x, x), y)],
    },
    "x * x == y",
  ],
])("a fact of the kind %s", (name, data, expected) => {
  const only = FACT_KINDS.filter((kind) => kind.name === name);

  it("excludes a bad state", () => expect(text(learn(data, { kinds: only, splits: [] }))).toBe(expected));

  it("comes from no other kind", () => {
    expect(text(learn(data, { kinds: FACT_KINDS.filter((kind) => !only.includes(kind)), splits: [] }))).not.toBe(
      expected,
    );
  });
});

const PHASES = {
  good: many(40, (i) => [i - 20, Math.max(i - 20, 0)]),
  bad: [
    [-3, 2],
    [5, 9],
    [-1, 1],
    [8, 12],
  ],
};

it.each(SPLIT_SOURCES.filter(({ name }) => name !== "guards"))(
  "separates two phases with splits from $name",
  (source) => {
    const [formula] = learn(PHASES, {
      splits: [source],
      kinds: FACT_KINDS.filter(({ name }) => /affine|bound/.test(name)),
    }).candidate;
    expect(PHASES.good.every((state) => holds(formula, state.map(BigInt)))).toBe(true);
    expect(PHASES.bad.some((state) => holds(formula, state.map(BigInt)))).toBe(false);
  },
);

it("takes a researcher's kind of fact, source of splits and costs", () => {
  const ordered = {
    name: "ordered",
    against: ({ points }, { state }) => {
      const isSquare = ([a, b]) => a * a === b;
      const fact = { key: "square", cost: 0.1, term: eq(mul(x, x), y), holds: (point) => isSquare(point.state) };
      return points.every((point) => isSquare(point.state)) && !isSquare(state) ? [fact] : [];
    },
  };
  expect(
    text(
      learn(
        {
          good: [
            [1, 1],
            [4, 16],
          ],
          bad: [[2, 3]],
        },
        { kinds: [...FACT_KINDS, ordered] },
      ),
    ),
  ).toBe("x * x == y");

  const atZero = { name: "at zero", splits: () => [{ feature: 0, threshold: 0, cost: 0 }] };
  expect(learn(PHASES, { splits: [atZero] }).trees()[0].split.test).toEqual({
    kind: "le",
    sort: "Bool",
    args: [x, int(0)],
  });

  const both = { good: many(9, (i) => [i, i]), bad: [[-1, 0]] };
  expect([text(learn(both)), text(learn(both, { costs: { equalityTerm: 1 } }))]).toEqual(["y - x == 0", "x >= 0"]);
});

it("weakens a fact rather than break an implication", () => {
  const [formula] = learn({
    good: [
      [0, 0],
      [1, 0],
      [2, 0],
    ],
    bad: [
      [-1, 0],
      [7, 1],
    ],
    links: [
      [
        [1, 0],
        [5, 0],
      ],
    ],
  }).candidate;
  expect(
    [
      [5n, 0n],
      [-1n, 0n],
      [7n, 1n],
    ].map((state) => holds(formula, state)),
  ).toEqual([true, false, false]);
});

it("keeps to features that are not open", () => {
  const data = { good: many(9, (i) => [i, i]), bad: [[-1, 0]], openFeatures: false };
  expect(text(learn(data))).toBe("x >= 0");
});
