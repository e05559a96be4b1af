// Programs from Csmith, which Debian has as the packages csmith and libcsmith-dev.
import { Random } from "@dtinv/core";
import { run } from "../common.js";
import { entryOf, type Sample } from "./sample.js";

const FEATURES = "--concise --no-argc --no-hash-value-printf --unions --bitfields --packed-struct --volatiles";

/** The sizes of program. Csmith's default takes thirty times as long as a small one, so few have it. */
const PROFILES = [
  { name: "small", weight: 14, limits: { funcs: 2, depth: 2, complexity: 5, length: 3, dimensions: 2 } },
  { name: "deep", weight: 8, limits: { funcs: 3, depth: 4, complexity: 2, length: 3, dimensions: 2 } },
  { name: "medium", weight: 7, limits: { funcs: 4, depth: 3, complexity: 6, length: 4, dimensions: 3 } },
  { name: "default", weight: 1, limits: { funcs: 10, depth: 5, complexity: 10, length: 10, dimensions: 3 } },
];
const DRAWS = PROFILES.flatMap((profile) => Array<typeof profile>(profile.weight).fill(profile));

/** The kinds of sample from Csmith. */
export const CSMITH_KINDS = PROFILES.map(({ name }) => `csmith ${name}`);

/** A program with fewer characters does little but return a constant. */
const SHORTEST = 2000;

/** What stands for Csmith's own header, but for its guarded arithmetic. */
const RUNTIME = `#include <stdint.h>
#define transparent_crc(value, name, isVerbose) mix(value)
#define crc32_gentab()
#define platform_main_begin()
#define platform_main_end(value, isVerbose)`;

/** The names that Csmith gives to globals, functions, structs and unions. */
const FILE_NAMES = /\b(g_\d+|func_\d+|[SU]\d+|__undefined)\b/g;

let guardedArithmetic: Promise<Map<string, string>> | undefined;

/** By name, the functions through which Csmith's programs avoid undefined arithmetic. */
async function readGuardedArithmetic(): Promise<Map<string, string>> {
  const input = `#include <limits.h>\n#include <stdint.h>\n#include <csmith/random_inc.h>`;
  const { status, stdout, stderr } = await run("gcc", ["-E", "-P", "-xc", "-"], { input });
  if (status !== 0) throw new Error(`Csmith's headers cannot be read: ${stderr}`);
  const functions = stdout.matchAll(/^static[^{};]*\b(safe_\w+)[^{]*\{[^}]*\}/gm);
  return new Map(Array.from(functions, ([text, name]) => [name, text.replace(/\s+/g, " ")]));
}

/** Csmith's program for a seed; nothing if it is trivial. Csmith leaves a file of its own in `folder`. */
export async function csmithSample(seed: number, folder: string): Promise<Sample | undefined> {
  const { name, limits } = new Random(seed).pick(DRAWS);
  const flags = [
    `--seed ${seed} ${FEATURES}`,
    `--max-funcs ${limits.funcs} --max-block-depth ${limits.depth} --max-expr-complexity ${limits.complexity}`,
    `--max-array-len-per-dim ${limits.length} --max-array-dim ${limits.dimensions}`,
  ];
  const { status, stdout } = await run("csmith", flags.join(" ").split(" "), { cwd: folder });
  if (status !== 0 || stdout.length < SHORTEST) return undefined;
  guardedArithmetic ??= readGuardedArithmetic();
  const arithmetic = await guardedArithmetic;
  const used = new Set(stdout.match(/\bsafe_\w+/g));
  const text = stdout
    .replace('#include "csmith.h"', "")
    .replace(FILE_NAMES, `$1_${seed}`)
    .replace(/\bmain\b/, entryOf(seed));
  const shared = [RUNTIME, ...[...used].flatMap((each) => arithmetic.get(each) ?? [])];
  return { seed, kind: `csmith ${name}`, text, shared };
}
