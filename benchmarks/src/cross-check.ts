// Counts how the verdicts on C fare with the interpreter, and the time that this adds.
// Usage: cross-check.js CORPUS [SUITE...] [--timeout SECONDS] [--jobs N] [--time] [--verbose]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Report } from "@dtinv/pipeline";
import { COMMAND, countOf, inParallel, median, printTable, readTsv, run } from "./common.js";

const {
  values,
  positionals: [corpus, ...named],
} = parseArgs({
  allowPositionals: true,
  options: {
    timeout: { type: "string", default: "10" },
    jobs: { type: "string", default: "1" },
    // Each task is run without the cross-check too, and the whole processes are compared.
    time: { type: "boolean", default: false },
    // Lists what could not be told, beside the disagreements.
    verbose: { type: "boolean", default: false },
  },
});
if (!corpus) throw new Error("give the folder that holds the suites");

/** One C file of a suite, with the suite's flags and its own. Paths are from the suite's folder. */
interface Task {
  readonly folder: string;
  readonly args: readonly string[];
  readonly expected: string;
  /** Whether the run without the cross-check comes first. Tasks take turns, so that neither run always finds the caches warm. */
  readonly isPlainFirst: boolean;
}

/** The seconds of one whole process. Those of the processor count all its threads, and depend less on other load. */
interface Times {
  readonly wall: number;
  readonly processor: number;
}

interface Measured {
  readonly report: Report;
  /** Set if the interpreter has a failing run for a task that is labelled safe. */
  readonly isFalseAlarm: boolean;
  readonly times: Times;
  /** Those of the same task without the cross-check. */
  readonly plainTimes?: Times;
}

function wordsOf(text: string | undefined): string[] {
  return text === "-" ? [] : (text?.match(/\S+/g) ?? []);
}

function tasksIn(suite: string): Task[] {
  const folder = join(corpus, suite);
  const [list, options] = [join(folder, "tasks.tsv"), join(folder, "options")];
  const shared = existsSync(options) ? wordsOf(readFileSync(options, "utf8")) : [];
  const rows = existsSync(list) ? readTsv(list).filter(({ file }) => /\.[ci]$/.test(file)) : [];
  return rows.map(({ file, flags, expected }, index) => ({
    folder,
    args: [...shared, ...wordsOf(flags), "--", file],
    expected,
    isPlainFirst: index % 2 === 1,
  }));
}

/** Runs the command under a shell, whose `times` ends with a line for its children: user and system time, as in `0m1.25s`. */
async function timed(
  folder: string,
  args: readonly string[],
): Promise<{ stdout: string; stderr: string; times: Times }> {
  const command = [process.execPath, COMMAND, "--json", "--timeout", values.timeout, ...args];
  const { stdout, stderr, seconds } = await run("sh", ["-c", '"$@"; times >&2', "sh", ...command], {
    cwd: folder,
    timeout: 0,
  });
  const [user, system] = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)]
    .slice(-2)
    .map(([, minutes, rest]) => 60 * Number(minutes) + Number(rest));
  return { stdout, stderr, times: { wall: seconds, processor: user + system } };
}

async function measure({ folder, args, expected, isPlainFirst }: Task): Promise<Measured | undefined> {
  const plain = async (isDue: boolean): Promise<Times | undefined> =>
    values.time && isDue ? (await timed(folder, ["--no-cross-check", ...args])).times : undefined;
  const before = await plain(isPlainFirst);
  const { stdout, stderr, times } = await timed(folder, args);
  const after = await plain(!isPlainFirst);
  const tell = (finding: string): void => console.error(`${folder}: ${args.join(" ")}: ${finding}`);
  if (!stdout) return void tell(`no report: ${stderr.trim().split("\n")[0]}`);
  const report: Report = JSON.parse(stdout);
  const { status, disagreement, untold = [] } = report.crossCheck ?? {};
  const isFalseAlarm = expected === "safe" && report.verdict === "unsafe" && status !== "inconclusive";
  if (disagreement) tell(`DISAGREED: ${disagreement}`);
  if (isFalseAlarm) tell("FALSE ALARM: it is labelled safe");
  if (report.internal) tell(`CRASHED: ${report.reason}`);
  if (values.verbose && untold.length > 0) tell(`${report.verdict}: ${untold.join("; ")}`);
  return { report, isFalseAlarm, times, plainTimes: before ?? after };
}

/** By how much the cross-check raises the median of one kind of time. */
function added(results: readonly Measured[], kind: keyof Times): string {
  const plain = results.flatMap(({ plainTimes }) => plainTimes?.[kind] ?? []);
  if (plain.length === 0) return "";
  const ratio = median(results.map(({ times }) => times[kind])) / median(plain);
  return `${(100 * (ratio - 1)).toFixed(1)}%`;
}

function rowOf(suite: string, results: readonly Measured[]): (string | number)[] {
  const count = (status: string, ...verdicts: Report["verdict"][]): number =>
    results.filter(({ report }) => report.crossCheck?.status === status && verdicts.includes(report.verdict)).length;
  const decided = results.filter(({ report }) => report.verdict === "safe" || report.verdict === "unsafe");
  const own = median(decided.map(({ report }) => report.stats.seconds?.crossCheck ?? 0));
  const whole = median(decided.map(({ times }) => times.wall));
  return [
    suite,
    results.length,
    count("agreed", "safe"),
    count("inconclusive", "safe"),
    count("agreed", "unsafe"),
    count("inconclusive", "unsafe"),
    count("found", "unsafe"),
    count("disagreed", "unsafe", "unknown", "error"),
    ...[own, whole].map((seconds) => (decided.length > 0 ? (1000 * seconds).toFixed(0) : "")),
    added(decided, "wall"),
    added(decided, "processor"),
  ];
}

const HEADER = [
  "Suite",
  "C tasks",
  "Proofs agreed",
  "Could not tell",
  "Failures reproduced",
  "Could not tell",
  "Found by running",
  "Disagreed",
  "Median ms of the cross-check",
  "Median ms of the process",
  "Added to the median wall time",
  "Added to the median processor time",
];

const rows = [];
const all: Measured[] = [];
for (const suite of named.length > 0 ? named : readdirSync(corpus).sort()) {
  const measured = await inParallel(tasksIn(suite), countOf("--jobs", values.jobs), measure);
  const results = measured.filter((each) => each !== undefined);
  if (results.length > 0) rows.push(rowOf(suite, results));
  all.push(...results);
}
printTable([HEADER, ...rows, rowOf("all", all)]);
process.exitCode = Number(
  all.some(({ report, isFalseAlarm }) => report.crossCheck?.status === "disagreed" || report.internal || isFalseAlarm),
);
