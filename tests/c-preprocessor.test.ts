import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Headers } from "../apps/cli/src/project/includes.js";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { LIBRARY } from "../packages/frontend/src/c/library/functions.js";
import { Preprocessor } from "../packages/frontend/src/c/preprocess/preprocess.js";
import { tokenize } from "../packages/frontend/src/tokens.js";
import { isTargetGcc, lacks } from "./tools.js";

const IS_TARGET = await isTargetGcc();
const texts = (tokens) => tokens.filter(({ kind }) => !/annotation|pragma|end/.test(kind)).map(({ text }) => text);

/** The tokens that dtinv and gcc make of `main.c` among some files. Nothing where one refuses. */
function both(files, { includeDir = [], gccFlags = [], ...options } = {}) {
  return inTemporary(async (folder) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    const file = join(folder, "main.c");
    const folders = includeDir.map((each) => join(folder, each));
    const flags = [...folders.map((each) => `-I${each}`), ...gccFlags];
    const { stdout, status } = await run("gcc", ["-E", "-P", "-w", ...flags, file], { cwd: folder });
    const theirs = status === 0 ? texts(tokenize(stdout.replace(/^#pragma.*/gm, ""))) : undefined;
    const finding = new Headers(readFileSync, () => {}).optionsFor(file, {
      folders: { quote: [], plain: folders, system: [], after: [] },
      includes: [],
    });
    try {
      return { theirs, ours: texts(new Preprocessor("LP64", { file, ...finding, ...options }).run(files["main.c"])) };
    } catch (error) {
      if (error.name !== "InputError") throw error;
      return { theirs, ours: undefined };
    }
  });
}

async function expectSame(files, options) {
  const { ours, theirs } = await both(files, options);
  expect(theirs?.length).toBeGreaterThan(0);
  expect(ours).toEqual(theirs);
}

const STRING = "#define S_(...) #__VA_ARGS__\n#define S(...) S_(__VA_ARGS__)\n";
const branches = (conditions) => conditions.map((each, i) => `#if ${each}\nyes${i}\n#else\nno${i}\n#endif\n`).join("");

/** Macros that call, paste and quote each other at random, and some uses of them. */
function drawnProgram(seed) {
  let state = seed;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const pick = (items) => items[below(items.length)];
  const phrase = (atoms, depth) =>
    Array.from({ length: below(4) }, () =>
      depth > 0 && below(2)
        ? `${pick(["F", "G", "V", "", ...atoms.slice(0, 1)])}(${phrase(atoms, depth - 1)})`
        : pick(atoms),
    ).join(" ");
  const names = ["A", "B", "F", "G", "V", "AB", "k"];
  const optional = `__VA_OPT__(${phrase(["x", ...names], 1)})`;
  return `#define A ${phrase(names, 1)}\n#define B ${phrase(names, 1)}\n#define AB ${phrase(names, 1)}
    #define F(x) ${phrase(["x", "x", "A ## B", "+ x ## x", ...names], 2)}\n#define G(x) ${phrase(["x", "x", ...names], 2)}
    #define V(x...) ${phrase(["x", "x", ...names], 1)} ${optional}
    start ${Array.from({ length: 6 }, () => phrase(names, 2)).join(" ; ")}\n`;
}

describe.skipIf(lacks("gcc"))("the preprocessor gives gcc's tokens", () => {
  it.each([
    [
      "rescanning",
      "#define f(a) a*g\n#define g(a) f(a)\n#define x x + y\n#define y x\n#define I(a) a\nf(2)(9) x y I(I)(1) I(x)",
    ],
    ["a call that a macro opens", "#define O F(1\n#define F(a, b) b a\n#define E\nO, 2) F E (3, 4) F\n(5,\n6)"],
    [
      "pasting",
      "#define T(a, b, c) a ## b ## c\n#define H # ## #\nT(1,2,3) T(,4,) T(,,) T(<,<,=) T(a b,,c d) T(1,e,+) T(L,,'a') H",
    ],
    [
      "strings",
      `${STRING}#define E\n#define P(a) [ a]\nS_( a  +\n"\\n" '"' \\n ) S_() S(P(1)P( 2 )) S(a E+E b) S(P())`,
    ],
    [
      "gcc's comma",
      "#define L(f, ...) p(f, ## __VA_ARGS__)\n#define M(a...) q(0 , ##a)\nL(1) L(1,) L(1, 2, 3) M() M(L(1))",
    ],
    [
      "__VA_OPT__",
      `#define E\n#define F(a, ...) f(a __VA_OPT__(,) __VA_ARGS__) x ## __VA_OPT__(a b) ## y #__VA_OPT__(a (a))\nF(1) F(1,E) F(1,2,3) F(,2)`,
    ],
    ["directives among arguments", "#define F(a, b) b a\nF(1,\n#ifdef F\n2\n#else\n3\n#endif\n) F\n#define G\n(1, 2)"],
    [
      "lines and files",
      '#define L __LINE__\nL __FILE__ __FILE_NAME__\n#line 70 "x\\\\y.c"\nL __FILE__\n# 9 "z.h" 1 3\nL __FILE__ __BASE_FILE__',
    ],
    ["__COUNTER__", "#define T(a) a a\n#define N(a)\nT(__COUNTER__) N(__COUNTER__) __COUNTER__"],
    [
      "pragmas",
      '#define K 1\n_Pragma("push_macro(\\"K\\")")\n#undef K\nK\n#pragma pop_macro("K")\n#pragma whatever\nK',
    ],
    [
      "splices and comments",
      "#def\\\nine A 1 /* one\n two */ + 2\n/**/ # /**/ define B\\\n(a) a\nA B(3) // A\\\nA\n#\nA",
    ],
    [
      "skipped text",
      "#if 0\n#error don't\n#if ((\n#else\n#bad\n#endif\n#elifdef X\nno\n#elifndef X\nyes\n#elif 1 / 0\n#endif",
    ],
    [
      "guards and names of other platforms",
      branches(["defined _AES_H_", "defined(__MY_FLAG)", "_WIN32", "__clang__", "linux"]),
    ],
    [
      "conditions",
      `#define D defined(D)\n${branches([
        ...[
          "-1 < 0u",
          "-1 >> 63 == -1",
          "1 << -1",
          "(0 ? 1u : -1) < 0",
          "0 && 1 / 0",
          "1 || 1 % 0",
          "-7 / 2 == -3",
          "D",
        ],
        ...[
          "'\\377' < 0",
          "'ab' == 24930",
          "L'\\xff' > 0",
          "u'a' - 98 < 0",
          "0xffffffffffffffff < 0",
          "1 - 2 - 3 == -4",
        ],
        ...[
          "~0u == 18446744073709551615u",
          "0b11 + 010 == 11",
          "1 ? 0 : 1 ? 1 : 1",
          "!0 << 33 > 1",
          "(1, 0)",
          "1 | 2 ^ 3 & 4",
        ],
      ])}`,
    ],
  ])("for %s", (_, text) => expectSame({ "main.c": text }));

  it("for macros that are drawn at random", async () => {
    let accepted = 0;
    for (let seed = 1; seed <= 100; seed++) {
      const text = drawnProgram(seed * 7919);
      const { ours, theirs } = await both({ "main.c": text });
      expect(ours, text).toEqual(theirs);
      if (theirs) accepted++;
    }
    expect(accepted).toBeGreaterThan(50);
  });

  it("for the order in which includes are searched", () =>
    expectSame(
      {
        "main.c": `#define NAME <sub/c.h>\n#include "a.h"\n#include <a.h>\n#include <string.h>\n#include NAME\n#include "one/once.h"
          #include <once.h>\n${branches(["__has_include(<a.h>)", '__has_include("no.h")', "__has_include(NAME)", "__has_include(<stdio.h>)"])}`,
        "a.h": "beside __INCLUDE_LEVEL__",
        "one/a.h": "first\n#if __has_include_next(<a.h>)\n#include_next <a.h>\n#endif",
        "one/once.h": "#pragma once\nonce",
        "one/string.h": "own_string",
        "two/a.h": `second __FILE__\n${branches(["__has_include_next(<a.h>)"])}`,
        "two/sub/c.h": '#include "d.h"',
        "two/sub/d.h": "d __INCLUDE_LEVEL__",
      },
      { includeDir: ["one", "two"] },
    ));

  it("for a compiler's options", () =>
    expectSame(
      { "main.c": "A B C(2) D __linux__ FIRST", "first.h": "#define FIRST B\nfirst" },
      {
        defines: ["A", "B=x=y", "C(n)=n+n", "D"],
        undefines: ["D", "__linux__"],
        includes: ["first.h"],
        gccFlags: ["-DA", "-DB=x=y", "-DC(n)=n+n", "-DD", "-UD", "-U__linux__", "-include", "first.h"],
      },
    ));

  it.runIf(IS_TARGET)("for questions about the compiler", () => {
    const own =
      "expect clzll bswap128 add_overflow smull_overflow choose_expr assume rotateleft32 bitreverse8 debugtrap";
    const functions = [...LIBRARY.keys(), ...own.split(" ")].flatMap((name) => [name, `__builtin_${name}`]);
    const attributes =
      "packed __aligned__ fallthrough nodiscard gnu::cold noreturn optnone availability counted_by unused";
    const questions = [
      ...[...functions, "__sync_synchronize", "__atomic_load_n"].map((name) => `${name} __has_builtin(${name})`),
      ...attributes.split(" ").map((name) => `${name} __has_attribute(${name}) __has_c_attribute(${name})`),
      branches([
        "defined __has_include",
        "defined __has_attribute",
        "defined __has_feature",
        "defined __has_extension",
      ]),
    ];
    return expectSame({ "main.c": questions.join("\n") });
  });

  it.runIf(IS_TARGET).each(["", "#define _GNU_SOURCE\n"])("for the system's headers, after %j", async (prefix) => {
    const names =
      "stdio stdlib string stdint stdarg limits ctype unistd signal time fcntl pthread sys/stat sys/socket dirent";
    const text = prefix + names.replace(/(\S+) ?/g, "#include <$1.h>\n");
    await expectSame({ "main.c": `${text}O_RDONLY S_ISDIR(m) isalpha(c)` }, { gccFlags: ["-D__NO_CTYPE"] });
  });

  it.each([
    "#define F(a) #b",
    "#define F(a) a ##",
    "#define F(a, a)",
    "#define P(a, b) a ## b\nP(+, -)",
    "#define P(a, b) a ## b\nP(/, /)",
    "#define F(a)\nF(1, 2)",
    "#define F(a)\nF(1",
    "#if 1 / 0\n#endif",
    "#if 1.5\n#endif",
    "#if\n#endif",
    "#if 0",
    "#if 0\n#else\n#else\n#endif",
    "#if __has_feature(x)\n#endif",
    "#include <no/such.h>",
    '#pragma GCC error "stop"',
  ])("and refuses %j as gcc does", async (text) => {
    expect(await both({ "main.c": text })).toEqual({ ours: undefined, theirs: undefined });
  });
});
