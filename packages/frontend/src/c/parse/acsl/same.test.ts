import { expect, it } from "vitest";
import { isSameFormula } from "./same.js";

it.each([
  ["p == a + (p - a)", "(p==(a+(p-a)))"],
  ["n == \\at(n, LoopEntry)", "n == \\at( n ,LoopEntry )"],
  ["r->size <= 16", "(*r).size ≤ 0x10"],
  ["(amount)x > 0", "( amount ) x>0"],
])("%s is the same formula as %s", (first, second) => {
  expect(isSameFormula(first, second)).toBe(true);
});

it.each([
  ["p == a + (p - a)", "p == a + p - a"],
  ["n == \\at(n, LoopEntry)", "n == \\at(n, Pre)"],
  ["r->size <= 16", "r->used <= 16"],
  ["a < b < c", "(a < b) < c"],
  ["(amount)x > 0", "(amount)x > 1"],
])("%s is not the same formula as %s", (first, second) => {
  expect(isSameFormula(first, second)).toBe(false);
});
