import { add, divide, eq, int, le, mod, mul, ne, TRUE, variable } from "@dtinv/core";
import { parse } from "@dtinv/frontend";
import { describe, expect, it } from "vitest";
import { toCExpression } from "./c-expression.js";
import { applyEdits } from "./edits.js";
import { emit, FORMATS, Inexpressible, showFormula, toReport } from "./index.js";

const [x, y] = [variable(0), variable(1)];
const problem = parse("int main(void) {\n  int n = 0;\n  while (n < 3) n++;\n  assert(n == 3);\n}\n");
const proof = { verdict: "safe", invariants: [le(x, int(3))], trees: [], certificate: { rewritten: [1] } };
const PROVENANCE = { file: "a.c", sha256: "0", version: "1", uuid: "u", created: new Date(0) };

it.each([
  ["model", "sat\n(define-fun loop_3 ((n Int)) Bool\n  (<= n 3))\n"],
  ["acsl", "  /*@ loop invariant n <= 3;\n      loop assigns n; */\n  while"],
  ["boogie", "while (n < 3) // line 3\n    invariant n <= 3;"],
  ["smt2", "(assert (not (loop_3 n_next)))"],
  ["horn", "(declare-fun loop_3 (Int) Bool)"],
  ["witness", 'value: "n <= 3"'],
  ["dot", 'label="n <= 3'],
  ["svg", "n &#60;= 3"],
])("%s holds the proof", (format, part) => expect(emit(format, problem, proof, PROVENANCE)).toContain(part));

it.each(Object.keys(FORMATS).filter((format) => format !== "model" && format !== "horn"))(
  "%s needs a verdict",
  (format) => {
    const open = { verdict: "unknown", reason: "", facts: [TRUE], open: [] };
    expect(() => emit(format, problem, open, PROVENANCE)).toThrow(Inexpressible);
  },
);

it("reports each invariant, and the clauses that needed rewriting", () => {
  expect(toReport("a.c", problem, proof, { totalSeconds: 1 })).toMatchObject({
    invariants: [{ predicate: "loop_3", line: 3, variables: ["n"], text: "n <= 3", atoms: 1 }],
    certificate: { method: "rewritten", clauses: 3, rewritten: [{ condition: "safety", line: 4 }] },
  });
});

it("writes a wrap below zero with one remainder", () => {
  const byte = [{ name: "n", sort: "Int", range: [0n, 255n] }];
  expect(showFormula(problem, byte, eq(mod(add(x, int(-1)), 256), int(7)))).toBe("(n + 255) % 256 == 7");
});

describe("an invariant as C", () => {
  const typed = (bits) =>
    ["x", "y"].map((name) => ({ name, sort: "Int", storage: [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] }));

  it.each([
    [le(x, y), 32n, "LP64", "x <= y"],
    [le(add(x, y), int(9)), 16n, "LP64", "x + y <= 9"],
    [le(add(x, y), int(9)), 32n, "ILP32", "(long long)x + (long long)y <= 9LL"],
    [le(add(x, y), int(9)), 64n, "LP64", "(__int128)x + (__int128)y <= (__int128)9ULL"],
    [le(add(x, y), int(9)), 64n, "ILP32", "1"],
    [ne(mul(x, y), int(9)), 64n, "ILP32", "1"],
    [eq(mul(x, y), int(9)), 64n, "ILP32", "((unsigned long long)x * (unsigned long long)y - 9ULL) == 0"],
    [eq(divide("rem", x, y), int(0)), 16n, "LP64", "(y == 0 ? 0 : x % y) == 0"],
  ])("is evaluated without overflow, case %#", (formula, bits, model, text) => {
    expect(toCExpression(formula, typed(bits), model)).toBe(text);
  });
});

it("applies edits in order, with the file's own line ends", () => {
  expect(
    applyEdits("a\r\nb", [
      { offset: 3, end: 4, text: "c\n" },
      { offset: 0, text: ">" },
    ]),
  ).toBe(">a\r\nc\r\n");
});
