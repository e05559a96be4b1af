import { type SpawnOptions, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Report } from "@dtinv/pipeline";

/** The root of the checkout. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "apps/cli/bin/dtinv.js");

export interface Ran {
  readonly status: number | null;
  readonly signal: string | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly seconds: number;
}

/** Runs a program without a shell, for two minutes at most unless told otherwise. */
export function run(
  program: string,
  args: readonly string[],
  { input = "", ...options }: SpawnOptions & { input?: string | Uint8Array } = {},
): Promise<Ran> {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const child = spawn(program, args, { timeout: 120_000, killSignal: "SIGKILL", ...options });
    const [stdout, stderr]: Buffer[][] = [[], []];
    child.stdout?.on("data", (chunk) => stdout.push(chunk));
    child.stderr?.on("data", (chunk) => stderr.push(chunk));
    child.stdin?.on("error", () => undefined).end(input);
    child.on("error", reject).on("close", (status, signal) => {
      resolve({
        status,
        signal,
        stdout: `${Buffer.concat(stdout)}`,
        stderr: `${Buffer.concat(stderr)}`,
        seconds: (performance.now() - started) / 1000,
      });
    });
  });
}

/** Runs the built command. */
export function dtinv(args: readonly string[], options?: Parameters<typeof run>[2]): Promise<Ran> {
  return run(process.execPath, [COMMAND, ...args], options);
}

/** The reports for some files, with any emitted text, from one process. */
export async function reports(
  files: readonly string[],
  flags: readonly string[],
): Promise<(Report & { output?: string })[]> {
  const { stdout } = await dtinv(["--json", ...flags, "--", ...files], { timeout: 0 });
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** The rows of a file with a header and tabs. */
export function readTsv(path: string): Record<string, string>[] {
  const [header, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}

/** The tasks of a suite with a `tasks.tsv`. */
export function tasksOf(folder: string): { path: string; expected: string }[] {
  return readTsv(join(folder, "tasks.tsv")).map(({ file, expected }) => ({ path: join(folder, file), expected }));
}

/** Does some work in a folder that is removed afterwards. */
export async function inTemporary<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "dtinv-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Maps over items, some at a time. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  jobs: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    for (let index = next++; index < items.length; index = next++) results[index] = await work(items[index]);
  };
  await Promise.all(Array.from({ length: jobs }, worker));
  return results;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Prints a Markdown table. */
export function printTable([header, ...rows]: readonly (readonly (string | number)[])[]): void {
  console.log(`${[header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`);
}

/** The whole number that a flag was given. */
export function countOf(flag: string, text: string, least = 1): number {
  const count = Number(text);
  if (!Number.isSafeInteger(count) || count < least) throw new Error(`${flag} takes a whole number from ${least} up`);
  return count;
}
