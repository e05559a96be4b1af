import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { FORMATS, type Report } from "@dtinv/emit";
import { expand, isFolder, isSameFile, readStandardInput, save } from "./files.js";
import { type Finished, type Job, now } from "./job.js";
import type { Flags } from "./options.js";
import { render, renderError } from "./render.js";
import { Runner } from "./runner.js";
import { complain, EXIT, print, status, UsageError } from "./terminal.js";

const MOST_DEFAULT_JOBS = 4;
const QUIET_MILLISECONDS = 700;

/** Where each file's output goes: `-o` itself, or a file in it if it is a folder or there are several inputs. */
function destinations(files: readonly string[], { output, emit }: Flags): (string | undefined)[] {
  if (output === undefined || output === "-") return files.map(() => undefined);
  const folder = isFolder(output) || /[\\/]$/.test(output);
  if (files.length > 1 && !folder) throw new UsageError("with several files, -o must name a folder (end it with /)");
  const paths = files.map((file) =>
    folder ? join(output, `${basename(file)}.${emit ? FORMATS[emit].extension : "csv"}`) : output,
  );
  const clash = paths.find((path, i) => paths.indexOf(path) < i || isSameFile(path, files[i]));
  if (clash) throw new UsageError(`-o would overwrite ${clash}, which is an input or another input's output`);
  return paths;
}

/** Prints one file's result, and returns its exit status. */
function deliver(
  file: string,
  { report, output, refusal, notes = [] }: Finished,
  flags: Flags,
  destination: string | undefined,
): number {
  const inline = output !== undefined && !destination;
  let problem = refusal;
  try {
    if (output !== undefined && destination) save(destination, output);
  } catch (error) {
    problem = (error as Error).message;
  }
  for (const sentence of [...(flags.json ? [] : (report?.warnings ?? [])), ...notes])
    complain(`${file}: warning: ${sentence}`);
  if (report && flags.json)
    print(`${JSON.stringify({ ...report, output: inline ? Buffer.from(output).toString() : undefined })}\n`);
  else if (report?.verdict === "error") complain(renderError(report));
  else if (report && flags.emit && !destination) process.stderr.write(render(report, process.stderr));
  else if (report) print(render(report, process.stdout));
  if (inline && !(report && flags.json)) print(output);
  if (problem) complain(`${file}: ${problem}`);
  return Math.max(report ? (report.internal ? EXIT.bug : EXIT[report.verdict]) : 0, problem ? EXIT.error : 0);
}

/** Runs a command on some files, several at once, and prints the results in order. Returns the exit status. */
export async function runBatch(command: Job["command"], paths: readonly string[], flags: Flags): Promise<number> {
  if (flags.output && !flags.emit && (command === "verify" || command === "check"))
    throw new UsageError("-o needs --emit FORMAT");
  const files = command === "verify" ? expand(paths) : [...paths];
  const targets = destinations(files, flags);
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
      waiting.set(
        index,
        await runner.run({
          command,
          file,
          bytes: file === "-" ? bytes : undefined,
          flags,
          deadline: since + 1000 * flags.timeout,
        }),
      );
      for (let next = waiting.get(printed); next; next = waiting.get(printed)) {
        exit = Math.max(exit, deliver(files[printed], next, flags, targets[printed]));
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
