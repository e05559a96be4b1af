import { InputError, type Position, type StatedClauses } from "@dtinv/core";
import { Cursor, type Token } from "../../../tokens.js";
import { type AcslClause, readAnnotation } from "../annotations/clauses.js";
import { type Definition, definitionsIn, lemmasIn } from "../annotations/definitions.js";
import { constantValue } from "../constants.js";
import { impliedResult } from "../roles.js";
import type { Bindings, Case, Expression, FunctionSymbol, Span, Unit, VariableSymbol } from "../syntax.js";
import type { DataModel } from "../types.js";
import { parseDeclaration } from "./declaration.js";
import { parseConditional } from "./expression.js";
import { Scopes } from "./scope.js";

/** A warning as a sentence that starts with its place. */
export function warningAt(message: string, { file, line, column }: Position): string {
  return `At ${file ? `${file}:` : ""}${line}:${column}, ${message}.`;
}

/** An ACSL comment, and where it stands if that is in the file itself. */
export interface AcslComment {
  readonly clauses: readonly AcslClause[];
  readonly span?: Span;
  /** The offsets after its last clause, and after the last before any `behavior`. */
  readonly end: number;
  readonly generalEnd: number;
}

/** What the parser needs to know about the built-in headers. */
export interface SystemHeaders {
  readonly included: ReadonlySet<string>;
  /** Whether one of them may define a macro of this name, which its built-in version lacks. */
  withholds(name: string): boolean;
}

/** The state that the parts of the C parser share. Names are resolved as they are read, as C's grammar requires. */
export class Parser {
  readonly scopes = new Scopes();
  readonly globals = new Map<string, VariableSymbol>();
  readonly permanents: VariableSymbol[] = [];
  /** The labels of the function being read. */
  labels = new Map<string, Bindings>();
  /** The cases of the switch being read. */
  cases: Case[] | undefined;
  /** The lengths of the variable-length arrays in the declarator being read. */
  variableSizes: Expression[] = [];
  /** The parameters and the local variables of the function being read. */
  locals: VariableSymbol[] = [];
  /** Whether anything so far has been given an alignment. The layout of a later struct is then not known. */
  hasAlignments = false;
  readonly loopAnnotations = new Map<number, Span[]>();
  readonly loopClauses = new Map<number, StatedClauses>();
  readonly strayClaims: AcslClause[] = [];
  private readonly definitions: Definition[] = [];
  private readonly lemmas: Definition[] = [];
  private readonly annotationWords = new Set<string>();
  private readonly functions = new Map<string, FunctionSymbol>();
  private readonly warnings: string[] = [];
  /** ACSL comments, by the index of the token that follows them. */
  private readonly annotations = new Map<number, AcslComment[]>();

  private constructor(
    readonly cursor: Cursor,
    readonly model: DataModel,
    readonly inDirective: boolean,
    readonly system: SystemHeaders,
  ) {}

  /** The value of the condition of an `#if`. */
  static directiveValue(cursor: Cursor): bigint {
    const value = new Parser(cursor, "LP64", true, { included: new Set(), withholds: () => false }).constant();
    return cursor.done ? value : cursor.fail("an operator");
  }

  /** Parses a preprocessed file. */
  static unit(tokens: readonly Token[], model: DataModel, system: SystemHeaders): Unit {
    const code: Token[] = [];
    const parser = new Parser(new Cursor(code), model, false, system);
    for (const token of tokens) {
      if (token.kind === "annotation") parser.noteAnnotation(token, code.length);
      else if (token.kind === "pragma") throw new InputError('the pragma "pack" is not supported', token.position);
      else code.push(token);
    }
    while (!parser.cursor.done) if (!parser.cursor.accept(";")) parseDeclaration(parser, parser.takeAnnotations());
    for (const { clauses } of [...parser.annotations.values()].flat()) clauses.forEach(parser.setAside, parser);
    const { functions, permanents, loopAnnotations, strayClaims, warnings, definitions, lemmas, annotationWords } =
      parser;
    const scope = parser.scopes.bindings;
    return {
      functions,
      permanents,
      loopAnnotations,
      cbmcKeywords: [
        ...new Set(
          code.map(({ text }) => text).filter((text) => /^__CPROVER_(loop_invariant|assigns|decreases)$/.test(text)),
        ),
      ],
      loopClauses: parser.loopClauses,
      strayClaims,
      warnings,
      definitions,
      lemmas,
      annotationWords,
      scope,
    };
  }

  private noteAnnotation(token: Token, before: number): void {
    const clauses = readAnnotation(token);
    this.lemmas.push(...lemmasIn(token.inner ?? []));
    this.definitions.push(...definitionsIn(token.inner ?? []));
    for (const { text } of token.inner ?? []) this.annotationWords.add(text);
    const span = token.position.file ? undefined : ([token.position.offset, token.end] as const);
    const inner = token.inner ?? [];
    const end = inner.at(-2)?.end ?? token.end;
    const behaviour = inner.findIndex(({ text }, i) => text === "behavior" && inner[i + 2]?.text === ":");
    const generalEnd = behaviour < 0 ? end : (inner[behaviour - 1]?.end ?? token.position.offset + "/*@".length);
    const comment = { clauses, span, end, generalEnd };
    if (clauses.length > 0) this.annotations.set(before, [...(this.annotations.get(before) ?? []), comment]);
  }

  get hasAnnotations(): boolean {
    return this.annotations.has(this.cursor.index);
  }

  /** The ACSL comments just before the cursor. Each is handed out once. */
  takeAnnotations(): AcslComment[] {
    const found = this.annotations.get(this.cursor.index) ?? [];
    this.annotations.delete(this.cursor.index);
    return found;
  }

  /** Deals with a clause that nothing at its place takes. A claim among them is kept, so that it bars a safe verdict. */
  setAside(clause: AcslClause): void {
    const { keyword, position } = clause;
    if (keyword === "assert") throw new InputError("an ACSL assertion must stand where a statement can", position);
    if (keyword.startsWith("loop ")) this.warn(`this ${keyword} stands before no loop, and is ignored`, position);
    else this.strayClaims.push(clause);
  }

  /** With the cursor at `{`, the start of the block's first statement, unless a jump can lead there or a macro made it. */
  firstStatement(): Position | undefined {
    const [brace, first, second] = [0, 1, 2].map((ahead) => this.cursor.peek(ahead));
    const isPlain = !/^(\}|case|default)$/.test(first.text) && second.text !== ":" && !brace.hidden;
    return brace.text === "{" && isPlain ? first.position : undefined;
  }

  warn(message: string, position: Position): void {
    this.warnings.push(warningAt(message, position));
  }

  /** The function of this name, declared implicitly if it is new. */
  functionNamed(name: string): FunctionSymbol {
    const symbol = this.functions.get(name) ?? {
      kind: "function",
      name,
      implied: impliedResult(name, this.system.included, this.model),
      contracts: [],
    };
    this.functions.set(name, symbol);
    return symbol;
  }

  /** Reads an integer constant expression. */
  constant(): bigint {
    const { position } = this.cursor.peek();
    const value = constantValue(parseConditional(this), this.inDirective);
    if (value === undefined) throw new InputError("expected an integer constant expression", position);
    return value;
  }
}
