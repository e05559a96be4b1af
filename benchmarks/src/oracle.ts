import { join } from "node:path";
import { run } from "./common.js";
import { PUT } from "./contract-generator.js";
import { type Generated, HELPER, MOST_FLIPS } from "./generator.js";
import { LIBRARY } from "./topics.js";

/** What all the runs of a program show of its observed value. */
export interface Observation {
  /** Whether a sanitizer stopped some run. The rest then means nothing. */
  readonly fails: boolean;
  readonly least: bigint;
  readonly greatest: bigint;
  readonly zero: boolean;
  readonly odd: boolean;
}

const SANITIZERS = "address,signed-integer-overflow,integer-divide-by-zero,shift-exponent,bounds-strict,null";

function functionOf({ definitions = "", body, observed, cells = 1, cleanup = "" }: Generated, index: number): string {
  return `${definitions}
static int program${index}(int p, int q) {
  ${body}
  for (int k = 0; k < ${cells}; k++) note(${observed});
  ${cleanup}
  return 0;
}`;
}

/** A driver that prints one line for each program. Each runs in a process of its own, which a sanitizer may end. */
function driverOf(programs: readonly Generated[]): string {
  return `#include <limits.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
${LIBRARY}
${HELPER}
${PUT}
const char *__asan_default_options(void) { return "symbolize=0:detect_leaks=0:log_path=stderr"; }
static long long least = LLONG_MAX, greatest = LLONG_MIN;
static int zero, odd, flips;
static int flip(void) { int bit = flips & 1; flips >>= 1; return bit; }
static void note(long long value) {
  if (value < least) least = value;
  if (value > greatest) greatest = value;
  zero |= value == 0;
  odd |= value & 1;
}
${programs.map(functionOf).join("\n")}
static int (*programs[])(int, int) = {${programs.map((_, index) => `program${index}`)}};
int main(void) {
  for (int n = 0; n < ${programs.length}; n++) {
    if (fork() == 0) {
      close(2);
      for (int p = -3; p <= 4; p++) for (int q = -3; q <= 4; q++) for (int bits = 0; bits < 1 << ${MOST_FLIPS}; bits++) {
        flips = bits;
        programs[n](p, q);
      }
      dprintf(1, "0 %lld %lld %d %d\\n", least, greatest, zero, odd);
      _exit(0);
    }
    int status;
    wait(&status);
    if (status != 0) dprintf(1, "1 0 0 0 0\\n");
  }
}`;
}

/** Runs each program under gcc's sanitizers, on every input and every sequence of flips. */
export async function observe(programs: readonly Generated[], folder: string): Promise<Observation[]> {
  const binary = join(folder, "oracle");
  const flags = ["-w", "-xc", "-", `-fsanitize=${SANITIZERS}`, "-fsanitize-undefined-trap-on-error", "-o", binary];
  const compiled = await run("gcc", flags, { input: driverOf(programs), timeout: 0 });
  if (compiled.status !== 0) throw new Error(compiled.stderr.slice(0, 2000));
  const { stdout } = await run(binary, [], { timeout: 0 });
  const lines = stdout.trim().split("\n");
  if (lines.length !== programs.length) throw new Error(`${lines.length} observations of ${programs.length} programs`);
  return lines.map((line) => {
    const [fails, least, greatest, zero, odd] = line.split(" ").map(BigInt);
    return { fails: fails === 1n, least, greatest, zero: zero === 1n, odd: odd === 1n };
  });
}
