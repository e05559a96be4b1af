import { InputError } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { readProgram } from "../read.js";
import { refusalWithSecondReading } from "./index.js";

/** The second reading of a text, with no lowering at all. */
function readingOf(text, options = {}) {
  const program = readProgram(text, options);
  const entry = program.functions.at(-1);
  const subject = { program, entry, isByContract: entry.name !== "main" };
  return refusalWithSecondReading(subject, new InputError("refused"), { text, headers: [] }).problem.secondReading;
}

function explored(text, options) {
  return readingOf(text, options).explore({ seed: 0, round: 0, budget: 300_000, mayContinue: () => true });
}

function failureOf(text, options) {
  return explored(text, options).failure;
}

/** Some values, with each array as its cells by index. */
function plain(values) {
  const cellsOf = ({ cells }) => Object.fromEntries(cells.map(({ index, value }) => [index, value]));
  return Object.fromEntries([...values].map(([name, value]) => [name, value.cells ? cellsOf(value) : value]));
}

function finalValues(body, before = "") {
  return plain(failureOf(`#include <stdlib.h>\n${before}\nint main(void) { ${body} assert(0); }`).values);
}

function inputsOf(text) {
  return failureOf(text).inputs.map(({ name, value }) => `${name} = ${value}`);
}

describe("a trace", () => {
  it("writes members, cells and addresses as the source does, and leaves out what is not set", () => {
    const body = `struct { int key; unsigned flag : 3; } items[2] = {{4, 1}, {5, 6}};
      int grid[2][2], unset, *cell = &grid[1][0], *key = &items[1].key, *none = 0;
      *cell = 7;
      float third = 1.0f / 3;`;
    expect(finalValues(body)).toEqual({
      "items[].key": { 0: "4", 1: "5" },
      "items[].flag": { 0: "1", 1: "6" },
      grid: { "1,0": "7" },
      cell: "&grid[1][0]",
      key: "&items[1].key",
      none: "NULL",
      third: "0.33333334",
    });
  });

  it("names a block by the first pointer to it", () => {
    const body = `struct node *head = calloc(1, sizeof *head), *second = calloc(1, sizeof *head);
      int *row = calloc(2, sizeof(int)), *gone = malloc(1);
      if (!head || !second || !row || !gone) return 0;
      free(gone);
      head->next = second;
      second->key = 2;
      int *last = row + 1;`;
    expect(finalValues(body, "struct node { int key; struct node *next; };")).toEqual({
      "head->key": "0",
      "head->next": "second",
      "second->key": "2",
      "second->next": "NULL",
      row: { 0: "0", 1: "0" },
      gone: "(freed)",
      last: "&row[1]",
    });
  });

  it("has the cells that an array of variable length has, and the ends of a long one", () => {
    const { values } = failureOf("int main(void) { int n = 2, a[n][n], b[100] = {0}; a[1][1] = 3; assert(0); }");
    expect(plain(values).a).toEqual({ "1,1": "3" });
    expect(values.get("b")).toMatchObject({ omitted: 36, cells: { length: 64, 63: { index: ["99"] } } });
  });

  it("shows a caller's memory only through the pointers in scope", () => {
    const { states } = failureOf(`void twice(int *p) { for (int i = 0; i < 2; i++) ++*p; }
      int main(void) { int hidden = 9, x = 0; twice(&x); assert(x == hidden); }`);
    expect(states.map(({ values }) => plain(values))).toEqual([
      { "*p": "0", i: "0" },
      { "*p": "1", i: "1" },
      { "*p": "2", i: "2" },
    ]);
  });

  it("has the cells that a contract makes valid, with the values that the run reads later", () => {
    const { states, values } = failureOf(`/*@ requires n == 3 && \\valid(a + (0 .. n - 1)); ensures \\result != 4; */
      int last(int *a, int n) { for (int i = 0; i < 1; i++) a[i] = 8; return a[2]; }`);
    expect(plain(states[0].values)).toEqual({ n: "3", i: "0", a: { 0: "0", 1: "0", 2: "4" } });
    expect(plain(values)).toEqual({ n: "3", a: { 0: "8", 1: "0", 2: "4" }, "\\result": "4" });
  });

  it("has the two ends of a long run, and no loop of the library", () => {
    const { states, steps } = failureOf(`#include <string.h>
      int main(void) { int i = 0; while (i < 300) i += strlen("x"); assert(0); }`);
    expect(steps).toBe(302);
    expect([states.length, states[99].step, states[100].step]).toEqual([200, 100, 202]);
  });

  it("lists recursive calls, with what each has changed", () => {
    const { calls } = failureOf(`int count;
      int down(int n) { count++; return n > 0 ? down(--n) : 7; }
      int main(void) { down(1); assert(0); }`);
    expect(calls.map((call) => [call.depth, plain(call.arguments), plain(call.results)])).toEqual([
      [0, { n: "1", count: "0" }, { count: "2", "\\result": "7" }],
      [1, { n: "0", count: "1" }, { count: "2", "\\result": "7" }],
    ]);
  });
});

describe("the inputs of a run", () => {
  it("have NULL for a null pointer", () => {
    expect(inputsOf("/*@ ensures \\result; */ int has(char *buf) { return buf != 0; }")).toEqual(["buf = NULL"]);
    expect(inputsOf("#include <stdlib.h>\nint main(void) { assert(malloc(1)); }")).toEqual(["malloc() = NULL"]);
  });

  it("are only those that it reads", () => {
    expect(inputsOf("int main(void) { int a[9], unused; assert(a[4] != 3); }")).toEqual(["a[4] = 3"]);
  });
});

describe("exploring", () => {
  it("gives its whole budget to one run, once a short one has shown that there are no inputs", () => {
    const counting = (claim) => `int main(void) { int i = 0; while (i < 20000) i++; assert(${claim}); }`;
    expect(explored(counting("i > 0"))).toMatchObject({ failure: undefined, runs: 2 });
    expect(failureOf(counting("i < 0")).steps).toBe(20002);
  });

  it("takes no run that overflows or leans on an approximation for a failure", () => {
    expect(failureOf("int main(void) { int x = 2147483647; x++; assert(0); }")).toBeUndefined();
    expect(failureOf("int main(void) { int x; assert((long)&x == 0); }")).toBeUndefined();
  });

  it("finds the use of a block that has been freed, if that is checked", () => {
    const text = "#include <stdlib.h>\nint main(void) { int *p = calloc(1, 4); if (!p) return 0; free(p); return *p; }";
    expect(failureOf(text, { checks: ["lifetime"] }).assertion.kind).toBe("lifetime");
    expect(failureOf(text)).toBeUndefined();
  });
});

it("knows the cells that a contract makes valid in any state", () => {
  const reading = readingOf("/*@ requires \\valid(a + (0 .. 2 * n - 1)); */ void f(int *a, int *b, int n) {}");
  const state = new Map([
    ["n", 0n],
    ["\\at(n, Pre)", 3n],
  ]);
  const cellsOf = (array) => reading.cellsOf(array, (name) => state.get(name));
  expect(["a", "\\at(a[], Pre)", "b"].map(cellsOf)).toEqual([[0n, 5n], [0n, 5n], undefined]);
});

it("knows the cells that a predicate makes valid", () => {
  const reading = readingOf(`//@ predicate Row(int *p, integer m) = m >= 0 && \\valid(p + (0 .. m - 1));
    //@ predicate Rows(int *p, int *q, integer m) = Row(q, m) && Row(p, m + 1);
    /*@ requires Rows(a, b, n); */ void f(int *a, int *b, unsigned n) {}`);
  const cellsOf = (array) => reading.cellsOf(array, (name) => (name === "n" ? 3n : undefined));
  expect(["a", "b"].map(cellsOf)).toEqual([
    [0n, 3n],
    [0n, 2n],
  ]);
});

it("tells a clause that no run can evaluate from one that some cannot", () => {
  const untoldOf = (formula) => explored(`/*@ ensures ${formula}; */ void f(int n) {}`).untold;
  expect(untoldOf("\\forall integer k; k * k >= 0")).toEqual(["the clause at line 1 could not be evaluated"]);
  expect(untoldOf("\\forall integer k; 0 <= k < n ==> k * k >= 0")).toEqual([
    "the clause at line 1 could not be evaluated in some runs",
  ]);
});
