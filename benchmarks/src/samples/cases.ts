// Samples with gcc's results.
import { cached } from "../cache.js";
import { inTemporary } from "../common.js";
import { CSMITH_KINDS, csmithSample } from "./csmith.js";
import { type Expectation, expectationsOf } from "./gcc.js";
import { OWN_KINDS, ownSample } from "./own.js";
import type { Sample } from "./sample.js";

/** Where samples come from. */
export const SOURCES = ["csmith", "own"] as const;
export type Source = (typeof SOURCES)[number];

/** The kinds of sample that a source has. */
export function kindsOf(source: Source): readonly string[] {
  return source === "csmith" ? CSMITH_KINDS : OWN_KINDS;
}

/** A sample, and what gcc's code makes of it. */
export interface Case {
  readonly sample: Sample;
  readonly expectation: Expectation;
}

/** The seeds for one call of gcc: enough that its start and its linking hardly count. */
const BATCH = 50;

function make(source: Source, start: number): Promise<Case[]> {
  return inTemporary(async (folder) => {
    const samples: Sample[] = [];
    for (let seed = start; seed < start + BATCH; seed++) {
      const sample = source === "csmith" ? await csmithSample(seed, folder) : ownSample(seed);
      if (sample) samples.push(sample);
    }
    const expectations = await expectationsOf(samples, folder);
    return samples.map((sample, index) => ({ sample, expectation: expectations[index] }));
  });
}

/** The cases of all seeds from `first` on, without end. A seed whose program is trivial has none. */
export async function* casesOf(source: Source, first: number, cache?: string): AsyncGenerator<Case> {
  // Our own are quick to make, and would go stale whenever a generator is edited.
  const folder = source === "csmith" ? cache : undefined;
  for (let start = first - (first % BATCH); ; start += BATCH) {
    const cases = await cached(folder, `${source}-${start}`, () => make(source, start));
    yield* cases.filter(({ sample }) => sample.seed >= first);
  }
}
