import { Refusal } from "@dtinv/core";
import { toReport } from "@dtinv/emit";
import { CrossChecker, type CrossCheckOptions, type Limits } from "./cross-check.js";
import { errorReport, type ReadOptions, type Source } from "./read.js";
import type { Analysis } from "./verify.js";

/** What is known of an input that has not been read. */
interface Setting extends ReadOptions, CrossCheckOptions, Limits {
  readonly source: Source;
  readonly elapsed: () => number;
}

/** The analysis of an input that gave an error. It is unsafe if it can be run all the same, and a run fails. */
export function refusedAnalysis(error: unknown, setting: Setting): Analysis {
  const { source, file = "input", elapsed } = setting;
  const problem = error instanceof Refusal ? error.problem : undefined;
  const outcome = problem && CrossChecker.of(problem, setting)?.findFailure();
  if (!problem || !outcome) return { report: errorReport(error, source, setting, elapsed()) };
  return { report: toReport(file, problem, outcome, { totalSeconds: elapsed() }), problem, outcome };
}
