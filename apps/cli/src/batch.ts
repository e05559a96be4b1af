import { availableParallelism } from "node:os";
import { basename } from "node:path";
import type { Report } from "@dtinv/emit";
import { deliver, destinations } from "./deliver.js";
import { expand, readStandardInput } from "./files.js";
import { type Finished, type Job, now } from "./job.js";
import type { Flags } from "./options.js";
import { Runner } from "./runner.js";
import { withoutWorker } from "./shortcut.js";
import { complain, status } from "./terminal.js";

const MOST_DEFAULT_JOBS = 4;
const QUIET_MILLISECONDS = 700;

/** Runs a command on some files, several at once, and prints the results in order. Returns the exit status. */
export async function runBatch(command: Job["command"], paths: readonly string[], flags: Flags): Promise<number> {
  const files = command === "verify" ? expand(paths) : [...paths];
  const targets = destinations(command, files, flags);
  const bytes = files.includes("-") ? await readStandardInput() : undefined;
  const runners = Array.from(
    { length: Math.min(files.length, flags.jobs ?? Math.min(availableParallelism(), MOST_DEFAULT_JOBS)) },
    () => new Runner(),
  );
  const running = new Map<Runner, { file: string; since: number }>();
  const waiting = new Map<number, Finished>();
  const counts = new Map<Report["verdict"] | undefined, number>();
  let [started, printed, exit] = [0, 0, 0];

  const ticker = setInterval(() => {
    const [runner, { file, since }] = [...running][0] ?? [undefined, { file: "", since: now() }];
    const progress = runner?.progress;
    const detail = progress ? `round ${progress.rounds}, ${progress.samples} states, ${progress.stage}` : "reading";
    if (now() - since > QUIET_MILLISECONDS)
      status(
        `${files.length > 1 ? `[${printed}/${files.length}] ` : ""}${basename(file)}: ${((now() - since) / 1000).toFixed(1)} s, ${detail}`,
      );
  }, 100);
  const work = async (runner: Runner): Promise<void> => {
    while (started < files.length) {
      const index = started++;
      const file = files[index];
      // The first file's time runs from the start of the process, unless that has waited for its input.
      const since = index === 0 && !bytes && files.length === 1 ? performance.timeOrigin : now();
      running.delete(runner);
      running.set(runner, { file, since });
      const job = {
        command,
        file,
        bytes: file === "-" ? bytes : undefined,
        flags,
        deadline: since + 1000 * flags.timeout,
      };
      waiting.set(index, (files.length === 1 && withoutWorker(job)) || (await runner.run(job)));
      for (let next = waiting.get(printed); next; next = waiting.get(printed)) {
        exit = Math.max(exit, deliver(files[printed], next, flags, targets[printed], files.length === 1));
        counts.set(next.report?.verdict, (counts.get(next.report?.verdict) ?? 0) + 1);
        waiting.delete(printed++);
      }
    }
    running.delete(runner);
  };
  await Promise.all(runners.map(work));
  clearInterval(ticker);
  if (files.length > 1 && !flags.json && !counts.has(undefined))
    complain(`${files.length} files: ${[...counts].map(([verdict, count]) => `${count} ${verdict}`).join(", ")}`);
  return exit;
}
