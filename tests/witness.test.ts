import { join } from "node:path";
import { emit, verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";
import { parse as parseYaml } from "yaml";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { lacks, probeGcc } from "./tools.js";

const PROVENANCE = { file: "task.c", sha256: "00", version: "1", uuid: "u", created: new Date(0) };
const PRELUDE = `void abort(void); void reach_error(void) { abort(); }
void check(int ok) { if (!ok) reach_error(); }
int coin(void); int any(void); unsigned long long wide(void);
`;

async function witness(body, options) {
  const text = `${PRELUDE}int main(void) {\n${body}\nreturn 0; }`;
  const { problem, outcome } = await verify(text, options);
  return { text, ...parseYaml(emit("witness", problem, outcome, PROVENANCE))[0] };
}

/** Inputs at the edges of their types, where a careless invariant overflows. */
const DRIVER = `
static unsigned turn, flips;
int coin(void) { return ++flips % 7 != 0 ? flips % 3 + 1 : 0; }
int any(void) { return (int[]){2147483647, 2147483000, 0, 5, -2147483647 - 1}[turn % 5]; }
unsigned long long wide(void) { return -1ULL - turn % 4; }
int main(void) { for (; turn < 20; turn++) program(); return evaluated ? 0 : 1; }`;

/** The program with each invariant evaluated where the format says that it holds. */
function instrumented({ text, content }) {
  const lines = text.split("\n");
  for (const { type, location, value } of content.map(({ invariant }) => invariant).reverse()) {
    const [line, at] = [lines[location.line - 1], location.column - 1];
    const test = `(evaluated = 1, (${value}) || (__builtin_abort(), 0))`;
    const marked = line.slice(at).replace(/^(while \(|for \([^;]*;)/, (start) => `${start} ${test}, `);
    if (type === "loop_invariant") expect(marked).toContain(test);
    lines[location.line - 1] = line.slice(0, at) + (type === "loop_invariant" ? marked : `${test}; ${line.slice(at)}`);
  }
  return `static int evaluated;\n${lines.join("\n").replace("int main(", "int program(")}${DRIVER}`;
}

/** What gives integer code without headers another meaning under LP64: `long`, as a type or a suffix, and sizes. */
const MODEL_DEPENDENT = /(?<!\blong\s+)\blong\b(?!\s+long\b)|\b(0x[\da-f]+|\d+)u?lu?\b|\bsizeof\b|\b__int128/i;

const M32 = await probeGcc("-m32");

describe.skipIf(lacks("gcc")).each([
  ["LP64", "-m64", { compiles: true, links: true, runs: true }],
  ["ILP32", "-m32", M32],
])("a witness's invariants under %s", (dataModel, flag, { compiles, links, runs }) => {
  it.runIf(compiles).each([
    ["a test after the body", "int n = 0; do { n += 2; } while (n < 50); check(n == 50);"],
    [
      "64-bit wrap-around",
      "unsigned long long a = wide(), b = a + 3; while (coin()) { a += 2; b += 2; } check(b - a == 3);",
    ],
    [
      "sums past int",
      "int n = any(); if (n < 0) return 0; int a = n, b = n, c = n, d = n;\nwhile (a > 0 && b > 0 && c > 0 && d > 0 && coin()) { if (coin() == 1) { a--; c--; } else { b--; d--; } if (coin() == 2) { int t = a; a = b; b = t; } }\ncheck(a - c == d - b);",
    ],
    ["a remainder of negative values", "int n = -9; for (int i = 0; i < 7; i++) n += 3; check(n % 3 == 0);"],
    [
      "a product",
      "long long n = coin(), s = 0; if (n < 0 || n > 99) return 0; for (long long i = 0; i < n; i++) s += n; check(s == n * n);",
    ],
    ["a goto", "int n = 0;\nagain: n++; if (n < 8) goto again; check(n == 8);"],
    ["no loop", "int n = 2; check(n == 2);"],
  ])("hold under the sanitizer, with %s", async (_, body) => {
    const source = instrumented(await witness(body, { dataModel }));
    const ran = await inTemporary(async (folder) => {
      const flags = ["-xc", "-", "-Werror", "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"];
      const compile = async (...own) => {
        const compiled = await run("gcc", [...own, ...flags, "-o", join(folder, "run")], { input: source });
        expect(compiled).toMatchObject({ stderr: "", status: 0 });
      };
      await (links ? compile(flag) : compile(flag, "-fsyntax-only"));
      if (!runs) {
        // A 64-bit program stands in, since `int` and `long long` are as wide there.
        expect(source).not.toMatch(MODEL_DEPENDENT);
        await compile("-m64");
      }
      return run(join(folder, "run"), []);
    });
    expect([ran.status, ran.signal]).toEqual([0, null]);
  });
});

it("keeps an equation of 64-bit values in a data model without wider ones", async () => {
  const body = "unsigned long long a = wide(), b = a + 1; while (coin()) { a++; b++; } check(b == a + 1);";
  const { value } = (await witness(body, { dataModel: "ILP32" })).content[0].invariant;
  expect(value).toMatch(/\(unsigned long long\)a.*1ULL/);
});

it("puts the invariant of a do loop at its body, where it holds", async () => {
  const [{ invariant }] = (await witness("int n = 0;\ndo { n++; } while (n < 50); check(n == 50);")).content;
  expect(invariant).toMatchObject({ type: "location_invariant", location: { line: 6, column: 6 }, value: "n < 50" });
});

it.each([
  [
    "__VERIFIER_assert(any() != 7);}\nvoid __VERIFIER_assert(int c) { check(c);",
    undefined,
    "G ! call(reach_error())",
    { line: 2, column: 31 },
  ],
  ["assert(any() != 7);", undefined, "G ! call(__assert_fail())", { line: 5, column: 1 }],
  ["int n = any(),\n  twice = (n + 1) * 2;", { kind: "no-overflow" }, "G ! overflow", { line: 6, column: 11 }],
  ["int n = any(); if (n > 0)\n  n = 2 * n;", { kind: "no-overflow" }, "G ! overflow", { line: 6, column: 3 }],
])("aims at the violation itself in %j", async (body, property, specification, location) => {
  const { metadata, content } = await witness(body, { property });
  expect(metadata.task.specification).toBe(specification);
  expect(content.at(-1).segment[0].waypoint).toMatchObject({ type: "target", location });
});

it.each([
  ["check(n == 3);", {}, "G ! call(reach_error())"],
  ["assert(n == 3);", {}, "G ! call(__assert_fail())"],
  ["if (n != 3) __VERIFIER_error();", {}, "G ! call(__VERIFIER_error())"],
  ["if (n != 3) { ERROR: goto ERROR; }", {}, "G ! label(ERROR)"],
  ["assert(n > 2); check(n < 4);", {}, "G ! call(__assert_fail()) && G ! call(reach_error())"],
  ["", { checks: ["overflow"] }, "G ! overflow"],
  ["assert(n == 4);", { property: { kind: "no-overflow" } }, "G ! overflow"],
])("names what is proved of %j with %j", async (claim, options, specification) => {
  const { entry_type, metadata } = await witness(`int n = 0; while (n < 3) n++; ${claim}`, options);
  expect([entry_type, metadata.task.specification]).toEqual(["invariant_set", specification]);
});

it.each([
  ["int n = 0; while (n < 3) n++; /*@ assert n == 3; */", /no property of SV-COMP speaks of what is proved/],
  [
    "#define BOTH for (int i = 0; i < 3; i++) for (int j = 0; j < 3; j++)\nint n = 0; BOTH n++; check(n == 9);",
    /loop at line 6 is made by a macro/,
  ],
  ["#define ANY any()\ncheck(ANY != 1);", /call of "any" at line 6 is made by a macro/],
])("says why %j has no witness", (body, why) => expect(witness(body)).rejects.toThrow(why));
