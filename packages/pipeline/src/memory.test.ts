import { CHECKS } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { verify } from "./index.js";

const HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";
const reportOf = async (body, options = {}, before = "") =>
  (await verify(`${HEADERS}${before}\nint main(void) {\n${body}\n}`, { language: "c", timeout: 20, ...options }))
    .report;

describe("a value", () => {
  it.each([
    ["through pointers to pointers", "int x = 1, y = 2, *p = &x, **q = &p; *q = &y; **q = 5; int v = 10 * x + y;", 15],
    ["of a difference of pointers", "int a[9], *p = a; while (p < a + 7) p++; int v = p - a;", 7],
    [
      "of a copied struct",
      "struct s { int a[2]; struct { int b; } in; } x = { .in.b = 4, .a = {1} }, y = x; x.in.b = 0; int v = y.in.b + y.a[1];",
      4,
    ],
    ["of sizeof with padding", "struct s { char c; long l; short h[3]; }; int v = sizeof(struct s);", 24],
    ["on the heap", "int *p = calloc(3, sizeof *p); if (!p) return 0; p[1] = 6; int v = p[1] + p[2]; free(p);", 6],
    ["from the string functions", 'char s[8]; memset(s, 0, 8); memcpy(s, "abc", 2); int v = strlen(s);', 2],
    ["of bits of two variables", "unsigned x = unknown(), y = unknown(); int v = (x & y) + (x | y) - x - y + 3;", 3],
    ["of a variable shift", "unsigned n = unknown(); assume(n < 32); int v = (1u << n) >> n;", 1],
    ["beside a float", "double d = 0; int v = 0; for (; v < 5; v++) d += 0.5;", 5],
  ])("%s is exact", async (_, body, value) => {
    expect((await reportOf(`${body} assert(v == ${value});`)).verdict).toBe("safe");
    expect((await reportOf(`${body} assert(v != ${value});`)).verdict).toBe("unsafe");
  });

  it("is read in an annotation through a pointer that was once without a target", async () => {
    const { verdict } = await reportOf("int a[2] = {3}, *p; p = a; while (unknown());\n//@ assert p[0] == 3;\n");
    expect(verdict).toBe("safe");
  });

  it("comes from scanf", async () => {
    const { counterexample } = await reportOf('int x; if (scanf("%d", &x) == 1) assert(x != 1234);');
    expect(counterexample.inputs.map(({ value }) => value)).toContain("1234");
  });
});

it("names what a pointer leads to as the source does", async () => {
  const helper =
    "struct ring { int head; }; void turn(struct ring *ring) { while (unknown()) ring->head = (ring->head + 1) % 16; assert(ring->head < 16); }";
  const { invariants } = await reportOf("struct ring r = {0}; turn(&r);", {}, helper);
  expect(invariants[0].text).toMatch(/^ring->head <=? 1[56]$/);
});

it.each([
  ["a list", "struct n { struct n *next; } *p = calloc(1, sizeof *p);", "!p || !p->next"],
  ["another type", "int x = 65537;", "*(short *)&x == 1"],
])("reads %s exactly", async (_, before, claim) => {
  const verdictOf = async (text) => (await reportOf(`${before} assert(${text});`, { crossCheck: false })).verdict;
  expect([await verdictOf(claim), await verdictOf(`!(${claim})`)]).toEqual(["safe", "unsafe"]);
});

describe("a check", () => {
  it.each([
    ["overflow", "int y = x + 2147483640;", "x < 8"],
    ["division", "int y = 100 / (x - 3);", "x > 3"],
    ["shift", "unsigned y = 1u << x;", "x < 32"],
    ["bounds", "int a[4]; a[x] = 1;", "x < 4"],
    ["null", "int *p = x > 5 ? NULL : &x; *p = 1;", "x < 6"],
  ])("of %s fails, and is proved under a guard", async (check, statement, guard) => {
    const input = "int x = unknown(); assume(x >= 0);";
    const failing = await reportOf(`${input} ${statement}`, { checks: [check] });
    expect(failing.counterexample.assertion).toMatchObject({ check, line: 6 });
    const guarded = await reportOf(`${input} if (${guard}) { ${statement} }`, { checks: CHECKS });
    expect(guarded.verdict).toBe("safe");
    expect(guarded.assumptions.join(" ")).not.toMatch(/overflow|bounds|null/);
  });

  it("is listed as proved or open when the verdict is unknown", async () => {
    const body = "int a[4]; double d = unknown() * 0.5;\nfor (int i = 0; i < 4; i++) a[i] = 0;\na[(int)d] = 1;";
    const { verdict, open, proved } = await reportOf(body, { checks: ["bounds"], crossCheck: false });
    expect([verdict, open.map(({ line }) => line), proved.map(({ line }) => line)]).toEqual(["unknown", [8], [7]]);
  });
});

it("refuses a check that does not exist, since safe would say nothing of it", async () => {
  const { verdict, reason } = await reportOf("int x = 1;", { checks: ["overflows"] });
  expect([verdict, reason]).toEqual(["error", expect.stringContaining('there is no check "overflows"')]);
});

it("finds the overflow that needs both the longest run and the largest values", async () => {
  const source = `unsigned short nondet_ushort(void);
    int main(void) {
      int rows = unknown(), total = 0;
      if (rows < 0 || rows > 40000) return 0;
      for (int row = 0; row < rows; row++) total += nondet_ushort();
    }`;
  const { report } = await verify(source, { language: "c", checks: ["overflow"], timeout: 40 });
  expect(report.verdict).toBe("unsafe");
});
