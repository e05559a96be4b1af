import type { Algebra } from "./polynomial.js";
import { type Compound, divideValues, isDivision, operands, type Term } from "./term.js";
import { TermIds } from "./walk.js";

/** The least and the greatest value, each absent if there is none. */
export type Interval = readonly [bigint | undefined, bigint | undefined];

const UNBOUNDED: Interval = [undefined, undefined];

function both(
  a: bigint | undefined,
  b: bigint | undefined,
  combine: (a: bigint, b: bigint) => bigint,
): bigint | undefined {
  return a === undefined || b === undefined ? undefined : combine(a, b);
}

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

function times([a, b]: Interval, [c, d]: Interval): Interval {
  const product = (x: bigint | undefined, y: bigint | undefined): bigint | undefined => both(x, y, (p, q) => p * q);
  if (a !== undefined && a === b) return a >= 0n ? [product(a, c), product(a, d)] : [product(a, d), product(a, c)];
  if (a === undefined || c === undefined) return UNBOUNDED;
  if (b === undefined || d === undefined) return a >= 0n && c >= 0n ? [a * c, undefined] : UNBOUNDED;
  const corners = [a * c, a * d, b * c, b * d];
  return [corners.reduce(least), corners.reduce(greatest)];
}

/** Interval arithmetic, from those of some premises that compare one variable or cell with a constant. */
export class Bounds {
  private readonly variables = new Map<number, Interval>();
  private readonly ids = new TermIds();
  private readonly known = new Map<Term, Interval>();
  /** The premises that were used. Rewriting must leave them alone. */
  readonly sources = new Set<Term>();

  constructor(premises: readonly Term[], algebra: Algebra) {
    for (const premise of premises) {
      const negated = premise.kind === "not";
      const found = algebra.comparison(negated ? premise.args[0] : premise);
      if (typeof found !== "object" || (negated && found.relation === "==")) continue;
      const subject = algebra.term(found.slope);
      if (subject.kind !== "variable" && subject.kind !== "select") continue;
      const { relation, bound } = found;
      let [low, high] = this.variables.get(this.keyOf(subject)) ?? UNBOUNDED;
      const [from, to] = negated ? [bound + 1n, bound - 1n] : [bound, bound];
      if (relation === "==" || (relation === ">=") !== negated) low = greatest(low ?? from, from);
      if (relation === "==" || (relation === "<=") !== negated) high = least(high ?? to, to);
      this.variables.set(this.keyOf(subject), [low, high]);
      this.sources.add(premise);
    }
  }

  /** Cells get negative keys, so that they meet no variable. */
  private keyOf(subject: Term): number {
    return subject.kind === "variable" ? subject.index : -1 - this.ids.of(subject);
  }

  /** An interval that holds the term's value wherever the premises hold. */
  of(term: Term): Interval {
    const interval = this.known.get(term) ?? this.compute(term);
    this.known.set(term, interval);
    return interval;
  }

  /** The interval of one arm of a choice. If the arm moves the very term that the choice tests, the test narrows it. */
  private arm({ args }: Compound, which: 1 | 2): Interval {
    const [low, high] = this.of(args[which]);
    const test = args[0].kind === "not" ? args[0].args[0] : args[0];
    if (test.kind !== "le") return [low, high];
    const holds = (which === 1) === (test === args[0]);
    const [left, right] = test.args;
    const last = args[which].kind === "add" && args[which].args.length === 2 ? args[which].args[1] : undefined;
    const [base, offset] = last?.kind === "constant" ? [operands(args[which])[0], last.value] : [args[which], 0n];
    const limit = left === base ? right : right === base ? left : undefined;
    if (limit?.kind !== "constant") return [low, high];
    const isUpper = holds === (left === base);
    const end = limit.value + offset + (holds ? 0n : isUpper ? -1n : 1n);
    return isUpper ? [low, least(high ?? end, end)] : [greatest(low ?? end, end), high];
  }

  private compute(term: Term): Interval {
    if (term.kind === "constant") return [term.value, term.value];
    if (term.kind === "variable" || term.kind === "select") return this.variables.get(this.keyOf(term)) ?? UNBOUNDED;
    const parts = (from = 0): Interval[] => term.args.slice(from).map((arg) => this.of(arg));
    if (term.kind === "add")
      return parts().reduce(([a, b], [c, d]) => [both(a, c, (x, y) => x + y), both(b, d, (x, y) => x + y)]);
    if (term.kind === "mul") return parts().reduce(times);
    if (term.kind === "ite")
      return [this.arm(term, 1), this.arm(term, 2)].reduce(([a, b], [c, d]) => [
        both(a, c, least),
        both(b, d, greatest),
      ]);
    if (!isDivision(term) || term.args[1].kind !== "constant" || term.args[1].value <= 0n) return UNBOUNDED;
    const divisor = term.args[1].value;
    if (term.kind === "mod" || term.kind === "rem") return [term.kind === "mod" ? 0n : 1n - divisor, divisor - 1n];
    const [low, high] = this.of(term.args[0]).map((end) => both(end, divisor, (a, b) => divideValues(term.kind, a, b)));
    return [low, high];
  }
}
