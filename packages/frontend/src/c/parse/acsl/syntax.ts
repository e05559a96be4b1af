// ACSL as it is written. No name is resolved and no type is worked out.
import type { InputError, Position } from "@dtinv/core";

export interface Name {
  readonly text: string;
  readonly position: Position;
}

/** One step from a type to another. */
export type Derivation = { readonly kind: "pointer" } | { readonly kind: "array"; readonly length?: Formula };

/** What a type starts from. `named` is a typedef or one of ACSL's own, such as `integer`. */
export type BaseType =
  | { readonly kind: "keywords"; readonly words: readonly string[] }
  | { readonly kind: "tagged"; readonly keyword: "struct" | "union" | "enum"; readonly tag: string }
  | { readonly kind: "named"; readonly name: string };

/** A type without its qualifiers, which mean nothing in a formula. */
export interface TypeSyntax {
  readonly base: BaseType;
  /** In the order in which they apply to the base type. */
  readonly derivations: readonly Derivation[];
  readonly position: Position;
}

/** A variable of a quantifier, or a parameter. */
export interface Binder {
  readonly name: string;
  readonly type: TypeSyntax;
}

export type Relation = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type Connective = "&&" | "||" | "==>" | "<==>" | "^^";
export type Operator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | "-->" | "<-->";

/** A formula, a term or a set. The position of an operation is that of its operator. */
export type Formula = { readonly position: Position } & (
  | { readonly kind: "integer"; readonly value: bigint; readonly text?: string }
  | { readonly kind: "name"; readonly name: string }
  /** A use of a predicate, of a logic function, or of one of ACSL's own, such as `\valid`. */
  | {
      readonly kind: "call";
      readonly name: string;
      readonly labels: readonly Name[];
      readonly args: readonly Formula[];
    }
  /** `\old` has the label `Old`. */
  | { readonly kind: "at"; readonly operand: Formula; readonly label: Name }
  | { readonly kind: "unary"; readonly operator: "+" | "-" | "~" | "!" | "*" | "&"; readonly operand: Formula }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "connective"; readonly operator: Connective; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "chain"; readonly operands: readonly Formula[]; readonly relations: readonly Link[] }
  | { readonly kind: "in"; readonly element: Formula; readonly set: Formula }
  | {
      readonly kind: "conditional";
      readonly condition: Formula;
      readonly whenTrue: Formula;
      readonly whenFalse: Formula;
    }
  | { readonly kind: "subscript"; readonly array: Formula; readonly index: Formula }
  /** `p->m` is `(*p).m`. */
  | { readonly kind: "member"; readonly record: Formula; readonly name: Name }
  | { readonly kind: "cast"; readonly type: TypeSyntax; readonly operand: Formula }
  | { readonly kind: "sizeOfType"; readonly type: TypeSyntax }
  | { readonly kind: "sizeOfTerm"; readonly operand: Formula }
  | {
      readonly kind: "binder";
      readonly binder: "\\forall" | "\\exists" | "\\lambda";
      readonly variables: readonly Binder[];
      readonly body: Formula;
    }
  | { readonly kind: "let"; readonly name: string; readonly value: Formula; readonly body: Formula }
  | { readonly kind: "range"; readonly first?: Formula; readonly last?: Formula }
  /** `{a, b}`, `\union(a, b)`, or without members `\empty` and `\nothing`. */
  | { readonly kind: "set"; readonly members: readonly Formula[] }
  /** Stands for all of a clause or of a body that cannot be parsed. */
  | { readonly kind: "malformed"; readonly error: InputError }
);

export type Of<Kind extends Formula["kind"]> = Formula & { readonly kind: Kind };

/** One comparison of a chain. */
export interface Link {
  readonly relation: Relation;
  readonly position: Position;
}

/** A clause. Its first six fields are those of a `Heading` of the typed logic. */
export interface ClauseSyntax {
  /** Set by the modifier `check`. */
  readonly isCheck?: boolean;
  readonly keyword: string;
  readonly name?: string;
  readonly text: string;
  readonly quote: string;
  readonly position: Position;
  readonly start: Position;
  /** The behaviours that it is limited to, by `behavior b:` before it or by `for b:`. */
  readonly behaviours: readonly string[];
  /** What it says. That of an `assigns` is the set of its locations, and that of `complete` the set of its behaviours. */
  readonly formula: Formula;
  /** Whether it has a `\from`. */
  readonly hasDependencies: boolean;
}

/** What follows the name of a predicate or of a logic function. */
export interface Signature {
  readonly labels: readonly string[];
  readonly parameters: readonly Binder[];
  /** A predicate has none. */
  readonly returns?: TypeSyntax;
}

export interface DefinitionSyntax {
  readonly name: string;
  readonly signature: Signature | InputError;
  readonly body?: Formula;
  readonly position: Position;
}

/** A lemma, an axiom, or a case of an inductive predicate. */
export interface LemmaSyntax {
  readonly name: string;
  readonly isAxiom: boolean;
  readonly labels: readonly string[];
  readonly formula: Formula;
}

/** What some of a comment defines. */
export interface Declarations {
  readonly definitions: DefinitionSyntax[];
  readonly lemmas: LemmaSyntax[];
}

/** An ACSL comment. */
export interface Annotation extends Declarations {
  readonly clauses: readonly ClauseSyntax[];
  /** The behaviours that it opens. */
  readonly behaviours: readonly string[];
  /** Its offsets, and the one just after its last clause, with the name that positions in its file have. */
  readonly comment?: { readonly span: readonly [number, number]; readonly clausesEnd: number; readonly file?: string };
  /** The offset just after the last clause before any `behavior`, or after the comment's opening if there is none. */
  readonly generalEnd?: number;
}
