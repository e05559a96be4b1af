import { InputError, type Position } from "@dtinv/core";
import { Cursor, type Token } from "../tokens.js";
import { type AnnotationClauses, readAnnotation } from "./annotations.js";
import { constantValue } from "./constants.js";
import { parseDeclaration } from "./parse-declaration.js";
import { parseConditional } from "./parse-expression.js";
import { Scopes } from "./scope.js";
import type { Bindings, Case, Expression, FunctionSymbol, Unit, VariableSymbol } from "./syntax.js";
import type { DataModel } from "./types.js";

/** A warning as a sentence that starts with its place. */
export function warningAt(message: string, { file, line, column }: Position): string {
  return `At ${file ? `${file}:` : ""}${line}:${column}, ${message}.`;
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
  private readonly functions = new Map<string, FunctionSymbol>();
  private readonly warnings: string[] = [];
  /** ACSL comments, by the index of the token that follows them. */
  private readonly annotations = new Map<number, AnnotationClauses[]>();

  private constructor(
    readonly cursor: Cursor,
    readonly model: DataModel,
    readonly inDirective: boolean,
  ) {}

  /** The value of the condition of an `#if`. */
  static directiveValue(cursor: Cursor): bigint {
    const value = new Parser(cursor, "LP64", true).constant();
    return cursor.done ? value : cursor.fail("an operator");
  }

  /** Parses a preprocessed file. */
  static unit(tokens: readonly Token[], model: DataModel): Unit {
    const code: Token[] = [];
    const parser = new Parser(new Cursor(code), model, false);
    const annotations: [number, number][] = [];
    for (const token of tokens) {
      if (token.kind !== "annotation") {
        code.push(token);
        continue;
      }
      const clauses = readAnnotation(token);
      if (clauses.ignored) parser.warn(`the ACSL contract is ignored`, token.position);
      if (clauses.aboutLoop && !token.position.file) annotations.push([token.position.offset, token.end]);
      parser.annotations.set(code.length, [...(parser.annotations.get(code.length) ?? []), clauses]);
    }
    while (!parser.cursor.done) if (!parser.cursor.accept(";")) parseDeclaration(parser);
    const [stray] = [...parser.annotations.values()].flat().flatMap((clauses) => clauses.assertions);
    if (stray) throw new InputError("an ACSL assertion must stand where a statement can", stray[0].position);
    return { functions: parser.functions, permanents: parser.permanents, annotations, warnings: parser.warnings };
  }

  get hasAnnotations(): boolean {
    return this.annotations.has(this.cursor.index);
  }

  /** The ACSL comments just before the cursor. Each is handed out once. */
  takeAnnotations(): AnnotationClauses[] {
    const found = this.annotations.get(this.cursor.index) ?? [];
    this.annotations.delete(this.cursor.index);
    return found;
  }

  warn(message: string, position: Position): void {
    this.warnings.push(warningAt(message, position));
  }

  /** The function of this name, declared implicitly if it is new. */
  functionNamed(name: string): FunctionSymbol {
    const symbol = this.functions.get(name) ?? { kind: "function", name };
    this.functions.set(name, symbol);
    return symbol;
  }

  /** Reads an integer constant expression. */
  constant(): bigint {
    const { position } = this.cursor.peek();
    const value = constantValue(parseConditional(this));
    if (value === undefined) throw new InputError("expected an integer constant expression", position);
    return value;
  }
}
