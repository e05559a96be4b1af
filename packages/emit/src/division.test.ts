import { add, all, divide, eq, evaluate, holds, int, le, lt, sub, toInfix, variable } from "@dtinv/core";
import { expect, it } from "vitest";
import { withPlainDivision } from "./division.js";

const [low, high, size] = [0, 1, 2].map((index) => variable(index));
const VARIABLES = [
  { name: "low", sort: "Int" },
  { name: "high", sort: "Int" },
  { name: "size", sort: "Int", range: [0n, 255n] },
];
const half = (term) => divide("div", term, int(2));
const shown = (term, facts) => toInfix(withPlainDivision(term, VARIABLES, all(facts)), ["low", "high", "size"]);

const PLAIN = [
  ["size / 2 - low", sub(half(size), low), []],
  ["size / 2 / 2", half(half(size)), []],
  ["low / 2", half(low), [lt(int(0), low)]],
  ["(high - low) / 2", half(sub(high, low)), [le(low, high)]],
  ["(high - low - 1) / 2", half(add(sub(high, low), int(-1))), [lt(low, high)]],
  ["low / 2", half(low), [eq(low, size)]],
];
const EUCLIDEAN = [
  [half(low), []],
  [half(low), [le(int(-1), low)]],
  [half(add(sub(high, low), int(-1))), [le(low, high)]],
  [half(sub(low, high)), [le(low, high)]],
];

it.each(PLAIN)("writes %s where the types or the facts give the signs", (text, term, facts) => {
  expect(shown(term, facts)).toBe(text);
});

it("keeps the value wherever the facts hold", () => {
  const values = [-3n, -1n, 0n, 1n, 4n];
  const states = values.flatMap((a) => values.flatMap((b) => [0n, 1n, 4n].map((c) => [a, b, c])));
  for (const [term, facts] of [...PLAIN.map((row) => row.slice(1)), ...EUCLIDEAN]) {
    const plain = withPlainDivision(term, VARIABLES, all(facts));
    for (const state of states.filter((each) => holds(all(facts), each)))
      expect(evaluate(plain, state)).toBe(evaluate(term, state));
  }
});
