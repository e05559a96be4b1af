import { statSync } from "node:fs";
import { runInThisContext } from "node:vm";
import { type Finished, isConversion, type Job, now } from "./job.js";

/** A file of this many bytes is converted in less time than a worker takes to start. */
const SMALL_FILE = 20_000;
/** One that takes longer than this many milliseconds all the same goes to a worker, which can be ended. */
const PATIENCE = 500;

/** Does a job on this thread, if it only converts a small file and all goes well. A worker reports any fault. */
export function withoutWorker(job: Job): Finished | undefined {
  const { learner, features, sampler } = job.flags;
  if (!isConversion(job) || learner || features || sampler) return undefined;
  try {
    const stats = job.bytes ? undefined : statSync(job.file);
    if ((job.bytes?.length ?? stats?.size ?? 0) > SMALL_FILE || stats?.isFile() === false) return undefined;
    const timeout = Math.floor(Math.min(PATIENCE, job.deadline - now()));
    const work = (): Finished => loadBundle("convert").convert(job);
    // Only a script can be given a time limit, and it finds its work through a global.
    Object.assign(globalThis, { dtinvWork: work });
    return runInThisContext("dtinvWork()", { timeout });
  } catch {
    return undefined;
  }
}
