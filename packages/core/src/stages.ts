import type { State, Valuation } from "./evaluate.js";
import type { Candidate, HornSystem } from "./horn.js";
import { Interruption, type Meter } from "./meter.js";
import type { Random } from "./random.js";
import type { Point, Sample } from "./sample.js";
import type { Table } from "./table.js";
import type { Term } from "./term.js";
import type { Trace } from "./trace.js";
import type { Vocabulary } from "./vocabulary.js";

/** One question to an SMT solver: can these formulas all hold? */
export interface Query {
  /** A formula that the solver may keep between queries. */
  readonly background?: Term;
  readonly formulas: readonly Term[];
  /** Further formulas, of which an `unsat` answer names those it needed. */
  readonly tracked?: readonly Term[];
  /** The terms whose values a `sat` answer gives. */
  readonly wanted?: readonly Term[];
  /** The most work that the query may take, in the solver's own steps. */
  readonly budget?: number;
}

/** A solver's answer. `core` holds indices into `Query.tracked`. */
export type Answer = (
  | { readonly status: "sat"; readonly values: State }
  | { readonly status: "unsat"; readonly core: readonly number[] }
  | { readonly status: "unknown" }
) & {
  /** What the answer cost, in the units of a `Meter`. */
  readonly work?: number;
};

/** Thrown by a solver that cannot go on, as when its memory runs out. The verdict is then unknown. */
export class SolverAbort extends Interruption {
  override readonly name = "SolverAbort";
}

/** An SMT solver for integers and Booleans. */
export interface Solver {
  /** Set if it also takes arrays and quantifiers. No value of an array is ever wanted. */
  readonly arrays?: boolean;
  /** Set if it also takes bit operations. */
  readonly bits?: boolean;
  check(query: Query): Answer;
  /** Frees its memory. It answers nothing afterwards. */
  close(): void;
}

/** A clause that a candidate fails, and the states on which it does. */
export interface Refutation {
  readonly status: "refuted";
  readonly clause: number;
  /** The values of the clause's variables. */
  readonly values: State;
  /** The body's state, which satisfies the candidate. Absent for a start. */
  readonly before?: State;
  /** The head's state, which does not. Absent for a query. */
  readonly after?: State;
  /** In a system of rows, or for a body of several predicates, the state of each of the body's predicates. `before` is the first. */
  readonly premises?: readonly State[];
  /** Set if the states hold arrays: the same states, with the arrays in place of zeros. */
  readonly contents?: {
    readonly before?: Valuation;
    readonly after?: Valuation;
    readonly premises?: readonly Valuation[];
  };
}

/** A clause on which the solver gave up. `goal` is the conjunct of the head's formula, if it was only one. */
export interface Undecided {
  readonly status: "undecided";
  readonly clause: number;
  readonly goal?: Term;
}

/** What a check finds. */
export type CheckResult = { readonly status: "valid" } | Refutation | Undecided;

/** Options of one check. */
export interface CheckOptions {
  /** The clauses to check, by index and in this order. By default all, queries first. */
  readonly clauses?: readonly number[];
  /** A factor on the solver's budget. */
  readonly effort?: number;
  /** Set if only a proof is of use. A checker may then leave undecided what would take long to refute. */
  readonly proofOnly?: boolean;
}

/** Judges candidates for one system. */
export interface Checker {
  /** Set if it also takes arrays, quantifiers, bodies of several predicates and bit operations. */
  readonly arrays?: boolean;
  check(candidate: Candidate, options?: CheckOptions): CheckResult;
  /** The conjuncts of a valid candidate that its proof uses, by unsat cores. */
  needed(candidate: Candidate): Candidate;
}

/** What a sampler works on. */
export interface SamplingTask {
  readonly system: HornSystem;
  readonly vocabulary: Vocabulary;
  readonly sample: Sample;
  readonly random: Random;
  readonly meter: Meter;
}

/** A sampler at work on one system. */
export interface Sampling {
  /** Adds states to the sample; each call tries harder. Returns a failing run that passes no predicate, if it meets one. */
  grow(solver?: Solver): Trace | undefined;
  /** Runs on from a point that a solver supplied, to find out whether it is bad. */
  follow?(point: Point): void;
}

/** A state of a predicate that may hold arrays. */
export interface Snapshot {
  readonly predicate: number;
  readonly state: Valuation;
}

/** A sampler at work on a system with arrays. */
export interface ArraySampling {
  /** The reachable states that it has kept. */
  readonly reached: readonly Snapshot[];
  /** Runs the system; each call tries harder. Returns a failing run if it meets one. */
  grow(): Trace | undefined;
  /** Whether a run from a state is found to fail. */
  fails(from: Snapshot): boolean;
  /** The states of one run that is worth showing to a person, in order. */
  example?(): readonly Snapshot[];
}

/** Finds good and bad states. */
export interface Sampler {
  readonly name: string;
  /** Set if it takes bit operations. If any plug-in does not, the search treats their results as arbitrary. */
  readonly bits?: boolean;
  /** Set if it takes clauses with several predicates in their bodies. */
  readonly joins?: boolean;
  start(task: SamplingTask): Sampling;
  /** Runs a system that has arrays. A sampler without this is given scalar systems that stand for it. */
  startOnArrays?(task: Omit<SamplingTask, "sample">): ArraySampling;
}

/** What a feature set may look at, for one predicate. */
export interface FeatureContext {
  /** A term for each integer parameter. */
  readonly variables: readonly Term[];
  /** The comparisons of the program's guards and assertions, over the predicate's parameters. */
  readonly guards: readonly Term[];
  /** Quantities that the program's steps and assertions suggest a bound on, such as `total - 255 * count`. */
  readonly slopes?: readonly Term[];
  /** Formulas which say that a variable is a multiple of what each step adds to it, such as `i % step == 0`. */
  readonly multiples?: readonly Term[];
  /** The program's constants, ascending and not negative. */
  readonly constants: readonly bigint[];
  /** The constants that the program divides by. */
  readonly moduli: readonly bigint[];
  /** The highest degree of a polynomial in the program. */
  readonly degree: number;
  /** Whether the program has bit operations on two variables, or shifts by one. */
  readonly bits?: boolean;
  /** Whether the program has one loop inside another, whose counts multiply. */
  readonly nests?: boolean;
  readonly good: readonly State[];
  /** Pairs of states one iteration apart. */
  readonly iterations: readonly (readonly [State, State])[];
  /** States from runs with the program's limits on its inputs lifted. They are varied, but perhaps not reachable. */
  relaxed(): readonly State[];
  /** 0 at first, and higher each time that the search starts again. */
  readonly level: number;
}

/** Suggests the quantities that an invariant may compare with constants. */
export interface FeatureSet {
  readonly name: string;
  /** As for a `Sampler`. */
  readonly bits?: boolean;
  /** Set if its terms are only a start, so that a learner may add features of its own. */
  readonly open?: boolean;
  terms(context: FeatureContext): readonly Term[];
}

/** A test that picks some of a table's rows. */
export interface Segment {
  readonly test: Term;
  /** How much less likely than the best it is to be part of an invariant, in the units of a fact's cost. */
  readonly cost: number;
}

/** What is known of a predicate whose states are rows: the scalars of a state, an index, and the cells at that index. */
export interface RowTable {
  /** The parameter that is the row's index, or the last of two. Those before it stay the same while the loop runs. */
  readonly index: number;
  /** The parameters that are cells at the row's index. A fact that mentions none belongs to another predicate. */
  readonly cells: readonly number[];
  /** Ranges of the index, such as `0 <= k < i`, cheapest first. They overlap. */
  readonly ranges: readonly Segment[];
  /** Tests that may narrow a range, cheapest first. */
  readonly guards: readonly Segment[];
}

/** What a learner works on. The sample grows between its proposals. */
export interface LearningTask extends SamplingTask {
  /** The features of a predicate: integer terms, and formulas that count as 0 or 1. Simpler ones come first. */
  features(predicate: number): readonly Term[];
  /** Whether the learner may add features of its own. It is set if one of the feature sets is open. */
  readonly openFeatures?: boolean;
  /** Given only to a learner that declares `rows`: for each predicate, its table if its states are rows. */
  readonly rows?: readonly (RowTable | undefined)[];
  /** Facts that are already proved. They are added to each proposal. */
  readonly facts: Candidate;
  readonly solver: Solver;
  /** 0 at first, and higher each time that the search starts again with a larger budget. */
  readonly level: number;
}

/** A learned tree, for display. */
export interface TreeView {
  readonly good: number;
  readonly bad: number;
  /** What the node requires of its states: `false` for a bad leaf. */
  readonly facts: Term;
  readonly split?: { readonly test: Term; readonly whenTrue: TreeView; readonly whenFalse: TreeView };
}

/** A learner's next candidate. */
export interface Proposal {
  readonly candidate: Candidate;
  /** The tree behind each formula, if there is one. */
  trees?(): readonly (TreeView | undefined)[];
}

/** A learner at work on one system. */
export interface Learning {
  /** The next candidate, given why the last one failed; nothing to give up. */
  propose(failure?: Refutation | Undecided): Proposal | undefined;
  /** Conjunctions that may be invariant even though they do not prove the assertions. */
  guesses?(): Candidate;
}

/** Learns formulas for all predicates together, and may keep state between rounds. */
export interface Learner {
  readonly name: string;
  /** As for a `Sampler`. */
  readonly bits?: boolean;
  /** Set if it takes `LearningTask.rows` and `Sample.implications`. Any other learner gets one row for each step. */
  readonly rows?: boolean;
  /** Set if it takes `Sample.implications`, which clauses with several predicates in their bodies give. `rows` says so too. */
  readonly joins?: boolean;
  /** When it is not the first of several learners: its budget on a system, as a share of the first one's. With 0 it sits out. */
  share?(system: HornSystem): number;
  start(task: LearningTask): Learning;
}

/** The simpler kind of learner: it separates the good rows of one table from the bad. */
export interface Classifier {
  readonly name: string;
  /** As for a `Sampler`. */
  readonly bits?: boolean;
  /** A formula that is true on the good rows and false on the bad, or the tree for one; nothing to give up. */
  learn(table: Table, tools: { readonly random: Random; readonly meter: Meter }): Term | TreeView | undefined;
}

/** Rewrites a formula as a shorter equivalent one. */
export type Simplifier = (formula: Term) => Term;
