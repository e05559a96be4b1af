import {
  Algebra,
  divide,
  gcd,
  int,
  isComparison,
  isDivision,
  mul,
  rewriter,
  substitution,
  subterms,
  type Term,
  variablesOf,
} from "@dtinv/core";
import { solveFor } from "./values.js";

/** That a variable equals `image`, all of whose coefficients are multiples of `divisor`. */
interface Multiple {
  readonly index: number;
  readonly divisor: bigint;
  readonly image: Term;
}

/** What a fact `x % k == 0` or `x == k * y` says of `x`. */
function multiplesIn(fact: Term, algebra: Algebra): Multiple[] {
  const found = fact.kind === "eq" && isComparison(fact) ? algebra.comparison(fact) : undefined;
  if (typeof found !== "object" || found.bound !== 0n || found.slope.size > 2) return [];
  const zero = algebra.term(found.slope);
  if (zero.kind === "mod" || zero.kind === "rem") {
    const [subject, by] = zero.args;
    return subject.kind === "variable" && by.kind === "constant" && by.value > 1n
      ? [{ index: subject.index, divisor: by.value, image: mul(by, divide("div", subject, by)) }]
      : [];
  }
  return [...variablesOf(zero)].flatMap((index) => {
    const image = solveFor(index, zero, int(0), algebra);
    const divisor = image ? [...algebra.polynomial(image).values()].reduce(gcd, 0n) : 0n;
    return image && divisor > 1n ? [{ index, divisor, image }] : [];
  });
}

/**
 * Carries out the divisions that leave no remainder. Under a fact `x % k == 0` or `x == k * y`, which stays, the other
 * facts have a multiple of `k` for `x`. Z3 does badly on remainders that only such a fact decides.
 */
export function divideExactly(facts: readonly Term[]): Term[] {
  if (!subterms(facts).some(isDivision)) return [...facts];
  const algebra = new Algebra();
  const largest = new Map<number, Multiple & { fact: Term }>();
  for (const fact of facts) {
    for (const found of multiplesIn(fact, algebra))
      if (found.divisor > (largest.get(found.index)?.divisor ?? 0n)) largest.set(found.index, { ...found, fact });
  }
  const images: Term[] = [];
  for (const [index, { image }] of largest) images[index] = image;
  const scale = substitution(images);
  const cancel = rewriter((term) => {
    if (!isDivision(term) || term.args[1].kind !== "constant" || term.args[1].value === 0n) return term;
    const [dividend, divisor] = [[...algebra.polynomial(term.args[0])], term.args[1].value];
    if (dividend.some(([, value]) => value % divisor !== 0n)) return term;
    return term.kind === "mod" || term.kind === "rem"
      ? int(0)
      : algebra.term(new Map(dividend.map(([monomial, value]) => [monomial, value / divisor])));
  });
  const sources = new Set(Array.from(largest.values(), ({ fact }) => fact));
  return facts.map((fact) => (sources.has(fact) ? fact : cancel(scale(fact))));
}
