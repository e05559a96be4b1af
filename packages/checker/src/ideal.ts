import { abs, combine, degreeOf, gcd, type Monomial, multiply, multiplyMonomials, type Polynomial } from "@dtinv/core";

const MOST_PAIRS = 60;
const MOST_STEPS = 2000;
const LARGEST_POLYNOMIAL = 600;

/** The graded order, in which later unknowns weigh more. */
function isAbove(left: Monomial, right: Monomial): boolean {
  if (left.length !== right.length) return left.length > right.length;
  for (let i = left.length - 1; i >= 0; i--) if (left[i] !== right[i]) return left[i] > right[i];
  return false;
}

/** What is left of a monomial once the factors that it shares with another are removed. */
function without(monomial: Monomial, other: Monomial): Monomial {
  return other.split("").reduce((rest, unknown) => rest.replace(unknown, ""), monomial);
}

interface Rule {
  readonly polynomial: Polynomial;
  readonly leader: Monomial;
  readonly coefficient: bigint;
}

function shifted(polynomial: Polynomial, by: Monomial): Polynomial {
  return multiply(polynomial, new Map([[by, 1n]]));
}

/**
 * Polynomials that are known to be zero, or zero modulo `modulus` if that is not 0. It is completed toward a
 * Gröbner basis only for a bounded number of steps, which can lose a proof but never gives a wrong one.
 */
export class Ideal {
  private readonly rules: Rule[] = [];

  constructor(
    generators: readonly Polynomial[],
    private readonly modulus = 0n,
  ) {
    const highest = Math.max(0, ...generators.map(degreeOf)) + 1;
    for (const generator of generators.toSorted((a, b) => degreeOf(a) - degreeOf(b))) this.include(generator);
    let pairs = 0;
    for (let i = 1; i < this.rules.length && pairs < MOST_PAIRS; i++) {
      for (const other of this.rules.slice(0, i)) {
        const rule = this.rules[i];
        const [toRule, toOther] = [without(other.leader, rule.leader), without(rule.leader, other.leader)];
        if (toRule === other.leader || multiplyMonomials(rule.leader, toRule).length > highest || ++pairs > MOST_PAIRS)
          continue;
        this.include(
          combine(
            shifted(rule.polynomial, toRule),
            other.coefficient,
            shifted(other.polynomial, toOther),
            -rule.coefficient,
          ),
        );
      }
    }
  }

  private include(generator: Polynomial): void {
    const polynomial = this.reduce(generator);
    const leader = [...polynomial.keys()].reduce((best, monomial) => (isAbove(monomial, best) ? monomial : best), "");
    const coefficient = polynomial.get(leader) ?? 0n;
    if (leader !== "" && (this.modulus === 0n || gcd(coefficient, this.modulus) === 1n))
      this.rules.push({ polynomial, leader, coefficient });
  }

  private tidy(polynomial: Polynomial): Polynomial {
    const { modulus } = this;
    if (modulus !== 0n)
      return new Map(
        [...polynomial]
          .map(([monomial, value]) => [monomial, value % modulus] as const)
          .filter(([, value]) => value !== 0n),
      );
    const content = [...polynomial.values()].reduce(gcd, 0n);
    return content > 1n ? new Map([...polynomial].map(([monomial, value]) => [monomial, value / content])) : polynomial;
  }

  /**
   * A smaller polynomial. Where the generators are zero, it is a positive multiple of the given one;
   * with a modulus, it is congruent to a unit times the given one.
   */
  reduce(polynomial: Polynomial): Polynomial {
    let rest = this.tidy(polynomial);
    for (let step = 0; step < MOST_STEPS && rest.size <= LARGEST_POLYNOMIAL; step++) {
      let match: { monomial: Monomial; rule: Rule } | undefined;
      for (const monomial of rest.keys()) {
        if (match && !isAbove(monomial, match.monomial)) continue;
        const rule = this.rules.find(({ leader }) => without(leader, monomial) === "");
        if (rule) match = { monomial, rule };
      }
      if (!match) break;
      const { monomial, rule } = match;
      const factor = (rest.get(monomial) as bigint) * (rule.coefficient > 0n ? -1n : 1n);
      rest = this.tidy(
        combine(rest, abs(rule.coefficient), shifted(rule.polynomial, without(monomial, rule.leader)), factor),
      );
    }
    return rest;
  }
}
