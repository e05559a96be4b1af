import type { Candidate, Condition, State, TreeView, Variable } from "@dtinv/core";
import type { Report } from "@dtinv/emit";
import type { Session } from "./session.js";

/** What the page asks of a worker. `solver` is the URL of the folder with Z3's files. */
export interface Request {
  readonly task: "parse" | "verify" | "check" | "sample";
  readonly session: Session;
  readonly solver: string;
}

/** The labelled states of one predicate. States are rows of `values`; a variable that is not `known` is 0 in each. */
export interface Loop {
  readonly title: string;
  readonly variables: readonly Variable[];
  /** The variables that the search kept. The others cannot affect an assertion. */
  readonly known: readonly number[];
  readonly values: Float64Array;
  /** 1 for good. */
  readonly labels: Uint8Array;
  /** What a reader has to know about the states. */
  readonly remark?: string;
}

/** A state that the solver supplied. */
export interface Marked {
  readonly predicate: number;
  readonly state: State;
}

/** One candidate and its fate. */
export interface Round {
  readonly number: number;
  readonly learner: string;
  readonly candidate: Candidate;
  readonly trees: readonly (TreeView | undefined)[];
  readonly status: "valid" | "refuted" | "undecided";
  readonly condition?: Condition;
  readonly before?: Marked;
  readonly after?: Marked;
}

/** A cell of an array, as it is drawn. */
export interface DrawnCell {
  readonly index: string;
  readonly value: string;
  /** The index variables that point at it. */
  readonly pointers: readonly string[];
  /** Which of its frame's `segments` it is in. */
  readonly segments: readonly number[];
  /** Set if it lies outside the array, and is there only because a variable points at it. */
  readonly isOutside: boolean;
}

/** One state of a run, with its arrays. */
export interface Frame {
  readonly predicate: number;
  readonly line: number;
  readonly caption: string;
  /** The parts of the invariant that speak of a range of cells. */
  readonly segments: readonly string[];
  readonly strips: readonly { readonly name: string; readonly cells: readonly DrawnCell[] }[];
}

/** Everything that the views show of one run. Formulas are over `loops`: the input's predicates, or their rows. */
export interface Run {
  readonly report: Report;
  readonly loops: readonly Loop[];
  readonly rounds: readonly Round[];
  /** For a program with arrays: the failing run, or one that illustrates the invariant. */
  readonly frames?: readonly Frame[];
  /** What the run ended with: the invariants, the proved facts, or the user's own formulas with what refutes them. */
  readonly final?: Pick<Round, "candidate" | "trees" | "before" | "after">;
  /** By format: the text, or why there is none. */
  readonly files: Readonly<
    Record<string, { readonly extension: string; readonly text?: string; readonly refusal?: string }>
  >;
}

/** What a task ends in. */
export interface Done {
  readonly run: Run;
  /** Whether the worker must not be used again. */
  readonly spent?: boolean;
}

/** What a worker sends. */
export type Reply =
  | { readonly kind: "progress"; readonly text: string; readonly fraction?: number }
  /** Z3 has loaded, so the time limit starts. */
  | { readonly kind: "started" }
  | { readonly kind: "provisional"; readonly report: Report }
  | ({ readonly kind: "done" } & Done);

/** A run that has only a report. */
export function bareRun(report: Report): Run {
  return { report, loops: [], rounds: [], files: {} };
}
