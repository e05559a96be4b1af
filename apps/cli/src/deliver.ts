import { basename, join } from "node:path";
import { FORMATS } from "@dtinv/emit";
import { isFolder, isSameFile, save } from "./files.js";
import type { Finished, Job } from "./job.js";
import type { Flags } from "./options.js";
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
export function deliver(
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
