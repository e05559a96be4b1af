import type { State, Valuation } from "./evaluate.js";
import type { Candidate } from "./horn.js";
import type { Problem } from "./program.js";
import type { Assertion, ChoiceSite, Position } from "./source.js";
import type { TreeView } from "./stages.js";
import type { Term } from "./term.js";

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

/** The way that a run goes at a test. */
export interface Decision {
  readonly position: Position;
  readonly taken: boolean;
}

/** Arbitrary values that a run takes in this order, `repeat` times over. */
export interface ChoiceBlock {
  readonly choices: readonly {
    readonly site: ChoiceSite;
    readonly value: bigint;
    /** Set for an array, whose `value` is 0: the index and the value of each cell that the run reads before it writes it. */
    readonly cells?: readonly (readonly [bigint, bigint])[];
  }[];
  readonly repeat: number;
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
  /** The query clause that it ends in. */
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
}

/** The stages that time is charged to. */
export type StageName =
  "reduce" | "sample" | "features" | "learn" | "check" | "unroll" | "simplify" | "replay" | "load";

/** What a search did. */
export interface Statistics {
  /** Wall seconds by stage. */
  readonly seconds: Readonly<Record<StageName, number>>;
  readonly samples: { readonly good: number; readonly bad: number; readonly unlabelled: number };
  /** The most features that one predicate had. */
  readonly features: number;
  /** Candidates proposed. */
  readonly rounds: number;
  readonly queries: number;
  /** The learner whose candidate was the last. */
  readonly learner?: string;
}

/** How the certifier proved some invariants. */
export interface Certificate {
  /** The clauses that the solver decided only after rewriting. It proved all the others as they stand. */
  readonly rewritten: readonly number[];
}

/** The outcome for one function of a file. */
export interface FunctionOutcome {
  readonly name: string;
  readonly problem: Problem;
  readonly outcome: Outcome;
}

/** What a search ends in. For a file that is verified by contracts, it is that of the function that decides the verdict. */
export type Outcome = Verdict & { readonly functions?: readonly FunctionOutcome[] };

/** A verdict with what supports it. Formulas are over the predicates of the system as it was given. */
type Verdict =
  | {
      readonly verdict: "safe";
      readonly invariants: Candidate;
      readonly trees: readonly (TreeView | undefined)[];
      /** Every outcome of dtinv's own has one. */
      readonly certificate?: Certificate;
      /** If they were asked for, for each predicate a term that shows that its loop ends, where one was proved. */
      readonly variants?: readonly (Term | undefined)[];
    }
  | { readonly verdict: "unsafe"; readonly counterexample: Counterexample }
  | {
      readonly verdict: "unknown";
      readonly reason: string;
      /** Inductive formulas that are too weak for the open assertions. */
      readonly facts: Candidate;
      /** The query clauses that are not proved. */
      readonly open: readonly number[];
    };

/** An outcome with its statistics. */
export type Result = Outcome & {
  readonly statistics: Statistics;
  /** Set if the solver broke down. Its module may be corrupt, so later work needs a new one. */
  readonly solverAborted?: true;
};
