import {
  type Assertion,
  asBool,
  type Check,
  constant,
  FALSE,
  int,
  type Position,
  type Statement,
  type Term,
  TRUE,
  type Variable,
  variablesOf,
} from "@dtinv/core";
import { DIVIDES_BY_ZERO } from "../../../division.js";
import { Builder, writtenBy } from "../../../program/builder.js";
import { warningAt } from "../../elaborate/linker.js";
import type { Context } from "../../memory/objects.js";
import type { Range, Rules } from "../../typed/program.js";
import { type IntegerType, rangeOf } from "../../typed/types.js";

/** How a report speaks of one kind of run-time error. */
interface Wording {
  /** What its absence says. */
  readonly claim: string;
  /** Completes "the run ...". */
  readonly reason: string;
  /** What a proof takes for granted without the check. */
  readonly assumption?: string;
}

export const POINTERS_ARE_VALID =
  "The proof assumes that each pointer that is used leads to an object that still exists.";

const ERRORS: Readonly<Record<Check, Wording>> = {
  overflow: { claim: "no signed overflow", reason: "overflows a signed integer" },
  division: { claim: "no division by zero", reason: DIVIDES_BY_ZERO },
  shift: { claim: "no invalid shift", reason: "shifts by an invalid distance" },
  bounds: {
    claim: "no index out of bounds",
    reason: "indexes outside an array",
    assumption: "The proof assumes that array indices stay within bounds.",
  },
  null: {
    claim: "no null pointer is followed",
    reason: "follows a null pointer",
    assumption: "The proof assumes that no null pointer is followed.",
  },
  lifetime: {
    claim: "each object that is used exists",
    reason: "uses an object that no longer exists",
    assumption: POINTERS_ARE_VALID,
  },
};

/** A signed type of this width or more has mathematical arithmetic. A narrower one is only ever converted to, which wraps. */
const NARROWEST_ARITHMETIC = 32;

/** The range that the values of a type stay in, even where an overflow is neither a failure nor the end of the run. */
export function guaranteedRange(type: IntegerType): Range | undefined {
  return type.signed && type.bits >= NARROWEST_ARITHMETIC ? undefined : rangeOf(type);
}

/** A value that is not known. A run that depends on it is no counterexample, unless it is `usual`. */
export interface Approximation {
  readonly reason: string;
  readonly position: Position;
  readonly range?: Range;
  readonly usual?: Term;
  /** The value is used only under this condition. */
  readonly when?: Term;
}

/** Takes the statements of a lowering, and what a report has to say about them. */
export class Output {
  readonly builder = new Builder();
  readonly warnings = new Set<string>();
  /** What a proof takes for granted, beside the absence of overflow. */
  readonly assumptions = new Set<string>();
  /** For each variable, the call that it belongs to. */
  readonly homes: Context[] = [];
  /** Set by an operation that a solver can decide only if every value has a range. */
  needsBounds = false;
  /** Set while an access out of bounds ends the run. */
  stopsOutOfBounds = false;
  private readonly gaps = new WeakSet<Statement>();

  /** With `isBounded`, every signed value stays within its type, since an overflow fails or ends the run. */
  constructor(
    readonly rules: Rules,
    readonly isBounded: boolean,
    public context: Context,
  ) {}

  /** Where a report shows something. What happens in a library's body happens at the user's call. */
  shown(position: Position): Position {
    const { callee, userCall } = this.context;
    return callee?.origin !== "file" && userCall ? userCall.call : position;
  }

  warn(message: string, position: Position): void {
    this.warnings.add(warningAt(message, this.shown(position)));
  }

  note({ warning, assumption }: { readonly warning?: string; readonly assumption?: string }): void {
    if (warning) this.warnings.add(warning);
    if (assumption) this.assumptions.add(assumption);
  }

  /** The range that a variable of a type is sure to stay in. */
  rangeFor(type: IntegerType): Range | undefined {
    return this.isBounded ? rangeOf(type) : guaranteedRange(type);
  }

  declare(variable: Variable, home = this.context): number {
    this.homes.push(home);
    return this.builder.variables.push(variable) - 1;
  }

  /** A variable for a value that the source has no name for. */
  temporary(name: string, details: Partial<Variable> = {}): number {
    const fullName = `${this.context.callee?.name ?? ""}::${name}@${this.builder.position?.line ?? 0}`;
    return this.declare({ sort: "Int", ...details, name, fullName });
  }

  term(index: number): Term {
    return this.builder.term(index);
  }

  emit(statement: Statement): void {
    this.builder.emit(statement);
  }

  assign(target: number, value: Term): void {
    this.emit({ kind: "assign", target, value });
  }

  /** A copy of a value, which later statements leave alone. */
  keep(value: Term, name = "temporary"): Term {
    if (value.kind === "constant") return value;
    const target = this.temporary(name, { sort: value.sort });
    this.assign(target, value);
    return this.term(target);
  }

  /** Emits some assignments as if all were made at once. */
  assignAll(values: ReadonlyMap<number, Term>): void {
    const targets = [...values.keys()];
    const safe = [...values.values()].map((value, i) => {
      const read = i > 0 ? variablesOf(value) : undefined;
      return targets.slice(0, i).some((earlier) => read?.has(earlier)) ? this.keep(value) : value;
    });
    for (const [i, target] of targets.entries()) this.assign(target, safe[i]);
  }

  /** Ends each run in which a condition is false. With `certain`, only undefined behaviour can make it so. */
  assume(condition: Term, certain?: true): void {
    if (condition !== TRUE) this.emit({ kind: "assume", condition, ...(certain && { certain }) });
  }

  /** Notes that a run is no counterexample unless a condition holds. */
  caveat(unless: Term, reason: string, position: Position): void {
    this.builder.caveat(unless, reason, this.shown(position));
  }

  /** Emits what `lower` does, to run only under a condition. */
  when(condition: Term, lower: () => void): void {
    if (condition === TRUE) lower();
    else if (condition !== FALSE) {
      const whenTrue = this.builder.statementsOf(lower);
      if (whenTrue.length > 0) this.emit({ kind: "if", condition, whenTrue, whenFalse: [] });
    }
  }

  /** Emits what `lower` does for each of some cases, of which exactly one holds. */
  byCase<Case extends { readonly when: Term }>([first, ...others]: readonly Case[], lower: (each: Case) => void): void {
    if (first && others.length === 0) lower(first);
    if (others.length === 0) return;
    const whenTrue = this.builder.statementsOf(() => lower(first));
    const whenFalse = this.builder.statementsOf(() => this.byCase(others, lower));
    this.emit({ kind: "if", condition: first.when, whenTrue, whenFalse });
  }

  /** Evaluates a value that is needed only under a condition. Otherwise its temporaries are zero, since a run may read none unset. */
  guarded<Result>(condition: Term, evaluate: () => Result): Result {
    if (condition === TRUE) return evaluate();
    const { statements: whenTrue, result } = this.builder.capture(evaluate);
    const whenFalse = [...writtenBy(whenTrue)].map((target): Statement => {
      return { kind: "assign", target, value: constant(0n, this.builder.variables[target].sort) };
    });
    if (whenTrue.length > 0) this.emit({ kind: "if", condition, whenTrue, whenFalse });
    return result;
  }

  /** Gives a variable a value that is not known. */
  blur(target: number, { reason, position, range, usual }: Approximation): void {
    this.emit({ kind: "approximate", target, range, usual, reason, position: this.shown(position) });
  }

  approximate(approximation: Approximation): Term {
    const { range, when = TRUE } = approximation;
    if (when === FALSE) return int(0);
    const target = this.temporary("approximation", { storage: range });
    this.guarded(when, () => this.blur(target, approximation));
    return this.term(target);
  }

  /** A truth value that is not known. */
  approximateTruth(approximation: Omit<Approximation, "range">): Term {
    return asBool(this.approximate({ ...approximation, range: [0n, 1n] }));
  }

  /** Deals with a run-time error that happens unless a condition holds. Without its check, a run that meets it is no counterexample. */
  require(check: Check, condition: Term, position: Position, text = ERRORS[check].claim): void {
    if (condition === TRUE) return;
    if (this.rules.checks.has(check)) {
      const assertion = { kind: check, position: this.shown(position), statement: this.builder.position, text };
      this.emit({ kind: "assert", condition, assertion });
      return;
    }
    const { reason, assumption } = ERRORS[check];
    if (assumption) this.assumptions.add(assumption);
    const endsRun =
      check === "null" || (check === "overflow" && this.isBounded) || (check === "bounds" && this.stopsOutOfBounds);
    if (endsRun) this.assume(condition, true);
    else this.caveat(condition, reason, position);
  }

  /** Keeps a proof from passing here under a condition, without making that a failure. `why` completes "the run ...". */
  limit(condition: Term, why: string, position: Position): void {
    const assertion = { kind: "limit", position: this.shown(position), text: `no run ${why}` } as const;
    this.when(condition, () => {
      this.caveat(FALSE, why, position);
      this.emit({ kind: "assert", condition: FALSE, assertion });
    });
  }

  /** Notes a claim that is not checked. No proof gets past it, and no run fails at it. */
  leaveOpen(assertion: Assertion, reason: string): void {
    const condition = this.approximateTruth({ reason, position: assertion.position, usual: int(1) });
    this.emit({ kind: "assert", condition, assertion });
  }

  /** Keeps a place for statements that depend on what comes later. */
  gap(): Statement[] {
    const whenTrue: Statement[] = [];
    const placeholder: Statement = { kind: "if", condition: TRUE, whenTrue, whenFalse: [] };
    this.gaps.add(placeholder);
    this.builder.release([placeholder]);
    return whenTrue;
  }

  /** Some statements, with the contents of each gap in its place. */
  closed(statements: readonly Statement[]): Statement[] {
    return statements.flatMap((statement) => {
      if (statement.kind === "loop") return { ...statement, body: this.closed(statement.body) };
      if (statement.kind !== "if") return statement;
      const whenTrue = this.closed(statement.whenTrue);
      return this.gaps.has(statement)
        ? whenTrue
        : { ...statement, whenTrue, whenFalse: this.closed(statement.whenFalse) };
    });
  }
}
