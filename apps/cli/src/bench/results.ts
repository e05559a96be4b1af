import { appendFileSync, existsSync, readFileSync, truncateSync } from "node:fs";
import type { CrossCheck } from "@dtinv/core";
import type { Report } from "@dtinv/emit";
import { save } from "../files.js";
import { complain, describeFault, UsageError } from "../terminal.js";

/** One line of a results file. */
export interface Row {
  readonly schemaVersion: 1;
  readonly suite: string;
  readonly task: string;
  readonly config: string;
  readonly flags: readonly string[];
  readonly seed: number;
  readonly timeout: number;
  readonly expected?: "safe" | "unsafe";
  readonly verdict: Report["verdict"];
  readonly outcome: "solved" | "wrong" | "unknown" | "timeout" | "memout" | "refused" | "crash";
  readonly seconds: number;
  /** The peak resident memory, where the system tells it. */
  readonly megabytes?: number;
  readonly reason?: string;
  /** How a verdict on C has fared with the interpreter. */
  readonly crossCheck?: CrossCheck["status"];
  readonly stats?: Report["stats"];
}

/** What identifies a run. */
export function keyOf({ suite, task, config, seed }: Pick<Row, "suite" | "task" | "config" | "seed">): string {
  return JSON.stringify([suite, task, config, seed]);
}

function parseRow(line: string): Row | undefined {
  try {
    const row = JSON.parse(line);
    return [row.suite, row.task, row.config, row.outcome].every((field) => typeof field === "string") &&
      Number.isFinite(row.seconds + row.timeout)
      ? row
      : undefined;
  } catch {
    return undefined;
  }
}

/** The rows of some files, each run once. A line that is not a result, as a killed run leaves one, is skipped. */
export function readRows(files: readonly string[]): Row[] {
  const rows = new Map<string, Row>();
  for (const file of files) {
    let text: string;
    try {
      text = readFileSync(file, "utf8").replace(/^\ufeff/, "");
    } catch (error) {
      throw new UsageError(`cannot read ${file}: ${describeFault(error)}`);
    }
    for (const [index, line] of text.split("\n").entries()) {
      const row = parseRow(line);
      if (row && row.schemaVersion !== 1)
        throw new UsageError(`${file}:${index + 1}: version ${row.schemaVersion} is newer than this dtinv reads`);
      if (row && !rows.has(keyOf(row))) rows.set(keyOf(row), row);
      else if (!row && line.trim()) complain(`${file}:${index + 1}: skipped a line that is not a whole result`);
    }
  }
  return [...rows.values()];
}

/** Makes a results file ready to be appended to, and returns its rows. */
export function openResults(file: string): Row[] {
  if (!existsSync(file)) save(file, "");
  const bytes = readFileSync(file);
  const whole = bytes.lastIndexOf("\n") + 1;
  const tail = bytes.subarray(whole).toString();
  if (bytes.length > 0 && !/^\ufeff?\s*\{/.test(bytes.subarray(0, 16).toString()))
    throw new UsageError(`${file} is not a results file`);
  if (parseRow(tail)) appendFileSync(file, "\n");
  else if (tail) truncateSync(file, whole);
  return readRows([file]);
}

/** Appends a row in one write. */
export function appendRow(file: string, row: Row): void {
  appendFileSync(file, `${JSON.stringify(row)}\n`);
}
