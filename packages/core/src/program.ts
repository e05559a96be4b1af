import type { Counterexample } from "./counterexample.js";
import type { Candidate, HornSystem, Variable } from "./horn.js";
import type { Evidence, Exploration } from "./reading.js";
import type {
  Assertion,
  Check,
  ChoiceSite,
  FunctionInfo,
  InputError,
  Language,
  LoopSite,
  Position,
  Property,
} from "./source.js";
import type { Term } from "./term.js";

/** A place where a loop can start: its site, and the variables that have a name there. */
export interface Head {
  readonly site: LoopSite;
  readonly scope: ReadonlyMap<string, number>;
  /** By variable, how a pointer's choice of object is written there. */
  readonly pointers?: ReadonlyMap<number, Variable["pointer"]>;
  /** Further variables that its predicate has, though they have no name there and no run needs them. */
  readonly keeps?: readonly number[];
}

/** A statement of the small language that C and `.spl` are lowered to. Its terms number the program's variables. */
export type Statement =
  | { readonly kind: "assign"; readonly target: number; readonly value: Term }
  | { readonly kind: "choose"; readonly target: number; readonly range: Variable["range"]; readonly site: ChoiceSite }
  | {
      readonly kind: "approximate";
      readonly target: number;
      readonly range: Variable["range"];
      /** A value that a real run can have here. A run that takes it is not spoiled. */
      readonly usual?: Term;
      readonly reason: string;
      readonly position: Position;
    }
  /** `certain` marks a condition that no run of the source breaks unless its behaviour is undefined. */
  | { readonly kind: "assume"; readonly condition: Term; readonly certain?: boolean }
  | { readonly kind: "assert"; readonly condition: Term; readonly assertion: Assertion }
  | { readonly kind: "caveat"; readonly unless: Term; readonly reason: string; readonly position: Position }
  | {
      readonly kind: "if";
      readonly condition: Term;
      readonly whenTrue: readonly Statement[];
      readonly whenFalse: readonly Statement[];
      readonly position?: Position;
    }
  /** Runs a procedure with `args` for its inputs, and puts its outputs in `results`. No other variable changes. */
  | {
      readonly kind: "call";
      readonly procedure: number;
      readonly args: readonly Term[];
      readonly results: readonly number[];
      /** Whether the procedure asserts anything. */
      readonly asserts: boolean;
      readonly position: Position;
    }
  /** Repeats until a `goto` leaves it. */
  | { readonly kind: "loop"; readonly head: Head; readonly body: readonly Statement[] }
  | { readonly kind: "label"; readonly label: number; readonly head?: Head }
  | { readonly kind: "goto"; readonly label: number };

/** A recursive function. Each run of it has all the program's variables to itself. */
export interface Procedure {
  readonly name: string;
  readonly entry: Head;
  readonly exit: Head;
  readonly inputs: readonly number[];
  /** For each input, the variable that has its first value at the exit. */
  readonly originals: readonly number[];
  readonly outputs: readonly number[];
  readonly body: readonly Statement[];
}

/** A program with its calls inlined, but for recursive ones. It is kept for the formats that print or annotate programs. */
export interface Program {
  readonly variables: readonly Variable[];
  readonly body: readonly Statement[];
  readonly procedures?: readonly Procedure[];
  /** For each predicate, its place in the body and the program variable behind each parameter. */
  readonly heads: readonly { readonly head: Head; readonly variables: readonly number[] }[];
  /** C only. */
  readonly c?: CFile;
}

/** What the annotating formats need to know about a C file. */
export interface CFile {
  readonly dataModel: "LP64" | "ILP32";
  /** The property that is verified in place of the file's assertions. */
  readonly property?: Property;
  /** The run-time errors that are failures too. */
  readonly checks?: readonly Check[];
  readonly functions: readonly FunctionInfo[];
  /** The built-in headers that the file includes, and where. */
  readonly headers: readonly { readonly name: string; readonly position: Position }[];
  /** For each loop, by offset: what it may write in any call and can name, as ACSL such as `i` or `table[..]`. */
  readonly writes: ReadonlyMap<number, readonly string[]>;
  /** By offset, the loops that may write more than that. No `loop assigns` is true of them. */
  readonly unnamedWrites?: ReadonlyMap<number, UnnamedWrite>;
  /** The ACSL comments on loops that are already there, as offsets of their start and end. */
  readonly annotations: readonly (readonly [number, number])[];
  /** By a loop's offset, those of them that are on it. */
  readonly loopAnnotations?: ReadonlyMap<number, readonly (readonly [number, number])[]>;
  /** By a loop's offset, what those comments say. */
  readonly loopClauses?: ReadonlyMap<number, StatedClauses>;
  /** Whether two ACSL formulas have the same syntax tree. Without it, a formula is the same only as its own text. */
  readonly isSameFormula?: (first: string, second: string) => boolean;
  /** The keywords of CBMC's loop clauses that the code uses, such as `__CPROVER_assigns`. No other tool reads them. */
  readonly cbmcKeywords?: readonly string[];
  /** Set if one function is verified by itself. */
  readonly entry?: EntryInfo;
  /** The user's included and linked files, by their names in positions. The maps above hold only the verified file's loops. */
  readonly others?: ReadonlyMap<string, OtherFile>;
  /** The meaning of a function that the file defines; nothing if it uses memory beyond integer variables. */
  summary(name: string): FunctionSummary | undefined;
}

/** What the annotating formats need to know about an included or a linked file. */
export interface OtherFile extends Pick<CFile, "writes" | "unnamedWrites" | "loopAnnotations" | "loopClauses"> {
  readonly text: string;
  /** Set if it is compiled by itself. */
  readonly unit?: Pick<CFile, "headers" | "cbmcKeywords">;
}

/** Something that outlives the code that writes it, and that an annotation of that code cannot name. */
export type UnnamedWrite =
  /** A variable that another one hides, or that is not in scope, such as a `static` local of the body. */
  | { readonly kind: "variable"; readonly name: string }
  /** Memory that no access path in scope is known to cover. */
  | { readonly kind: "memory" };

/** One clause of the file's own ACSL on a loop. */
export interface StatedClause {
  /** Such as `loop invariant`. */
  readonly keyword: string;
  /** The behaviours that it is limited to. It holds in all if there are none. */
  readonly behaviours: readonly string[];
  /** What follows the keyword and the clause's names, without the `;`. */
  readonly text: string;
  /** The offset at which that text starts. */
  readonly start: number;
}

/** The clauses in a loop's ACSL comments. CBMC's are not among them, since WP does not read those. */
export interface StatedClauses {
  readonly clauses: readonly StatedClause[];
  /** The offset just after the `;` of the last. */
  readonly end: number;
}

/** How to call a function that is verified by itself. */
export interface EntryInfo {
  readonly name: string;
  readonly returnsInteger: boolean;
  readonly parameters: readonly { readonly name: string; readonly type: string }[];
  /** The pointers that have memory of their own, or share that of a `leader`. `length` is C for the number of valid cells. */
  readonly pointers: readonly { readonly path: string; readonly leader?: string; readonly length?: string }[];
}

/** A formula over a predicate's parameters, and how the input's language says it. */
export interface Wording {
  readonly formula: Term;
  readonly text: string;
  /** Set if it is the input's own: where its text starts. */
  readonly position?: Position;
}

/** One function of a file that is verified by contracts. */
export interface FunctionProblem {
  readonly name: string;
  readonly position: Position;
  /** Its body, with each call made by the callee's contract; or why it cannot be read. */
  readonly problem: Problem | InputError;
  /** The clause that asks for it to end. It is safe only if each loop has a variant. */
  readonly termination?: Assertion;
  /** The file's functions whose contracts it takes for granted. */
  readonly reliesOn?: readonly string[];
  /** The same as `problem`, but taking the file's lemmas for granted. */
  readonly withLemmas?: () => Problem | undefined;
  /** The same as `problem`, but asserting the file's own `loop assigns` and `loop variant` too. */
  readonly withLoopClauses?: () => Problem | undefined;
  /** The same function with its callees' bodies, in which every real failure can be found. */
  readonly inlined?: () => Problem | undefined;
  /** Set if `problem` can show hardly any real failure. */
  readonly hidesFailures?: boolean;
}

/** A function by itself, as clauses from its entry, which is predicate 0, through its loops to its exit. */
export interface FunctionSummary {
  /** The entry's parameters are the function's own and the globals that it can name. The exit has the result too. */
  readonly system: HornSystem;
  /** Absent if it never returns. */
  readonly exit?: number;
  /** Which of the exit's parameters is the result. */
  readonly result?: number;
  /** The globals that it writes. */
  readonly writes: readonly string[];
  /** Set if it writes more than those. */
  readonly unnamedWrite?: UnnamedWrite;
  /** For each parameter of each predicate, the name that it has at the entry, if it still has that value. */
  readonly unchanged: readonly (readonly (string | undefined)[])[];
}

/** Runs the input itself, and shares nothing with its Horn system. */
export interface SecondReading {
  /** Makes the run of a counterexample. */
  reproduce(counterexample: Counterexample): Evidence;
  /** Makes runs until one fails or breaks an invariant, or the budget is used. */
  explore(exploration: Exploration): Evidence;
  /** The first and the last index that exist of a predicate's array, given its integers; nothing if that is not known. */
  cellsOf(array: string, integerNamed: (name: string) => bigint | undefined): readonly [bigint, bigint] | undefined;
}

/** A parsed input: the Horn system, and what the printers need to speak the user's language. */
export interface Problem {
  readonly language: Language;
  readonly text: string;
  readonly system: HornSystem;
  readonly warnings: readonly string[];
  /** What a safe verdict takes for granted, as sentences. */
  readonly assumptions: readonly string[];
  /** The file's own `loop invariant` annotations, one formula per predicate. Absent if there are none. */
  readonly hints?: Candidate;
  /** For each predicate, those annotations one by one. */
  readonly annotations?: readonly (readonly Wording[])[];
  /** For each predicate, many formulas that a contract suggests, likeliest first. Most are false. */
  readonly guesses?: () => readonly (readonly Wording[])[];
  /** Set for a C file that is verified by contracts. These are then what there is to solve, and `system` has no proof. */
  readonly functions?: readonly FunctionProblem[];
  readonly program?: Program;
  /** What a verdict is cross-checked with. */
  readonly secondReading?: SecondReading;
  /** Whether a Horn file uses Z3's `rule` and `query` commands, where `sat` means unsafe. */
  readonly queryDialect?: boolean;
  /** SyGuS only: the `declare-var`s that the file's definitions mention, but that no clause depends on. */
  readonly idleVariables?: readonly Variable[];
  /** SyGuS only: set for a file that uses the syntax of version 1. */
  readonly sygusVersion?: 1;
  /** Reads a formula over a predicate's parameters, in the input's syntax. */
  parseFormula(text: string, predicate: number): Term;
}
