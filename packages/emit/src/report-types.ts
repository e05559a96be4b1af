import type { Check, Condition, CrossCheck, Language, Property, Statistics } from "@dtinv/core";

/** A line of the input. `file` is set only for an included or a linked file. */
export interface Line {
  readonly line: number;
  readonly file?: string;
}

/** A place in the input. */
export interface Place extends Line {
  readonly column: number;
}

/** A formula for one predicate. */
export interface InvariantReport extends Line {
  readonly predicate: string;
  /** Set for a recursive function: its `call` holds whenever it is called, and its `summary` whenever it returns. */
  readonly function?: string;
  readonly role?: "call" | "summary";
  readonly variables: readonly string[];
  /** In the input's own syntax and names. */
  readonly text: string;
  readonly atoms: number;
  /** In a function that is verified by itself, a term that shows that the loop ends, if one was proved. */
  readonly variant?: string;
}

/** The verdict on one function of a file that is verified by contracts. */
export interface FunctionReport
  extends Pick<
      Report,
      "verdict" | "reason" | "invariants" | "counterexample" | "open" | "advice" | "conditions" | "crossCheck"
    >,
    Line {
  readonly name: string;
  /** Set if it was not verified again, since it has not changed. */
  readonly unchanged?: true;
}

/** The cells of an array that matter to a run, by ascending index. An index has one number for each dimension. */
export interface ArrayReport {
  readonly cells: readonly { readonly index: readonly string[]; readonly value: string }[];
  /** How many more there are between the first and the last of these. */
  readonly omitted: number;
}

/** Some values by name: integers as strings, Booleans as `"true"` and `"false"`. */
export interface ValuesReport {
  readonly values: Readonly<Record<string, string>>;
  /** The cells of each array. Its entry in `values` has the same as text. */
  readonly arrays?: Readonly<Record<string, ArrayReport>>;
}

/** The values at a loop's head, or of a predicate's variables. */
export interface StateReport extends ValuesReport, Line {
  readonly predicate: string;
}

/** The way that a run goes at a test. */
export interface BranchReport extends Line {
  readonly taken: boolean;
}

/** An assertion, or a place where a run-time error could happen. */
export interface AssertionReport extends Place {
  readonly text: string;
  /** The kind of run-time error, if it is one. */
  readonly check?: Check;
  /** The name of an ACSL clause. */
  readonly name?: string;
}

/** One node of a tree of calls. For Horn clauses it is a fact, and the nodes below it are its premises. */
export interface CallReport extends Line {
  /** 0 for a call that `main` makes, or a premise of the query. */
  readonly depth: number;
  /** The function, or the predicate. */
  readonly name: string;
  readonly arguments: Readonly<Record<string, string>>;
  /** What a function returns as `\result`, and what it writes. Absent for a call in which the run fails. */
  readonly results?: Readonly<Record<string, string>>;
  /** Set if an earlier node is the same, and has the nodes below it. */
  readonly repeated?: true;
  /** How many nodes are left out before this one. */
  readonly omitted?: number;
}

/** A failing run. */
export interface CounterexampleReport {
  /** The arbitrary values, in the order in which the run takes them. `repeat` counts equal ones in a row. */
  readonly inputs: readonly (Place & { readonly name: string; readonly value: string; readonly repeat?: number })[];
  /** How many more there are, past the first 1000 entries. */
  readonly omittedInputs: number;
  readonly assertion: AssertionReport;
  readonly steps: number;
  /** The first and the last states at loop heads, each with the tests that lead to it. */
  readonly states: readonly (StateReport & { readonly step: number; readonly branches: readonly BranchReport[] })[];
  /** The tests between the last state and the failure. */
  readonly branches: readonly BranchReport[];
  /** The values at the failure, if the interpreter has made the run. */
  readonly failure?: ValuesReport;
  /** With recursion, in place of `states`: the first and the last nodes of the tree of calls, each before those below it. */
  readonly calls?: readonly CallReport[];
}

/** How a user's invariant fares on one of the three conditions. */
export interface ConditionReport {
  readonly condition: Condition;
  readonly status: "holds" | "fails" | "undecided";
  /** The loop that is entered, or the assertion. */
  readonly line?: number;
  readonly file?: string;
  /** The annotation or the assertion that fails. */
  readonly clause?: AssertionReport;
  /** A state that satisfies the invariant. */
  readonly before?: StateReport;
  /** For a clause with several predicates in its body, the state of each. `before` is the first. */
  readonly premises?: readonly StateReport[];
  /** The state that follows, which does not. */
  readonly after?: StateReport;
}

/** How the certifier proved a safe result. */
export interface CertificateReport {
  /** `plain` if the solver proved every clause as it stands, and `rewritten` if some needed dtinv's own rewriting. */
  readonly method: "plain" | "rewritten";
  readonly clauses: number;
  /** The clauses that needed it: the condition that each states, and the line of its loop or assertion. */
  readonly rewritten: readonly (Line & { readonly condition: Condition })[];
}

/** What a run did. */
export interface StatsReport extends Partial<Omit<Statistics, "seconds">> {
  readonly seconds?: Statistics["seconds"] & { readonly parse: number; readonly crossCheck?: number };
  readonly totalSeconds: number;
  /** The stages that were set up. `learner` is the one whose candidate was the last. */
  readonly stages?: {
    readonly sampler: string;
    readonly features: readonly string[];
    readonly learners: readonly string[];
  };
  /** For a safe result: the atoms of all invariants, and of each. */
  readonly atoms?: number;
  readonly atomsPerPredicate?: readonly number[];
}

/** The result for one file, as `--json` prints it. */
export interface Report {
  readonly schemaVersion: 1;
  readonly file: string;
  readonly verdict: "safe" | "unsafe" | "unknown" | "error";
  readonly language?: Language;
  /** The property that was verified in place of the assertions. */
  readonly property?: Property["kind"];
  /** The run-time errors that were looked for too. */
  readonly checks?: readonly Check[];
  readonly reason?: string;
  /** For an error: where it is, and the text of that line. */
  readonly position?: Place & { readonly text?: string };
  /** Set on an error that is a bug of ours. */
  readonly internal?: true;
  readonly invariants?: readonly InvariantReport[];
  readonly model?: string;
  readonly certificate?: CertificateReport;
  /** For a safe result: what the proof takes for granted. */
  readonly assumptions?: readonly string[];
  readonly counterexample?: CounterexampleReport;
  /** For an unknown result: the assertions that are not proved, and what is. */
  readonly open?: readonly AssertionReport[];
  /** For an unknown result on C: sentences on what may lead to a verdict. */
  readonly advice?: readonly string[];
  /** For an unknown result with `checks`: those that are proved. */
  readonly proved?: readonly AssertionReport[];
  readonly facts?: readonly InvariantReport[];
  /** For a file that is verified by contracts. */
  readonly functions?: readonly FunctionReport[];
  /** For C: how the verdict has fared with the interpreter. */
  readonly crossCheck?: CrossCheck;
  /** From `dtinv check`. */
  readonly conditions?: readonly ConditionReport[];
  readonly warnings: readonly string[];
  readonly stats: StatsReport;
}
