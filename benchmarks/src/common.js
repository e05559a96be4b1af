import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
/** The root of the checkout. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "apps/cli/bin/dtinv.js");
/** Runs a program without a shell, for two minutes at most unless told otherwise. */
export function run(program, args, { input = "", ...options } = {}) {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const child = spawn(program, args, { timeout: 120000, killSignal: "SIGKILL", ...options });
    const [stdout, stderr] = [[], []];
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
export function dtinv(args, options) {
  return run(process.execPath, [COMMAND, ...args], options);
}
/** The reports for some files, with any emitted text, from one process. */
export async function reports(files, flags) {
  const { stdout } = await dtinv(["--json", ...flags, "--", ...files], { timeout: 0 });
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
/** The rows of a file with a header and tabs. */
export function readTsv(path) {
  const [header, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}
/** The tasks of a suite with a `tasks.tsv`. */
export function tasksOf(folder) {
  return readTsv(join(folder, "tasks.tsv")).map(({ file, expected }) => ({ path: join(folder, file), expected }));
}
/** Does some work in a folder that is removed afterwards. */
export async function inTemporary(work) {
  const folder = mkdtempSync(join(tmpdir(), "dtinv-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
/** Maps over items, some at a time. */
export async function inParallel(items, jobs, work) {
  const results = [];
  let next = 0;
  const worker = async () => {
    for (let index = next++; index < items.length; index = next++) results[index] = await work(items[index]);
  };
  await Promise.all(Array.from({ length: jobs }, worker));
  return results;
}
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
/** Prints a Markdown table. */
export function printTable([header, ...rows]) {
  console.log(`${[header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`);
}
