// C as it is written. No name is resolved and no type is worked out.
import type { Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import type { Annotation } from "./acsl/index.js";

/** A GNU attribute. `_Noreturn` is `noreturn`, `_Alignas` is `aligned`, and an assembler name is `asm`. */
export interface Attribute {
  /** Without the underscores around it. */
  readonly name: string;
  readonly position: Position;
  /** What stands in its brackets. */
  readonly tokens: readonly Token[];
  /** The same as an expression, for `aligned`. */
  readonly value?: Expression;
}

export interface Qualifiers {
  readonly isConst: boolean;
  readonly isVolatile: boolean;
}

export interface MemberDeclaration {
  readonly kind: "members";
  readonly specifiers: Specifiers;
  /** There are none for an anonymous struct or union. */
  readonly declarators: readonly { readonly declarator: Declarator; readonly width?: Expression }[];
}

export interface RecordSpecifier {
  readonly kind: "record";
  readonly keyword: "struct" | "union";
  readonly tag?: string;
  readonly members?: readonly (MemberDeclaration | StaticAssertion)[];
  /** Set for `struct tag;`, which hides any outer type of that tag. */
  readonly standsAlone: boolean;
  readonly attributes: readonly Attribute[];
  /** The greatest alignment that `#pragma pack` allows its members. */
  readonly pack?: bigint;
  readonly position: Position;
}

export interface EnumSpecifier {
  readonly kind: "enum";
  readonly tag?: string;
  readonly enumerators?: readonly { readonly name: Token; readonly value?: Expression }[];
  readonly attributes: readonly Attribute[];
  readonly position: Position;
}

/** The type that a declaration starts from. No keywords at all are `int`. */
export type BaseType =
  | { readonly kind: "keywords"; readonly words: readonly string[] }
  | { readonly kind: "typedef"; readonly name: string }
  | RecordSpecifier
  | EnumSpecifier
  | { readonly kind: "typeof"; readonly operand: Expression | TypeName }
  | { readonly kind: "inferred" };

/** What precedes the declarators. */
export interface Specifiers extends Qualifiers {
  readonly base: BaseType;
  readonly storage?: "typedef" | "extern" | "static";
  readonly isInline?: boolean;
  readonly attributes: readonly Attribute[];
  readonly position: Position;
}

export interface FunctionDerivation {
  readonly kind: "function";
  /** Those of an old-style definition are `int` until its declarations have been read. */
  readonly parameters: readonly TypeName[];
  readonly hasPrototype: boolean;
  readonly isVariadic: boolean;
}

/** One step from a type to another. */
export type Derivation =
  | ({ readonly kind: "pointer" } & Qualifiers)
  /** `isUnspecified` is set for the `[*]` of a prototype. */
  | ({ readonly kind: "array"; readonly length?: Expression; readonly isUnspecified: boolean } & Qualifiers)
  | FunctionDerivation;

export interface Declarator {
  readonly name?: Token;
  /** In the order in which they apply to the base type. */
  readonly derivations: readonly Derivation[];
  readonly attributes: readonly Attribute[];
  readonly position: Position;
}

/** The type of a cast, or a parameter. */
export interface TypeName {
  readonly kind: "type";
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export type Designator =
  | { readonly kind: "member"; readonly name: Token }
  | { readonly kind: "index"; readonly first: Expression; readonly last?: Expression };

export interface InitialiserList {
  readonly kind: "list";
  readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initialiser }[];
  readonly position: Position;
}

export type Initialiser = Expression | InitialiserList;

export type Expression = { readonly position: Position } & (
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "number" | "character"; readonly text: string }
  | { readonly kind: "string"; readonly parts: readonly Token[] }
  | { readonly kind: "unary"; readonly operator: "+" | "-" | "~" | "!"; readonly operand: Expression }
  | { readonly kind: "address" | "dereference" | "real" | "imaginary"; readonly operand: Expression }
  | {
      readonly kind: "increment";
      readonly operator: "+" | "-";
      readonly isPostfix: boolean;
      readonly target: Expression;
    }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "logical"; readonly operator: "&&" | "||"; readonly left: Expression; readonly right: Expression }
  /** The operator of a plain assignment is empty, and that of `+=` is `+`. */
  | { readonly kind: "assign"; readonly operator: string; readonly target: Expression; readonly value: Expression }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly whenTrue?: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: "comma"; readonly operands: readonly Expression[] }
  | { readonly kind: "subscript"; readonly array: Expression; readonly index: Expression }
  /** `p->m` is `(*p).m`. */
  | { readonly kind: "member"; readonly record: Expression; readonly name: Token }
  | {
      readonly kind: "call";
      readonly callee: Expression;
      readonly args: readonly Expression[];
      readonly text: string;
      readonly end: Position;
    }
  | { readonly kind: "cast"; readonly type: TypeName; readonly operand: Expression }
  | { readonly kind: "literal"; readonly type: TypeName; readonly list: InitialiserList }
  | { readonly kind: "sizeof"; readonly operand: Expression | TypeName }
  /** `__alignof__` gives the alignment that gcc prefers, and `_Alignof` the one that it requires. */
  | { readonly kind: "alignof"; readonly operand: Expression | TypeName; readonly isPreferred: boolean }
  | { readonly kind: "offsetof"; readonly type: TypeName; readonly path: readonly Designator[] }
  | { readonly kind: "compatible"; readonly left: TypeName; readonly right: TypeName }
  | { readonly kind: "nextArgument"; readonly list: Expression; readonly type: TypeName }
  | {
      readonly kind: "generic";
      readonly subject: Expression;
      readonly choices: readonly { readonly type?: TypeName; readonly value: Expression }[];
    }
  | { readonly kind: "statements"; readonly body: readonly Statement[] }
  | { readonly kind: "unsupported"; readonly construct: string }
);

/** An expression that is no part of another, with its first token. */
export interface FullExpression {
  readonly expression: Expression;
  readonly start: Position;
}

export interface StaticAssertion {
  readonly kind: "staticAssertion";
  readonly condition: Expression;
  readonly position: Position;
}

export interface InitDeclarator {
  readonly name: Token;
  readonly declarator: Declarator;
  readonly initialiser?: Initialiser;
  /** The first token of the initialiser. */
  readonly start?: Position;
  /** The token after the declarator, unless a macro made it. */
  readonly end?: Position;
}

export interface Declaration {
  readonly kind: "declaration";
  readonly specifiers: Specifiers;
  readonly declarators: readonly InitDeclarator[];
  readonly position: Position;
}

export interface FunctionDefinition {
  readonly kind: "definition";
  readonly name: Token;
  readonly specifiers: Specifiers;
  /** Its last derivation has the parameters. */
  readonly declarator: Declarator;
  readonly body: readonly Statement[];
  readonly labels: ReadonlySet<string>;
  /** The names that `&` is applied to, or a part of which it is. */
  readonly addressed: ReadonlySet<string>;
  /** Likewise, those that are assigned or incremented. */
  readonly assigned: ReadonlySet<string>;
  readonly position: Position;
  /** The token after its opening brace, and its closing brace. */
  readonly start: Position;
  readonly end: Position;
  /** Its first statement, unless a jump can lead there or a macro made it. */
  readonly firstStatement?: Position;
}

export interface Loop {
  readonly kind: "loop";
  readonly first: readonly Statement[];
  readonly condition?: FullExpression;
  readonly step?: FullExpression;
  readonly body: readonly Statement[];
  readonly testsLast: boolean;
  readonly isFromMacro: boolean;
  readonly firstStatement?: Position;
  /** The ACSL comments before it, and CBMC's invariants after its head. */
  readonly annotations: readonly Annotation[];
  readonly hints: readonly Annotation[];
  readonly position: Position;
}

/** The ACSL comments that stand before anything but a loop. */
export interface Comments {
  readonly kind: "comments";
  readonly annotations: readonly Annotation[];
  readonly position: Position;
}

/** An operand of inline assembly. */
export interface AssemblyOperand {
  readonly constraint: string;
  readonly value: Expression;
}

export interface Assembly {
  readonly kind: "assembly";
  /** Without an instruction, it is only a barrier to the compiler. */
  readonly hasCode: boolean;
  readonly outputs: readonly AssemblyOperand[];
  readonly inputs: readonly AssemblyOperand[];
  readonly clobbersMemory: boolean;
  readonly position: Position;
}

/** A label stands by itself, before the statement that it labels. */
export type Statement =
  | Declaration
  | FunctionDefinition
  | StaticAssertion
  | Loop
  | Assembly
  | Comments
  | ({ readonly position: Position } & (
      | { readonly kind: "expression"; readonly expression: Expression }
      | { readonly kind: "block"; readonly body: readonly Statement[] }
      | {
          readonly kind: "if";
          readonly condition: FullExpression;
          readonly whenTrue: readonly Statement[];
          readonly whenFalse: readonly Statement[];
        }
      | { readonly kind: "switch"; readonly selector: FullExpression; readonly body: readonly Statement[] }
      /** `default` has no values. */
      | { readonly kind: "case"; readonly first?: Expression; readonly last?: Expression }
      | { readonly kind: "label" | "goto"; readonly name: string }
      | { readonly kind: "break" | "continue" }
      | { readonly kind: "return"; readonly value?: Expression }
      | { readonly kind: "unsupported"; readonly construct: string }
    ));

/** A preprocessed file. */
export interface Unit {
  readonly items: readonly (Declaration | FunctionDefinition | StaticAssertion | Comments)[];
  /** Its tokens without the ACSL comments, and the index at which each item starts. */
  readonly tokens: readonly Token[];
  readonly starts: readonly number[];
  /** The ACSL comments that stand where neither a declaration nor a statement can. */
  readonly misplaced: readonly Annotation[];
  /** The keywords of CBMC's loop clauses that it uses. */
  readonly cbmcKeywords: readonly string[];
  readonly end: Position;
}

export type Of<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };
