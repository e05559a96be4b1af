// Measures how time and memory grow, and how much the seed matters. Usage: scale.js [--projects | SUITE...]
import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { indices } from "@dtinv/core";
import { type Report, verify } from "@dtinv/pipeline";
import { COMMAND, inTemporary, median, printTable, ROOT, reports, tasksOf } from "./common.js";
import { longHeader, manyFiles, manyFunctions, manyLinked } from "./projects.js";
import { octagonTable, timeOurs } from "./trees.js";

/** One loop in which three variables matter, and the others feed each other under tests. */
function wide(count: number): string {
  const noise = indices(count - 3).map((i) => `v${i}`);
  const updates = noise.map((name, i) => `if (${noise[(i + 1) % noise.length]} > i) ${name} += i; else ${name}--;`);
  return `int main(void) { int n = unknown(), i = 0, s = 0, ${noise.map((name) => `${name} = unknown()`).join(", ")};
    assume(n >= 0); while (i < n) { ${updates.join(" ")} i++; s += 2; } assert(s == 2 * n); }`;
}

/** Loops in sequence, each of which adds to what the last has left. */
function long(count: number): string {
  return `int main(void) { int n = unknown(), s = 0; assume(n >= 0); ${"for (int i = 0; i < n; i++) s++;\n".repeat(count)} assert(s == ${count} * n); }`;
}

/** A failure behind an array of some length. */
function cells(count: number): string {
  return `int a[${count}]; int main(void) { for (int i = 0; i < ${count}; i++) a[i] = i; assert(a[${count - 1}] == 0); }`;
}

/** A failure behind calls that nest. */
function nested(count: number): string {
  return `int id(int n) { return n == 0 ? 0 : id(n - 1) + 1; } int main(void) { assert(id(${count}) != ${count}); }`;
}

/** Functions with contracts, each with a loop over an array. */
function contracts(count: number): string {
  const filling = (value: number): string => `/*@ requires n >= 0 && \\valid(a + (0 .. n - 1)); assigns a[0 .. n - 1];
    ensures \\forall integer k; 0 <= k < n ==> a[k] == ${value}; */
    void fill${value}(int *a, int n) { for (int i = 0; i < n; i++) a[i] = ${value}; }`;
  return indices(count).map(filling).join("\n");
}

async function secondsToProve(source: string): Promise<number> {
  const times: number[] = [];
  for (const seed of indices(3)) {
    const { report } = await verify(source, { language: "c", seed });
    if (report.verdict !== "safe") throw new Error(`not proved: ${report.reason}`);
    times.push(report.stats.totalSeconds);
  }
  return median(times);
}

/** The resident megabytes of one process (Linux only) after each result that it prints, its wall seconds, and the cores that it keeps busy. */
function memoryAlong(
  args: readonly string[],
  field: "VmRSS" | "VmHWM",
  cwd?: string,
): Promise<{ megabytes: number[]; seconds: number; cores: number; status: number | null }> {
  return new Promise((resolve) => {
    const [child, megabytes, started] = [
      spawn(process.execPath, [COMMAND, "--json", ...args], { cwd }),
      [] as number[],
      performance.now(),
    ];
    let [latest, cores] = [0, 0];
    const poll = setInterval(() => {
      latest =
        Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1] ?? 0) /
          1024 || latest;
      // User and system time, in hundredths of a second.
      const ticks = readFileSync(`/proc/${child.pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
      cores = (10 * (Number(ticks[0]) + Number(ticks[1]))) / (performance.now() - started);
    }, 20);
    child.stdout.on("data", (chunk) => megabytes.push(...(`${chunk}`.match(/\n/g) ?? []).map(() => latest)));
    child
      .on("exit", () => clearInterval(poll))
      .on("close", (status) => resolve({ status, megabytes, cores, seconds: (performance.now() - started) / 1000 }));
  });
}

const rows: (string | number)[][] = [["Measure", "First", "Second", "Ratio"]];
const compare = (name: string, small: number, large: number): void =>
  void rows.push([name, small.toPrecision(3), large.toPrecision(3), (large / small).toPrecision(3)]);

/** Processor time, since other work on the machine adds to that far less than to wall time. */
async function compareProjects(): Promise<void> {
  const jobs = [
    ["A folder of 20 and 200 files", manyFiles, 20],
    ["A program that links 20 and 200 files", manyLinked, 20],
    ["A file of 100 and 1,000 functions", manyFunctions, 100],
    ["A header of 10,000 and 100,000 lines", longHeader, 10_000],
  ] as const;
  for (const [name, project, size] of jobs) {
    const runs = [];
    for (const { files, args } of [project(size), project(10 * size)]) {
      const measured = await inTemporary((folder) => {
        for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
        return memoryAlong([...args, "--timeout", "1000", "--jobs", "1"], "VmHWM", folder);
      });
      if (measured.status !== 0) throw new Error(`${name}: not safe`);
      runs.push({ seconds: measured.seconds * measured.cores, megabytes: Math.max(...measured.megabytes) });
    }
    compare(`${name}, CPU s`, runs[0].seconds, runs[1].seconds);
    compare("Their peak memory, MB", runs[0].megabytes, runs[1].megabytes);
  }
}

await compareProjects();
if (process.argv.includes("--projects")) {
  printTable(rows);
  process.exit(0);
}
compare(
  "Learning from 10^5 and 10^6 samples, s",
  timeOurs(octagonTable(100_000)).seconds,
  timeOurs(octagonTable(1_000_000)).seconds,
);
await secondsToProve(long(8));
compare("20 and 200 variables, s", await secondsToProve(wide(20)), await secondsToProve(wide(200)));
compare("5 and 50 loops, s", await secondsToProve(long(5)), await secondsToProve(long(50)));
await inTemporary(async (folder) => {
  const jobs = [
    ["A failure behind 100,000 and 1,000,000 cells", cells, 100_000, "unsafe"],
    ["A failure behind 10,000 and 100,000 nested calls", nested, 10_000, "unsafe"],
    ["Proving 10 and 100 functions with contracts", contracts, 10, "safe"],
  ] as const;
  for (const [name, program, size, verdict] of jobs) {
    const runs = [];
    for (const count of [size, 10 * size]) {
      writeFileSync(join(folder, "job.c"), program(count));
      runs.push(await memoryAlong([join(folder, "job.c"), "--timeout", "300", "--jobs", "1"], "VmHWM"));
    }
    if (runs.some(({ status }) => status !== Number(verdict === "unsafe"))) throw new Error(`${name}: not ${verdict}`);
    compare(`${name}, s`, runs[0].seconds, runs[1].seconds);
    compare("Their peak memory, MB", runs[0].megabytes[0], runs[1].megabytes[0]);
  }
});
await inTemporary(async (folder) => {
  const tasks = tasksOf(join(ROOT, "benchmarks/table1"));
  for (const i of indices(1000))
    writeFileSync(join(folder, `${1000 + i}.spl`), readFileSync(tasks[i % tasks.length].path));
  const [one, two] = [
    await memoryAlong([folder, "--jobs", "1"], "VmRSS"),
    await memoryAlong([folder, "--jobs", "2"], "VmRSS"),
  ];
  compare(
    "Memory over tasks 200 to 400 and 800 to 1000 of a batch, MB",
    median(one.megabytes.slice(200, 400)),
    median(one.megabytes.slice(800)),
  );
  compare("That batch with --jobs 2 and --jobs 1, s", two.seconds, one.seconds);
  compare("Cores that it keeps busy with --jobs 1 and --jobs 2", one.cores, two.cores);
});
printTable(rows);

const tasks = process.argv.slice(2).flatMap(tasksOf);
if (tasks.length > 0) {
  const runs = [];
  for (const seed of [0, 1, 2, 3, 4, 0])
    runs.push(
      await reports(
        tasks.map(({ path }) => path),
        ["--seed", `${seed}`, "--timeout", "10"],
      ),
    );
  const solved = runs.map(
    (results) =>
      results.filter(({ verdict }, i) => /safe$/.test(verdict) && [verdict, "open"].includes(tasks[i].expected)).length,
  );
  const [first, again] = [runs[0], runs[5]];
  // In its last second, a search stops shortening its invariants, so the clock has a say in them.
  const unhurried = ({ model, stats }: Report): boolean => model !== undefined && stats.totalSeconds < 9;
  const compared = first.filter((report, i) => unhurried(report) && unhurried(again[i]));
  const differing = compared.filter((report) => report.model !== again[first.indexOf(report)].model);
  console.log(`Solved of ${tasks.length} with seeds 0 to 4: ${solved.slice(0, 5).join(", ")}.`);
  console.log(`Of ${compared.length} proofs found within 9 s in two runs of seed 0, ${differing.length} differ.`);
  for (const { file } of differing) console.log(`  ${file}`);
  let peak = 0;
  for (const { file } of first.toSorted((a, b) => b.stats.totalSeconds - a.stats.totalSeconds).slice(0, 10)) {
    peak = Math.max(peak, ...(await memoryAlong([file, "--timeout", "10"], "VmHWM")).megabytes);
  }
  console.log(`Peak memory of the ten slowest tasks, each in its own process: ${peak.toFixed(0)} MB.`);
}
