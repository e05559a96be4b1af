import { InputError, type Position } from "@dtinv/core";
import type { Depth } from "../../../limits.js";
import type { Name } from "../../parse/acsl/index.js";
import type { Definition, LogicVariable, State, Term } from "../../typed/logic.js";
import type { Machine } from "../../typed/machine.js";
import type { Names, States } from "../../typed/names.js";
import type { CFunction } from "../../typed/program.js";
import type { Variable } from "../../typed/types.js";

/** What annotations can name of a function. */
export type Signature = Pick<CFunction, "name" | "parameters" | "result" | "entry" | "exit">;

/** The predicates and the logic functions of a file. */
export interface Vocabulary {
  defines(name: string): boolean;
  /** The definition that a use stands for, with the arguments as it takes them. */
  resolve(name: Name, args: readonly Term[]): { definition: Definition; args: Term[] };
}

/** What all the formulas of a file share. */
export interface Shared {
  readonly machine: Machine;
  readonly vocabulary: Vocabulary;
  readonly depth: Depth;
}

/** What names and labels mean at one place of a formula. */
export interface Context extends Shared {
  readonly names: Names;
  /** The names that hide C's: bound variables, and a contract's parameters, of which the function may lack one. */
  readonly inner: ReadonlyMap<string, Variable | LogicVariable | undefined>;
  /** Asked for a name that means nothing else. */
  readonly others?: (name: string) => Variable | LogicVariable | undefined;
  readonly stateAt: (label: string) => State | undefined;
  /** Absent outside the body of a function. */
  readonly isDeclaredAfter?: States["isDeclaredAfter"];
  /** The state that is being read. */
  readonly state: State;
  readonly owner?: Signature;
  /** Set in a contract, where a parameter always has its value at the entry, and where `\result` can be named. */
  readonly isContract?: boolean;
  /**
   * Set for a formula that may be written in C. Where a truth value meets a number, C makes a number of the one, and ACSL
   * makes a truth value of the other.
   */
  readonly mayBeC?: boolean;
}

/** A context with some more bound variables. */
export function binding(context: Context, variables: readonly LogicVariable[]): Context {
  const inner = new Map(context.inner);
  for (const variable of variables) inner.set(variable.name, variable);
  return { ...context, inner };
}

/** The meanings of some labels. */
export function labelled(states: Readonly<Record<string, State>>): Context["stateAt"] {
  const byLabel = new Map(Object.entries(states));
  return (label) => byLabel.get(label);
}

export function stateOf({ stateAt }: Context, { text, position }: Name): State {
  return stateAt(text) ?? fail(`the label ${text} is not supported here`, position);
}

export function fail(message: string, position: Position): never {
  throw new InputError(message, position);
}
