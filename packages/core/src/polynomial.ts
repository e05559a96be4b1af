import { abs, gcd } from "./integers.js";
import { divideValues, int, mul, sum, type Term, variable } from "./term.js";
import { isComparison, TermIds } from "./walk.js";

/** A product of unknowns: one character per factor, in ascending order. The empty string is 1. */
export type Monomial = string;

/** Non-zero coefficients by monomial. */
export type Polynomial = ReadonlyMap<Monomial, bigint>;

/** A comparison as `slope <= bound`, `slope >= bound` or `slope == bound`, with a primitive slope. */
export interface Comparison {
  readonly slope: Polynomial;
  readonly relation: "<=" | ">=" | "==";
  readonly bound: bigint;
}

/** Unknowns from here up stand for subterms that are not polynomials; those below are variables. */
const FIRST_OPAQUE = 0x8000;
const LAST_OPAQUE = 0xffff;
const MOST_PRODUCTS = 4096;
const MOST_FACTORS = 24;

/** The product of two monomials. */
export function multiplyMonomials(left: Monomial, right: Monomial): Monomial {
  return left && right ? (left + right).split("").sort().join("") : left + right;
}

/** `leftFactor * left + rightFactor * right`. */
export function combine(left: Polynomial, leftFactor: bigint, right: Polynomial, rightFactor: bigint): Polynomial {
  const result = new Map<Monomial, bigint>();
  if (leftFactor !== 0n) for (const [monomial, value] of left) result.set(monomial, value * leftFactor);
  for (const [monomial, value] of right) accumulate(result, monomial, value * rightFactor);
  return result;
}

function accumulate(into: Map<Monomial, bigint>, monomial: Monomial, value: bigint): void {
  const total = (into.get(monomial) ?? 0n) + value;
  if (total === 0n) into.delete(monomial);
  else into.set(monomial, total);
}

/** The product of two polynomials. */
export function multiply(left: Polynomial, right: Polynomial): Polynomial {
  const result = new Map<Monomial, bigint>();
  for (const [a, x] of left) for (const [b, y] of right) accumulate(result, multiplyMonomials(a, b), x * y);
  return result;
}

/** The largest number of factors in a monomial. */
export function degreeOf(polynomial: Polynomial): number {
  let degree = 0;
  for (const monomial of polynomial.keys()) degree = Math.max(degree, monomial.length);
  return degree;
}

/** The monomials in writing order: higher degrees first, then earlier variables. */
function ordered(polynomial: Polynomial): [Monomial, bigint][] {
  return [...polynomial].sort(([a], [b]) => b.length - a.length || (a < b ? -1 : 1));
}

/** Writes a polynomial as `scale * slope + offset`. The slope has coprime coefficients, the first positive. */
export function primitive(polynomial: Polynomial): { slope: Polynomial; scale: bigint; offset: bigint } {
  const entries = ordered(polynomial).filter(([monomial]) => monomial !== "");
  let scale = entries.reduce((divisor, [, value]) => gcd(divisor, value), 0n);
  if (entries.length > 0 && entries[0][1] < 0n) scale = -scale;
  const slope = new Map(entries.map(([monomial, value]) => [monomial, value / scale]));
  return { slope, scale, offset: polynomial.get("") ?? 0n };
}

/** A text that two polynomials of one algebra share exactly when they are equal. */
export function polynomialKey(polynomial: Polynomial): string {
  let key = "";
  for (const [monomial, value] of ordered(polynomial)) key += `${value}:${monomial.length}:${monomial}`;
  return key;
}

/** Converts between terms and polynomials. A subterm such as `x % 2` becomes an unknown of its own. */
export class Algebra {
  private readonly ids = new TermIds();
  private readonly unknownById = new Map<number, string>();
  private readonly opaque: Term[] = [];
  private readonly known = new WeakMap<Term, Polynomial>();

  /** The expanded form of an integer term. */
  polynomial(term: Term): Polynomial {
    let result = this.known.get(term);
    if (!result) {
      result = this.expand(term) ?? new Map([[this.unknown(term), 1n]]);
      this.known.set(term, result);
    }
    return result;
  }

  private expand(term: Term): Polynomial | undefined {
    if (term.kind === "constant") return new Map(term.value === 0n ? [] : [["", term.value]]);
    if (term.kind === "add") {
      const total = new Map<Monomial, bigint>();
      for (const arg of term.args)
        for (const [monomial, value] of this.polynomial(arg)) accumulate(total, monomial, value);
      return total;
    }
    if (term.kind !== "mul") return undefined;
    let product = this.polynomial(term.args[0]);
    for (const arg of term.args.slice(1)) {
      const factor = this.polynomial(arg);
      if (product.size * factor.size > MOST_PRODUCTS || degreeOf(product) + degreeOf(factor) > MOST_FACTORS)
        return undefined;
      product = multiply(product, factor);
    }
    return product;
  }

  private unknown(term: Term): string {
    if (term.kind === "variable" && term.index < FIRST_OPAQUE) return String.fromCharCode(term.index);
    const id = this.ids.of(term);
    let unknown = this.unknownById.get(id);
    if (!unknown) {
      if (FIRST_OPAQUE + this.opaque.length > LAST_OPAQUE) throw new RangeError("too many distinct subterms");
      unknown = String.fromCharCode(FIRST_OPAQUE + this.opaque.push(term) - 1);
      this.unknownById.set(id, unknown);
    }
    return unknown;
  }

  /** The terms that a monomial multiplies. */
  factors(monomial: Monomial): Term[] {
    return monomial.split("").map((unknown) => {
      const code = unknown.charCodeAt(0);
      return code < FIRST_OPAQUE ? variable(code) : this.opaque[code - FIRST_OPAQUE];
    });
  }

  /** A term for a polynomial. */
  term(polynomial: Polynomial): Term {
    return sum(ordered(polynomial).map(([monomial, value]) => mul(int(value), ...this.factors(monomial))));
  }

  /** `left - right`, expanded. */
  difference(left: Term, right: Term): Polynomial {
    return combine(this.polynomial(left), 1n, this.polynomial(right), -1n);
  }

  /** The normal form of a comparison of integers; a Boolean if it is constant; nothing for any other term. */
  comparison(atom: Term): Comparison | boolean | undefined {
    if (!isComparison(atom)) return undefined;
    const { slope, scale, offset } = primitive(this.difference(atom.args[0], atom.args[1]));
    if (scale === 0n) return atom.kind === "eq" ? offset === 0n : offset <= 0n;
    if (atom.kind === "eq") return offset % scale === 0n && { slope, relation: "==", bound: -offset / scale };
    const floor = divideValues("div", -offset, abs(scale));
    return scale > 0n ? { slope, relation: "<=", bound: floor } : { slope, relation: ">=", bound: -floor };
  }

  /** Writes `left - right` as `coefficient * x + rest` for an integer variable `x` that occurs only there. */
  isolate(left: Term, right: Term, index: number): { coefficient: bigint; rest: Term } | undefined {
    const rest = new Map(this.difference(left, right));
    const unknown = this.unknown(variable(index));
    const coefficient = rest.get(unknown);
    rest.delete(unknown);
    if (coefficient === undefined) return undefined;
    const term = this.term(rest);
    return mentions(term, index, new Set()) ? undefined : { coefficient, rest: term };
  }
}

function mentions(term: Term, index: number, seen: Set<Term>): boolean {
  if (!("args" in term)) return term.kind === "variable" && term.index === index;
  if (seen.has(term)) return false;
  seen.add(term);
  return term.args.some((arg) => mentions(arg, index, seen));
}
