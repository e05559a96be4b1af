// Programs with one run, which ends with a checksum that gcc and the interpreter must agree on.
import { withPrelude } from "../generators/prelude.js";

/** Part of a C file. No two samples with different seeds define the same name. */
export interface Sample {
  readonly seed: number;
  /** What made it, for reports. */
  readonly kind: string;
  /** It defines the function that `entryOf` names, which passes each value that matters to `mix`. */
  readonly text: string;
  /** Definitions that other samples may have too, word for word. */
  readonly shared: readonly string[];
}

/** What a generator writes: a function's body, and what stands before the function. */
export interface Fragment {
  /** Those that `withPrelude` does not add. */
  readonly headers?: readonly string[];
  readonly definitions?: string;
  readonly body: string;
}

/** Each step is one to one, so a single wrong value always changes the result. */
export const CHECKSUM = `static unsigned long long checksum;
static void mix(unsigned long long value) { checksum = (checksum ^ checksum >> 29) * 0x9e3779b97f4a7c15 + value; }`;

/** The name of a sample's function, which takes nothing and returns an `int`. */
export function entryOf(seed: number): string {
  return `sample_${seed}`;
}

/** Some samples as one file without `main`. `between` follows all that they share. */
export function joinSamples(samples: readonly Sample[], between = ""): string {
  const shared = new Set(samples.flatMap((sample) => sample.shared));
  return withPrelude([CHECKSUM, ...shared, between, ...samples.map(({ text }) => text)].join("\n"));
}

/** Some random texts, one on each line. */
export function linesOf(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join("\n  ");
}
