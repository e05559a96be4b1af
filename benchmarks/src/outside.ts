// Has other tools check dtinv's output on some suites. Usage: outside.js [--only FORMAT] [--checks LIST] FOLDER...
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { byBoogie, byCvc5, byFramaC, byGcc, type Judgement } from "./checkers.js";
import { inParallel, reports, tasksOf } from "./common.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", multiple: true }, checks: { type: "string" } },
});

const flags = ["--timeout", "10", ...(values.checks ? ["--checks", values.checks] : [])];

const CHECKS: Record<
  string,
  { verdict: string; files: RegExp; judge: (text: string, original: string) => Promise<Judgement> }
> = {
  boogie: { verdict: "safe", files: /\.(c|spl)$/, judge: byBoogie },
  acsl: { verdict: "safe", files: /\.c$/, judge: byFramaC },
  smt2: { verdict: "safe", files: /./, judge: byCvc5 },
  harness: {
    verdict: "unsafe",
    files: /\.c$/,
    judge: (text, original) => byGcc(text, original, values.checks !== undefined),
  },
};

for (const [format, { verdict, files, judge }] of Object.entries(CHECKS).filter(
  ([name]) => values.only?.includes(name) ?? true,
)) {
  for (const folder of positionals) {
    const paths = tasksOf(folder)
      .filter(({ path, expected }) => files.test(path) && (expected === verdict || expected === "open"))
      .map(({ path }) => path);
    const results =
      paths.length > 0
        ? (await reports(paths, ["--emit", format, ...flags])).filter((report) => report.verdict === verdict)
        : [];
    const judgements = await inParallel(results, 2, async ({ output, file }) =>
      output === undefined ? "not written" : await judge(output, file),
    );
    const count = (wanted: string): number => judgements.filter((judgement) => judgement === wanted).length;
    judgements.forEach(
      (judgement, i) => void (judgement !== "accepted" && console.log(`  ${judgement}: ${results[i].file}`)),
    );
    if (results.length > 0)
      console.log(
        `${format} ${basename(folder)}: ${count("accepted")} of ${results.length} accepted, ${count("refuted")} refuted`,
      );
    if (count("refuted") > 0) process.exitCode = 1;
  }
}
