// A second reading of an input: something that runs the input itself, and shares nothing with its Horn system.
import type { Assertion, ChoiceSite, Position } from "./source.js";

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
    /** Set for a floating-point number, whose `value` is its bits: the number as C writes it. */
    readonly text?: string;
    /** Set for an array, whose `value` is 0: the index and the value of each cell that the run reads before it writes it. */
    readonly cells?: readonly (readonly [bigint, bigint])[];
  }[];
  readonly repeat: number;
}

/** The cells of an array, by ascending index. An index has one number for each dimension. */
export interface SourceArray {
  readonly cells: readonly { readonly index: readonly string[]; readonly value: string }[];
  /** How many more there are between the first and the last of these. */
  readonly omitted: number;
}

/** What the source can name at some place, with each value as the source would write it. */
export type SourceValues = ReadonlyMap<string, string | SourceArray>;

/** An arrival at the head of a loop. */
export interface SourceState {
  /** It is the run's so-manyth. */
  readonly step: number;
  readonly position: Position;
  readonly values: SourceValues;
  /** The tests on the way from the state before. */
  readonly branches: readonly Decision[];
}

/** One call of a recursive function. */
export interface SourceCall {
  /** How many such calls it is inside. */
  readonly depth: number;
  readonly name: string;
  readonly position: Position;
  readonly arguments: SourceValues;
  /** Its `\result`, and what it has changed. Absent for a call in which the run fails. */
  readonly results?: SourceValues;
  /** Set if an earlier call is the same, and has the calls below it. */
  readonly repeated?: true;
  /** How many calls are left out before this one. */
  readonly omitted?: number;
}

/** An address at the entry of a function: so many bytes into one of the `blocks`, or into a variable. */
export interface EntryAddress {
  readonly base: number | string;
  readonly offset: bigint;
}

/** The state in which a run enters a function that is verified by itself. */
export interface EntryState {
  readonly name: string;
  readonly returnsInteger: boolean;
  readonly parameters: readonly { readonly name: string; readonly type: string }[];
  /** The memory that its pointers lead into: the first offset of each block, and the one past its last. */
  readonly blocks: readonly (readonly [bigint, bigint])[];
  /** Each scalar that the run reads. A floating-point number is its bits, and a bit-field starts `shift` bits in. */
  readonly cells: readonly {
    readonly name: string;
    readonly address: EntryAddress;
    readonly bits: number;
    readonly shift?: number;
    /** Set for an integer, which can be printed as that type. */
    readonly type?: string;
    readonly value: bigint | EntryAddress;
  }[];
}

/** A failing run, in the source's own terms. */
export interface SourceRun {
  readonly assertion: Assertion;
  /** Its arbitrary values, for a person. */
  readonly inputs: readonly { readonly name: string; readonly position: Position; readonly value: string }[];
  /** The same for a harness, but for those that `entry` has. */
  readonly choices: readonly ChoiceBlock[];
  readonly entry?: EntryState;
  /** Set if no harness can supply some value. It completes "the run ...". */
  readonly obstacle?: string;
  /** One for each arrival at a loop's head, and one for the failure. */
  readonly steps: number;
  /** The first and the last. */
  readonly states: readonly SourceState[];
  /** The tests between the last state and the failure. */
  readonly branches: readonly Decision[];
  /** The values at the failure. */
  readonly values: SourceValues;
  /** Set if a function calls itself: the first and the last calls, each before those that it makes. */
  readonly calls?: readonly SourceCall[];
}

/** What some runs have shown. */
export interface Evidence {
  /** A run that fails, and leans on nothing that is approximated. */
  readonly failure?: SourceRun;
  /** How else a run contradicts what was claimed, as a clause of a sentence. */
  readonly contradiction?: string;
  /** How many runs have shown something. */
  readonly runs: number;
  /** At how many states an invariant was evaluated. */
  readonly states: number;
  /** What could not be told, each as a clause of a sentence. */
  readonly untold: readonly string[];
}

/** Asks for runs on inputs that are drawn. */
export interface Exploration {
  readonly seed: number;
  /** Each round has runs of its own. */
  readonly round: number;
  /** A budget of work, in units of about a microsecond. */
  readonly budget: number;
  /** Asked between runs, so that a time limit can cut in. */
  readonly mayContinue: () => boolean;
  /** Set to test a proof: for each predicate, the conjuncts of its invariant as they are printed. */
  readonly invariants?: readonly (readonly string[])[];
}

/** How a verdict has fared with the second reading. */
export interface CrossCheck extends Pick<Evidence, "runs" | "states" | "untold"> {
  /**
   * `agreed`: its runs bear out the search's verdict. `disagreed`: they contradict it, so dtinv has a bug.
   * `found`: the search had no verdict, and a run fails. `inconclusive`: they show nothing either way.
   */
  readonly status: "agreed" | "disagreed" | "found" | "inconclusive";
  /** For a disagreement, what it is, as a clause of a sentence. */
  readonly disagreement?: string;
}
