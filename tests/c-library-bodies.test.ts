import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { BODY_NAMES, librarySource } from "../packages/frontend/src/c/library/bodies.js";
import { lacks, probeGcc } from "./tools.js";

const fixture = (name) => readFileSync(new URL(`fixtures/library/${name}`, import.meta.url), "utf8");

/** A function's file, with the function named `our_NAME`, and all else that it defines named apart from other files'. */
function renamed(name) {
  const source = librarySource(name);
  const helpers = Array.from(source.matchAll(/static \w+ (\w+)\(/g), ([, helper]) => helper);
  const names = new RegExp(`(?<!")\\b(${[...BODY_NAMES, ...helpers].join("|")})(?=\\()`, "g");
  return source
    .replace(names, (each) => (each === name ? `our_${name}` : `${each}_for_${name}`))
    .replace(/(?<!")\b(errno|l*div_t)\b/g, "our_$1");
}

const M32 = await probeGcc("-m32");

describe.skipIf(lacks("gcc")).each([
  ["-m64", true],
  ["-m32", M32.runs],
])("the library's bodies, compiled with %s", (flag, runs) => {
  /** The functions that the comparison has called, and those that gave something else than glibc's. */
  const compare = (edit, ...flags) =>
    inTemporary(async (folder) => {
      const program = join(folder, "compare");
      const input = fixture("intrinsics.h") + edit(BODY_NAMES.map(renamed).join("")) + fixture("compare.c");
      const built = await run("gcc", [flag, "-w", "-fno-builtin", ...flags, "-xc", "-", "-o", program], { input });
      expect(built.stderr).toBe("");
      const { stdout, status } = await run(program, []);
      expect(status).toBe(0);
      const lines = (word) => [...new Set(stdout.match(new RegExp(`(?<=^${word} ).*`, "gm")))].sort();
      return { called: lines("calls"), differing: lines("differs") };
    });

  it.runIf(runs).each([[[]], [["-DKEEPS_LOCALE"]]])("do what glibc's do, with %j", async (flags) => {
    const { called, differing } = await compare((text) => text, ...flags);
    expect(differing).toEqual([]);
    expect(called).toEqual(BODY_NAMES.toSorted());
  });

  it.runIf(runs)("would be found out if they were wrong", async () => {
    const { differing } = await compare((text) => text.replaceAll("(unsigned char)left", "left"));
    expect(differing).toEqual(expect.arrayContaining(["memcmp", "strcmp"]));
  });
});

it("has a body under gcc's prefix too, and none for a helper or a name that it does not know", () => {
  expect(librarySource("__builtin_memcpy")).toContain("#define memcpy __builtin_memcpy");
  expect(["order_of", "sqrt", "constructor"].map(librarySource)).toEqual([undefined, undefined, undefined]);
});
