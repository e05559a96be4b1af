// Changes the inputs that a term reads, so that it gets some value. Nothing here has to be right: the result is evaluated.
import { wrap } from "../../typed/arithmetic.js";
import type { Term } from "../../typed/logic.js";
import { type CType, isPermanent, isScalar } from "../../typed/types.js";
import type { Drawn } from "../memory/contents.js";
import { type Moment, moved, type Pointer, type Value } from "../memory/values.js";
import type { Run } from "../state/run.js";
import { bind, bindingOf, bodyOf, Closure, type Context, inState } from "./context.js";
import { inputAt, locate } from "./lvalues.js";
import { evaluate, integerOf, pointerOf, strideOf, truthOf } from "./terms.js";

/** That of two inputs the one drawn later is changed, which leaves the earlier cells of a sorted array in order. */
const ODDS_OF_LATER = 0.9;

/** The term that one stands for, if it is only a name or a wrapping of another. */
export function unfolded(term: Term, context: Context): Closure | undefined {
  if (term.kind === "apply") return bodyOf(term, context, (argument) => new Closure(argument, context));
  if (term.kind === "let")
    return new Closure(term.body, bind(context, term.variable, new Closure(term.value, context)));
  if (term.kind === "conditional")
    return new Closure(truthOf(term.condition, context) ? term.whenTrue : term.whenFalse, context);
  if (term.kind === "at") {
    const inner = inState(context, term.state);
    return inner && new Closure(term.operand, inner);
  }
  const value = term.kind === "bound" ? bindingOf(context, term.variable)?.value : undefined;
  return value instanceof Closure ? value : undefined;
}

export class Revision {
  /** How many inputs have been changed. */
  changes = 0;

  constructor(
    private readonly run: Run,
    /** Inputs that are older than this have been used, and stay. */
    private readonly since: Moment,
  ) {}

  private isOpen({ blank }: Drawn): boolean {
    return blank.input !== undefined && blank.input.since >= this.since;
  }

  /** The inputs that a term reads and that may be changed. */
  inputsOf(term: Term, context: Context): Drawn[] {
    const reads: Drawn[] = [];
    evaluate(term, { ...context, reads });
    return reads.filter((drawn) => this.isOpen(drawn));
  }

  redraw(drawn: Drawn): void {
    drawn.value = drawn.blank.draw(drawn.start, drawn.type);
    this.changes++;
  }

  /** Whether the first of two terms is the one to change. */
  prefers(first: Term, second: Term, context: Context): boolean {
    const { inputs } = this.run;
    const [one, other] = [first, second].map((term) =>
      this.inputsOf(term, context).reduce((latest, drawn) => Math.max(latest, inputs.orderOf(drawn)), -1),
    );
    return one < 0 || other < 0 ? one >= 0 : one > other === inputs.random.chance(ODDS_OF_LATER);
  }

  /** No caller can pass a pointer to what the call itself makes. */
  private canHold({ type }: Drawn, value: Value): boolean {
    if (typeof value === "bigint") return type.kind === "integer" && wrap(value, type) === value;
    const origin = value.object?.origin;
    if (type.kind !== "pointer" || (!origin && value.offset !== 0n) || origin?.kind === "nowhere") return false;
    return this.since > 0 || origin?.kind !== "variable" || isPermanent(origin.variable);
  }

  private store(term: Term, context: Context, value: Value): boolean {
    const type = term.type as CType;
    const located = term.kind === "member" && term.member.shift !== undefined ? undefined : locate(term, context);
    const drawn = located && isScalar(type) ? inputAt(located, type) : undefined;
    if (!drawn || !this.isOpen(drawn)) return false;
    // The input may have been drawn as a type of the other sign.
    const isOtherSign = typeof value === "bigint" && type.kind === "integer" && drawn.type.kind === "integer";
    const own = isOtherSign && wrap(value, type) === value ? wrap(value, drawn.type as typeof type) : value;
    if (!this.canHold(drawn, own)) return false;
    drawn.value = own;
    this.changes++;
    return true;
  }

  private solve({ operator, left, right }: Term & { kind: "arithmetic" }, context: Context, value: bigint): boolean {
    const [first, second] = [integerOf(left, context), integerOf(right, context)];
    if (first === undefined || second === undefined) return false;
    if (operator === "/") return this.force(left, context, value * second);
    if (operator === "%") {
      // Rounding one way only would undo, round after round, what a bound on that side has asked for.
      const roundsUp = this.run.inputs.random.chance(0.5);
      return second !== 0n && this.force(left, context, first - (first % second) + (roundsUp ? second : 0n) + value);
    }
    if (operator === "&") return this.force(left, context, (first & ~second) | value);
    const changesLeft = this.prefers(left, right, context);
    const [changed, kept] = changesLeft ? [left, second] : [right, first];
    if (operator === "+") return this.force(changed, context, value - kept);
    if (operator === "-") return this.force(changed, context, changesLeft ? value + kept : kept - value);
    return operator === "*" && kept !== 0n && this.force(changed, context, value / kept);
  }

  /** Tries to give a term a value, and says whether it changed anything. */
  force(term: Term, context: Context, value: Value): boolean {
    const inner = unfolded(term, context);
    if (inner) return this.force(inner.term, inner.context, value);
    if (term.kind === "variable" || term.kind === "target" || term.kind === "member" || term.kind === "element")
      return this.store(term, context, value);
    if (term.kind === "convert") return this.force(term.operand, context, value);
    if (typeof value !== "bigint") return term.kind === "move" && this.forceMove(term, context, value);
    if (term.kind === "arithmetic") return this.solve(term, context, value);
    if (term.kind === "unary" && term.operator !== "!")
      return this.force(term.operand, context, { "-": -value, "~": ~value, "\\abs": value }[term.operator]);
    if (term.kind !== "distance") return false;
    const [start, size] = [pointerOf(term.right, context), strideOf(term.left, context)];
    return start !== undefined && size !== undefined && this.force(term.left, context, moved(start, value * size));
  }

  private forceMove(term: Term & { kind: "move" }, context: Context, value: Pointer): boolean {
    const [count, size] = [integerOf(term.count, context), strideOf(term, context)];
    if (count === undefined || size === undefined) return false;
    return this.force(term.pointer, context, moved(value, (term.operator === "+" ? -count : count) * size));
  }
}
