import { indices, le, toInfix, variable } from "@dtinv/core";
import { expect, it } from "vitest";
import { affine, constant, modulus, octagon, pca, polynomial, powers, quadratic } from "./index.js";

function texts(set, points, more = {}) {
  const good = points.map((point) => point.map(BigInt));
  const context = {
    variables: [variable(0), variable(1)],
    guards: [],
    constants: [0n, 1n, 7n],
    moduli: [3n],
    degree: 1,
    good,
    iterations: [],
    relaxed: () => good,
    level: 0,
    ...more,
  };
  return set
    .terms(context)
    .map((term) => toInfix(term, ["x", "y"], { booleans: [], division: (kind, a, b) => `${a} ${kind} ${b}` }));
}

it("gives the paper's four octagon slopes", () => expect(texts(octagon, [])).toEqual(["x", "y", "x - y", "x + y"]));

it("scales by the program's constants", () => expect(texts(constant, [])).toContain("x - 7 * y"));

it("takes remainders by the program's divisors", () => expect(texts(modulus, [])).toContain("y mod 3"));

it("compares a square with a variable", () => expect(texts(quadratic, [])).toContain("x * x - y"));

it("rounds the thin direction of noisy states", () => {
  expect(
    texts(
      pca,
      indices(200).map((i) => [3 * i + (i % 2), -2 * i + (i % 3)]),
    ),
  ).toContain("2 * x + 3 * y");
});

it("finds what an iteration conserves, from any start", () => {
  const iterations = [0n, 5n, 9n].map((start) => [
    [start, 0n],
    [start + 2n, 5n],
  ]);
  expect(
    texts(
      affine,
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      { iterations },
    ),
  ).toContain("5 * x - 2 * y");
});

it("finds a power sum of degree 6 exactly, and only once the degree is raised", () => {
  let sum = 0n;
  const points = indices(900).map((i) => {
    sum += BigInt(i) ** 5n;
    return [sum, i];
  });
  expect(texts(polynomial, points)).toEqual(["x", "y"]);
  expect(texts(polynomial, points, { level: 4 })).toEqual([
    "x",
    "y",
    "2 * y * y * y * y * y * y + 6 * y * y * y * y * y + 5 * y * y * y * y - y * y - 12 * x",
  ]);
});

it("trusts no equality that a few states satisfy by accident", () => {
  expect(
    texts(polynomial, [
      [0, 0],
      [1, 1],
      [2, 4],
    ]),
  ).toEqual(["x", "y"]);
});

it("lists the powers that a compared variable takes, and only such a one", () => {
  const points = [1, 3, 9, 27].map((power) => [power, 2 * power + 1]);
  const guards = [le(variable(0), variable(1))];
  expect(texts(powers, points, { guards })).toContain("x == 1 || x == 3 || x == 9 || x == 27");
  expect(texts(powers, points)).toEqual(["x", "y"]);
  expect(texts(powers, [...points, [6, 0]], { guards })).toEqual(["x", "y"]);
});
