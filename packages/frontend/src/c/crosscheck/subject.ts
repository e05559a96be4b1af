import type { Position } from "@dtinv/core";
import type { CFunction, TypedProgram } from "../typed/program.js";

/** What is run. */
export interface Subject {
  readonly program: TypedProgram;
  readonly entry: CFunction;
  /** Set if the entry is verified by itself, from any state that its `requires` allows. */
  readonly isByContract: boolean;
}

/** Tells one place of the source from all others. */
export function keyOfPosition({ offset, file = "" }: Position): string {
  return `${offset} ${file}`;
}
