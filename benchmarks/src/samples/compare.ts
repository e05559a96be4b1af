import { InputError, type Position } from "@dtinv/core";
import { type Run, runC } from "@dtinv/frontend";
import type { Case } from "./cases.js";
import { entryOf, joinSamples } from "./sample.js";

/** What can come of a case. The last two are skipped, since gcc's code has no checksum for them. */
export const AGREEMENTS = ["agreed", "differed", "refused", "too long", "undefined"] as const;

/** How the interpreter's run of one sample compares with gcc's. */
export interface Comparison {
  readonly agreement: (typeof AGREEMENTS)[number];
  /** The file that was interpreted. Its function `result` returns the checksum. */
  readonly text: string;
  /** What went wrong, if anything. */
  readonly reason?: string;
  /** Set if the run used an approximated value, so that it could not serve as a counterexample. */
  readonly isInexact?: boolean;
}

/** Far more than a sample takes that gcc's driver lets finish. */
const STEPS = 100_000_000;

function at(position: Position | undefined): string {
  return position ? ` at ${position.line}:${position.column}` : "";
}

function describeRun(run: Run): string {
  switch (run.ending) {
    case "finished":
      return `the run gives ${run.result}`;
    case "failed":
      return `the run fails ${run.assertion}${at(run.position)}`;
    case "excluded":
      return `the run is excluded${at(run.position)}`;
    case "undefined":
    case "unknown":
      return `the run ${run.reason}${at(run.position)}`;
    case "exhausted":
      return "the run does not end";
  }
}

/** Interprets a sample. Any ending but gcc's checksum is a difference, and so is a crash. */
export function compare({ sample, expectation }: Case): Comparison {
  const result = `unsigned long long result(void) { ${entryOf(sample.seed)}(); return checksum; }`;
  const text = `${joinSamples([sample])}\n${result}\n`;
  if (expectation === "too long" || expectation === "undefined") return { agreement: expectation, text };
  try {
    // gcc's run had all the memory that it asked for, and so has a run under one of SV-COMP's properties.
    const run = runC(text, { entry: "result", steps: STEPS, property: { kind: "no-overflow" } });
    const isInexact = run.leansOn !== undefined;
    if (run.ending === "finished" && run.result === BigInt(expectation))
      return { agreement: "agreed", text, isInexact };
    const leaning = run.leansOn ? `, and ${run.leansOn.reason}${at(run.leansOn.position)}` : "";
    return {
      agreement: "differed",
      text,
      reason: `${describeRun(run)}${leaning}; gcc gives ${expectation}`,
      isInexact,
    };
  } catch (error) {
    if (error instanceof InputError) return { agreement: "refused", text, reason: error.message + at(error.position) };
    return { agreement: "differed", text, reason: error instanceof Error ? error.stack : String(error) };
  }
}
