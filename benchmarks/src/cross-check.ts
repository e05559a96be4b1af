// Counts how the verdicts on C fare with the interpreter, and the time that this adds.
// Usage: cross-check.js CORPUS [SUITE...] [--timeout SECONDS] [--jobs N] [--time] [--verbose]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Report } from "@dtinv/pipeline";
import { countOf, dtinv, inParallel, median, printTable, readTsv } from "./common.js";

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
}

interface Measured {
  readonly report: Report;
  readonly seconds: number;
  /** Those of the same task without the cross-check. */
  readonly plainSeconds?: number;
}

function wordsOf(text: string | undefined): string[] {
  return text === "-" ? [] : (text?.match(/\S+/g) ?? []);
}

function tasksIn(suite: string): Task[] {
  const folder = join(corpus, suite);
  const [list, options] = [join(folder, "tasks.tsv"), join(folder, "options")];
  const shared = existsSync(options) ? wordsOf(readFileSync(options, "utf8")) : [];
  const rows = existsSync(list) ? readTsv(list).filter(({ file }) => /\.[ci]$/.test(file)) : [];
  return rows.map(({ file, flags }) => ({ folder, args: [...shared, ...wordsOf(flags), "--", file] }));
}

async function measure({ folder, args }: Task): Promise<Measured | undefined> {
  const common = ["--json", "--timeout", values.timeout, ...args];
  const { stdout, stderr, seconds } = await dtinv(common, { cwd: folder, timeout: 0 });
  const subject = `${folder}: ${args.join(" ")}`;
  if (!stdout) return void console.error(`${subject}: no report: ${stderr.trim().split("\n")[0]}`);
  const report: Report = JSON.parse(stdout);
  const { disagreement, untold = [] } = report.crossCheck ?? {};
  if (disagreement) console.error(`${subject}: DISAGREED: ${disagreement}`);
  if (report.internal) console.error(`${subject}: CRASHED: ${report.reason}`);
  if (values.verbose && untold.length > 0) console.error(`${subject}: ${report.verdict}: ${untold.join("; ")}`);
  const plain = values.time ? await dtinv(["--no-cross-check", ...common], { cwd: folder, timeout: 0 }) : undefined;
  return { report, seconds, plainSeconds: plain?.seconds };
}

function rowOf(suite: string, results: readonly Measured[]): (string | number)[] {
  const count = (status: string, ...verdicts: Report["verdict"][]): number =>
    results.filter(({ report }) => report.crossCheck?.status === status && verdicts.includes(report.verdict)).length;
  const decided = results.filter(({ report }) => report.verdict === "safe" || report.verdict === "unsafe");
  const own = median(decided.map(({ report }) => report.stats.seconds?.crossCheck ?? 0));
  const ratio = median(decided.map(({ seconds }) => seconds)) / median(decided.map((each) => each.plainSeconds ?? 0));
  return [
    suite,
    results.length,
    count("agreed", "safe"),
    count("inconclusive", "safe"),
    count("agreed", "unsafe"),
    count("inconclusive", "unsafe"),
    count("found", "unsafe"),
    count("disagreed", "unsafe", "unknown", "error"),
    decided.length > 0 ? (1000 * own).toFixed(0) : "",
    values.time && decided.length > 0 ? `${(100 * (ratio - 1)).toFixed(1)}%` : "",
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
  "Median ms",
  "Added to the median",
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
process.exitCode = Number(all.some(({ report }) => report.crossCheck?.status === "disagreed" || report.internal));
