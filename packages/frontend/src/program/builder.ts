import {
  InputError,
  type Position,
  type Sort,
  type Statement,
  subterms,
  type Term,
  TRUE,
  type Variable,
  variable,
} from "@dtinv/core";
import { LIMITS } from "../limits.js";

/** Collects the variables and statements of a program as a frontend lowers it. */
export class Builder {
  readonly variables: Variable[] = [];
  /** Where the input is being read, for the message when it grows too large. */
  position: Position | undefined;
  private block: Statement[] = [];
  private labels = 0;
  private count = 0;

  declare(name: string, sort: Sort = "Int", details: Omit<Variable, "name" | "sort"> = {}): number {
    return this.variables.push({ name, sort, ...details }) - 1;
  }

  term(index: number): Term {
    return variable(index, this.variables[index].sort);
  }

  newLabel(): number {
    return this.labels++;
  }

  emit(statement: Statement): void {
    if (++this.count > LIMITS.statements) {
      throw new InputError(
        `the program has more than ${LIMITS.statements} statements once its calls are inlined`,
        this.position,
      );
    }
    this.block.push(statement);
  }

  /** Adds statements that `capture` held back. */
  release(statements: readonly Statement[]): void {
    for (const statement of statements) this.block.push(statement);
  }

  /** Notes that the step is real only if a condition holds. */
  caveat(unless: Term, reason: string, position: Position): void {
    if (unless !== TRUE) this.emit({ kind: "caveat", unless, reason, position });
  }

  /** Runs `lower`, and returns what it emits instead of adding it to the current block. */
  capture<Result>(lower: () => Result): { statements: Statement[]; result: Result } {
    const outer = this.block;
    const statements: Statement[] = [];
    this.block = statements;
    try {
      return { statements, result: lower() };
    } finally {
      this.block = outer;
    }
  }

  /** The statements that `lower` emits. */
  statementsOf(lower: () => void): Statement[] {
    return this.capture(lower).statements;
  }
}

/** Some statements and all that are nested in them. */
export function allStatements(statements: readonly Statement[], into: Statement[] = []): Statement[] {
  for (const statement of statements) {
    into.push(statement);
    if (statement.kind === "loop") allStatements(statement.body, into);
    else if (statement.kind === "if") allStatements(statement.whenFalse, allStatements(statement.whenTrue, into));
  }
  return into;
}

/** The variables that one statement writes, apart from those nested in it. */
export function targetsOf(statement: Statement): readonly number[] {
  if (statement.kind === "call") return statement.results;
  return "target" in statement ? [statement.target] : [];
}

/** The terms that one statement evaluates, apart from those nested in it. */
export function termsReadBy(statement: Statement): readonly Term[] {
  if (statement.kind === "call") return statement.args;
  if (statement.kind === "assign") return [statement.value];
  if (statement.kind === "approximate") return statement.usual ? [statement.usual] : [];
  if (statement.kind === "caveat") return [statement.unless];
  return "condition" in statement ? [statement.condition] : [];
}

/** The variables that some statements may write. */
export function writtenBy(statements: readonly Statement[]): Set<number> {
  return new Set(allStatements(statements).flatMap(targetsOf));
}

/** The variables whose values can change what some statements do. */
export function readBy(statements: readonly Statement[]): Set<number> {
  const terms = allStatements(statements)
    .filter(({ kind }) => kind !== "caveat" && kind !== "approximate")
    .flatMap(termsReadBy);
  return new Set(subterms(terms).flatMap((term) => (term.kind === "variable" ? [term.index] : [])));
}

/** The warning for a program that asserts nothing. */
export const NO_ASSERTION = "The program reaches no assertion, so there is nothing to prove.";

/** Whether a statement asserts anything, apart from those nested in it. */
export function mayFail(statement: Statement): boolean {
  return statement.kind === "assert" || (statement.kind === "call" && statement.asserts);
}
