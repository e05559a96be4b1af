import type { CrossCheck } from "@dtinv/core";
import type { Report } from "./report-types.js";

/** The first of these that some function has is the file's. */
const PRECEDENCE: readonly CrossCheck["status"][] = ["disagreed", "found", "inconclusive", "agreed"];

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The cross-check of a file, from those of its functions. A function whose verdict is not the file's counts only if it disagrees. */
export function joinedCrossCheck(reports: readonly Report[], verdict: Report["verdict"]): CrossCheck | undefined {
  const parts = reports.flatMap(({ verdict: own, crossCheck }) =>
    crossCheck && (own === verdict || crossCheck.status === "disagreed") ? crossCheck : [],
  );
  const [deciding] = PRECEDENCE.flatMap((status) => parts.filter((part) => part.status === status));
  return (
    deciding && {
      ...deciding,
      runs: parts.reduce((sum, { runs }) => sum + runs, 0),
      states: parts.reduce((sum, { states }) => sum + states, 0),
      untold: [...new Set(parts.flatMap(({ untold }) => untold))],
    }
  );
}

function finding(verdict: Report["verdict"], { status, runs, states, disagreement }: CrossCheck): string {
  switch (status) {
    case "agreed": {
      if (verdict === "unsafe") return "Cross-checked: the interpreter fails on these inputs too.";
      const invariants = states > 0 ? `, and the invariants hold at ${counted(states, "state")}` : "";
      return `Cross-checked: no failure in ${counted(runs, "run")} of the interpreter${invariants}.`;
    }
    case "disagreed":
      return verdict === "unsafe"
        ? `The interpreter found this run. dtinv has a bug, since its two readings of the file disagree: ${disagreement}. Please report it.`
        : "The cross-check has withdrawn the search's verdict. Please report this bug.";
    case "found":
      return "The interpreter found this run.";
    case "inconclusive":
      if (verdict === "unknown" && runs > 0) return `No failure in ${counted(runs, "run")} of the interpreter.`;
      return verdict === "safe" && runs > 0 ? "Not every function is cross-checked." : "Not cross-checked.";
  }
}

/** What was cross-checked, as sentences. */
export function describeCrossCheck({ verdict, crossCheck }: Pick<Report, "verdict" | "crossCheck">): string[] {
  if (!crossCheck) return [];
  const untold =
    crossCheck.untold.length > 0 ? [`The interpreter could not tell all: ${crossCheck.untold.join("; ")}.`] : [];
  return [finding(verdict, crossCheck), ...untold];
}
