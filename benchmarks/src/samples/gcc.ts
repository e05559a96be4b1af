import { join } from "node:path";
import { run } from "../common.js";
import { entryOf, joinSamples, type Sample } from "./sample.js";

/** What gcc's code makes of a sample: its checksum in decimal, or why it has none. */
export type Expectation = `${bigint}` | "too long" | "undefined";

/** A sample ends soon if it takes no more `for` rounds and `goto`s than this. Unlike a clock, a count always skips the same ones. */
const MOST_JUMPS = 20_000;
const OUT_OF_JUMPS = 2;

const FLAGS = [
  "-fsanitize=signed-integer-overflow,integer-divide-by-zero,shift-exponent,float-cast-overflow",
  "-fsanitize-undefined-trap-on-error",
  "-fno-strict-aliasing",
  "-pipe",
  "-w",
];

const COUNTING = `#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
static int jumps;
#define for(...) for (__VA_ARGS__) if (++jumps > ${MOST_JUMPS}) _exit(${OUT_OF_JUMPS}); else
#define goto if (++jumps > ${MOST_JUMPS}) _exit(${OUT_OF_JUMPS}); else goto`;

/** A driver that prints one line for each sample. Each runs in a process of its own. */
function driverOf(samples: readonly Sample[]): string {
  return `${joinSamples(samples, COUNTING)}
#undef for
static int (*samples[])(void) = {${samples.map(({ seed }) => entryOf(seed))}};
int main(void) {
  for (int n = 0; n < ${samples.length}; n++) {
    if (fork() == 0) {
      samples[n]();
      dprintf(1, "%llu\\n", checksum);
      _exit(0);
    }
    int status;
    wait(&status);
    if (status != 0) dprintf(1, WEXITSTATUS(status) == ${OUT_OF_JUMPS} ? "too long\\n" : "undefined\\n");
  }
}`;
}

/** Compiles some samples with one call of gcc, and runs them. */
export async function expectationsOf(samples: readonly Sample[], folder: string): Promise<Expectation[]> {
  if (samples.length === 0) return [];
  const binary = join(folder, "samples");
  const compiled = await run("gcc", [...FLAGS, "-xc", "-", "-o", binary], { input: driverOf(samples), timeout: 0 });
  if (compiled.status !== 0) throw new Error(compiled.stderr.slice(0, 2000));
  const lines = (await run(binary, [])).stdout.trim().split("\n");
  if (lines.length !== samples.length) throw new Error(`${lines.length} results of ${samples.length} samples`);
  return lines.map((line) => (line === "too long" || line === "undefined" ? line : (`${BigInt(line)}` as const)));
}
