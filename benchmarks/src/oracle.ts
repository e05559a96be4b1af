import { createHash } from "node:crypto";
import { join } from "node:path";
import { cached } from "./cache.js";
import { inTemporary, run } from "./common.js";
import type { Generated, Observation } from "./generators/draft.js";
import { withPrelude } from "./generators/prelude.js";

const SANITIZERS = "address,signed-integer-overflow,integer-divide-by-zero,shift-exponent,bounds-strict,null";

const FLAGS = [
  `-fsanitize=${SANITIZERS}`,
  "-fsanitize-undefined-trap-on-error",
  // A call for each access compiles much faster than the test itself.
  "--param=asan-instrumentation-with-call-threshold=0",
  // The sanitizer sees each byte of a call of `memcpy`, but not of the moves that gcc would make of it.
  "-fno-builtin",
  "-fno-strict-aliasing",
  "-pipe",
  "-w",
];

/** `choose` follows one path through the tree of a program's choices, and `advance` moves on to the next. */
const RUNTIME = `#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
const char *__asan_default_options(void) { return "symbolize=0:detect_leaks=0:detect_stack_use_after_return=1"; }
void __asan_on_error(void) { _exit(1); }
static int path[64], widths[64], depth, known;
static int choose(int width) {
  if (depth == known) { path[known] = 0; widths[known++] = width; }
  return path[depth++];
}
static int advance(void) {
  while (known > 0 && ++path[known - 1] == widths[known - 1]) known--;
  depth = 0;
  return known > 0;
}
#define flip() choose(2)
#define malloc(size) (flip() ? NULL : malloc(size))
#define calloc(count, size) (flip() ? NULL : calloc(count, size))
#define realloc(block, size) (flip() ? NULL : realloc(block, size))
static long long least, greatest;
static int zero, odd;
static void note(long long value) {
  if (value < least) least = value;
  if (value > greatest) greatest = value;
  zero |= value == 0;
  odd |= value & 1;
}`;

function functionOf({ definitions = "", body, observed, cells, cleanup = "" }: Generated, index: number): string {
  return `${definitions}
static int program${index}(int p, int q) {
  ${body}
  ${cells ? `for (int k = 0; k < ${cells}; k++) ` : ""}note(${observed});
  ${cleanup}
  return 0;
}`;
}

/** A driver that prints one line for each program. Each runs in a process of its own, which a sanitizer may end. */
function driverOf(programs: readonly Generated[]): string {
  return `${RUNTIME}
${withPrelude(programs.map(functionOf).join("\n"))}
static int (*programs[])(int, int) = {${programs.map((_, index) => `program${index}`)}};
int main(void) {
  for (int n = 0; n < ${programs.length}; n++) {
    if (fork() == 0) {
      close(2);
      least = LLONG_MAX, greatest = LLONG_MIN;
      for (int p = -3; p <= 4; p++) for (int q = -3; q <= 4; q++) do programs[n](p, q); while (advance());
      dprintf(1, "0 %lld %lld %d %d\\n", least, greatest, zero, odd);
      _exit(0);
    }
    int status;
    wait(&status);
    if (status != 0) dprintf(1, "1 0 0 0 0\\n");
  }
}`;
}

function outputOf(driver: string): Promise<string> {
  return inTemporary(async (folder) => {
    const binary = join(folder, "oracle");
    const compiled = await run("gcc", [...FLAGS, "-xc", "-", "-o", binary], { input: driver, timeout: 0 });
    if (compiled.status !== 0) throw new Error(compiled.stderr.slice(0, 2000));
    const ran = await run(binary, [], { timeout: 0 });
    if (ran.status !== 0) throw new Error(`the oracle's driver failed: ${ran.stderr.slice(0, 2000)}`);
    return ran.stdout;
  });
}

/**
 * Runs each program under gcc's sanitizers, on every input and every sequence of flips and failed allocations.
 * The folder `cache` keeps the results by a digest of all that gcc is given, so they cannot go stale.
 */
export async function observe(programs: readonly Generated[], cache?: string): Promise<Observation[]> {
  const driver = driverOf(programs);
  const digest = createHash("sha256").update(FLAGS.join(" ")).update(driver).digest("hex");
  const output = await cached(cache, `oracle-${digest}`, () => outputOf(driver));
  const lines = output.trim().split("\n");
  if (lines.length !== programs.length) throw new Error(`${lines.length} observations of ${programs.length} programs`);
  return lines.map((line) => {
    const [fails, least, greatest, zero, odd] = line.split(" ").map(BigInt);
    return { fails: fails === 1n, least, greatest, zero: zero === 1n, odd: odd === 1n };
  });
}
