import type { Position, StatedClauses } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import type { AcslClause } from "./annotations/clauses.js";
import type { Definition } from "./annotations/definitions.js";
import type { CType, FloatingType, IntegerType } from "./types.js";

/** A declared variable. Each use in the syntax tree points at one of these. */
export interface VariableSymbol {
  readonly kind: "variable";
  readonly name: string;
  readonly position: Position;
  type: CType;
  /** Whether it lives for the whole run: a global or a `static` local. */
  readonly permanent: boolean;
  /** Whether code in another file can name it and write it. */
  shared?: boolean;
  volatile?: boolean;
  /** Whether it is `const`, so that nothing may write it. */
  constant?: boolean;
  /** The name that finds it from anywhere in the file. */
  fullName?: string;
  /** Whether only `extern` declarations of it have been seen. */
  external: boolean;
  initialiser?: Expression;
  mentioned?: boolean;
}

/** A declared or implicitly declared function. */
export interface FunctionSymbol {
  readonly kind: "function";
  readonly name: string;
  /** Absent for an implicit declaration. */
  type?: CType & { kind: "function" };
  position?: Position;
  contractEnd?: number;
  sharesDeclaration?: boolean;
  noReturn?: boolean;
  /** What it returns if the file does not declare it. */
  readonly implied: CType;
  /** Whether an attribute says that it writes nothing, and that equal calls give equal results. */
  pure?: boolean;
  /** Set if a call of it cannot be understood: the construct to name in the refusal. */
  uncallable?: string;
  /** The ACSL comments on its declarations. */
  readonly contracts: Contract[];
  definition?: {
    readonly parameters: readonly VariableSymbol[];
    readonly body: CStatement;
    /** The first token after the opening brace. */
    readonly entry: Position;
    /** The same, if it starts a statement that nothing else leads to. */
    readonly firstStatement?: Position;
    readonly labels: ReadonlyMap<string, Bindings>;
    readonly scope: Bindings;
  };
}

/** The offsets of the start and the end of a comment. */
export type Span = readonly [number, number];

/** An ACSL comment before a function. */
export interface Contract {
  readonly clauses: readonly AcslClause[];
  /** The names that this declaration gives the parameters. */
  readonly parameters: readonly (string | undefined)[];
  readonly scope: Bindings;
  /** Absent in an included file. */
  readonly span?: Span;
}

/** What a name can stand for. */
export type CSymbol =
  | VariableSymbol
  | FunctionSymbol
  | { readonly kind: "typedef"; readonly name: string; readonly type: CType; readonly volatile?: boolean }
  | { readonly kind: "enumerator"; readonly name: string; readonly value: bigint; readonly type: IntegerType };

/** The variables and enumerators in scope at one place, innermost first. */
export type Bindings = { readonly symbol: CSymbol; readonly outer: Bindings } | undefined;

/** An expression, with its names resolved. */
export type Expression = { readonly position: Position } /** `measured` is set if it is the size of a type. */ & (
  | { readonly kind: "literal"; readonly value: bigint; readonly type: IntegerType; readonly measured?: CType }
  | { readonly kind: "variable"; readonly symbol: VariableSymbol }
  | { readonly kind: "function"; readonly symbol: FunctionSymbol }
  /** `bytes` holds each character, without the zero that ends them. */
  | { readonly kind: "string"; readonly bytes: readonly bigint[] }
  | { readonly kind: "floating"; readonly type: FloatingType }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  /** `difference` is the type that `-` has if both its operands are pointers. */
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
      readonly difference?: IntegerType;
    }
  /** `operator` is empty for `=`. `x++` is `x += 1` with `postfix`. */
  | {
      readonly kind: "assign";
      readonly operator: string;
      readonly target: Expression;
      readonly value: Expression;
      readonly postfix?: boolean;
    }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: "cast"; readonly type: CType; readonly operand: Expression }
  | { readonly kind: "address"; readonly operand: Expression }
  | { readonly kind: "dereference"; readonly operand: Expression }
  | { readonly kind: "index"; readonly array: Expression; readonly index: Expression }
  /** `index` counts among the struct's own members. `p->m` is `(*p).m`. */
  | { readonly kind: "member"; readonly operand: Expression; readonly index: number; readonly type: CType }
  /** The size of an array whose length is not constant. */
  | { readonly kind: "size"; readonly operand: Expression; readonly type: IntegerType }
  | {
      readonly kind: "indirect";
      readonly pointer: Expression;
      readonly args: readonly Expression[];
      readonly text: string;
      readonly end: Position;
    }
  | {
      readonly kind: "call";
      readonly callee: FunctionSymbol;
      readonly args: readonly Expression[];
      readonly text: string;
      readonly end: Position;
    }
  | { readonly kind: "block"; readonly body: readonly CStatement[] }
  /** A compound literal, or the braces of a declaration. What no entry sets is zero. */
  | { readonly kind: "list"; readonly type: CType; readonly entries: readonly Entry[] }
  /** `inert` marks a literal that can be passed to a library function, or stored unused, with no effect. */
  | { readonly kind: "unsupported"; readonly construct: string; readonly inert?: boolean; readonly type?: CType }
);

/** One value of an initialiser. Its path has the index of a member or of an element at each level. */
export interface Entry {
  readonly path: readonly number[];
  readonly value: Expression;
}

/** The tokens of a loop invariant. */
export type Hint = readonly Token[];

/** A statement. `while` is a `for` without its first and last parts. */
export type CStatement = { readonly position: Position } & (
  | { readonly kind: "expression"; readonly expression: Expression }
  | {
      readonly kind: "declare";
      readonly symbol: VariableSymbol;
      readonly value?: Expression;
      readonly valueStart: Position;
      readonly readsItself: boolean;
      readonly end?: Position;
    }
  | { readonly kind: "block"; readonly body: readonly CStatement[] }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly whenTrue: CStatement;
      readonly whenFalse?: CStatement;
    }
  | {
      readonly kind: "loop";
      readonly testFirst: boolean;
      readonly condition?: Expression;
      readonly step?: Expression;
      readonly body: CStatement;
      readonly scope: Bindings;
      readonly invariants: readonly Hint[];
      /** Its `loop assigns` and `loop variant`. */
      readonly clauses: readonly AcslClause[];
      /** For `do`, the statement that starts the body, if nothing else leads there. */
      readonly firstStatement?: Position;
      readonly fromMacro: boolean;
    }
  | {
      readonly kind: "switch";
      readonly value: Expression;
      readonly body: CStatement;
      readonly cases: readonly Case[];
      readonly scope: Bindings;
    }
  | { readonly kind: "case"; readonly label: Case; readonly body: CStatement }
  | { readonly kind: "label"; readonly name: string; readonly body: CStatement; readonly scope: Bindings }
  | { readonly kind: "goto"; readonly name: string; readonly scope: Bindings }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value?: Expression }
  | { readonly kind: "assert"; readonly clause: AcslClause; readonly scope: Bindings }
);

/** A `case` with its least and greatest value, or `default` without. */
export interface Case {
  readonly values?: readonly [bigint, bigint];
  readonly scope: Bindings;
}

/** A parsed file. */
export interface Unit {
  readonly functions: ReadonlyMap<string, FunctionSymbol>;
  /** Globals and `static` locals, in order. */
  readonly permanents: readonly VariableSymbol[];
  /** By a loop's offset, the ACSL comments on it. */
  readonly cbmcKeywords: readonly string[];
  readonly loopClauses: ReadonlyMap<number, StatedClauses>;
  readonly loopAnnotations: ReadonlyMap<number, readonly Span[]>;
  /** The ACSL clauses that claim something and belong to no assertion, loop or function. */
  readonly strayClaims: readonly AcslClause[];
  readonly definitions: readonly Definition[];
  readonly lemmas: readonly Definition[];
  /** Every word of the ACSL comments. The state at a label is kept only if one of them names it. */
  readonly annotationWords: ReadonlySet<string>;
  /** What can be named at the end of the file. */
  readonly scope: Bindings;
  readonly warnings: readonly string[];
}

/** The symbols that can be named at a place. */
export function visible(scope: Bindings): Map<string, CSymbol> {
  const symbols = new Map<string, CSymbol>();
  for (let link = scope; link; link = link.outer)
    if (!symbols.has(link.symbol.name)) symbols.set(link.symbol.name, link.symbol);
  return symbols;
}

/** The expressions directly inside one. Those of a statement expression are not among them. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "unary":
    case "cast":
    case "address":
    case "dereference":
    case "member":
    case "size":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "assign":
      return [expression.target, expression.value];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "index":
      return [expression.array, expression.index];
    case "call":
      return expression.args;
    case "list":
      return expression.entries.map(({ value }) => value);
    case "indirect":
      return [expression.pointer, ...expression.args];
    case "function":
    case "string":
    case "floating":
    case "literal":
    case "variable":
    case "block":
    case "unsupported":
      return [];
  }
}

/** Whether evaluating an expression may do more than give a value. */
export function mayHaveEffects(expression: Expression): boolean {
  if (expression.kind === "unsupported") return !expression.inert;
  return /^(assign|call|indirect|block)$/.test(expression.kind) || operandsOf(expression).some(mayHaveEffects);
}

/** Where an expression's text starts, but for its parentheses. */
export function startOf(expression: Expression): Position {
  const startsWithOperand =
    expression.kind === "binary" || expression.kind === "assign" || expression.kind === "conditional";
  const first = startsWithOperand ? startOf(operandsOf(expression)[0]) : expression.position;
  return first.offset < expression.position.offset ? first : expression.position;
}

/** Whether an expression is a literal that can be passed on, but of which nothing is known. */
export function isInert(expression: Expression): boolean {
  return expression.kind === "unsupported" && expression.inert === true;
}
