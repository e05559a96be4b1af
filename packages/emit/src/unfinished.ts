import type { Language } from "@dtinv/core";
import type { Report } from "./report-types.js";

/** A report with nothing but a verdict and its reason, for a run that gave none of its own. */
export function bareReport(file: string, verdict: "unknown" | "error", reason: string): Report {
  return { schemaVersion: 1, file, verdict, reason, warnings: [], stats: { totalSeconds: 0 } };
}

/** What a Horn or a SyGuS solver prints when it has no verdict. */
export function noAnswer(language: Language | undefined): string {
  return language === "sygus" ? "fail\n" : "unknown\n";
}
