import { describe, expect, it } from "vitest";
import { checkInvariants, parseProperty, verify } from "./index.js";

const main = (body, before = "") => `${before}\nint main(void) {\n${body}\n}`;
const reportOf = async (source, options) => (await verify(source, options)).report;
/** The verdict, and the reason after it if there is one. */
async function answer(source, options) {
  const { verdict, reason } = await reportOf(source, options);
  return reason ? `${verdict}: ${reason}` : verdict;
}

describe.each([
  ["a type chosen by a standard macro", "#include <stdint.h>\n#if UINTPTR_MAX >> 32\n#define W 8\n#endif", "W == 8"],
  [
    "a macro that is pushed and popped",
    '#define K 3\n#pragma push_macro("K")\n#undef K\n#define K 4\n#pragma pop_macro("K")',
    "K == 3",
  ],
  ["a renumbered line", "#line 70\nenum { AT = __LINE__ };", "AT == 70"],
  ["64 bits for a truth value in #if", "#if !0 << 33 > 1\n#define BIG 1\n#else\n#define BIG 0\n#endif", "BIG"],
  ["a defined assert", "#include <assert.h>\n#ifndef assert\n#define assert(c)\n#endif", "1"],
  ["an array after a comma", "char text[3];", "sizeof(1, text) == sizeof(char *)"],
  ["an enumerator past int", "enum { LOW = -2, HIGH = 0xf0000000 };", "HIGH > LOW && sizeof(HIGH) == 8"],
  ["a shift into the sign bit", "enum { TOP = 1 << 31 };", "TOP < 0 && 1 << 31 == TOP"],
  ["an enumeration inside a struct", "struct s { enum { INNER = 6 } kind; };", "INNER == 6"],
  [
    "a library function's type",
    "#include <stdlib.h>\n#include <string.h>",
    'sizeof(atol("1")) + sizeof(strlen("")) == 16',
  ],
  ["a library function's range", "#include <stdlib.h>", "lrand48() >= 0"],
  ["the type of __builtin_expect", "", "sizeof(__builtin_expect(1, 1)) == 8"],
  ["a source's type by its name", "", "__VERIFIER_nondet_unsigned_char() <= 255 && sizeof(nondet_u16()) == 2"],
])("%s", (_, before, claim) => {
  it("is proved, and its negation refuted", async () => {
    expect(await answer(main(`assert(${claim});`, before))).toBe("safe");
    expect(await answer(main(`assert(!(${claim}));`, before))).toBe("unsafe");
  });
});

it.each([
  ["a chain of equalities", main("int a = 2, b = 2, c = 1;\n//@ assert a == b == c;"), "unsafe"],
  ["a mixed chain", main("int a = 1, b = 7;\n//@ assert 0 < a < b == 7;"), "safe"],
  [
    "a behaviour that applies",
    main("f(1);", "/*@ behavior up: assumes n > 0; */ void f(int n) { n = 0;\n//@ for up: assert n > 0;\n}"),
    "unsafe",
  ],
  [
    "a behaviour that does not",
    main("f(0);", "/*@ behavior up: assumes n > 0; */ void f(int n) {\n//@ for up: assert n > 0;\n}"),
    "safe",
  ],
  ["a broken requires", main("f(-1);", "//@ requires k >= 0;\nvoid f(int k);\nvoid f(int n) {}"), "unsafe"],
  ["a kept requires", main("f(1);", "//@ requires n >= 0;\nvoid f(int n);"), "safe"],
  ["main's requires", "//@ requires n > 3;\nint main(int n) { assert(n > 2); }", "safe"],
  ["Doxygen's and Splint's comments", main("/*@{*/ int /*@unused@*/ n = 1; //@}\nassert(n);"), "safe"],
  [
    "a lemma and a predicate",
    main("assert(1);", "/*@ predicate P{L}(integer n) = n > 0; lemma l: \\forall integer n; P(n) ==> n >= 0; */"),
    "safe",
  ],
  ["ESBMC", main('int n = nondet_int(); __ESBMC_assume(n > 0); __ESBMC_assert(n > 1, "big");'), "unsafe"],
  [
    "KLEE",
    main(
      'int n; klee_make_symbolic(&n, sizeof n, "n"); klee_assume(n < klee_range(0, 5, "r")); klee_assert(n < 4);',
      "#include <klee/klee.h>",
    ),
    "safe",
  ],
  [
    "SMACK",
    main("int n = __VERIFIER_nondet_signed_short(); assume(n > 5); assert(n < 32767);", '#include "smack.h"'),
    "unsafe",
  ],
  ["a volatile global, in a run where it stays", main("assert(flag == 1);", "volatile int flag;"), "unsafe"],
  [
    "a function without a body, and a static",
    main("tick(); assert(count == 0);", "static int count; void tick(void);"),
    "safe",
  ],
  [
    "a function without a body beside a global",
    main("assert(sensor() != limit);", "int limit = 4; int sensor(void);"),
    "unsafe",
  ],
  [
    "a function that never returns",
    main("stop(); assert(0);", "#include <stdnoreturn.h>\nnoreturn void stop(void);"),
    "safe",
  ],
  ["a contract that bounds a result", main("assert(adc() < 9);", "//@ ensures \\result < 9;\nint adc(void);"), "safe"],
  ["a number in a string", main('assert(atol("9") == 9);', "#include <stdlib.h>"), "safe"],
  ["a packed struct", main("assert(sizeof(struct s) == 5);", "#pragma pack(1)\nstruct s { char c; int n; };"), "safe"],
  ["a machine mode", main("int m, __attribute__((mode(QI))) n = 300; assert(n == 44);"), "safe"],
  ["a side effect in a length", main("int n = 1; sizeof(int[n++]); assert(n == 2);"), "safe"],
  ["a harmless pragma", main('_Pragma("GCC unroll 4") assert(1);', "#pragma GCC diagnostic push"), "safe"],
])("knows %s", async (_, source, verdict) => expect(await answer(source)).toBe(verdict));

it.each([
  [
    "a promise about allocation",
    main("assert(1);", "//@ allocates \\nothing;\nint f(void) { return 0; }"),
    /"allocates" that is not checked/,
  ],
  ["a statement's contract", main("int n = 0;\n//@ ensures n == 1;\nn--;"), /"ensures" that is not checked/],
  ["a global invariant", main("g = 0;", "int g = 1; //@ global invariant up: g > 0;"), /"global invariant"/],
  [
    "a requires that is not understood",
    main("f(0);", "//@ requires \\initialized(p);\nvoid f(int *p) {}"),
    /"requires" that is not checked/,
  ],
  ["a misspelt assertion", main("int n = 0; asert(n > 0);"), /"asert", which looks like an assertion/],
  ["a test that is handed over", main("int n = 0; hold(n > 0); assert(n > 0);"), /"hold", which looks like/],
  ["a failure that does not return", main("panic();", "_Noreturn void panic(void);"), /"panic", which looks like/],
  ["a volatile global", main("assert(flag == 0);", "typedef volatile int shared; shared flag;"), /volatile "flag"/],
  [
    "a global that another file can write",
    main("tick(); assert(count == 0);", "int count; void tick(void);"),
    /what "tick" writes/,
  ],
  ["a function that is handed over", main("later(f); assert(1);", "void f(void) {}"), /"later" call a function/],
  [
    "a pointer from outside",
    main("clear(&p); n = 1; *p = 1; assert(p == &n);", "int n, *p = &n;"),
    /"clear" writes|not known|where objects lie/,
  ],
  ["a const function", main("assert(f(1) == f(1));", "int f(int) __attribute__((const));"), /result of "f"/],
  ["a library function that may not return", main("raise(9); assert(0);", "#include <signal.h>"), /may not return/],
  [
    "an exit beside an assertion",
    main("stop() + fail();", "int stop() { abort(); } int fail() { assert(0); }"),
    /order of evaluation/,
  ],
  [
    "an index beside a value",
    main("int a[9]; a[n++] = seen();", "int n; int seen() { assert(n == 1); return 0; }"),
    /order of evaluation/,
  ],
])("gives neither verdict for %s", async (_, source, why) => {
  expect(await reportOf(source)).toMatchObject({ verdict: "unknown", reason: expect.stringMatching(why) });
});

const HORN = "(declare-fun p (Int) Bool)(assert (=> (p 1) false))";

it.each([
  ['int main() { _Pragma("omp parallel") ; }', /pragma "omp/],
  ["#include <signal.h>\n#ifdef SIGWINCH\n#endif", /whether a system header defines "SIGWINCH"/],
  ["#define CHECK(c) /*@ assert c; */\nint main() {}", /inside a directive/],
  ['int f(void) __attribute__((ifunc("g"))); int main() {}', /attribute "ifunc"/],
  ['int f(void) asm("g"); int main() { f(); }', /assembler name/],
  ['int main() { return atol("1") > 0; }', /without #include <stdlib.h>/],
  ["int main() { __CPROVER_havoc_object(0); }", /intrinsic "__CPROVER_havoc_object"/],
  ["int main() {\n//@ asert 0;\n}", /ACSL's "asert"/],
  ["int main() { int a = 0;\n//@ assert a != 1 != 2;\n}", /"!=" cannot be part of a chain/],
  ["var n: Int;\n//@ assert n > 0;\n", /ACSL comment is not supported/],
  [`${HORN}(check-sat)(assert (p 1))`, /"assert" after "check-sat"/],
  ["(declare-rel p ())(query p)(rule p)", /"rule" after "query"/],
])("refuses %j by name", async (source, construct) => {
  expect(await reportOf(source)).toMatchObject({ verdict: "error", reason: expect.stringMatching(construct) });
});

it("takes CBMC's loop invariant as a hint", async () => {
  const source = (invariant) =>
    main(`int n = 0; while (n < 9) __CPROVER_loop_invariant(${invariant}) n++; __CPROVER_assert(n == 9, "end");`);
  expect((await checkInvariants(source("n <= 9"))).report).toMatchObject({
    verdict: "safe",
    certificate: { method: "plain" },
  });
  expect((await checkInvariants(source("n <= 8"))).report.verdict).toBe("unknown");
  expect(await answer(source("n <= 8"))).toBe("safe");
});

it.each(['_Pragma("omp parallel for")', "/*@ ghost int seen = 0; */", "/*@ admit n > 0; */"])(
  "%s refuses only the function that has it",
  async (construct) => {
    const other = `void other(int n) { ${construct} for (int i = 0; i < n; i++); }`;
    const verdictOf = async (body) =>
      (await verify(`${other} int main(void) { ${body} }`, { language: "c" })).report.verdict;
    expect([await verdictOf("assert(1);"), await verdictOf("other(2);")]).toEqual(["safe", "error"]);
  },
);

describe("a property", () => {
  const reach = { property: parseProperty("CHECK( init(main()), LTL(G ! call(reach_error())) )\n") };
  const overflow = { property: parseProperty("CHECK( init(main()), LTL(G ! overflow) )") };
  const before = "#include <assert.h>\nvoid reach_error(void) { assert(0); }";

  it.each([
    ["int n = unknown(); assert(n != 2); if (n == 2) reach_error();", reach, "safe"],
    ["int n = unknown(); assert(n != 2); if (n == 3) reach_error();", reach, "unsafe"],
    ["//@ assert \\false;\nERROR: goto ERROR;", reach, "safe"],
    ["int n = unknown(); if (n > 0) reach_error(); n++;", overflow, "safe"],
    ["int n = unknown(), i = 0; while (i < n) i++;", overflow, "safe"],
    ["int n = unknown(), i = n; while (i <= n) i++;", overflow, "unsafe"],
    ["int n = unknown(); unsigned u = n; u++; char c = n; n = -n;", overflow, "unsafe"],
    ["int n = 1 << 31;", overflow, "unsafe"],
  ])("decides %j", async (body, options, verdict) => expect(await answer(main(body, before), options)).toBe(verdict));

  it("is no longer assumed once it is proved", async () => {
    expect(await reportOf(main("int n = 1; n++;"), overflow)).toMatchObject({
      property: "no-overflow",
      assumptions: [],
    });
  });

  it.each(["CHECK( init(main()), LTL(G valid-free) )", "CHECK( init(start()), LTL(G ! overflow) )", ""])(
    "is not %j",
    (text) => expect(() => parseProperty(text)).toThrow(/supported/),
  );
});

describe("a readable invariant", () => {
  it("has no wrap that it rules out itself", async () => {
    const { invariants } = await reportOf(
      main(
        "unsigned batch = unknown(), next = 0; assume(batch > 0); do next++; while (next < batch); assert(next == batch);",
      ),
    );
    expect(invariants[0].text).toBe("next < batch");
  });

  it("names a caller's variable after its function, and reads both that name and the numbered one", async () => {
    const source = main(
      "int price = unknown(); assert(same(price) == price);",
      "int same(int price) { for (int i = 0; i < 5; i++) ; return price; }",
    );
    expect((await reportOf(source)).invariants[0].text).toBe("price == main::price");
    for (const invariant of ["price == main::price", "price == price_1"])
      expect((await checkInvariants(source, { invariants: [invariant] })).report.verdict).toBe("safe");
  });
});
