import { describe, expect, it } from "vitest";
import { CHECKED, resultOf, resultsOf, runsOf } from "../../../../../tests/runs.js";
import { readProgram } from "../read.js";
import { Interpreter, type Observer } from "./index.js";

describe("a formula", () => {
  const LOGIC =
    "/*@ logic integer fact(integer n) = n <= 0 ? 1 : n * fact(n - 1); logic integer endless(integer n) = endless(n + 1); */";
  const truthOf = (formula: string) => {
    const state = "int a[4] = {1, 2, 3, 4}, b[4] = {1, 2, 3, 4}, z = 0, *p = 0; L: a[0] = 0;";
    const result = resultOf(`${LOGIC} int main(void) { ${state} /*@ assert ${formula}; */ return 0; }`);
    return result.startsWith("failed") ? false : { "0": true, "0, undecided": "undecided" }[result];
  };

  it.each([
    ["\\forall integer i, j; 0 <= i < j < 4 ==> a[i] < a[j]", true],
    ["\\forall integer i; i < 0 || i + 1 >= 4 || a[i] + 1 == a[i + 1]", false],
    ["\\exists integer k; 0 <= k <= 3 && a[k] == 4", true],
    ["\\exists integer k; 0 <= k < 3 && a[k] == 4", false],
    ["\\forall unsigned char c; c < 256", true],
    ["\\forall integer k; k * k >= 0", "undecided"],
    ["\\forall integer k; k * k != 4", false],
    ["\\sum(0, 3, \\lambda integer k; a[k]) == 9", true],
    ["fact(5) == 120", true],
    ["endless(0) == 0", "undecided"],
    ["1 / z == 0", "undecided"],
    ["*p == 0 || z == 0", true],
    ["a[4] == 0", "undecided"],
    ["\\at(a[0], L) == 1 && \\at(a, L) == b && a != b", true],
    ["\\valid(&a[0] + (0 .. 3)) && !\\valid(&a[0] + (1 .. 4)) && \\valid(p + (0 .. -1))", true],
    ["\\separated(&a[0] + (0 .. 1), &a[0] + (2 .. 3), &b[0])", true],
    ["\\separated(&a[0] + (0 .. 2), &a[0] + (2 .. 3))", false],
  ])("%s is %s", (formula, truth) => {
    expect(truthOf(formula)).toBe(truth);
  });

  it("that is too deep for the stack ends the run as unknown, or is evaluated", () => {
    const deep = `/*@ logic integer f(integer n) = n <= 0 ? 0 : f(n - 1)${" + 1".repeat(100)}; */`;
    const result = resultOf(`${deep} int main(void) { /*@ assert f(190) == 19000; */ return 0; }`);
    expect(["unknown: meets something that is nested too deeply", "0"]).toContain(result);
  });

  it("can be asked of a run at a loop's head", () => {
    const program = readProgram(
      "void f(int n) { int k = n; while (k > n - 3) k--; }\nint main(void) { int x = 5; f(x); }",
    );
    const seen: unknown[] = [];
    const observer: Observer = {
      atLoopHead: ({ scope }, view) => seen.push(scope && view.holds(scope.read("k + 1 >= main::x"))),
    };
    new Interpreter(program).run({ entry: program.functions[1], steps: 100, observer });
    expect(seen).toEqual([true, true, false, false]);
  });
});

describe("a function that is verified by itself", () => {
  const ARRAY = "0 <= n && \\valid(a + (0 .. n - 1))";

  it.each([
    ["a sorted array", `${ARRAY} && n > 3 && \\forall integer i, j; 0 <= i < j < n ==> a[i] < a[j]`],
    [
      "a bound on each of many cells",
      "\\valid(a + (0 .. 255)) && \\forall integer k; 0 <= k < 256 ==> 100 <= a[k] < 3329",
    ],
    ["a string", `${ARRAY} && n > 0 && a[n - 1] == 0 && \\forall integer k; 0 <= k < n - 1 ==> a[k] != 0`],
    ["separation", `${ARRAY} && \\valid(b + (0 .. n - 1)) && \\separated(a + (0 .. n - 1), b + (0 .. n - 1))`],
    ["an end pointer", `${ARRAY} && b == a + n`],
    ["a far number", "n % 16 == 0 && 1000 < n < 2000"],
  ])("mostly gets a start with %s", (_, requires) => {
    const runs = runsOf(`/*@ requires ${requires}; */ void f(int *a, int *b, int n) {}`, 60);
    expect(runs.filter(({ ending }) => ending.kind === "finished").length).toBeGreaterThan(30);
  });

  it("never gets a start that its requires excludes", () => {
    expect(resultsOf("/*@ requires x > y && y > x; */ void f(int x, int y) {}")).toEqual(["excluded"]);
  });

  it("gets pointers that overlap, and pointers to globals", () => {
    const twice =
      "/*@ requires \\valid(a) && \\valid(b); ensures *a == 1; */ void f(int *a, int *b) { *a = 1; *b = 2; }";
    const global = "int g; /*@ requires \\valid(a); ensures g == 1; */ void f(int *a) { g = 1; *a = 2; }";
    expect(resultsOf(twice)).toContain("failed: ensures *a == 1");
    expect(resultsOf(global)).toContain("failed: ensures g == 1");
    expect(resultsOf(twice.replace("requires", "requires \\separated(a, b) &&"))).not.toContain(
      "failed: ensures *a == 1",
    );
  });

  it("may access only what is valid, if bounds are checked", () => {
    const text = (valid: string, index: string) =>
      `/*@ requires n > 0 && ${valid}(a + (0 .. n - 1)); */ void f(int *a, int n) { a[${index}] = 0; }`;
    const failures = (source: string) => resultsOf(source, CHECKED).filter((result) => result.startsWith("failed"));
    expect(failures(text("\\valid", "n - 1"))).toEqual([]);
    expect(failures(text("\\valid", "n"))).toEqual(["failed: no index out of bounds"]);
    expect(failures(text("\\valid_read", "0"))).toEqual(["failed: no index out of bounds"]);
  });

  it("lets a library function write as much as is valid", () => {
    const text = (size: number) =>
      `#include <unistd.h>\n/*@ requires \\valid(p + (0 .. 3)); */ void f(char *p) { read(0, p, ${size}); }`;
    expect(resultsOf(text(4), CHECKED).join()).not.toMatch(/failed|unknown/);
    expect(resultsOf(text(5), CHECKED)).toContain("failed: no index out of bounds");
  });

  it.each([
    ["writes what is not listed", "assigns s.x;", "s.y = 1;", true],
    ["puts a value back", "assigns \\nothing;", "int old = s.y; s.y = 1; s.y = old;", false],
    ["changes only padding beside what is listed", "assigns s.x, s.y;", "s = t;", false],
    ["replaces a pointer", "assigns \\nothing;", "p = &s.y;", true],
    ["lists a cell by an index at its return", "assigns i, a[\\at(i, Post)];", "i = 2; a[2] = 1;", false],
  ])("is held to its assigns where it %s", (_, assigns, body, fails) => {
    const results = resultsOf(
      `struct { char x; int y; } s, t; int *p, i, a[4]; /*@ ${assigns} */ void f(void) { ${body} }`,
    );
    expect(results.filter((result) => result !== "finished")).toEqual(fails ? [`failed: ${assigns.slice(0, -1)}`] : []);
  });

  it("keeps each behaviour to its own case, and checks that the cases are complete", () => {
    const contract =
      "behavior up: assumes x > 0; ensures \\result == 1; behavior down: assumes x < 0; ensures \\result == -1;";
    const text = (more: string) =>
      `/*@ ${contract} ${more} */ int sign(int x) { int s = x > 0 ? 1 : -1; x = 0; return s; }`;
    expect(resultsOf(text(""))).toEqual(["-1", "1"]);
    expect(resultsOf(text("complete behaviors;"))).toEqual(["-1", "1", "failed: complete behaviors"]);
  });
});

describe("a call", () => {
  it("fails where it breaks a requires", () => {
    const [{ ending }] = runsOf("/*@ requires x > 0; */ void f(int x) {}\nint main(void) { f(0); }", 1);
    expect(ending).toMatchObject({ kind: "failed", assertion: { text: "requires x > 0", position: { line: 2 } } });
  });

  it("of a function with only a contract does what that says", () => {
    const add = "/*@ assigns *p; ensures *p == \\old(*p) + 1000 && \\result == 2 * *p; */ int add(int *p);";
    expect(resultsOf(`${add} int main(void) { int x = 1; int y = add(&x); return x + y; }`)).toEqual(["3003"]);
  });

  it("that assigns one bit-field is not taken to change another", () => {
    const set = "struct { int a : 2, b : 2; } s; /*@ assigns s.a; */ void set(void);";
    expect(resultsOf(`${set} int main(void) { set(); /*@ assert s.b == 0; */ }`).join()).not.toContain("failed");
  });

  it("is not blamed for a callee that breaks a contract which is trusted", () => {
    const text =
      "/*@ ensures \\result == 1; */ int g(void) { return 2; } /*@ ensures \\result == 1; */ int f(void) { return g(); }";
    expect(resultOf(text)).toBe("failed: ensures \\result == 1");
    expect(resultOf(text, { trustsContracts: true })).toBe("excluded");
  });
});

describe("a loop's clauses", () => {
  const text = (clause: string) =>
    `int main(void) { int s = 0, i = 0; /*@ ${clause}; */ while (i < 3) s += i++; return s; }`;

  it.each([
    ["loop invariant i <= 3", "3"],
    ["loop invariant i < 3", "refuted: loop invariant i < 3"],
    ["loop variant 3 - i", "3"],
    ["loop variant 1 - i", "failed: loop variant 1 - i"],
    ["loop assigns i, s", "3"],
    ["loop assigns i", "failed: loop assigns i"],
  ])("are checked only when asked for: %s", (clause, result) => {
    expect(resultOf(text(clause), { checksLoopClauses: true })).toBe(result);
    expect(resultOf(text(clause))).toBe("3");
  });
});
