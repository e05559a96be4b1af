import { basename, dirname, join } from "node:path";
import { FORMATS, type Report } from "@dtinv/emit";
import { isSameFile, namesFolder, save } from "./files.js";
import type { Finished, Job } from "./job.js";
import type { Flags } from "./options.js";
import { identityOf } from "./project/paths.js";
import { render, renderError } from "./render.js";
import { complain, EXIT, print, UsageError } from "./terminal.js";

/** Where each file's output goes: `-o` itself, or a file in it if it is a folder or there are several inputs. */
export function destinations(
  command: Job["command"],
  files: readonly string[],
  { output, emit }: Flags,
): (string | undefined)[] {
  if (output && !emit && (command === "verify" || command === "check")) throw new UsageError("-o needs --emit FORMAT");
  if (output === undefined || output === "-") return files.map(() => undefined);
  const folder = namesFolder(output);
  if (files.length > 1 && !folder) throw new UsageError("with several files, -o must name a folder (end it with /)");
  const paths = files.map((file) =>
    folder ? join(output, `${basename(file)}.${emit ? FORMATS[emit].extension : "csv"}`) : output,
  );
  const lastOf = new Map(paths.map((path, i) => [path, i]));
  const clash = paths.find((path, i) => lastOf.get(path) !== i || isSameFile(path, files[i]));
  if (clash) throw new UsageError(`-o would overwrite ${clash}, which is an input or another input's output`);
  return paths;
}

/**
 * Writes the files of a format that has several. Each of several inputs gets a folder of its own, since two may need other
 * annotations in one header.
 */
function saveAll(file: string, { outputs = [], included = [] }: Finished, destination: string, isAlone: boolean): void {
  const folder = isAlone ? dirname(destination) : destination.replace(/\.c$/, "");
  const inputs = new Set([file, ...included].map(identityOf));
  const clash = outputs.map(({ path }) => join(folder, path)).find((path) => inputs.has(identityOf(path)));
  if (clash) throw new UsageError(`-o would overwrite ${clash}, which is an input`);
  for (const { path, contents } of outputs) save(join(folder, path), contents);
}

/** Whether an error is all that a report has. One function that cannot be read leaves the others their verdicts. */
function isBare({ functions = [] }: Report): boolean {
  return functions.every(({ verdict }) => verdict === "error");
}

/** Prints one file's result, and returns its exit status. `isAlone` is set if the command has no other file. */
export function deliver(
  file: string,
  finished: Finished,
  flags: Flags,
  destination: string | undefined,
  isAlone: boolean,
): number {
  const { report, output, outputs, refusal, notes = [] } = finished;
  const inline = output !== undefined && !destination;
  let problem = refusal;
  try {
    if (output !== undefined && destination) save(destination, output);
    if (outputs && destination) saveAll(file, finished, destination, isAlone);
  } catch (error) {
    problem = (error as Error).message;
  }
  for (const sentence of [...(flags.json ? [] : (report?.warnings ?? [])), ...notes])
    complain(`${file}: warning: ${sentence}`);
  if (report && flags.json)
    print(`${JSON.stringify({ ...report, output: inline ? Buffer.from(output).toString() : undefined })}\n`);
  else if (report?.verdict === "error" && isBare(report)) complain(renderError(report));
  else if (report && flags.emit && !destination) process.stderr.write(render(report, process.stderr, !isAlone));
  else if (report) print(render(report, process.stdout, !isAlone));
  if (report?.verdict === "error" && !flags.json && !isBare(report)) complain(renderError(report));
  if (inline && !(report && flags.json)) print(output);
  if (problem) complain(`${file}: ${problem}`);
  return Math.max(report ? (report.internal ? EXIT.bug : EXIT[report.verdict]) : 0, problem ? EXIT.error : 0);
}
