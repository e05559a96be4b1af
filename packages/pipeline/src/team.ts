import type { FunctionPart, Report } from "@dtinv/emit";

/**
 * Shares the functions of one file among several calls of `verify`, each in a thread of its own. A call's own report then
 * has verdicts only on the functions that it took, and `toFileReport` makes the whole from what `onReport` is given.
 */
export interface Team {
  /** Gets the file's functions, each with the report that stands until it has had its turn. */
  onFunctions(parts: readonly FunctionPart[]): void;
  /** Gives 0, then 1, and so on, each to only one call. */
  take(): number;
  /** How many calls are at work. */
  size(): number;
  /** Gets the latest report of a function that this call has taken, at least once for each. */
  onReport(index: number, report: Report): void;
}

/** The team of a call that is by itself. */
export function alone(): Team {
  let next = 0;
  return { onFunctions: () => undefined, take: () => next++, size: () => 1, onReport: () => undefined };
}
