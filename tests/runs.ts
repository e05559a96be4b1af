// What the interpreter's tests share.
import { EVERY_CHECK } from "@dtinv/core";
import { Interpreter, type Outcome, type RunOptions } from "../packages/frontend/src/c/interpret/index.js";
import type { COptions } from "../packages/frontend/src/c/preprocess/preprocess.js";
import { readProgram } from "../packages/frontend/src/c/read.js";
import type { CFunction } from "../packages/frontend/src/c/typed/program.js";

export const CHECKED: COptions = { checks: EVERY_CHECK };

type Options = COptions & Partial<Omit<RunOptions, "entry">>;

/** Runs the last function of a text, once for each seed below `count`. One that is not `main` is verified by itself. */
export function runsOf(text: string, count: number, options: Options = {}): Outcome[] {
  const program = readProgram(text, options);
  const entry = program.functions.at(-1) as CFunction;
  const interpreter = new Interpreter(program);
  const isByContract = entry.name !== "main";
  return Array.from({ length: count }, (_, seed) =>
    interpreter.run({ isByContract, steps: 20_000, ...options, entry, seed }),
  );
}

/** How a run ended, in a few words. */
export function summaryOf({ ending, leansOn, undecided }: Outcome): string {
  const caveats = `${leansOn ? ", inexact" : ""}${undecided.length > 0 ? ", undecided" : ""}`;
  switch (ending.kind) {
    case "finished":
      return `${ending.exit ?? ending.result ?? "finished"}${caveats}`;
    case "failed":
    case "refuted":
      return `${ending.kind}: ${ending.assertion.text}${caveats}`;
    case "undefined":
    case "unknown":
      return `${ending.kind}: ${ending.reason}`;
    case "excluded":
    case "exhausted":
      return ending.kind;
  }
}

export function resultOf(text: string, options?: Options): string {
  return summaryOf(runsOf(text, 1, options)[0]);
}

/** The different ways in which some runs end. */
export function resultsOf(text: string, options?: Options, count = 100): string[] {
  return [...new Set(runsOf(text, count, options).map(summaryOf))].sort();
}
