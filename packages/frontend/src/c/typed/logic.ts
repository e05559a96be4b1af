// The typed logic that annotations are elaborated to. A term keeps the shape that its author gave it, so it can be printed.
import type { InputError, Position } from "@dtinv/core";
import type { CType, Member, PointerType, Variable } from "./types.js";

/** A state of the memory that a formula can name. Two are the same only if they are one object. */
export interface State {
  /** Its label: `Pre`, `Post`, `LoopEntry`, `LoopCurrent`, one of C's, or a parameter of a definition. */
  readonly name: string;
}

/** The state at the annotation itself, even inside `\at`. The clauses that are read at a function's entry have `entry`. */
export const HERE: State = { name: "Here" };

export const INTEGER = { kind: "unbounded" } as const;
export const BOOLEAN = { kind: "boolean" } as const;

/** A term of one of C's integer types is a mathematical integer that is known to lie in that type's range. */
export type LogicType = typeof INTEGER | typeof BOOLEAN | CType;

/** A variable that a quantifier, a `\let`, a range or a definition binds. */
export interface LogicVariable {
  readonly name: string;
  readonly type: LogicType;
}

/** A predicate or a logic function. */
export interface Definition {
  readonly name: string;
  /** It has one at least. A read that stands under no `\at` is in the first. */
  readonly labels: readonly State[];
  /** Whether its labels were written out. */
  readonly hasLabels: boolean;
  readonly parameters: readonly LogicVariable[];
  readonly returns: LogicType;
  /** Absent if only axioms or an inductive definition give its meaning. */
  readonly body?: Term;
  /** Whether its body leads back to it. */
  readonly isRecursive: boolean;
  readonly position: Position;
}

/**
 * A term or a formula. It reads the state of its annotation, or of the innermost `at` around it. Conversions between
 * Booleans, integers and pointers are explicit: each operand has the kind of type that its operator needs.
 *
 * `variable`, `target`, `member` and `element` are lvalues if their operand is. One of a scalar type has the value that
 * the memory holds. One of an array, a struct or a union is that whole value: it keeps the state in which it was read, so
 * that `\old(a)[i]` has the old cell at the new `i`.
 */
export type Term = {
  readonly position: Position;
  readonly type: LogicType;
} /** An integer, a Boolean as 0 or 1, or the null pointer as 0. `text` is an enumerator's name or a character's spelling. */ & (
  | { readonly kind: "constant"; readonly value: bigint; readonly text?: string }
  | { readonly kind: "bound"; readonly variable: LogicVariable }
  /** `\result` is the function's result variable. In a postcondition, a parameter stands under an implicit `at`. */
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "target"; readonly pointer: Term }
  | { readonly kind: "member"; readonly record: Term; readonly member: Member }
  | { readonly kind: "element"; readonly array: Term; readonly index: Term }
  /** The address of an lvalue. With `isImplicit`, it is an array that stands for the pointer to its first element. */
  | { readonly kind: "address"; readonly type: PointerType; readonly lvalue: Term; readonly isImplicit?: boolean }
  /** `p[i]` is the target of `p + i`. */
  | { readonly kind: "move"; readonly pointer: Term; readonly operator: "+" | "-"; readonly count: Term }
  | { readonly kind: "distance"; readonly left: Term; readonly right: Term }
  | { readonly kind: "unary"; readonly operator: "-" | "~" | "!" | "\\abs"; readonly operand: Term }
  /** On unbounded integers. `/` and `%` truncate, and the bit operations are those of an endless two's complement. */
  | {
      readonly kind: "arithmetic";
      readonly operator: "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | "\\min" | "\\max";
      readonly left: Term;
      readonly right: Term;
    }
  /**
   * A chain such as `0 <= i < n`, over integers, over pointers, or with `==` and `!=` over Booleans or over whole values
   * of one type. Pointers into different objects are neither equal nor ordered.
   */
  | {
      readonly kind: "compare";
      readonly operands: readonly Term[];
      readonly operators: readonly ("==" | "!=" | "<" | "<=" | ">" | ">=")[];
    }
  | {
      readonly kind: "connective";
      readonly operator: "&&" | "||" | "==>" | "<==>" | "^^";
      readonly left: Term;
      readonly right: Term;
    }
  | { readonly kind: "conditional"; readonly condition: Term; readonly whenTrue: Term; readonly whenFalse: Term }
  /** To a Boolean it tests for zero or null, to one of C's integer types it wraps, and to a pointer it keeps the address. */
  | { readonly kind: "convert"; readonly operand: Term; readonly isImplicit: boolean }
  /** A variable of one of C's integer types takes only that type's values. */
  | {
      readonly kind: "quantifier";
      readonly quantifier: "\\forall" | "\\exists";
      readonly variables: readonly LogicVariable[];
      readonly body: Term;
    }
  /** `\sum(first, last, \lambda integer k; body)` and its like. Both ends count. */
  | {
      readonly kind: "fold";
      readonly operator: "\\sum" | "\\product" | "\\numof";
      readonly first: Term;
      readonly last: Term;
      readonly variable: LogicVariable;
      readonly body: Term;
    }
  | { readonly kind: "let"; readonly variable: LogicVariable; readonly value: Term; readonly body: Term }
  /** `\at(operand, state)` or `\old(operand)`. */
  | { readonly kind: "at"; readonly operand: Term; readonly state: State; readonly isImplicit?: boolean }
  /** Without `states`, each label of the definition is the state that is being read. */
  | {
      readonly kind: "apply";
      readonly definition: Definition;
      readonly states?: readonly State[];
      readonly args: readonly Term[];
    }
  /** Whether each location exists: in `state`, or else in the one that is being read. An empty location is valid. */
  | {
      readonly kind: "valid";
      readonly locations: readonly Location[];
      readonly isWritable: boolean;
      readonly state?: State;
    }
  /** Whether no two of the sets share a byte. */
  | { readonly kind: "separated"; readonly sets: readonly (readonly Location[])[] }
  /** The `char *` to the start of a pointer's object, how many bytes before the pointer that is, and the object's size. */
  | {
      readonly kind: "block";
      readonly operator: "\\base_addr" | "\\offset" | "\\block_length";
      readonly pointer: Term;
      readonly state?: State;
    }
  /** A whole clause, or the whole body of a definition, that is malformed or uses more of ACSL than is read. */
  | { readonly kind: "unreadable"; readonly error: InputError }
);

/** `first .. last` in a location. An open end of a subscript of an array of constant length has been filled in. */
export interface Span {
  readonly variable: LogicVariable;
  readonly first?: Term;
  readonly last?: Term;
}

/**
 * A set of objects: an lvalue, for all values of the variables of its spans. `a[0 .. n - 1].key` is `a[k].key` for
 * each `k` from 0 to `n - 1`, and the `p + (0 .. 3)` of a `\valid` is `*(p + k)`. Each variable stands once in the lvalue,
 * as a whole index or a whole count. The outermost subscript's span is first.
 */
export interface Location {
  readonly lvalue: Term;
  readonly spans: readonly Span[];
}

/** What every clause has. */
export interface Heading {
  /** Its one or two words, such as `requires` or `loop invariant`. */
  readonly keyword: string;
  /** Set by the modifier `check`: it has to hold, and nothing may take it for granted. */
  readonly isCheck?: boolean;
  /** The first of its names, as in `ensures sorted: ...`. */
  readonly name?: string;
  /** What follows the keyword and the names, as the source has it once macros are expanded. */
  readonly text: string;
  /** The keyword, the names and that text: the clause as a report quotes it. */
  readonly quote: string;
  /** Where its keyword stands, and where that text starts. */
  readonly position: Position;
  readonly start: Position;
  /** It applies if any of these did at its function's entry, or always if there are none. */
  readonly behaviours: readonly Behaviour[];
}

/** A clause with one formula or term. */
export interface Clause extends Heading {
  readonly term: Term;
}

/** All the `assigns` clauses of one behaviour, or all the `loop assigns` of one loop, under the heading of the first. */
export interface Frame extends Heading {
  /** A function's are read at its entry, and a loop's at each arrival at its head. */
  readonly locations: readonly Location[] | InputError;
  /** Set if a clause has a `\from`, which nothing checks. */
  readonly hasDependencies?: boolean;
}

/** A named behaviour. Those of one name on several declarations are one. */
export interface Behaviour {
  readonly name: string;
  readonly assumes: readonly Clause[];
}

/** A function's contract. `requires`, `assumes` and the cases are read at the entry, and `ensures` at the return. */
export interface Contract {
  readonly behaviours: readonly Behaviour[];
  readonly requires: readonly Clause[];
  readonly ensures: readonly Clause[];
  /** What these do not list, of all that existed at the entry, has its old value at the return. */
  readonly assigns: readonly Frame[];
  /** `complete behaviors` and `disjoint behaviors`, as formulas over the `assumes`. */
  readonly cases: readonly Clause[];
  readonly terminates: readonly Clause[];
  readonly exits: readonly Clause[];
  /** The clauses that nothing checks, such as `allocates`. */
  readonly others: readonly Heading[];
}

/** An ACSL comment. */
export interface Comment {
  /** The offsets of its start and of its end. */
  readonly span: readonly [number, number];
  /** The offset just after the `;` of its last clause. */
  readonly clausesEnd: number;
  /** Set if it stands in an included or a linked file. */
  readonly file?: string;
}

/** The annotations of one loop. */
export interface LoopClauses {
  readonly invariants: readonly Clause[];
  readonly assigns: readonly Frame[];
  readonly variant?: Clause;
  readonly comments: readonly Comment[];
}

/** A lemma or an axiom: a formula that holds in all states. */
export interface Lemma {
  readonly name: string;
  readonly isAxiom: boolean;
  /** It has one at least, as a definition does. */
  readonly labels: readonly State[];
  readonly term: Term;
}
