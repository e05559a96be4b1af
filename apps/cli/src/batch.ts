import { availableParallelism } from "node:os";
import { deliver, destinations } from "./deliver.js";
import { expand, readStandardInput } from "./files.js";
import { type Job, now } from "./job.js";
import type { Flags } from "./options.js";
import { Pool } from "./pool.js";
import { describeProgress } from "./progress.js";
import { withoutWorker } from "./shortcut.js";
import { Summary } from "./summary.js";
import { complain, status } from "./terminal.js";

const MOST_DEFAULT_JOBS = 4;
const TICK_MILLISECONDS = 100;

/** Runs a command on some files, and prints the results in order. Returns the exit status. */
export async function runBatch(command: Job["command"], paths: readonly string[], flags: Flags): Promise<number> {
  const files = command === "verify" ? expand(paths) : [...paths];
  const targets = destinations(command, files, flags);
  const bytes = files.includes("-") ? await readStandardInput() : undefined;
  const isAlone = files.length === 1;
  const jobAt = (index: number): Job => {
    const file = files[index];
    // A single file's time runs from the start of the process, unless that has waited for its input.
    const since = isAlone && !bytes ? performance.timeOrigin : now();
    return { command, file, bytes: file === "-" ? bytes : undefined, flags, deadline: since + 1000 * flags.timeout };
  };
  const converted = isAlone ? withoutWorker(jobAt(0)) : undefined;
  if (converted) return deliver(files[0], converted, flags, targets[0], true);

  const size = flags.jobs ?? Math.min(availableParallelism(), MOST_DEFAULT_JOBS);
  const pool = new Pool(size, files.length, jobAt);
  const summary = new Summary();
  let [printed, exit] = [0, 0];
  const ticker = setInterval(() => {
    pool.dispatch();
    status(describeProgress(pool.oldest, printed, files.length));
  }, TICK_MILLISECONDS);
  for (; printed < files.length; printed++) {
    const finished = await pool.resultOf(printed);
    exit = Math.max(exit, deliver(files[printed], finished, flags, targets[printed], isAlone));
    summary.add(finished.report);
  }
  clearInterval(ticker);
  if (!isAlone && !flags.json) for (const line of summary.lines()) complain(line);
  return exit;
}
