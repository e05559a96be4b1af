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
  /** The earlier steps, by index, whose states the body of the first clause takes. By default, the step before. */
  readonly premises?: readonly number[];
}

/** A run from a start to a query. It proves nothing until it has been replayed. */
export type Trace = readonly Step[];

/** The move that takes one clause and draws every local. */
export function plainMove(system: HornSystem, clause: number): Move {
  const { variables } = system.clauses[clause];
  return [{ clause, locals: variableTerms(variables).slice(bodyArity(system, system.clauses[clause])) }];
}

/** How a state comes about: by a step, from the states that its premises derive. Parts may be shared. */
export interface Derivation {
  readonly step: Step;
  readonly premises: readonly Derivation[];
}

/** A derivation as a list, in which each shared part stands once. It may be deeper than any stack. */
export function traceOf(root: Derivation): Trace {
  const numbers = new Map<Derivation, number>();
  const steps: Step[] = [];
  const pending = [root];
  for (let next = pending.at(-1); next; next = pending.at(-1)) {
    const missing = next.premises.find((premise) => !numbers.has(premise));
    if (missing) {
      pending.push(missing);
      continue;
    }
    pending.pop();
    numbers.set(next, steps.length);
    steps.push({ ...next.step, premises: next.premises.map((premise) => numbers.get(premise) as number) });
  }
  return steps;
}
