// The typed program: the small language that C is elaborated to, and that both the interpreter and the lowering read.
// docs/typed-program.md explains its memory and its run-time errors.
import type { Assertion, Check, FunctionInfo, InputError, LoopSite, OtherFile, Position, Property } from "@dtinv/core";
import type { Clause, Contract, Lemma, LogicVariable, LoopClauses, State, Term } from "./logic.js";
import type { Machine } from "./machine.js";
import type { CType, FunctionType, IntegerType, Member, PointerType, ScalarType, Variable } from "./types.js";

/** `>` and `>=` are kept, so that a guard reads as the source has it. */
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";

/** A scalar value. Evaluating it changes nothing, though it may meet a run-time error. */
export type Expression = {
  readonly position: Position;
} /** An integer, the bits of a floating-point number, or with the value 0 the null pointer. */ & (
  | { readonly kind: "constant"; readonly type: ScalarType; readonly value: bigint }
  /** What a place holds. Its type is the place's. */
  | { readonly kind: "load"; readonly type: ScalarType; readonly place: Place }
  /** `&place`. An array decays to its own address, with the type of a pointer to its element. */
  | { readonly kind: "address"; readonly type: PointerType; readonly place: Place }
  | { readonly kind: "function"; readonly type: PointerType; readonly callee: CFunction }
  /** `-` and `~` have a promoted operand of their own type. `!` takes any scalar, and gives an `int`. */
  | {
      readonly kind: "unary";
      readonly type: ScalarType;
      readonly operator: "-" | "~" | "!";
      readonly operand: Expression;
    }
  /** On numbers. Both operands have its type, but for the right one of a shift. */
  | {
      readonly kind: "arithmetic";
      readonly type: ScalarType;
      readonly operator: Arithmetic;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** Of two numbers of one type, or of two pointers of any types. */
  | {
      readonly kind: "compare";
      readonly type: IntegerType;
      readonly operator: Comparison;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** On any scalars. The right operand is evaluated only if it is needed. */
  | {
      readonly kind: "logical";
      readonly type: IntegerType;
      readonly operator: "&&" | "||";
      readonly left: Expression;
      readonly right: Expression;
    }
  /** The condition is any scalar. Both arms have its type, and only one is evaluated. */
  | {
      readonly kind: "conditional";
      readonly type: ScalarType;
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** A pointer, moved by `count` objects of its target type. The count has any integer type, and nothing wraps. */
  | {
      readonly kind: "move";
      readonly type: PointerType;
      readonly pointer: Expression;
      readonly operator: "+" | "-";
      readonly count: Expression;
    }
  /** How many objects of its target type `left` lies after `right`. */
  | { readonly kind: "distance"; readonly type: IntegerType; readonly left: Expression; readonly right: Expression }
  /** Between any two scalar types. None stands where only qualifiers would change. */
  | { readonly kind: "convert"; readonly type: ScalarType; readonly operand: Expression }
);

/** Some bytes of an object. It is also their access path, as the source has it. */
export type Place = { readonly position: Position; readonly type: CType } & (
  | { readonly kind: "variable"; readonly variable: Variable }
  /** `*pointer`. `p[i]` is `*(p + i)` where `p` is a pointer. */
  | { readonly kind: "target"; readonly pointer: Expression }
  | { readonly kind: "member"; readonly record: Place; readonly member: Member }
  /** `array[index]`, where `array` is an array and no pointer. The index has any integer type. */
  | { readonly kind: "element"; readonly array: Place; readonly index: Expression }
);

/** What is passed for one parameter: a scalar of its type, or the temporary that holds a struct or a union. */
export type Argument = Expression | (Place & { readonly kind: "variable" });

/** A place that `goto` leads to. */
export interface Label {
  readonly name: string;
}

/** What names mean at one place of the source. */
export interface Scope {
  /** The variables that can be named, in the order of their declarations. */
  variables(): ReadonlyMap<string, Variable>;
  /**
   * Reads a formula that is not part of the file, such as an invariant to check, or throws an `InputError`. It may use
   * the file's macros and full names such as `main::i`. `others` is asked for any name that means nothing here.
   */
  read(text: string, others?: (name: string) => Variable | LogicVariable | undefined): Term;
}

/** The least and the greatest of some integers. */
export type Range = readonly [bigint, bigint];

/** A statement. Its position is the start of the source's statement or full expression. */
export type Statement = { readonly position: Position } /**
 * A local comes to exist, with arbitrary contents. If it exists already, it keeps its address. Without an initialiser,
 * `end` is the token before which one could stand, unless a macro made that. The lengths in its type have been set.
 */ & (
  | { readonly kind: "declare"; readonly variable: Variable; readonly isInitialised: boolean; readonly end?: Position }
  /** The locals of a block that is left cease to exist, if they do. Those of a call all do when it returns. */
  | { readonly kind: "release"; readonly variables: readonly Variable[] }
  /** The value has the place's type. `isInitial` marks the stores of an initialiser, which may write what is `const`. */
  | { readonly kind: "assign"; readonly place: Place; readonly value: Expression; readonly isInitial?: boolean }
  /**
   * Copies `size` bytes, as if through a spare buffer, after both addresses are evaluated. With `overlap` as `never`, it
   * is undefined if they share a byte. With `exact`, as in an assignment, it is undefined if they share only some.
   */
  | {
      readonly kind: "copy";
      readonly to: Place;
      readonly from: Place;
      readonly size: Expression;
      readonly overlap: "never" | "exact" | "any";
      readonly isInitial?: boolean;
    }
  /** Sets `size` bytes to one `unsigned char`. */
  | {
      readonly kind: "fill";
      readonly to: Place;
      readonly size: Expression;
      readonly byte: Expression;
      readonly isInitial?: boolean;
    }
  /** Writes `size` bytes with values that are not known. A run that depends on them is no counterexample. */
  | {
      readonly kind: "scramble";
      readonly to: Place;
      readonly size: Expression;
      readonly reason: string;
      readonly isInitial?: boolean;
    }
  /** A new block on the heap. It never fails: `malloc` chooses that beforehand. */
  | { readonly kind: "allocate"; readonly result: Variable; readonly size: Expression; readonly isZeroed: boolean }
  /** Ends the life of a block. A null pointer does nothing. */
  | { readonly kind: "free"; readonly pointer: Expression }
  /** How many bytes lie from a pointer to the end of its object, as a `size_t`. */
  | { readonly kind: "measure"; readonly result: Variable; readonly pointer: Expression }
  /**
   * An input: any value can really come. An integer lies in `range`, or else in its type's. A pointer is
   * null or leads to new memory from outside; a proof also allows for one into anything that has escaped.
   */
  | {
      readonly kind: "choose";
      readonly result: Variable;
      readonly range?: Range;
      readonly source: "call" | "allocation" | "scanned";
      /** The function, without brackets. In a library's body, the call in the file gives the name and the positions. */
      readonly name: string;
      /** The call's name and its closing parenthesis. */
      readonly call: Position;
      readonly end: Position;
    }
  /**
   * A value that is not known, within `range` if it is an integer. A run that depends on it is no counterexample, unless
   * it is `usual`. A pointer may be null, or lead into anything that has escaped. `reason` completes "the run ...".
   */
  | {
      readonly kind: "approximate";
      readonly result: Variable;
      readonly range?: Range;
      readonly usual?: Expression;
      readonly reason: string;
    }
  /**
   * Code without a body runs. What its pointers lead to escapes for good, with all that is reachable from there. It may
   * write all that is not `const` and is reachable: from `pointers` alone, or with `everything` also from the shared
   * globals and from what has escaped before. With `mayKeep`, a run in which it writes nothing is a real one.
   */
  | {
      readonly kind: "outside";
      readonly name: string;
      readonly pointers: readonly Expression[];
      readonly writes: "nothing" | "arguments" | "everything";
      readonly mayKeep: boolean;
    }
  /** There is one argument for each parameter of the callee. `text` is the call as the source has it. */
  | {
      readonly kind: "call";
      readonly callee: Expression;
      readonly args: readonly Argument[];
      readonly result?: Variable;
      readonly text: string;
      readonly call: Position;
      readonly end: Position;
    }
  /** Parts whose order C leaves open, listed in gcc's. A proof also covers the reverse order. */
  | { readonly kind: "unordered"; readonly parts: readonly (readonly Statement[])[] }
  /** A run ends quietly unless a scalar is true. */
  | { readonly kind: "assume"; readonly condition: Expression }
  /** A run fails unless a scalar is true. */
  | { readonly kind: "assert"; readonly condition: Expression; readonly assertion: Assertion }
  /** ACSL's `assert` or `check`. A run fails unless it holds. */
  | { readonly kind: "claim"; readonly clause: Clause }
  /** A run-time error of one kind, unless a scalar is true. `text` says what its absence means. */
  | { readonly kind: "check"; readonly check: Check; readonly condition: Expression; readonly text?: string }
  /**
   * A run that comes here is no counterexample. `reason` completes "the run ...". With `open`, no proof passes here
   * either, and that assertion is reported as not proved.
   */
  | { readonly kind: "doubt"; readonly reason: string; readonly open?: Assertion }
  /** What a report says if a run can come here: a warning, or a sentence on what a proof takes for granted. */
  | { readonly kind: "note"; readonly warning?: string; readonly assumption?: string }
  /** The program ends, by `exit`, `abort` or another function that does not return. */
  | { readonly kind: "exit"; readonly name: string }
  /** `test` is set for a test of the source's that a trace lists: that of an `if` or of a loop. */
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly whenTrue: readonly Statement[];
      readonly whenFalse: readonly Statement[];
      readonly test?: Position;
    }
  /** Repeats its body, which holds its test, until a `goto` leaves it. `tested` are the variables that the test names. */
  | {
      readonly kind: "loop";
      readonly site: LoopSite;
      readonly scope: Scope;
      readonly clauses: LoopClauses;
      readonly tested: readonly Variable[];
      readonly body: readonly Statement[];
    }
  /** Only a label of the source's can be jumped back to. It has a `scope`, and is then the head of a loop. */
  | { readonly kind: "label"; readonly label: Label; readonly scope?: Scope }
  /** The `release`s and `declare`s that a jump needs stand before it. `return`, `break` and `switch` are jumps too. */
  | { readonly kind: "goto"; readonly label: Label }
  /** Annotations can name the present state from here on. */
  | { readonly kind: "mark"; readonly state: State }
  /** Valid C that nothing covers, such as a thread. It is an error only in a function that is verified or called. */
  | { readonly kind: "refuse"; readonly error: InputError }
);

/** A function. One that the file does not define has a body all the same, which says what a call may do. */
export interface CFunction {
  /** That of the source. If a function of another file has that too, a `$` and the name of its own file follow. */
  readonly name: string;
  readonly type: FunctionType;
  /** A variadic function has one more, last: a `char *` to its further arguments, which are packed without padding. */
  readonly parameters: readonly Variable[];
  /** Absent if it returns `void`. */
  readonly result?: Variable;
  /** It returns by running off the end. */
  readonly body: readonly Statement[];
  /**
   * `file` if the user defines it. In any other, a run-time error, a choice, an allocation and a loop are reported at the
   * innermost call that stands in the user's code, and under that call's name.
   */
  readonly origin: "file" | "library" | "outside";
  /** Set if another file than the verified one defines it: one that was `given`, or one that was `found` in a project. */
  readonly linked?: "given" | "found";
  /** Set for the file's own `__VERIFIER_assert` and its like: an assertion that fails inside is reported at the call. */
  readonly isAssertion?: boolean;
  /** The start of its definition, or else of its first declaration or use. */
  readonly position: Position;
  /** The first token of its body. */
  readonly start: Position;
  /** The clauses of all its declarations together. Under a property, no function has one. */
  readonly contract?: Contract;
  /** The states that `Pre` or `Old`, and `Post`, stand for. No `mark` sets them: a call and its return do. */
  readonly entry: State;
  readonly exit: State;
  /** What can be named at its start, and at its end, where `\result` and `\old` can too. */
  readonly scopes?: { readonly entry: Scope; readonly exit: Scope };
  /** The names of the functions that its body calls or takes the address of, in the source. */
  readonly mentions: ReadonlySet<string>;
}

/** What the constructs of a program are to mean. */
export interface Rules {
  readonly machine: Machine;
  readonly property?: Property;
  /** The run-time errors that are failures. */
  readonly checks: ReadonlySet<Check>;
}

export interface TypedProgram {
  readonly rules: Rules;
  /** Those that the user defines, in order. Any other is reached through the expression that names it. */
  readonly functions: readonly CFunction[];
  /**
   * Each variable that exists for the whole run. It starts as zero, and then its initialiser runs, which only stores
   * constants and addresses. One that no file defines has none, and starts with arbitrary contents.
   */
  readonly permanents: ReadonlyMap<Variable, readonly Statement[] | undefined>;
  readonly lemmas: readonly Lemma[];
  /** ACSL clauses that claim something and that nothing checks. They keep any verdict from being safe. */
  readonly unchecked: readonly Assertion[];
  /** Every function that the user's code defines, declares or calls, for the formats that annotate the file. */
  readonly declared: readonly Omit<FunctionInfo, "called">[];
  /** The keywords of CBMC's loop clauses that the file uses, which other tools must not see. */
  readonly cbmcKeywords: readonly string[];
  readonly warnings: readonly string[];
  /** The user's other files, headers too, by their names in positions. */
  readonly files: ReadonlyMap<string, Pick<OtherFile, "text" | "unit">>;
}
