import type { Check, Position } from "@dtinv/core";
import type { Machine } from "../typed/machine.js";
import type { Named } from "../typed/names.js";
import type { Expression, Place, Rules, Statement } from "../typed/program.js";
import type { CType, Variable } from "../typed/types.js";
import type { Body } from "./body.js";
import { knownTruth, load, placeOf } from "./build.js";
import type { Environment } from "./environment.js";
import type { File, FunctionSymbol, Linker } from "./linker.js";
import { attempt, Refusal } from "./refusal.js";
import { requireComplete, unqualified } from "./types.js";

type WithoutPosition<Each> = Each extends Statement ? Omit<Each, "position"> : never;

/** A result, with the statements that must run before it is used. */
export interface Captured<Result> {
  readonly statements: Statement[];
  readonly result: Result;
}

/** The place that the elaboration has reached: what names mean there, and the statements that lead up to it. */
export class Context {
  readonly linker: Linker;
  readonly rules: Rules;
  readonly machine: Machine;
  /** The function being elaborated. Absent at file scope. */
  body?: Body;
  /** Set inside the initialiser of a permanent. */
  isConstant = false;
  /** The variables and the functions that evaluated expressions have named, in order. */
  readonly named: (Variable | FunctionSymbol)[] = [];
  /** Unset inside an operand that is elaborated only for its type or its constant value. */
  isEvaluated = true;
  /** The locals that end with the present full expression. */
  shortLived: Variable[] = [];
  private statements: Statement[] = [];
  private temporaries = 0;

  /** `position` is that of the statements to come, and `rank` the number of items before this one in its unit. */
  constructor(
    readonly file: File,
    public names: Environment,
    public position: Position,
    readonly rank: number,
  ) {
    this.linker = file.linker;
    this.rules = file.linker.setting.rules;
    this.machine = file.machine;
  }

  bind(name: string, named: Named): void {
    this.names = this.names.with(name, named);
  }

  /** Runs something in a scope of its own. */
  nested<Result>(run: () => Result): Result {
    const outer = this.names;
    this.names = outer.nested();
    try {
      return run();
    } finally {
      this.names = outer;
    }
  }

  emit(statement: WithoutPosition<Statement>): void {
    // The caller has just made it, and a copy of so many shapes is slow.
    this.statements.push(Object.assign(statement, { position: this.position }) as Statement);
  }

  emitAll(statements: readonly Statement[]): void {
    for (const statement of statements) this.statements.push(statement);
  }

  /** Whether the last statement is a jump, so that nothing runs on to the next. */
  get hasJumped(): boolean {
    const kind = this.statements.at(-1)?.kind;
    return kind === "goto" || kind === "exit";
  }

  /** Runs something, and returns its statements instead of emitting them. */
  capture<Result>(run: () => Result): Captured<Result> {
    const [outer, statements, position] = [this.statements, [], this.position];
    this.statements = statements;
    try {
      return { result: run(), statements };
    } finally {
      this.statements = outer;
      this.position = position;
    }
  }

  /** Elaborates an operand that is not evaluated, for its type. */
  unevaluated<Result>(run: () => Result): Captured<Result> {
    const [count, wasEvaluated] = [this.named.length, this.isEvaluated];
    this.isEvaluated = false;
    try {
      return this.capture(run);
    } finally {
      this.named.length = count;
      this.isEvaluated = wasEvaluated;
    }
  }

  /** Elaborates a full expression or a declarator. If it meets what nothing covers, one `refuse` takes its place. */
  guarded<Result>(position: Position, run: () => Result): Result | undefined {
    this.position = position;
    const [outer, variables]: Variable[][] = [this.shortLived, []];
    this.shortLived = variables;
    const outcome = attempt(() => this.capture(run));
    this.shortLived = outer;
    if (outcome instanceof Refusal) return void this.emit({ kind: "refuse", error: outcome });
    this.emitAll(outcome.statements);
    if (variables.length > 0) this.emit({ kind: "release", variables });
    return outcome.result;
  }

  /** The value of the present full expression, in a form that can be used after its end. */
  lasting(value: Expression): Expression {
    return this.shortLived.length > 0 ? this.store(value) : value;
  }

  /** Makes it a run-time error of one kind unless a scalar is true. */
  check(check: Check, condition: Expression, text?: string): void {
    if (knownTruth(condition) !== true) this.emit({ kind: "check", check, condition, ...(text && { text }) });
  }

  /** Emits an `if` whose arms are what two functions emit. */
  branch(condition: Expression, whenTrue: () => void, whenFalse?: () => void): void {
    const arms = [whenTrue, whenFalse].map((arm) => (arm ? this.capture(arm).statements : []));
    this.emit({ kind: "if", condition, whenTrue: arms[0], whenFalse: arms[1] });
  }

  /** A variable that the source does not name. */
  unnamed(storage: "temporary" | "local" | "literal", type: CType, position: Position): Variable {
    const name = storage === "temporary" ? `tmp$${++this.temporaries}` : `literal$${++this.linker.literals}`;
    return { name, fullName: `${this.body?.draft.name ?? ""}::${name}`, type, position, storage };
  }

  temporary(type: CType, position: Position): Variable {
    requireComplete(type, position);
    return this.unnamed("temporary", unqualified(type), position);
  }

  assign(place: Place, value: Expression): void {
    this.emit({ kind: "assign", place, value });
  }

  /** Evaluates a scalar into a new temporary, and returns what that holds. */
  store(value: Expression): Expression {
    const place = placeOf(this.temporary(value.type, value.position), value.position);
    this.assign(place, value);
    return load(place);
  }
}
