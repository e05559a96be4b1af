import { describe, expect, it } from "vitest";
import { CHECKED, resultOf, resultsOf, runsOf } from "../../../../../tests/runs.js";

const HEADERS = "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";
const main = (body: string, before = "") => `${HEADERS}${before}\nint main(void) { ${body} }`;

describe("a run", () => {
  it.each([
    ["wraps what is unsigned", "unsigned char c = 250; c += 10; return c;", "4"],
    ["truncates a division", "int a = -7, b = 2; return a / b * 10 + a % b;", "-31"],
    ["shifts a negative number as gcc does", "int a = -3; return a << 2;", "-12"],
    [
      "rounds in the type of the operands",
      "float f = 0.1f; double d = 0.1; return (f == d) + 2 * (f == (float)d);",
      "2",
    ],
    ["reads a value's bytes, least significant first", "int x = 0x01020304; return ((char *)&x)[1];", "3"],
    ["reads a union as another type", "union { float f; unsigned u; } v; v.f = 1; return v.u >> 23;", "127"],
    [
      "keeps a bit-field's neighbours",
      "struct { int a : 3, b : 7, c : 2; } s = {1, 2, 1}; s.b = 127; return s.a + s.b + s.c;",
      "1",
    ],
    ["keeps a pointer that is copied", "int x = 7, *p = &x, *q; memcpy(&q, &p, sizeof p); return *q;", "7"],
    ["moves overlapping bytes", 'char s[] = "abcd"; memmove(s + 1, s, 3); return s[3];', "99"],
    ["walks over all rows with one pointer", "int m[2][2] = {{1, 2}, {3, 4}}, *p = m[0]; return p[3];", "4"],
    ["gives variable lengths their sizes", "int n = 3; int m[2][n]; m[1][0] = 5; return ((int *)m)[3];", "5"],
    ["jumps into a block", "int n = 0; goto in; while (n < 10) { n += 4; in: n++; } return n;", "11"],
    ["reads zero bytes as a null pointer", "static int *p; return p == 0;", "1"],
    ["reads a byte that fills an integer with its sign", "int x; memset(&x, 255, sizeof x); return x;", "-1"],
    ["ends at exit", "exit(1); return 0;", "exit"],
  ])("%s", (_, body, result) => {
    expect(resultOf(main(body))).toBe(result);
  });

  it("starts with the initial values of globals that lead to each other", () => {
    const ring =
      "struct node { int n; struct node *next; }; extern struct node b; struct node a = {1, &b}, b = {2, &a};";
    expect(resultOf(main("return a.next->next->next->n;", ring))).toBe("2");
  });

  it("passes and returns structs by value, also through a pointer", () => {
    const swap = "struct p { int x, y; }; struct p swap(struct p v) { int t = v.x; v.x = v.y; v.y = t; return v; }";
    expect(resultOf(main("struct p (*f)(struct p) = swap, a = {1, 2}, b = f(a); return 10 * a.x + b.x;", swap))).toBe(
      "12",
    );
  });

  it("recurses far deeper than JavaScript can", () => {
    const depth = "int depth(int n) { return n ? 1 + depth(n - 1) : 0; }";
    expect(resultOf(main("return depth(20000);", depth), { steps: 1e7 })).toBe("20000");
  });

  it("stops when its steps are used up", () => {
    const [{ ending, steps }] = runsOf(main("for (;;);"), 1, { steps: 500 });
    expect([ending.kind, steps]).toEqual(["exhausted", 500]);
  });

  it("pays nothing for the part of an array that it does not touch", () => {
    expect(
      resultOf(main("int a[100000000] = {1}; return a[99999999] + big[77];", "int big[100000000];"), { steps: 50 }),
    ).toBe("0");
  });

  it("blames the call of the file's own assertion", () => {
    const text =
      "void reach_error(void);\nvoid __VERIFIER_assert(int c) { if (!c) reach_error(); }\nint main(void) { __VERIFIER_assert(1 > 2); }";
    const assertion = {
      text: "__VERIFIER_assert(1 > 2)",
      position: { line: 3 },
      call: { function: "reach_error", position: { line: 2 } },
    };
    expect(runsOf(text, 1)[0].ending).toMatchObject({ kind: "failed", assertion });
  });
});

describe("a run-time error", () => {
  const ERRORS = [
    ["overflow", "int x = 2147483647; return x + 1;"],
    ["overflow", "int x = -2147483647 - 1, y = -1; return x % y;"],
    ["division", "int x = 0; return 1 / x;"],
    ["shift", "int n = 32; return 1u << n;"],
    ["null", "struct s { int a, b; } *p = 0; int *q = &p->b; return 0;"],
    ["null", "int *p = 0; p++; return 0;"],
    ["bounds", "int m[2][2] = {0}, i = 2; return m[0][i];"],
    ["bounds", "struct { int a[2], b; } s = {0}; int *p = s.a; return p[2];"],
    ["bounds", 'char *s = "a"; *s = 0; return 0;'],
    ["bounds", 'char s[2]; strcpy(s, "ab"); return 0;'],
    ["lifetime", "int *p; { int x = 1; p = &x; } return *p;"],
    ["lifetime", "int x; free(&x); return 0;"],
  ];

  it.each(ERRORS)("is a failure of %s if that is checked: %s", (kind, body) => {
    expect(runsOf(main(body), 1, CHECKED)[0].ending).toMatchObject({
      kind: "failed",
      assertion: { kind, position: { line: 6 } },
    });
  });

  it.each(ERRORS)("only ends the run if %s is not checked: %s", (check, body) => {
    expect(runsOf(main(body), 1)[0].ending).toMatchObject({ kind: "undefined", check });
  });

  it.each([
    ["int a[2] = {0}, *p = a + 5; return p[-4];"],
    ["struct { int a[2], b; } s = {0}; memset(s.a, 0, sizeof s); return ((char *)&s)[9];"],
    ["int m[2][2], *end = &m[0][2]; return end != m[1];"],
  ])("is not met by %s", (body) => {
    expect(resultOf(main(body), CHECKED)).toBe("0");
  });

  it("is met by a block that has been freed", () => {
    const body = "int *p = malloc(4); if (!p) return 0; free(p); return *p;";
    expect(resultsOf(main(body), CHECKED)).toEqual(["0", "failed: each object that is used exists"]);
  });

  it.each([
    ["int *p; return *p;", "follows a pointer that was never set"],
    ["double d = 1e10; return (int)d;", "converts a floating-point number to an integer type that cannot hold it"],
    ["char s[4] = {0}; memcpy(s + 1, s, 2); return 0;", "copies between bytes that overlap"],
  ])("is not all that is undefined: %s", (body, reason) => {
    expect(resultOf(main(body), CHECKED)).toBe(`undefined: ${reason}`);
  });
});

describe("exactness", () => {
  const COUNTER = "int n; int next(void) { return ++n; } int peek(void) { return n; }";

  it.each([
    ["an approximated value is only passed on", 'int n = printf("a"); long m = n; return 0;', "0"],
    ["operands only read the same", "return peek() + peek();", "0"],
    ["pointers lead inside different objects", "int a, b; return &a == &b;", "0"],
  ])("is kept where %s", (_, body, result) => {
    expect(resultOf(main(body, COUNTER))).toBe(result);
  });

  it.each([
    ["tests a pointer's number", "int x; if ((long)&x > 5) return 0; return 0;", "0"],
    ["compares a pointer past an end", "int a, b; return &a + 1 == &b;", "0"],
    ["has one operand write what another reads", "return peek() * 10 + next();", "1"],
  ])("is lost by a run that %s", (_, body, result) => {
    expect(resultOf(main(body, COUNTER))).toBe(`${result}, inexact`);
  });

  it("is lost by a failure that another operand could have prevented", () => {
    const parts = "int bad(void) { assert(0); return 0; } int quit(void) { exit(0); }";
    expect(resultOf(main("return bad() + quit();", parts))).toBe("failed: assert(0), inexact");
  });

  it("is lost where code without a body writes, which only a run that explores lets it", () => {
    const text = main(
      "int x; keep(&x); x = 0; tick(); assert(x == 0); return 0;",
      "void keep(int *); void tick(void);",
    );
    expect(resultsOf(text)).toEqual(["0"]);
    expect(resultsOf(text, { explores: true })).toContain("failed: assert(x == 0), inexact");
  });
});
