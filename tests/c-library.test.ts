import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@dtinv/core";
import { parse } from "@dtinv/frontend";
import { describe, expect, it } from "vitest";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { isKnownToGcc, LIBRARY } from "../packages/frontend/src/c/library/functions.js";
import { HEADER_NAMES } from "../packages/frontend/src/c/library/headers.js";
import { isOtherLibraryName } from "../packages/frontend/src/c/library/other-names.js";
import { FIXED_WIDTH_TYPES, keywordsOf, OTHER_TYPES } from "../packages/frontend/src/c/library/typedefs.js";
import { Preprocessor } from "../packages/frontend/src/c/preprocess/preprocess.js";
import { isTargetGcc, lacks, probeGcc } from "./tools.js";

const STANDARD = HEADER_NAMES.filter((name) => !/seahorn|klee|smack/.test(name));
const including = (headers) => headers.map((name) => `#include <${name}>\n`).join("");
const EVERYTHING = including(STANDARD.filter((name) => name !== "stdnoreturn.h"));

/** What dtinv makes of a text after some headers, as text; nothing if it refuses. */
function preprocessed(model, headers, text) {
  try {
    const tokens = new Preprocessor(model, {}).run(`${including(headers)}START ${text}`).map((token) => token.text);
    return tokens
      .slice(tokens.indexOf("START") + 1)
      .join(" ")
      .trim();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The functions with a range that any arguments can be given to, each with its call in round `i`. */
const RANGED = [...LIBRARY]
  .filter(
    ([name, { range, parameters, header }]) =>
      range &&
      (header === "ctype.h" || /rand|ffs|^__builtin|get(p?pid|char)/.test(name)) &&
      !`${parameters}`.includes("*"),
  )
  .map(([name, { range, parameters, header }]) => {
    const argument = (i) => (header === "ctype.h" ? `${i} - 1` : `(1ULL << ${i} % 64) - ${i} / 64 | 1ULL << ${i} % 32`);
    return { name, range, call: (i) => `${name}(${parameters.map(() => argument(i))})` };
  });
const ROUNDS = 257;

const M32 = await probeGcc("-m32");
const IS_TARGET = await isTargetGcc();

describe.skipIf(lacks("gcc")).each([
  ["LP64", "-m64", { compiles: true, hasHeaders: true, runs: true }],
  ["ILP32", "-m32", M32],
])("the built-in C library under %s", (model, flag, { compiles, hasHeaders, runs }) => {
  const gcc = (input, ...flags) => run("gcc", [flag, "-w", "-xc", "-", ...flags], { input });
  /** The claims that gcc denies. */
  const denied = async (prelude, claims) => {
    const asserted = claims.map((claim) => `_Static_assert(${claim}, "");\n`).join("");
    const { stderr } = await gcc(`${prelude}#line 1\n${asserted}`, "-fsyntax-only");
    return Array.from(stderr.matchAll(/^<stdin>:(\d+):\d+: error/gm), ([, line]) => claims[line - 1]);
  };

  it.runIf(compiles)("can tell a false claim", async () => expect(await denied("", ["1", "1 > 2"])).toEqual(["1 > 2"]));

  it.runIf(hasHeaders)("gives each function gcc's type, and knows which never return", async () => {
    const claims = [...LIBRARY].flatMap(([name, { header, returns, parameters, stops }]) => [
      header
        ? `__builtin_types_compatible_p(__typeof__(${name}), ${returns} (${parameters.join(", ") || "void"}))`
        : `__builtin_types_compatible_p(__typeof__(${name}(${parameters.map(() => 0)})), ${returns})`,
      `__builtin_has_attribute(${name}, noreturn) == ${Number(stops === "always")}`,
    ]);
    expect(await denied(EVERYTHING, claims)).toEqual([]);
  });

  it.runIf(compiles)("gives an undeclared function its true type only where gcc does", async () => {
    const known = [...LIBRARY.keys()].filter(isKnownToGcc);
    expect(
      await denied(
        "",
        known.map((name) => `__has_builtin(${name})`),
      ),
    ).toEqual([]);
  });

  it.runIf(hasHeaders)("gives each standard type gcc's meaning", async () => {
    const names = [...FIXED_WIDTH_TYPES.keys(), ...OTHER_TYPES.keys()];
    const claims = names.map((name) => `__builtin_types_compatible_p(${name}, ${keywordsOf(name, model)})`);
    expect(await denied(EVERYTHING, claims)).toEqual([]);
  });

  it.runIf(hasHeaders)("knows the name of every function that the headers declare", async () => {
    const listing = await inTemporary(async (folder) => {
      await gcc(EVERYTHING, "-fsyntax-only", "-aux-info", join(folder, "functions"));
      return readFileSync(join(folder, "functions"), "utf8");
    });
    const names = Array.from(
      listing.matchAll(/^\/\*.*\*\/ extern [^(]*\b([a-zA-Z]\w*) \((?!\*)/gm),
      ([, name]) => name,
    );
    expect(names.length).toBeGreaterThan(500);
    expect(names.filter((name) => !LIBRARY.has(name) && !isOtherLibraryName(name))).toEqual([]);
  });

  // The built-in macros are those of one version of gcc and of glibc.
  it.runIf(hasHeaders && IS_TARGET).each([[[]], ...STANDARD.map((name) => [[name]])])(
    "has gcc's macros after %j, or knows that it lacks them",
    async (headers) => {
      const { stdout } = await gcc(including(headers), "-E", "-dM");
      const theirs = Array.from(stdout.matchAll(/^#define (\w+)/gm), ([, name]) => name);
      const preprocessor = new Preprocessor(model, {});
      preprocessor.run(including(headers));
      const ours = [...preprocessor.macros.table].filter(
        ([name, macro]) => typeof macro !== "function" && !/^__(DTINV|builtin)_/.test(name),
      );
      expect(ours.map(([name]) => name).filter((name) => !theirs.includes(name))).toEqual([]);
      expect(theirs.filter((name) => !preprocessor.macros.has(name) && !preprocessor.withholds(name))).toEqual([]);

      const uses = ours.map(([name]) => (name.endsWith("_C") ? `${name}(1)` : name));
      const claims = preprocessed(model, headers, uses.join(" ; "))
        .split(";")
        .flatMap((value, i) => {
          const sameType = `__builtin_types_compatible_p(__typeof__(${uses[i]}), __typeof__(${value}))`;
          if (uses[i].endsWith("_TYPE__")) return [sameType];
          if (value.trim().startsWith('"')) return [`!__builtin_strcmp(${uses[i]}, ${value})`];
          const isNumber = /^[-( ]*(\d|\( clock_t)/.test(value.trim()) && !/^(_\w+_H_*|_\w+_SOURCE)$/.test(uses[i]);
          return isNumber ? [`${uses[i]} == ${value} && ${sameType}`] : [];
        });
      expect(claims.length).toBeGreaterThan(20);
      expect(await denied(including(headers), claims)).toEqual([]);
    },
  );

  it.runIf(hasHeaders)("lays the standard structs out as gcc does", async () => {
    const own = preprocessed(model, [], `\n${including(["stddef.h", "stdlib.h", "time.h"])}`);
    const renamed = own.replace(/\b(\w+_t|tm|timespec)\b/g, "our_$1");
    const claims = ["max_align_t", "div_t", "ldiv_t", "lldiv_t", "struct tm", "struct timespec"].map((type) => {
      const ours = type.replace(/\w+$/, "our_$&");
      return `sizeof(${type}) == sizeof(${ours}) && _Alignof(${type}) == _Alignof(${ours})`;
    });
    expect(await denied(`${EVERYTHING}${renamed}\n`, claims)).toEqual([]);
  });

  it.runIf(compiles)("keeps the results that gcc folds within the table's ranges", async () => {
    const claims = RANGED.filter(({ name }) => /^(__builtin_|(ffs|isdigit|isascii|toascii)$)/.test(name)).flatMap(
      ({ name, range, call }) =>
        Array.from({ length: ROUNDS }, (_, i) => {
          const value = name.startsWith("__builtin_") ? call(i) : `__builtin_${call(i)}`;
          return `${value} >= ${range[0]}LL && ${value} <= ${range[1]}LL`;
        }),
    );
    expect(claims.length).toBeGreaterThan(10 * ROUNDS);
    expect(await denied("", claims)).toEqual([]);
  });

  // Only a run shows what the C library itself returns, and the 64-bit one is another library.
  it.runIf(runs)("keeps the library's results within the table's ranges", async () => {
    const checks = RANGED.map(
      ({ name, range, call }) =>
        `{ long long v = ${call("i")}; if (v < ${range[0]}LL || v > ${range[1]}LL) puts("${name}"); }`,
    );
    const printed = await inTemporary(async (folder) => {
      await gcc(
        `${EVERYTHING}int main(void) { for (int i = 0; i < ${ROUNDS}; i++) { ${checks.join("\n")} } puts("done"); }`,
        "-o",
        join(folder, "ranges"),
      );
      return (await run(join(folder, "ranges"), [], { input: Uint8Array.of(0, 255) })).stdout;
    });
    expect(printed).toBe("done\n");
  });
});

it("refuses a macro that it has no value for, wherever it is used", () => {
  expect(preprocessed("LP64", ["signal.h"], "\n#ifdef SIGWINCH\n#endif")).toBeUndefined();
  expect(preprocessed("LP64", [], "\n#ifdef SIGWINCH\nyes\n#endif")).toBe("");
  expect(() => parse("#include <stdlib.h>\nint main() { return WEXITSTATUS(3); }")).toThrow(
    /standard macro "WEXITSTATUS"/,
  );
});
