import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "@dtinv/core";
import { inTemporary, reports, run } from "./common.js";
import { type Generated, generate, HELPER, MOST_FLIPS } from "./generator.js";

/** What all the runs of a program show of its observed value. */
interface Observation {
  readonly overflows: boolean;
  readonly least: bigint;
  readonly greatest: bigint;
  readonly zero: boolean;
  readonly odd: boolean;
}

/** Runs each program under gcc on every input and every sequence of flips. The sanitiser traps a signed overflow. */
async function observe(programs: readonly Generated[], folder: string): Promise<Observation[]> {
  const source = `#include <limits.h>\n#include <setjmp.h>\n#include <signal.h>\n#include <stdio.h>
static sigjmp_buf trapped; static int flips;
static void on_trap(int number) { siglongjmp(trapped, 1); }
static int flip(void) { int bit = flips & 1; flips >>= 1; return bit; }
${HELPER}
${programs.map(({ body, observed }, i) => `static long long program${i}(int p, int q) {\n  ${body}\n  return ${observed};\n}`).join("\n")}
static long long (*programs[])(int, int) = {${programs.map((_, i) => `program${i}`)}};
int main(void) {
  signal(SIGILL, on_trap); signal(SIGTRAP, on_trap); signal(SIGFPE, on_trap);
  for (volatile int n = 0; n < ${programs.length}; n++) {
    long long least = LLONG_MAX, greatest = LLONG_MIN; int zero = 0, odd = 0;
    if (sigsetjmp(trapped, 1)) { puts("1 0 0 0 0"); continue; }
    for (int p = -3; p <= 4; p++) for (int q = -3; q <= 4; q++) for (int bits = 0; bits < 1 << ${MOST_FLIPS}; bits++) {
      flips = bits;
      long long value = programs[n](p, q);
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      zero |= value == 0; odd |= value & 1;
    }
    printf("0 %lld %lld %d %d\\n", least, greatest, zero, odd);
  }
}`;
  const binary = join(folder, "oracle");
  const compiled = await run(
    "gcc",
    ["-w", "-xc", "-", "-fsanitize=signed-integer-overflow", "-fsanitize-undefined-trap-on-error", "-o", binary],
    { input: source, timeout: 0 },
  );
  if (compiled.status !== 0) throw new Error(compiled.stderr.slice(0, 2000));
  return (await run(binary, [], { timeout: 0 })).stdout
    .trim()
    .split("\n")
    .map((line) => {
      const [overflows, least, greatest, zero, odd] = line.split(" ").map(BigInt);
      return { overflows: overflows === 1n, least, greatest, zero: zero === 1n, odd: odd === 1n };
    });
}

/** An assertion that is only just true or only just false, and which. */
function claim(random: Random, value: string, { least, greatest, zero, odd }: Observation): [string, boolean] {
  return random.pick<[string, boolean]>([
    [`${value} <= ${greatest}LL`, true],
    [`${value} >= ${least}LL`, true],
    [`${value} < ${greatest}LL`, false],
    [`${value} > ${least}LL`, false],
    [`${value} != 0`, !zero],
    [`${value} % 2 == 0`, !odd],
  ]);
}

/** An assumption's name and an assertion, as each verifier spells them. */
const SPELLINGS = [
  ["assume", "assert(?)"],
  ["__VERIFIER_assume", "if (!(?)) reach_error()"],
  ["__CPROVER_assume", '__CPROVER_assert(?, "claim")'],
  ["__ESBMC_assume", '__ESBMC_assert(?, "claim")'],
  ["klee_assume", "klee_assert(?)"],
];

/** How a campaign went. `wrong` holds the text of each program with a wrong verdict or an error. */
export interface Tally {
  readonly counts: Record<string, number>;
  readonly wrong: string[];
}

/** Generates programs that do not overflow, finds their true verdicts by exhaustive runs, and compares dtinv's. */
export function campaign(count: number, seed: number, timeout: number): Promise<Tally> {
  return inTemporary(async (folder) => {
    const random = new Random(seed);
    const programs = Array.from({ length: Math.ceil(count * 1.3) + 10 }, () =>
      generate(random, random.chance(0.4), true),
    );
    const usable = (await observe(programs, folder))
      .map((seen, i) => ({ seen, ...programs[i] }))
      .filter(({ seen }) => !seen.overflows && seen.least > -(2n ** 63n));
    const tasks = usable.slice(0, count).map(({ seen, body, observed }, i) => {
      const [assertion, safe] = claim(random, observed, seen);
      const [assume, assert] = random.pick(SPELLINGS);
      const text = `${HELPER}\n#define flip __VERIFIER_nondet_bool\nint main(void) {\n  int p = unknown(), q = unknown();\n  ${assume}(p >= -3 && p <= 4 && q >= -3 && q <= 4);\n  ${body}\n  ${assert.replace("?", assertion)};\n}\n`;
      writeFileSync(join(folder, `${i}.c`), text);
      return { path: join(folder, `${i}.c`), text, truth: safe ? "safe" : "unsafe" };
    });
    const tally: Tally = { counts: {}, wrong: [] };
    for (const [i, { verdict, reason }] of (
      await reports(
        tasks.map(({ path }) => path),
        ["--timeout", `${timeout}`],
      )
    ).entries()) {
      const { truth, text } = tasks[i];
      tally.counts[`${truth} called ${verdict}`] = (tally.counts[`${truth} called ${verdict}`] ?? 0) + 1;
      if (verdict !== truth && verdict !== "unknown")
        tally.wrong.push(`// ${truth}, but called ${verdict}: ${reason}\n${text}`);
    }
    return tally;
  });
}
