import type { State, Valuation } from "./evaluate.js";
import type { ChoiceBlock, Decision, SourceRun } from "./reading.js";
import type { Assertion } from "./source.js";

/** A state that a failing run passes. */
export interface Visit {
  /** How many steps lead to it. */
  readonly step: number;
  readonly predicate: number;
  readonly state: State;
  /** Set if the state holds arrays: the same state, with the arrays in place of zeros. */
  readonly contents?: Valuation;
  /** The tests of the source on the way from the state before. */
  readonly branches: readonly Decision[];
}

/** One use of a clause in a derivation. */
export interface Inference {
  readonly clause: number;
  /** The earlier inferences, by index, that give the states of its body. */
  readonly premises: readonly number[];
  /** The state of its head. A query has none. */
  readonly state: Valuation;
}

/** A failing run that has been replayed exactly. */
export interface Counterexample {
  /** The query clause that it ends in. It is -1, and there are no `visits`, if the second reading found the run by itself. */
  readonly clause: number;
  readonly assertion?: Assertion;
  /** The number of clauses that it takes. */
  readonly steps: number;
  /** The first and the last states. */
  readonly visits: readonly Visit[];
  /** The tests between the last state and the failure. */
  readonly branches: readonly Decision[];
  readonly choices: readonly ChoiceBlock[];
  /** Set if the run makes more choices than are listed. */
  readonly omittedChoices?: number;
  /** Set for a system with recursion, in place of `visits`: each fact that the failure rests on, once. The query is last. */
  readonly derivation?: readonly Inference[];
  /** Set if the second reading has made the run too. Reports and harnesses are then written from this. */
  readonly run?: SourceRun;
}
