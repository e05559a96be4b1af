import { toHornClauses } from "@dtinv/emit";
import { type ReadOptions, read } from "@dtinv/pipeline";
import { readBytes } from "./bytes.js";
import { readingOf } from "./input.js";
import type { Finished, Job } from "./job.js";

/** A file as Horn clauses. */
export function converted(bytes: Uint8Array, reading: ReadOptions): Finished {
  const problem = read(bytes, reading);
  return { output: toHornClauses(problem), notes: problem.warnings };
}

/** The same for a job. It throws on bad input. */
export function convert(job: Job): Finished {
  const notes: string[] = [];
  const finished = converted(job.bytes ?? readBytes(job.file), readingOf(job, new Set(), notes));
  return { ...finished, notes: [...notes, ...(finished.notes ?? [])] };
}
