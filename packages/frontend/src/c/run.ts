import { InputError, type Position } from "@dtinv/core";
import { type Ending, Interpreter } from "./interpret/index.js";
import type { COptions } from "./preprocess/preprocess.js";
import { readProgram } from "./read.js";

/** Options of `runC`. */
export interface RunOptions extends Omit<COptions, "entry"> {
  /** The function to call, by default `main`. The globals start with their initial values. */
  readonly entry?: string;
  /** Chooses the inputs: arguments, the results of functions without a body, and memory that was never set. */
  readonly seed?: number;
  /** The run is given up after about so many statements. */
  readonly steps?: number;
}

/** How a run ended. `undefined` is undefined behaviour that is not checked, and `excluded` a false assumption. */
export type RunEnding =
  | { readonly ending: "finished"; readonly result?: bigint }
  | { readonly ending: "failed"; readonly assertion: string; readonly position: Position }
  | { readonly ending: "excluded"; readonly position: Position }
  | { readonly ending: "undefined" | "unknown"; readonly reason: string; readonly position: Position }
  | { readonly ending: "exhausted" };

/** One run of a C program. With `leansOn`, it used an approximated value, so compiled code may behave otherwise. */
export type Run = RunEnding & { readonly leansOn?: { readonly reason: string; readonly position: Position } };

/** A few seconds' worth. */
const DEFAULT_STEPS = 10_000_000;

function describe(ending: Ending): RunEnding {
  switch (ending.kind) {
    case "finished":
      return { ending: "finished", result: ending.result };
    case "failed":
    case "refuted":
      return { ending: "failed", assertion: ending.assertion.text, position: ending.assertion.position };
    case "excluded":
      return { ending: "excluded", position: ending.position };
    case "undefined":
    case "unknown":
      return { ending: ending.kind, reason: ending.reason, position: ending.position };
    case "exhausted":
      return { ending: "exhausted" };
  }
}

/** Runs a C program once, in the interpreter that cross-checks verdicts. Throws an `InputError` for what it refuses. */
export function runC(text: string, options: RunOptions = {}): Run {
  const { entry: name = "main", seed, steps = DEFAULT_STEPS, ...reading } = options;
  const program = readProgram(text, reading);
  const entry = program.functions.find((each) => each.name === name);
  if (!entry) throw new InputError(`the file does not define ${name}`);
  const { ending, leansOn } = new Interpreter(program).run({ entry, seed, steps });
  return { ...describe(ending), leansOn };
}
