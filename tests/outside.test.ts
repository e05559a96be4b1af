import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { emit, Inexpressible, verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";
import { parse as parseYaml } from "yaml";
import { byBoogie, byCvc5, byFramaC, byGcc } from "../benchmarks/src/checkers.js";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

const example = (name) => readFileSync(`examples/${name}`, "utf8");
const PROVENANCE = { file: 'odd "name": x.c', sha256: "00", version: "1", uuid: "u", created: new Date(0) };

async function emitted(format, source, change = (outcome) => outcome) {
  const { problem, outcome } = await verify(source);
  return emit(format, problem, change(outcome), PROVENANCE);
}
const withoutInvariants = (outcome) => ({
  ...outcome,
  invariants: outcome.invariants.map(() => ({ kind: "constant", sort: "Bool", value: 1n })),
});

const HELPERS = `int calls;
int twice(int n) { int r = 0; calls++; for (int i = 0; i < n; i++) r += 2; return r; }
static int pick(int low) { int v = unknown(); return v < low ? low : v; }
int main(void) { int b = twice(pick(0)); assert(b % 2 == 0 && b >= 0 && calls == 1); return 0; }`;
const JUMPS =
  "int main() { int var = 0, mod = 0; again: if (var < 9) { var++; mod -= 3; goto again; } assert(mod / 2 == -13); }";

const CELLS = `int main(void) {
  int a[50], best = 0;
  for (int i = 0; i < 50; i++) { a[i] = unknown(); if (a[i] > best) best = a[i]; }
  //@ assert \\forall integer k; 0 <= k < 50 ==> a[k] <= best;
}`;
const TALLY = `int steps;
void back(int n);
void forth(int n) { if (n > 0) { steps++; back(n - 1); } }
void back(int n) { for (int i = 0; i < 2; i++) steps++; steps -= 2; forth(n); }
int main(void) { int n = unknown(); assume(n >= 0); forth(n); assert(steps == n); return 0; }`;
const FILLS = `void fill(int *a, int i, int n) { if (i < n) { a[i] = 7; fill(a, i + 1, n); } }
int main(void) {
  int a[50];
  fill(a, 0, 50);
  //@ assert \\forall integer k; 0 <= k < 50 ==> a[k] == 7;
}`;
const VARIABLE_LENGTH = `int main(int n) {
  if (n < 1) return 0;
  int a[n];
  for (int i = 0; i < n; i++) a[i] = 0;
  //@ assert a[n - 1] == 0;
}`;
const HEAP_AND_FLOAT = `#include <stdlib.h>
int main(void) {
  double mean = 0;
  int *cells = malloc(20 * sizeof(int));
  if (!cells) return 0;
  for (int i = 0; i < 20; i++) { cells[i] = i; mean += i / 20.0; }
  //@ assert cells[7] == 7;
  return mean > 1;
}`;
const FILLED = `#include <string.h>
int main(void) {
  signed char pad[40], v = unknown();
  memset(pad, v, sizeof pad);
  for (int at = 0; at < 40; at++) assert(pad[at] == v);
}`;
const UNREAD = `(declare-fun p ((Array Int Int) Int) Bool)
(assert (forall ((v Int)) (=> (> v 0) (p ((as const (Array Int Int)) v) v))))
(assert (forall ((a (Array Int Int)) (v Int)) (=> (p a v) (p a (+ v 1)))))
(assert (forall ((a (Array Int Int)) (v Int)) (=> (p a v) (> v 0))))
(check-sat)`;
const COPIES = `(declare-fun p ((Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int))) (p a 0)))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (c (Array Int Int)) (d (Array Int Int)) (e (Array Int Int)) (i Int))
  (=> (and (p a i) (= b (store a i 4)) (= c b) (= d c) (= e d)) (p e (+ i 1)))))
(assert (forall ((a (Array Int Int)) (i Int) (k Int)) (=> (and (p a i) (<= 0 k) (< k i)) (= (select a k) 4))))
(check-sat)`;

describe.each([
  [
    "boogie",
    "boogie",
    byBoogie,
    [example("figure1.spl"), example("nested.c"), JUMPS, example("partition.c"), example("gcd.c"), TALLY, FILLS],
  ],
  [
    "smt2",
    "cvc5",
    byCvc5,
    [example("phases.c"), example("lock.sl"), JUMPS, example("sum.spl"), CELLS, COPIES, TALLY, FILLS, FILLED, UNREAD],
  ],
  [
    "acsl",
    "frama-c",
    (text) => byFramaC(text, resolve("examples/any.c")),
    [
      example("phases.c"),
      example("nested.c"),
      HELPERS,
      CELLS,
      example("gcd.c"),
      TALLY,
      FILLS,
      VARIABLE_LENGTH,
      HEAP_AND_FLOAT,
    ],
  ],
])("%s output", (format, tool, judge, sources) => {
  it.skipIf(lacks(tool)).each(sources)(`is accepted by ${tool}, case %#`, async (source) => {
    expect(await judge(await emitted(format, source))).toBe("accepted");
  });

  it.skipIf(lacks(tool))("is not accepted without its invariants", async () => {
    expect(await judge(await emitted(format, sources[0], withoutInvariants))).not.toBe("accepted");
  });
});

it.skipIf(lacks("gcc")).each([
  ["calls", example("bug.c")],
  ["the cells of an unset array", "int main() { int a[3][2]; assert(a[2][1] != 9 || a[0][0] != -4); }"],
  ["the heap", "#include <stdlib.h>\nint main() { int *p = malloc(8); assert(!p || p[1] != 77); }"],
  ["scanf", '#include <stdio.h>\nint main() { int x; if (scanf("%d", &x) == 1) assert(x != getchar() + 5); }'],
  ["repeated choices", example("wraparound.c")],
  [
    "uninitialised locals and a parameter",
    "int main(int flag) { int n = 0; while (n < 3) { int step; if (step != n + 5) return 0; n++; } assert(flag != -8); }",
  ],
  [
    "an extern and argument order",
    "extern long base; int f(int a, int b) { return a == 1 && b == 2; } int main() { if (f(nd(), nd()) && base == -5000000000) reach_error(); }",
  ],
  [
    "KLEE's inputs",
    '#include <klee/klee.h>\nint main() { short n; klee_make_symbolic(&n, sizeof n, "n"); klee_assert(n != -300); }',
  ],
  [
    "CBMC's clauses",
    'int main() { int n = 0; while (n < 3) __CPROVER_loop_invariant(n >= 0) n++; __CPROVER_assert(n == 4, "four"); }',
  ],
  ["an error label", "int main() { if (unknown() == 4) { ERROR: goto ERROR; } }"],
])("a harness makes the program fail, with %s", async (_, source) => {
  const judgement = await inTemporary(async (folder) => {
    writeFileSync(join(folder, "program.c"), source);
    return byGcc(await emitted("harness", source), join(folder, "program.c"));
  });
  expect(judgement).toBe("accepted");
});

it("leaves the annotated file otherwise unchanged, line ends included", async () => {
  const source = example("phases.c").replaceAll("\n", "\r\n");
  expect((await emitted("acsl", source)).replace(/\/\*@[\s\S]*?\*\/\r\n */g, "")).toBe(source);
});

it("writes witnesses of format 2.0", async () => {
  const [proof] = parseYaml(await emitted("witness", example("nested.c")));
  expect(proof).toMatchObject({
    entry_type: "invariant_set",
    metadata: { format_version: "2.0", task: { input_files: [PROVENANCE.file] } },
  });
  expect(proof.content[0].invariant).toMatchObject({
    type: "loop_invariant",
    location: { line: 8, column: 3, function: "main" },
    format: "c_expression",
  });
  const [violation] = parseYaml(await emitted("witness", "int main() {\n  int x = unknown();\n  assert(x != 41);\n}"));
  expect(violation.content.map(({ segment: [{ waypoint }] }) => waypoint)).toMatchObject([
    { type: "function_return", location: { line: 2, column: 19 }, constraint: { value: "\\result == 41" } },
    { type: "target", location: { line: 3, column: 3 } },
  ]);
});

it("keeps names as text in pictures", async () => {
  const source =
    '(declare-fun |<b>"| (Int) Bool)(assert (|<b>"| 0))(assert (forall ((x Int)) (=> (|<b>"| x) (|<b>"| (+ x 1)))))(assert (not (|<b>"| (- 1))))';
  expect(await emitted("svg", source)).toContain("&#60;b&#62;&#34;");
  expect(await emitted("dot", source)).toContain('label="<b>\\"";');
});

it.each([
  ["acsl", JUMPS, /made by a goto/],
  ["harness", example("phases.c"), /the verdict is safe/],
  ["boogie", example("lock.sl"), /it is for programs/],
])("says why %s cannot express a result", async (format, source, why) => {
  await expect(emitted(format, source)).rejects.toSatisfy(
    (error) => error instanceof Inexpressible && why.test(error.message),
  );
});

describe("the user's own annotations", () => {
  const source = `#include <assert.h>
/*@ requires step == 3; */
int advance(int n, int step) { return n + step; }
int main(void) {
  int i = 0, far = 0;
  /*@ loop invariant counted: 0 <= i;
      loop variant 20 - i; */
  while (i < 20) { i++; far = advance(far, 3); }
  //@ loop invariant far >= 0;
  while (far > 0) far--;
  assert(far == 0 && i == 20);
  return 0;
}`;

  it("stay, word for word and in order", async () => {
    const remaining = (await emitted("acsl", source)).match(/\w+/g);
    let at = -1;
    for (const word of source.match(/\w+/g)) {
      at = remaining.indexOf(word, at + 1);
      expect(at, word).toBeGreaterThanOrEqual(0);
    }
  });

  it.skipIf(lacks("frama-c"))("are proved by WP together with ours", async () => {
    expect(await byFramaC(await emitted("acsl", source), resolve("examples/any.c"))).toBe("accepted");
  });
});

describe("names that other tools reserve", () => {
  const counting = (names) =>
    `int main(void) { int ${names.map((name) => `${name} = 0`)}; while (${names[0]} < 9) { ${names.map((name) => `${name}++;`).join(" ")} }
    ${names.map((name) => `__VERIFIER_assert(${name} == 9);`).join(" ")} return 0; }`;
  const SMT = counting(
    "sec csc arctan fp bvadd concat RNE tuple bag sep pto is update include simplify select mod".split(" "),
  );

  it.skipIf(lacks("cvc5"))("do not clash in cvc5", async () =>
    expect(await byCvc5(await emitted("smt2", SMT))).toBe("accepted"),
  );

  it.skipIf(lacks("z3"))(
    "do not clash in Z3, whose clauses have one query, placed last, that the model fits",
    async () => {
      const { problem, report } = await verify(SMT);
      const clauses = emit("horn", problem);
      expect(clauses.match(/^ +false\)\)\)$/gm)).toHaveLength(1);
      expect(clauses).toMatch(/false\)\)\)\n\(check-sat\)/);
      const input = clauses.replace(/^(\((set-logic|declare-fun).*\n)+/, () => `${report.model}\n`);
      expect((await run("z3", ["-in", "-T:60"], { input })).stdout).toBe("sat\n");
    },
  );

  it.skipIf(lacks("frama-c"))("are no trouble for Frama-C if they are its keywords", async () => {
    const source = counting("loop invariant requires assigns behavior logic predicate type lemma result".split(" "));
    expect(await byFramaC(await emitted("acsl", source), resolve("examples/any.c"))).toBe("accepted");
  });

  it.each(["real", "integer", "boolean"])("are a reason not to annotate if one is ACSL's type %s", (name) =>
    expect(emitted("acsl", counting([name]))).rejects.toThrow(`"${name}" has the name of one of ACSL's types`),
  );
});

it("answers SyGuS 2.1 in parentheses and with the declared names, and gives the bare form too", async () => {
  const problem = `(synth-inv keep ((sin Int))) (define-fun a ((sin Int)) Bool (= sin 0))
    (define-fun b ((sin Int) (next Int)) Bool (= next (+ sin 1))) (define-fun c ((sin Int)) Bool (>= sin 0)) (inv-constraint keep a b c)`;
  const bare = "(define-fun keep ((sin Int)) Bool\n  (>= sin 0))\n";
  expect(await emitted("model", problem)).toBe(`(\n${bare})\n`);
  expect(await emitted("definitions", problem)).toBe(bare);
  expect(await emitted("model", `(declare-primed-var n Int)${problem}`)).toBe(bare);
});

it.skipIf(lacks("gcc"))("the harness of a run-time error fails under the sanitizers, and only there", async () => {
  const { problem, outcome } = await verify("int main() { int x = unknown(); int y = x + 100; }", {
    checks: ["overflow"],
  });
  const harness = emit("harness", problem, outcome, PROVENANCE);
  await inTemporary(async (folder) => {
    const path = join(folder, "program.c");
    writeFileSync(path, problem.text);
    expect([await byGcc(harness, path, true), await byGcc(harness, path)]).toEqual(["accepted", "refuted"]);
  });
});

it.skipIf(lacks("frama-c", "cvc4"))("WP proves a function with the annotations that its contract gets", async () => {
  expect(await byFramaC(await emitted("acsl", example("find.c")), resolve("examples/any.c"))).toBe("accepted");
});

it.skipIf(lacks("gcc"))("a driver calls a function with the arguments that break its contract", async () => {
  const source =
    "/*@ ensures \\result == 1; */ int f(int *p, const int *q, int n) { p[1] = 1; p[0] = 5; return n == 42 ? *q : 1; }";
  const harness = await emitted("harness", source.replace("ensures", "requires *q == 1; ensures"));
  await inTemporary(async (folder) => {
    await run("gcc", ["-w", "-xc", "-", "-o", join(folder, "driver")], { input: harness });
    expect((await run(join(folder, "driver"), [])).stdout).toMatch(/^result = 5\n.*this breaks line 1: ensures/s);
  });
});
