import type { Position } from "@dtinv/core";
import type { State } from "./logic.js";
import type { CType, IntegerType, Variable } from "./types.js";

/** What an identifier can stand for in an annotation. */
export type Named =
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "enumerator"; readonly value: bigint; readonly type: IntegerType }
  | { readonly kind: "typedef"; readonly type: CType }
  | { readonly kind: "function" };

/** The C names at one place of a file. It stays as it is when later declarations are read. */
export interface Names {
  lookup(name: string): Named | undefined;
  tag(keyword: "struct" | "union" | "enum", name: string): CType | undefined;
  /** The type that some keywords name, such as `unsigned long`. */
  typeOfKeywords(words: readonly string[], position: Position): CType;
}

/** The states that an annotation in a function's body can name, beside `Here`. */
export interface States {
  /** For `Pre`, `LoopEntry`, `LoopCurrent` or an earlier label of C's. Asking for one makes the body `mark` it. */
  stateAt(label: string): State | undefined;
  /** Whether a local is declared only after the place of one of those states. */
  isDeclaredAfter(variable: Variable, state: State): boolean;
}
