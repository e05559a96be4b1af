import { type Assertion, EVERY_CHECK, type Position } from "@dtinv/core";
import type { AssertionReport, Line, Place } from "./report-types.js";

/** A position without its offset. */
export function placeOf({ line, column, file }: Position): Place {
  return file === undefined ? { line, column } : { line, column, file };
}

/** What two positions share if they are one place, also where two files have each read it. */
export function keyOfPlace({ offset, file = "" }: Position): string {
  return `${offset} ${file}`;
}

/** The line of a position, with its file if that is not the verified one. */
export function lineOf(position: Position | undefined): Line {
  return position?.file === undefined ? { line: position?.line ?? 0 } : { line: position.line, file: position.file };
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
