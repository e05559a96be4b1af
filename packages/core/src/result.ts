import type { Counterexample } from "./counterexample.js";
import type { Candidate } from "./horn.js";
import type { Problem } from "./program.js";
import type { CrossCheck } from "./reading.js";
import type { TreeView } from "./stages.js";
import type { Term } from "./term.js";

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
export type Outcome = Verdict & { readonly functions?: readonly FunctionOutcome[]; readonly crossCheck?: CrossCheck };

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
