// Prints our version of the paper's Table 1. Usage: table1.js [--timeout SECONDS] [--jobs N]
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable, ROOT, readTsv, reports } from "./common.js";

const { values } = parseArgs({
  options: { timeout: { type: "string", default: "10" }, jobs: { type: "string", default: "1" } },
});
const folder = join(ROOT, "benchmarks/table1");
const published = readTsv(join(folder, "published.tsv"));
/** Each with its flags, and the published columns that it is set beside. */
const CONFIGURATIONS = {
  "Paper preset": { flags: ["--preset", "paper"], beside: ["variables", "atoms", "sampling", "learning", "total"] },
  Default: { flags: [], beside: ["atoms", "total"] },
  "set-cover": { flags: ["--learner", "set-cover"], beside: ["SC"] },
  "ice-template": { flags: ["--learner", "ice-template"], beside: ["ICE"] },
  mcmc: { flags: ["--learner", "mcmc"], beside: ["MCMC"] },
};
function cells({ verdict, invariants = [], stats: { seconds, atoms = 0, totalSeconds } }) {
  if (verdict !== "safe" || !seconds)
    return ["", "", "", "", verdict === "unknown" ? "timeout" : verdict.toUpperCase()];
  const times = [seconds.sample, seconds.features + seconds.learn, totalSeconds];
  return [
    Math.max(...invariants.map(({ variables }) => variables.length)),
    atoms,
    ...times.map((time) => time.toFixed(2)),
  ];
}
for (const [name, { flags, beside }] of Object.entries(CONFIGURATIONS)) {
  const results = await reports(
    published.map((row) => join(folder, `${row.name}.spl`)),
    [...flags, "--timeout", values.timeout, "--jobs", values.jobs],
  );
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
