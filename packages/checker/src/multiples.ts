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

/** What a premise `x % k == 0` or `x == k * y` says of `x`. */
function multiplesIn(premise: Term, algebra: Algebra): Multiple[] {
  const found = premise.kind === "eq" && isComparison(premise) ? algebra.comparison(premise) : undefined;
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
 * Carries out the divisions that leave no remainder. Under a premise `x % k == 0` or `x == k * y`, which stays, the other
 * premises have a multiple of `k` for `x`. Z3 does badly on remainders that only such a premise decides.
 */
export function divideExactly(premises: readonly Term[]): Term[] {
  if (!subterms(premises).some(isDivision)) return [...premises];
  const algebra = new Algebra();
  const largest = new Map<number, Multiple & { premise: Term }>();
  for (const premise of premises) {
    for (const found of multiplesIn(premise, algebra))
      if (found.divisor > (largest.get(found.index)?.divisor ?? 0n)) largest.set(found.index, { ...found, premise });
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
  const sources = new Set(Array.from(largest.values(), ({ premise }) => premise));
  return premises.map((premise) => (sources.has(premise) ? premise : cancel(scale(premise))));
}
