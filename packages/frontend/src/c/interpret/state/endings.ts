import type { Assertion, Check, Position } from "@dtinv/core";

/** How a run ends. Each `reason` completes "the run ...". */
export type Ending =
  /** `result` is the entry's, if that is an integer. `exit` is the function that ended the program before that. */
  | { readonly kind: "finished"; readonly result?: bigint; readonly exit?: string }
  | { readonly kind: "failed"; readonly assertion: Assertion }
  /** A loop invariant of the user's is false. */
  | { readonly kind: "refuted"; readonly assertion: Assertion }
  /** An assumption, a `requires` of the entry, or an `ensures` of a function without a body, does not hold. */
  | { readonly kind: "excluded"; readonly position: Position }
  /** A run-time error that is not checked, or other undefined behaviour. */
  | { readonly kind: "undefined"; readonly reason: string; readonly position: Position; readonly check?: Check }
  /** The interpreter cannot tell how the run goes on. */
  | { readonly kind: "unknown"; readonly reason: string; readonly position: Position }
  /** The steps are used up. */
  | { readonly kind: "exhausted" };

/** Carries an ending out of the interpreter. It is no `Error`, whose stack would cost more than many a run. */
export class Stop {
  constructor(readonly ending: Ending) {}
}

/** The ending that something thrown stands for. Anything else is thrown again. */
export function endingOf(thrown: unknown, position: Position): Ending {
  if (thrown instanceof Stop) return thrown.ending;
  // Expressions and formulas are evaluated on JavaScript's stack, and each engine has its own words for that being full.
  const isStackFull = thrown instanceof Error && /call stack|too much recursion/i.test(thrown.message);
  if (isStackFull) return { kind: "unknown", reason: "meets something that is nested too deeply", position };
  throw thrown;
}

/** The first approximation that a run has depended on. */
export interface Leaning {
  readonly reason: string;
  readonly position: Position;
}

/** For each run-time error, what its absence claims, and what a run does that meets it. */
export const ERRORS: Readonly<Record<Check, { readonly claim: string; readonly reason: string }>> = {
  overflow: { claim: "no signed overflow", reason: "overflows a signed integer" },
  division: { claim: "no division by zero", reason: "divides by zero" },
  shift: { claim: "no invalid shift", reason: "shifts by an invalid distance" },
  bounds: { claim: "no index out of bounds", reason: "indexes outside an array" },
  null: { claim: "no null pointer is followed", reason: "follows a null pointer" },
  lifetime: { claim: "each object that is used exists", reason: "uses an object that no longer exists" },
};
