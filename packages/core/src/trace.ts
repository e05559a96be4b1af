import type { Stored } from "./compile.js";
import { bodyArity, type HornSystem, variableTerms } from "./horn.js";
import type { Term } from "./term.js";

/**
 * A recipe for taking some clauses in a row. It gives each clause's locals as terms, in which the first variables
 * are the state before the move and the rest are drawn values.
 */
export type Move = readonly { readonly clause: number; readonly locals: readonly Term[] }[];

/** A move, taken `repeat` times with the same drawn values. */
export interface Step {
  readonly move: Move;
  readonly draws: readonly Stored[];
  readonly repeat: number;
}

/** A run from a start to a query. It proves nothing until it has been replayed. */
export type Trace = readonly Step[];

/** The move that takes one clause and draws every local. */
export function plainMove(system: HornSystem, clause: number): Move {
  const { variables } = system.clauses[clause];
  return [{ clause, locals: variableTerms(variables).slice(bodyArity(system, system.clauses[clause])) }];
}
