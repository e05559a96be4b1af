// Prints our version of the paper's Table 1. Usage: table1.js [--timeout SECONDS] [--jobs N] [--only NAME]
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Report } from "@dtinv/pipeline";
import { printTable, ROOT, readTsv, reports } from "./common.js";

const { values } = parseArgs({
  options: {
    timeout: { type: "string" },
    jobs: { type: "string", default: "1" },
    only: { type: "string", default: "" },
  },
});
const folder = join(ROOT, "benchmarks/table1");
const published = readTsv(join(folder, "published.tsv"));

/** Each with its flags, and the published columns that it is set beside. */
const CONFIGURATIONS: Record<string, { flags: string[]; beside: string[] }> = {
  "Paper preset": {
    flags: ["--preset", "paper"],
    beside: ["features", "variables", "atoms", "sampling", "learning", "total"],
  },
  Default: { flags: [], beside: ["atoms", "total"] },
  "set-cover": { flags: ["--learner", "set-cover"], beside: ["SC"] },
  "ice-template": { flags: ["--learner", "ice-template"], beside: ["ICE"] },
  mcmc: { flags: ["--learner", "mcmc"], beside: ["MCMC"] },
};

function cells({ verdict, invariants = [], stats: { seconds, atoms = 0, totalSeconds } }: Report): (string | number)[] {
  if (verdict !== "safe" || !seconds)
    return ["", "", "", "", verdict === "unknown" ? "timeout" : verdict.toUpperCase()];
  const times = [seconds.sample, seconds.features + seconds.learn, totalSeconds];
  return [
    Math.max(...invariants.map(({ variables }) => variables.length)),
    atoms,
    ...times.map((time) => time.toFixed(2)),
  ];
}

/** The reports in the table's order. The paper chose each program's features by hand, and its reproduction gets those. */
async function reportsUnder(flags: readonly string[]): Promise<Report[]> {
  const featuresOf = (row: Record<string, string>): string => (flags.includes("paper") ? row.features : "auto");
  const byFile = new Map<string, Report>();
  const pathOf = (row: Record<string, string>): string => join(folder, `${row.name}.spl`);
  for (const features of new Set(published.map(featuresOf))) {
    const paths = published.filter((row) => featuresOf(row) === features).map(pathOf);
    const timeout = values.timeout ?? (flags.includes("paper") ? "60" : "10");
    for (const report of await reports(paths, [
      ...flags,
      "--features",
      features,
      "--timeout",
      timeout,
      "--jobs",
      values.jobs,
    ]))
      byFile.set(report.file, report);
  }
  return published.map((row) => byFile.get(pathOf(row)) as Report);
}

for (const [name, { flags, beside }] of Object.entries(CONFIGURATIONS).filter(([each]) => each.includes(values.only))) {
  const results = await reportsUnder(flags);
  const proved = results.filter(({ verdict }) => verdict === "safe");
  console.log(
    `### ${name}: ${proved.length} of ${results.length} proved, with ${proved.reduce((total, { stats }) => total + (stats.atoms ?? 0), 0)} atoms\n`,
  );
  const header = [
    "Problem",
    "Variables",
    "Atoms",
    "Sampling",
    "Learning",
    "Total",
    ...beside.map((column) => `Paper: ${column}`),
  ];
  printTable([
    header,
    ...published.map((row, i) => [
      row.name,
      ...cells(results[i]),
      ...beside.map((column) => row[column].replace("*", "\\*")),
    ]),
  ]);
  if (results.some(({ verdict }) => verdict === "unsafe" || verdict === "error")) process.exitCode = 1;
}
