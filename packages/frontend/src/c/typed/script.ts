// The inputs of one run, in terms of the typed program. The lowering writes them for a counterexample, and the
// interpreter follows them.
import type { Position } from "@dtinv/core";
import type { Variable } from "./types.js";

/** Tells the objects of one declaration, one allocating call or one block from outside from all others. */
export type ObjectKey = string;

/** An integer, the bits of a floating-point number, or a pointer, as it lies in a new object. */
export interface Cell {
  /** In bytes. In memory from outside it may be negative. */
  readonly offset: bigint;
  /** Its width. A bit-field starts `shift` bits into its first byte. */
  readonly bits: number;
  readonly shift?: number;
  /** A pointer leads into a variable that exists for the whole run, or into memory from outside. A null pointer is 0. */
  readonly value: bigint | { readonly object: ObjectKey; readonly offset: bigint };
}

export interface Script {
  /** By the `keyOfCall` of a `choose`, the values that it gives in turn. A pointer is 0 for null and 1 for new memory. */
  readonly values: ReadonlyMap<string, readonly bigint[]>;
  /** By key, the first contents of each object in turn. What is not listed is zero. */
  readonly contents: ReadonlyMap<ObjectKey, readonly (readonly Cell[])[]>;
}

/** The key of a call in the user's code: for the values that it chooses, and for the objects that it allocates or returns. */
export function keyOfCall({ file = "", offset }: Position): string {
  return `call ${offset} ${file}`;
}

/** The key of a local, a parameter or a global. */
export function keyOfVariable({ position, name }: Pick<Variable, "position" | "name">): ObjectKey {
  return `variable ${name} ${position.offset} ${position.file ?? ""}`;
}

/** The key of a block from outside, which the pointers of a function that is verified by itself may lead into. */
export function keyOfOutside(number: number): ObjectKey {
  return `outside ${number}`;
}
