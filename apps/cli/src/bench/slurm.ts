import { spawn } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { filesBelow, save } from "../files.js";
import { complain, UsageError } from "../terminal.js";
import type { BenchFlags } from "./bench.js";
import { appendRow, keyOf, readRows } from "./results.js";
import { DTINV } from "./tools.js";

function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Adds the shards' rows that the results file lacks. */
function merge(folder: string, results: string): void {
  const have = new Set(readRows([results]).map(keyOf));
  for (const row of existsSync(folder) ? readRows(filesBelow(folder, /\.jsonl$/)) : [])
    if (!have.has(keyOf(row))) appendRow(results, row);
}

/** Submits one array task per shard, waits for them all, and merges their results. The nodes must share the file system. */
export async function runOnSlurm(folders: readonly string[], flags: BenchFlags): Promise<void> {
  const { shards, timeout, memory, jobs = 1, config = [], seeds, peers, sbatch = [] } = flags;
  const [results, folder] = [resolve(flags.results), resolve(`${flags.results}.shards`)];
  merge(folder, results);
  const options = [
    `--timeout=${timeout}`,
    `--memory=${memory}`,
    `--jobs=${jobs}`,
    `--done=${results}`,
    ...config.map((each) => `--config=${each}`),
    ...(seeds ? [`--seeds=${seeds}`] : []),
    ...(peers ? ["--peers"] : []),
  ];
  const command = [...DTINV, "bench", ...options].map(quote).join(" ");
  const own = `--shard="$SLURM_ARRAY_TASK_ID/${shards}" --results=${quote(folder)}/"$SLURM_ARRAY_TASK_ID.jsonl"`;
  const script = join(folder, "job.sh");
  save(
    script,
    `#!/bin/sh\ncd ${quote(process.cwd())} || exit 2\nexec ${command} ${own} -- ${folders.map(quote).join(" ")}\n`,
  );
  const args = [
    "--wait",
    "--job-name=dtinv-bench",
    `--array=1-${shards}`,
    `--cpus-per-task=${jobs}`,
    `--chdir=${folder}`,
    "--output=%a.log",
    ...sbatch,
    script,
  ];
  let submitted = "";
  const status = await new Promise((finished, failed) => {
    const child = spawn("sbatch", args, { stdio: ["ignore", "pipe", "inherit"] });
    child.stdout.on("data", (chunk) => {
      submitted += chunk;
      complain(`${`${chunk}`.trim()}; waiting for its ${shards} shards`);
    });
    child
      .on("error", () => failed(new UsageError("--slurm needs sbatch, which is not installed here")))
      .on("close", finished);
  });
  // With --quiet, sbatch prints nothing. Its status is then the job's, which is 1 after a wrong verdict too.
  const ran = filesBelow(folder, /\.jsonl$/).length > 0;
  if (!submitted && status !== 0 && !ran) throw new UsageError("sbatch did not accept the job");
  merge(folder, results);
  for (const file of filesBelow(folder, /\.jsonl$/)) rmSync(file);
}
