import type {
  Candidate,
  Checker,
  CheckResult,
  Classifier,
  FeatureSet,
  HornSystem,
  Learner,
  Proposal,
  Result,
  Sample,
  Sampler,
  Simplifier,
  Solver,
  StageName,
  Term,
  Valuation,
} from "@dtinv/core";

/** The stages that a search composes. The engine uses these and nothing else. */
export interface Stages {
  readonly sampler: Sampler;
  /** Their features are pooled. */
  readonly features: readonly FeatureSet[];
  /** They take turns, each with a budget that grows. */
  readonly learners: readonly (Learner | Classifier)[];
  /** Set if all of these take bit operations. Otherwise the search treats their results as arbitrary. */
  readonly bits?: boolean;
  readonly simplify: Simplifier;
  readonly createChecker: (system: HornSystem, solver: Solver) => Checker;
  /** Called once for the search and once for the certifier, each only if it is needed. The engine closes both. */
  readonly openSolver: () => Promise<Solver>;
  /** Opens the certifier's solver in its place, for a second opinion. */
  readonly openCertifier?: () => Promise<Solver>;
}

/** What a search reports as it goes. Formulas and states are over the reduced system of the last `system` event. */
export type SearchEvent =
  | { readonly kind: "stage"; readonly stage: StageName; readonly rounds: number; readonly samples: number }
  /** The sample is live: it keeps growing. */
  | { readonly kind: "system"; readonly system: HornSystem; readonly sample: Sample }
  | {
      readonly kind: "round";
      readonly learner: string;
      readonly proposal: Proposal;
      readonly candidate: Candidate;
      readonly result: CheckResult;
    }
  /** A conjunction of `guesses` has been checked. This is over the system as given, arrays included. */
  | {
      readonly kind: "guesses";
      readonly system: HornSystem;
      /** For each predicate, the reachable states that its guesses hold on, and states near those that they are chosen to exclude. */
      readonly states: readonly (readonly Valuation[])[];
      readonly neighbours: readonly (readonly Valuation[])[];
      readonly candidate: Candidate;
      readonly result: CheckResult;
    }
  /** What to answer if the search has to be ended from outside now. It is over the system as given. */
  | { readonly kind: "provisional"; readonly result: Result };

/** Options of a search. */
export interface SearchOptions {
  /** The same seed gives the same result. 0 by default. */
  readonly seed?: number;
  /** Wall seconds. Checked between solver queries; to end a query itself, run the search in a worker. */
  readonly timeout?: number;
  /** Rejects the search with the signal's reason. */
  readonly signal?: AbortSignal;
  /** `paper` is Algorithm 1 as published: one check per sample, and no feedback from the solver. */
  readonly preset?: "default" | "paper";
  /** Guesses at the invariants, one formula per predicate. They are checked before they are used. */
  readonly hints?: Candidate;
  /** Many formulas for each predicate of a system with arrays, of which some may make a proof. They are tried before all else. */
  readonly guesses?: () => readonly (readonly Term[])[];
  /** Whether a safe outcome is to have `variants`. */
  readonly variants?: boolean;
  /** Called once, when a search has turned out to be long. If it returns `true`, the search ends as unknown. */
  readonly onLongSearch?: () => boolean;
  readonly onEvent?: (event: SearchEvent) => void;
}
