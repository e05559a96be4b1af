import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "@dtinv/core";
import { checkInvariants, emit, verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";
import { byGcc } from "../benchmarks/src/checkers.js";
import { dtinv, inTemporary, run } from "../benchmarks/src/common.js";
import { CrossChecker } from "../packages/pipeline/src/cross-check.js";
import { read } from "../packages/pipeline/src/read.js";
import { lacks } from "./tools.js";

const PROVENANCE = { file: "t.c", sha256: "0".repeat(64), version: "0", uuid: "0", created: new Date(0) };

/** The problem of a file's last function, whether or not it has clauses. */
function problemOf(source, options) {
  try {
    const whole = read(source, { file: "t.c", ...options });
    return whole.functions?.at(-1).problem ?? whole;
  } catch (error) {
    if (error instanceof Refusal) return error.problem;
    throw error;
  }
}

/** A format for a failure that the interpreter finds with no search before it. */
function emittedFromRun(format, source, options = {}) {
  const problem = problemOf(source, options);
  return emit(format, problem, CrossChecker.of(problem, {}).findFailure(), PROVENANCE);
}

function driven(harness, ...flags) {
  return inTemporary(async (folder) => {
    await run("gcc", ["-w", ...flags, "-xc", "-", "-o", join(folder, "driver")], { input: harness });
    return run(join(folder, "driver"), []);
  });
}

describe.skipIf(lacks("gcc"))("for a run that the interpreter has found", () => {
  it.each([
    ["a floating-point input", "double nondet_double(void); int main(void) { assert(nondet_double() != 0.5); }"],
    ["a struct that is not initialised", "int main(void) { struct { char c; short a[3]; } s; assert(s.a[2] != -1); }"],
    [
      "a local that is read in only one of its lives",
      "int main(void) { for (int i = 0; i < 3; i++) { int x; if (i == 2) assert(x != 5); } }",
    ],
    [
      "fresh memory, and an allocation that fails",
      `#include <stdlib.h>
       int main(void) { int *p = malloc(8); int *q = malloc(8); if (p && !q) assert(p[1] != 3); }`,
    ],
    ["a global of another file", "extern int level; int main(void) { assert(level != 4); }"],
    ["what is scanned", '#include <stdio.h>\nint main(void) { int x = 0; scanf("%d", &x); assert(x != 6); }'],
  ])("a harness makes the program fail, with %s", (_, source) =>
    inTemporary(async (folder) => {
      writeFileSync(join(folder, "program.c"), source);
      expect(await byGcc(emittedFromRun("harness", source), join(folder, "program.c"))).toBe("accepted");
    }),
  );

  it.each([
    [
      "a pointer into a global",
      `struct { int x, y; } point;
       /*@ requires \\valid(p); ensures \\result == 1; */ int f(int *p) { point.y = 1; *p = 7; return point.y; }`,
      "result = 7\n",
    ],
    [
      "a list",
      `struct node { int key; struct node *next; };
       /*@ ensures \\result != 5; */ int f(struct node *p) { return p && p->next && p->next != p ? p->next->key : 0; }`,
      "result = 5\np->next->key = 5\n",
    ],
  ])("a driver lays out %s", async (_, source, printed) => {
    const { stdout } = await driven(emittedFromRun("harness", source));
    expect(stdout.slice(0, stdout.indexOf("this breaks"))).toBe(printed);
  });

  it("a driver allocates just the valid cells, so that a sanitizer sees an overrun", async () => {
    const source = "/*@ requires n == 2 && \\valid(a + (0 .. n - 1)); */ void f(int *a, int n) { a[n] = 0; }";
    const { stderr } = await driven(emittedFromRun("harness", source, { checks: ["bounds"] }), "-fsanitize=address");
    expect(stderr).toMatch(/0 bytes (to the right of|after) 8-byte region/);
  });
});

it("a witness follows the interpreter's run", () => {
  const source =
    "int main(void) { if (__VERIFIER_nondet_float() == 0.5f && __VERIFIER_nondet_int() == 3) reach_error(); }";
  const declared = `float __VERIFIER_nondet_float(void);\n${source}`;
  expect(emittedFromRun("witness", declared).match(/result == [\d.]+/g)).toEqual(["result == 0.5", "result == 3"]);
});

it("the command prints what each step has changed, and what was cross-checked", async () => {
  const input = "int main(void) {\nint a[3] = {0}, n = 2;\nfor (int i = 0; i < n; i++) a[i] = 7;\nassert(a[2]);\n}";
  const printed = async (...flags) => (await dtinv(["-", "--language", "c", ...flags], { input })).stdout;
  const lines = (await printed()).split("\n").map((line) => line.trim());
  expect(lines.filter((line) => line.startsWith("line 3:"))).toEqual([
    "line 3: a = {0, 0, 0}, n = 2, i = 0",
    "line 3: a[0] = 7, i = 1",
    "line 3: a[1] = 7, i = 2",
  ]);
  expect(lines).toContain("Cross-checked: the interpreter fails on these inputs too.");
  expect(await printed("--no-cross-check")).toMatch(/^unsafe(?!.*ross-check).*line 3: a\[1\] = 7, i = 2\n/s);
});

it("lifetimes are checked only by name", async () => {
  const input = "#include <stdlib.h>\nint main(void) { char *p = malloc(1); free(p); free(p); }";
  const reported = async (checks) =>
    JSON.parse((await dtinv(["-", "--language", "c", "--json", "--checks", checks], { input })).stdout);
  expect(await reported("all,lifetime")).toMatchObject({
    verdict: "unsafe",
    checks: { length: 6 },
    counterexample: { assertion: { line: 2, check: "lifetime" } },
  });
  expect((await reported("all")).checks).toEqual(["overflow", "division", "shift", "bounds", "null"]);
});

it("a state that refutes a person's invariant has the cells that exist", async () => {
  const source = `/*@ requires n == 3 && \\valid(a + (0 .. n - 1));
      ensures \\forall integer k; 0 <= k < n ==> a[k] == \\old(a[k]) + 1; */
    void bump(int *a, int n) { for (int i = 0; i < n; i++) a[i]++; }`;
  const { report } = await checkInvariants(source, { file: "t.c", invariants: ["0 <= i <= n"] });
  const { arrays } = report.conditions.find(({ status }) => status === "fails").before;
  const indices = Object.values(arrays).map(({ cells }) => cells.map(({ index }) => `${index}`).join(" "));
  expect(indices).toEqual(["0 1 2", "0 1 2"]);
  expect((await verify(source, { file: "t.c" })).report.crossCheck.status).toBe("agreed");
});

it("an invariant that is too long to evaluate in some runs counts as tested by the others", async () => {
  const source = `/*@ requires \\valid(a + (0 .. n - 1));
      ensures \\forall integer k; 0 <= k < n ==> a[k] == \\old(a[k]) / 2; */
    void halve(int *a, unsigned long n) { for (unsigned long i = 0; i < n; i++) a[i] /= 2; }`;
  const { crossCheck } = (await verify(source, { file: "t.c" })).report;
  expect(crossCheck).toMatchObject({ status: "agreed", untold: [] });
  expect(crossCheck.states).toBeGreaterThan(0);
});
