import { describe, expect, it } from "vitest";
import { verify } from "./index.js";

const reportOf = async (source, options) => (await verify(source, { language: "c", timeout: 60, ...options })).report;
const main = (body, before = "") => `${before}\nint main(void) { ${body} }`;

/** Each program ends in a claim. It must be proved, and its negation must be refuted. */
const RULES = [
  ["division truncates", "int x = -9; while (x < -1) x /= 4;", "x == 0 && -9 % 4 == -1"],
  ["unsigned wraps", "unsigned u = 2; for (int i = 0; i < 5; i++) u--;", "u == 4294967293u"],
  ["comparison converts", "int i = -2; unsigned u = 1; long l = -2;", "i > u && l < u"],
  ["narrowing wraps", "signed char c = 120; for (int i = 0; i < 3; i++) c += 5;", "c == -121"],
  ["_Bool tests for zero", "_Bool b = 256; b += 4;", "b == 1"],
  [
    "masks and shifts",
    "unsigned x = unknown(); int n = unknown();",
    "(x & 0xF0) >> 4 == x / 16 % 16 && (n | 1) % 2 != 0 && (n ^ -1) == ~n",
  ],
  ["values past 2^53", "long long x = 1; for (int i = 0; i < 3; i++) x = x * 1000001;", "x == 1000003000003000001LL"],
  ["short circuits", "int n = 0, i = 0; while (i < 6) if (i++ > 3 && ++n) continue;", "n == 2"],
  [
    "switch falls through",
    "int n = 0; for (int i = 0; i < 4; i++) switch (i) { case 1: n++; default: n += 10; break; case 3 ... 5: continue; }",
    "n == 31",
  ],
  ["goto into a loop", "int i = 0, n = 0; goto in; while (i < 4) { n++; in: i++; }", "n == 3"],
  ["do runs once", "int n = 7; do n++; while (n < 3);", "n == 8"],
  ["statics persist", "next(); next();", "next() == 13", "int next(void) { static int n = 10; return ++n; }"],
  [
    "enums and typedefs",
    "T v = (T)-1;",
    "v == 255 && C == 6 && sizeof(T) == 1",
    "typedef unsigned char T; enum { A, B = 5, C };",
  ],
  [
    "macros paste and nest",
    "int xy = 2;",
    "TWICE(GLUE(x, y) + 1) == 5 && COUNT(1, 2, 3) == 3",
    "#define GLUE(a, b) a##b\n#define TWICE(v) 2 * v\n#define COUNT(a, ...) (__VA_ARGS__)",
  ],
  [
    "conditionals",
    "",
    "N == 2",
    "#include <stdint.h>\n#if defined(NONE) || UINT8_MAX < 255\n#error no\n#elif -1 < 0\n#define N 2\n#endif",
  ],
  ["old-style definitions", "", "sum(300, 1) == 45", "sum(a, b) unsigned char a; { return a + b; }"],
  ["an uninitialised local keeps its value", "int start; int now = start; while (now < 9) now++;", "now >= start"],
  [
    "a callee's loop, twice",
    "int n = unknown(); assume(n >= 0 && n < 99);",
    "up(up(n, 2), 3) == n + 5",
    "int up(int v, int k) { while (k-- > 0) v++; return v; }",
  ],
  [
    "a product keeps its bounds",
    "int a = unknown(), b = 3; assume(a > 1 && a < 9); while (unknown() && b < 50) b++;",
    "a * b > 5",
  ],
  [
    "flows that merge and then overlap a test",
    "int n = 0, a = unknown(), k = unknown(); switch (a) { case 0: if (k > 2 && k < 9) goto out; n++; break; default: n--; break; case 1: n = 5; } if (0) { out: n = 1; }",
    "a != 0 || n == 1",
  ],
];

describe.each(RULES)("%s", (_, body, claim, before) => {
  it("is proved, and its negation refuted", async () => {
    const verdicts = [
      await reportOf(main(`${body} assert(${claim});`, before)),
      await reportOf(main(`${body} assert(!(${claim}));`, before)),
    ];
    expect(verdicts.map(({ verdict, reason }) => reason ?? verdict)).toEqual(["safe", "unsafe"]);
  });
});

it("joins the arms of a switch by their own conditions", async () => {
  const body =
    "unsigned char b = 254; for (int i = 0; i < 6; i++) switch (unknown() % 3) { case 0: if (i < 36 && b == 10) continue; b++; break; default: b--; break; case 1: ; } assert(b != 0);";
  expect((await reportOf(main(body))).verdict).toBe("unsafe");
});

it.each([
  ["a label that jumps to itself", main("if (unknown() == 77) { ERROR: goto ERROR; } assert(1);"), "unsafe"],
  [
    "an ERROR label that only cleans up",
    main("int n = 1; if (unknown()) goto ERROR; assert(n); ERROR: return 1;"),
    "safe",
  ],
  ["the file's own helper", main("assert(0);", "void assert(int c) {}"), "safe"],
  ["reach_error, whatever its body", main("reach_error();", "void reach_error(void) {}"), "unsafe"],
  [
    "a compiler's own assumption",
    main("int x = unknown(); __builtin_assume(x > 0); if (x > 9) __builtin_unreachable(); assert(x > 0 && x <= 9);"),
    "safe",
  ],
  ["abort", main("int x = unknown(); if (x < 0) abort(); assert(x >= 0);"), "safe"],
  ["an ACSL assertion", main("int x = 3;\n//@ assert 0 <= x < 3;\n"), "unsafe"],
  [
    "a statement expression",
    main('int x = 1; (void) sizeof (x), __extension__ ({ if (x > 1) ; else __assert_fail("x", "f", 1, __func__); });'),
    "unsafe",
  ],
])("knows %s", async (_, source, verdict) => expect((await reportOf(source)).verdict).toBe(verdict));

it.each([
  ["overflows", "int x = 2147483647; x++; assert(x <= 2147483647);"],
  ["order of evaluation", "int x = 0; int r = x + ({ x++; 1; }); assert(r == 1);"],
  ["divides by zero", "int z = 0; int q = 5 / z; assert(z != 0);"],
  ["indexes outside an array", "int a[2] = {0}, i = 2; a[i] = 1; assert(a[i] == 0);"],
  ["approximated", "double d = 0.5; assert(d < 1);"],
])("gives no counterexample whose run %s", async (phrase, body) => {
  expect(await reportOf(main(body))).toMatchObject({ verdict: "unknown", reason: expect.stringContaining(phrase) });
});

it("says which orders of evaluation a proof assumes, where the order matters", async () => {
  const before = "int n; int next(void) { return ++n; }";
  const assumed = async (body) => (await reportOf(main(body, before))).assumptions.join(" ");
  expect(await assumed("assert(next() + next() + next() == 6);")).toContain("from left to right or from right to left");
  expect(await assumed("assert(next() + 1 == 2);")).toBe("The proof assumes no signed overflow.");
});

it.each([
  [
    "a value that is doubled and then halved",
    "int n = unknown(), w = unknown(); assume(w > 0); long p = 1, v = w; while (v <= n) { v *= 2; p *= 2; } while (p != 1) { v /= 2; p /= 2; } assert(v == w);",
  ],
  [
    "an index into rows and columns",
    "int h = unknown(), w = unknown(); assume(w > 0); long k = 0; for (int i = 0; i < h; i++) for (int j = 0; j < w; j++) assert(k++ < (long)h * w);",
  ],
])("proves %s", async (_, body) => expect((await reportOf(main(body))).verdict).toBe("safe"));

it("finds the real failure beside one that overflows", async () => {
  const { counterexample } = await reportOf(main("int x = unknown(); int y = x * 1000000000; assert(x < 2);"));
  expect(counterexample.inputs).toMatchObject([{ name: "unknown()", value: "2" }]);
});

it("takes the width of long from the data model", async () => {
  const source = main("unsigned long x = -1; assert(x == 4294967295u);");
  expect([(await reportOf(source)).verdict, (await reportOf(source, { dataModel: "ILP32" })).verdict]).toEqual([
    "unsafe",
    "safe",
  ]);
});
