import { type Assertion, EVERY_CHECK, type Position } from "@dtinv/core";
import type { AssertionReport, Place } from "./report-types.js";

/** A position without its offset. */
export function placeOf({ line, column, file }: Position): Place {
  return file === undefined ? { line, column } : { line, column, file };
}

/** An assertion for a report. A query of a Horn file may have none. */
export function assertionReport(assertion: Assertion | undefined): AssertionReport {
  const check = EVERY_CHECK.find((kind) => kind === assertion?.kind);
  return assertion
    ? {
        ...placeOf(assertion.position),
        text: assertion.text,
        ...(check && { check }),
        ...(assertion.name && { name: assertion.name }),
      }
    : { line: 0, column: 0, text: "" };
}
