import { type FunctionOutcome, type FunctionProblem, InputError, type Outcome, type Problem } from "@dtinv/core";
import { joinedCrossCheck } from "./cross-check.js";
import { Inexpressible } from "./errors.js";
import { lineOf } from "./places.js";
import type { FunctionReport, Report, StatsReport } from "./report-types.js";

/** The first of these that some function has is the file's verdict. */
const PRECEDENCE = ["unsafe", "error", "unknown", "safe"] as const;
const SEVERAL = "the file has several functions to verify; pick one with --entry";

/** The problem of a file that has only one. */
export function onlyProblem(problem: Problem): Problem {
  const [first, ...others] = problem.functions ?? [];
  if (others.length > 0) throw new InputError(SEVERAL);
  return first && !(first.problem instanceof InputError) ? first.problem : problem;
}

/** Refuses a result of several functions, for a format that holds one. */
export function requireOne(problem: Problem, outcome: Outcome | undefined): void {
  if (((outcome?.functions ?? problem.functions)?.length ?? 0) > 1) throw new Inexpressible(SEVERAL);
}

/** Each function of a result, or else the result itself. */
export function partsOf(problem: Problem, outcome: Outcome | undefined): readonly Omit<FunctionOutcome, "name">[] {
  return outcome?.functions ?? (outcome ? [{ problem, outcome }] : []);
}

function summed(reports: readonly Report[], deciding: Report, totalSeconds: number): StatsReport {
  const sum = (key: "rounds" | "queries" | "atoms"): number =>
    reports.reduce((total, { stats }) => total + (stats[key] ?? 0), 0);
  const sizes = deciding.verdict === "safe" && {
    atoms: sum("atoms"),
    atomsPerPredicate: reports.flatMap(({ stats }) => stats.atomsPerPredicate ?? []),
  };
  const { seconds } = deciding.stats;
  const crossCheck = reports.reduce((total, { stats }) => total + (stats.seconds?.crossCheck ?? 0), 0);
  return {
    ...deciding.stats,
    totalSeconds,
    ...(seconds && crossCheck > 0 && { seconds: { ...seconds, crossCheck } }),
    ...(seconds && { rounds: sum("rounds"), queries: sum("queries") }),
    ...sizes,
  };
}

/** One function of a file, with its own report. */
export interface FunctionPart extends Pick<FunctionProblem, "name" | "position" | "reliesOn"> {
  readonly report: Report;
  readonly isUnchanged?: boolean;
}

/** The report for a file, from those of its functions. */
export function toFileReport(parts: readonly FunctionPart[], totalSeconds: number): Report {
  const reports = parts.map(({ report }) => report);
  const [deciding] = PRECEDENCE.flatMap((verdict) => reports.filter((report) => report.verdict === verdict));
  const functions = parts.map(({ name, position, report, isUnchanged }): FunctionReport => {
    const { verdict, reason, invariants, counterexample, open, advice, conditions, crossCheck } = report;
    return {
      name,
      ...lineOf(position),
      verdict,
      reason,
      invariants,
      counterexample,
      open,
      advice,
      conditions,
      crossCheck,
      ...(isUnchanged && { unchanged: true }),
    };
  });
  const names = new Set(parts.map(({ name }) => name));
  const unverified = parts.flatMap(({ reliesOn = [] }) => reliesOn).filter((name) => !names.has(name));
  const proof = deciding.verdict === "safe" && {
    invariants: reports.flatMap(({ invariants = [] }) => invariants),
    model: reports.flatMap(({ model }) => model || []).join("\n"),
    certificate: {
      method: reports.some(({ certificate }) => certificate?.method === "rewritten")
        ? ("rewritten" as const)
        : ("plain" as const),
      clauses: reports.reduce((count, { certificate }) => count + (certificate?.clauses ?? 0), 0),
      rewritten: reports.flatMap(({ certificate }) => certificate?.rewritten ?? []),
    },
    assumptions: [
      ...new Set([
        ...reports.flatMap(({ assumptions = [] }) => assumptions),
        ...unverified.map((name) => `The proof assumes the contract of "${name}".`),
      ]),
    ],
  };
  return {
    ...deciding,
    ...proof,
    ...(deciding.verdict === "unknown" && { open: reports.flatMap(({ open = [] }) => open) }),
    functions,
    crossCheck: joinedCrossCheck(reports, deciding.verdict),
    warnings: [...new Set(reports.flatMap(({ warnings }) => warnings))],
    stats: summed(reports, deciding, totalSeconds),
  };
}
