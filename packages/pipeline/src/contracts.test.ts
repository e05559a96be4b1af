import { describe, expect, it } from "vitest";
import { checkInvariants, emit, read, verify } from "./index.js";

const analyse = (source, options = {}) => verify(source, { language: "c", timeout: 30, ...options });
const verdictOf = async (source, options) => (await analyse(source, options)).report.verdict;

const FILL = `/*@ predicate All(int *a, integer n, int v) = \\forall integer k; 0 <= k < n ==> a[k] == v; */
/*@ requires \\valid(a + (0..n-1)); terminates \\true; assigns a[0..n-1];
    ensures filled: All(a, n, v); */
void fill(int *a, unsigned n, int v) {
  for (unsigned i = 0; i < n; i++) a[i] = v;
}`;

describe("a contract", () => {
  // Each has a hole, a filling that keeps the contract, and one that breaks it.
  it.each([
    [
      "pointers that may be equal",
      "/*@ requires # ; ensures *p == 1; */ void f(int *p, int *q) { *p = 1; *q = 2; }",
      "\\separated(p, q)",
      "\\valid(p)",
    ],
    [
      "a pointer to a global",
      "int g; /*@ requires # ; ensures g == 1; */ void f(int *p) { g = 1; *p = 2; }",
      "\\separated(p, &g)",
      "\\true",
    ],
    [
      "a pointer to a member",
      "struct s { int x; }; /*@ requires # ; ensures s->x == 1; */ void f(struct s *s, int *p) { s->x = 1; *p = 2; }",
      "p != &s->x",
      "\\true",
    ],
    [
      "arrays that overlap in part",
      "/*@ requires \\valid(a + (0..1)) && \\valid(b + (0..1)) && \\separated(#); ensures a[1] == 1; */ void f(int *a, int *b) { a[1] = 1; b[0] = 2; }",
      "a + (0..1), b + (0..1)",
      "a, b + (0..1)",
    ],
    [
      "a null pointer",
      "/*@ requires # ; ensures \\result == 1; */ int f(int *p) { return p != 0; }",
      "\\valid(p)",
      "p == \\null || \\valid(p)",
    ],
    [
      "a separation that is one case of two",
      "int g; /*@ requires # \\separated(p, &g); ensures g == 1; */ void f(int *p) { g = 1; *p = 2; }",
      "",
      "p == &g ||",
    ],
    ["any value of a global", "# int g = 3; /*@ ensures \\result == 3; */ int f(void) { return g; }", "const", ""],
    ["a parameter that changes", "/*@ ensures \\result == # ; */ int f(int n) { n++; return n; }", "n + 1", "n"],
    ["an old value", "/*@ ensures *p == # + 1; */ void f(int *p) { ++*p; }", "\\old(*p)", "*p"],
    ["assigns", "/*@ assigns a[0..#]; */ void f(int *a) { a[0] = a[1] = 7; }", "1", "0"],
    ["a value that is put back", "int g; /*@ assigns \\nothing; */ void f(void) { g++; g -= #; }", "1", "2"],
    [
      "complete behaviours",
      "/*@ behavior a: assumes x # 0; behavior b: assumes x < 0; complete behaviors; */ void f(int x) {}",
      ">=",
      ">",
    ],
    [
      "disjoint behaviours",
      "/*@ behavior a: assumes x # 0; behavior b: assumes x <= 0; disjoint behaviors; */ void f(int x) {}",
      ">",
      ">=",
    ],
    [
      "a callee's requires",
      "/*@ requires x > 0; assigns \\nothing; */ void g(int x); /*@ requires x # 0; assigns \\nothing; */ void f(int x) { g(x); }",
      ">",
      ">=",
    ],
    [
      "a callee's valid memory",
      "/*@ requires \\valid(p); assigns *p; */ void g(int *p); /*@ requires #(p); ensures \\true; */ void f(int *p) { g(p); }",
      "\\valid",
      "\\valid_read",
    ],
    [
      "a callee's body, where its contract is weak",
      "/*@ assigns \\nothing; */ int g(void) { return 2; } /*@ ensures \\result == #; */ int f(void) { return g(); }",
      "2",
      "3",
    ],
    ["a label", "void f(int x) { L: x += 2; /*@ assert x == \\at(x, L) + #; */ }", "2", "1"],
    [
      "an overload by type",
      "/*@ predicate P(integer x) = \\false; predicate P(int x) = \\true; */ /*@ ensures P(#); */ void f(int x) {}",
      "x",
      "x + 1",
    ],
    [
      "a recursive function",
      "//@ logic integer sum(integer n) = n <= 0 ? 0 : sum(n - 1) + n;\n/*@ requires n >= 0; ensures \\result == sum(n); */ int f(int n) { int s = 0; for (int i = 1; i # n; i++) s += i; return s; }",
      "<=",
      "<",
    ],
  ])("is judged with %s", async (_, source, keeping, breaking) => {
    expect([await verdictOf(source.replace("#", keeping)), await verdictOf(source.replace("#", breaking))]).toEqual([
      "safe",
      "unsafe",
    ]);
  });

  it("is not safe if a loop that has to end does not", async () => {
    const { report } = await analyse("/*@ terminates \\true; */ void f(int n) { while (n != 0) n--; }");
    expect(report).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("no variant") });
  });

  it("gets its loop annotated in its own words", async () => {
    const { problem, outcome } = await analyse(FILL);
    expect(emit("acsl", problem, outcome)).toMatch(
      /loop invariant All\(a, i, v\);\s+loop assigns i, a\[0 .. n - 1\];\s+loop variant n - i;/,
    );
  });

  it.each([true, false])("shows a null input as NULL, with crossCheck: %s", async (crossCheck) => {
    const inputsOf = async (source) => (await analyse(source, { crossCheck })).report.counterexample.inputs;
    expect(await inputsOf("/*@ ensures \\result == 1; */ int has(char *name) { return name ? 1 : 0; }")).toMatchObject([
      { name: "name", value: "NULL" },
    ]);
    expect(await inputsOf("#include <stdlib.h>\nint main(void) { int *p = malloc(4); assert(p != 0); }")).toMatchObject(
      [{ name: "malloc()", value: "NULL" }],
    );
  });

  it("names the clause that fails, and shows that pointers overlap", async () => {
    const { report } = await analyse("/*@ ensures kept: *p == 1; */ void f(int *p, int *q) { *p = 1; *q = 2; }");
    expect(report.counterexample.assertion).toMatchObject({ name: "kept", line: 1 });
    expect(report.counterexample.inputs).toContainEqual(expect.objectContaining({ name: "q", value: "p" }));
  });

  it("has the annotation that fails named by a check", async () => {
    const annotated = FILL.replace("  for", "  //@ loop invariant i <= n; loop invariant All(a, i + 1, v);\n  for");
    const { report } = await checkInvariants(annotated, { language: "c" });
    expect(report.conditions[0]).toMatchObject({ status: "fails", clause: { line: 5, text: "All(a, i + 1, v)" } });
    expect((await checkInvariants(annotated.replace("i + 1", "i"), { language: "c" })).report.verdict).toBe("safe");
  });
});

describe("a person's own loop annotations", () => {
  const grid = (outer, inner = "loop invariant 0 <= j <= m; loop assigns j, count;") => `/*@ requires n >= 0 && m >= 0;
    ensures \\result == n; */
int walk(int n, int m) {
  int i = 0, count = 0;
  //@ loop invariant 0 <= i <= n; ${outer}
  for (; i < n; i++) {
    //@ ${inner}
    for (int j = 0; j < m; j++) count++;
  }
  return i;
}`;
  const check = async (source) => (await checkInvariants(source, { language: "c" })).report;

  it("need not repeat what an inner loop leaves alone", async () => {
    expect((await check(grid("loop assigns i, count; loop variant n - i;"))).verdict).toBe("safe");
  });

  it.each(["loop assigns i", "loop variant i"])("have a wrong `%s` named", async (clause) => {
    const { conditions } = await check(grid(`${clause};`));
    expect(conditions[2]).toMatchObject({ status: "fails", clause: { line: 5, text: clause } });
  });

  it("are completed if they are too weak", async () => {
    const weak = FILL.replace("  for", "  //@ loop invariant i <= n;\n  for");
    expect((await check(weak)).conditions.map(({ status }) => status)).toEqual(["holds", "holds", "fails"]);
    const { problem, outcome } = await analyse(weak);
    expect(emit("acsl", problem, outcome)).toContain("loop invariant All(a, i, v);");
  });
});

describe("a lemma", () => {
  const SUM = `/*@ logic integer Total(int *a, integer n) = n <= 0 ? 0 : Total(a, n - 1) + (a[n - 1] == 0 ? 1 : 0); # */
/*@ requires \\valid_read(a + (0..n-1)); assigns \\nothing; ensures \\result <= Total(a, n); */
int any_zero(const int *a, unsigned n) {
  for (unsigned i = 0; i < n; i++) if (a[i] == 0) return 1;
  return 0;
}`;
  const LEMMAS = `lemma Least: \\forall int *a, integer n; 0 <= Total(a, n);
    lemma Hit: \\forall int *a, integer k, n; 0 <= k < n ==> a[k] == 0 ==> 1 <= Total(a, n);`;

  it("is listed if a proof takes it for granted", async () => {
    const { report } = await analyse(SUM.replace("#", LEMMAS));
    expect(report.verdict).toBe("safe");
    expect(report.assumptions).toContain('The proof assumes the lemma "Hit".');
  });

  it("is left alone by a proof that does without", async () => {
    const { report } = await analyse(SUM.replace("#", LEMMAS).replace("\\result <= Total(a, n)", "\\result <= 1"));
    expect([report.verdict, report.assumptions.join()]).toEqual(["safe", expect.not.stringContaining("lemma")]);
  });
});

describe("a file", () => {
  const TWO = `${FILL}\n/*@ ensures \\result > x; */ int same(int x) { return x; }`;

  it("has a verdict for each function, and the proved ones are annotated", async () => {
    const { report, problem, outcome } = await analyse(TWO);
    expect([report.verdict, ...report.functions.map(({ name, verdict }) => `${name} ${verdict}`)]).toEqual([
      "unsafe",
      "fill safe",
      "same unsafe",
    ]);
    expect(emit("acsl", problem, outcome)).toContain("loop invariant All(a, i, v);");
    expect(await verdictOf(TWO, { entry: "fill" })).toBe("safe");
  });

  it("has a system of its own that no proof passes", () => {
    expect(read(TWO, { language: "c" }).system.clauses.at(-1)).toMatchObject({ body: [], constraint: { value: 1n } });
  });

  it("loses only the function whose contract is not understood", async () => {
    const { report } = await analyse(`${FILL}\n/*@ ensures \\fresh(\\result, 4); */ int other(void) { return 0; }`);
    expect(report.functions.map(({ verdict }) => verdict)).toEqual(["safe", "error"]);
  });

  it("says what to add if it has nothing to prove", async () => {
    expect((await analyse("int f(int x) { return x; }")).report.reason).toContain("give a function a contract");
  });
});
