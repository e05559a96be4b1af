import { add, divide, divideValues, eq, FALSE, gcd, int, le, lt, mul, sum, type Term, variable } from "@dtinv/core";

/** A multiple of a term. */
interface Part {
  readonly factor: bigint;
  readonly term: Term;
}

/** The number of the variable that stands for any integer. It is no variable of a program. */
const ANY_NUMBER = -1;

function isSame(first: Term, second: Term): boolean {
  if (first.kind !== "variable" || second.kind !== "variable") return first === second;
  return first.index === second.index && first.index !== ANY_NUMBER;
}

/**
 * A constant plus multiples of terms. Addresses have this form, so that a number of bytes divides exactly into an index.
 * The analysis uses it too, with terms that stand for any integer: it is then a congruence.
 */
export class Linear {
  static readonly ZERO = new Linear(0n, []);

  private constructor(
    readonly constant: bigint,
    readonly parts: readonly Part[],
  ) {}

  static of(value: bigint | Term): Linear {
    if (typeof value === "bigint") return new Linear(value, []);
    if (value.kind === "constant") return new Linear(value.value, []);
    if (value.kind === "add" || value.kind === "mul") {
      const [first, second, ...others] = value.args;
      const isPair = others.length === 0;
      if (isPair && value.kind === "add" && second.kind === "constant") return Linear.of(first).plus(second.value);
      if (isPair && value.kind === "mul" && first.kind === "constant") return Linear.of(second).times(first.value);
    }
    return new Linear(0n, [{ factor: 1n, term: value }]);
  }

  /** Any integer that leaves a residue when it is divided by `step`. With a step of 0, it is the residue itself. */
  static any(residue = 0n, step = 1n): Linear {
    if (step === 0n) return Linear.of(residue);
    return new Linear(divideValues("mod", residue, step), [{ factor: step, term: variable(ANY_NUMBER) }]);
  }

  get isConstant(): boolean {
    return this.parts.length === 0;
  }

  /** The greatest number that divides the difference of any two of its values; 0 for a constant. */
  get step(): bigint {
    return this.parts.reduce((common, { factor }) => gcd(common, factor), 0n);
  }

  is(value: bigint): boolean {
    return this.isConstant && this.constant === value;
  }

  plus(other: Linear | bigint): Linear {
    if (typeof other === "bigint") return new Linear(this.constant + other, this.parts);
    const parts = [...this.parts];
    for (const { factor, term } of other.parts) {
      const index = parts.findIndex((part) => isSame(part.term, term));
      if (index < 0) parts.push({ factor, term });
      else parts[index] = { factor: parts[index].factor + factor, term };
    }
    return new Linear(
      this.constant + other.constant,
      parts.filter(({ factor }) => factor !== 0n),
    );
  }

  minus(other: Linear): Linear {
    return this.plus(other.times(-1n));
  }

  times(other: Linear | bigint): Linear {
    if (typeof other !== "bigint") return this.product(other);
    const parts = other === 0n ? [] : this.parts.map(({ factor, term }) => ({ factor: factor * other, term }));
    return new Linear(this.constant * other, parts);
  }

  private product(other: Linear): Linear {
    if (other.isConstant) return this.times(other.constant);
    if (this.isConstant) return other.times(this.constant);
    const [own, theirs] = [this, other].map(({ step, constant }) => gcd(step, constant));
    const term = mul(this.quotient(own).term(), other.quotient(theirs).term());
    return new Linear(0n, [{ factor: own * theirs, term }]);
  }

  /** Whether its remainder by a positive unit is always the same. */
  hasFixedRemainder(unit: bigint): boolean {
    return this.step % unit === 0n;
  }

  /** Its quotient by a positive unit, rounded down. */
  quotient(unit: bigint): Linear {
    if (!this.hasFixedRemainder(unit)) return Linear.of(divide("div", this.term(), int(unit)));
    const parts = this.parts.map(({ factor, term }) => ({ factor: factor / unit, term }));
    return new Linear(divideValues("div", this.constant, unit), parts);
  }

  remainder(unit: bigint): Linear {
    if (this.hasFixedRemainder(unit)) return Linear.of(divideValues("mod", this.constant, unit));
    return Linear.of(divide("mod", this.term(), int(unit)));
  }

  /** The congruence that the values of both satisfy. */
  join(other: Linear): Linear {
    return Linear.any(this.constant, gcd(gcd(this.step, other.step), this.constant - other.constant));
  }

  /** Whether every value of another satisfies this one's congruence. */
  includes(other: Linear): boolean {
    return this.join(other).step === this.step;
  }

  /** The same with each term replaced. */
  map(change: (term: Term) => Term): Linear {
    const start = Linear.of(this.constant);
    return this.parts.reduce((total, { factor, term }) => total.plus(Linear.of(change(term)).times(factor)), start);
  }

  term(): Term {
    return sum([...this.parts.map(({ factor, term }) => mul(int(factor), term)), int(this.constant)]);
  }
}

/** A difference as the two sides of a comparison, each without a negative factor and with the common factor taken out. */
function sidesOf(difference: Linear): { less: Term; more: Term; constant: bigint } {
  const { parts, constant } = difference.quotient(difference.step || 1n);
  const side = (sign: bigint): Term =>
    sum(parts.filter(({ factor }) => factor * sign > 0n).map(({ factor, term }) => mul(int(factor * sign), term)));
  return { less: side(-1n), more: side(1n), constant };
}

/** `left <= right`. */
export function atMost(left: Linear, right: Linear): Term {
  const { less, more, constant } = sidesOf(right.minus(left));
  if (less.kind === "constant") return le(int(-constant), more);
  if (more.kind === "constant") return lt(less, int(constant + 1n));
  return constant < 0n ? lt(add(less, int(-constant - 1n)), more) : le(less, add(more, int(constant)));
}

/** `left < right`. */
export function below(left: Linear, right: Linear): Term {
  return atMost(left.plus(1n), right);
}

/** `left == right`. */
export function equal(left: Linear, right: Linear): Term {
  const difference = left.minus(right);
  if (!difference.isConstant && difference.constant % difference.step !== 0n) return FALSE;
  const { less, more, constant } = sidesOf(difference);
  return eq(more, add(less, int(-constant)));
}
