import {
  Algebra,
  add,
  all,
  apply,
  Bounds,
  bool,
  combine,
  conjuncts,
  degreeOf,
  divide,
  eq,
  FALSE,
  int,
  isBitOperation,
  isComparison,
  isNonlinear,
  mul,
  not,
  type Polynomial,
  polynomialKey,
  rewriter,
  sub,
  subterms,
  type Term,
  TermIds,
  TRUE,
  wrapped,
} from "@dtinv/core";
import { Ideal } from "./ideal.js";
import { SMALLEST_WRAP, unwrapper } from "./unwrap.js";

const MOST_SPLITS = 5;

function equalities(premises: readonly Term[], algebra: Algebra): Polynomial[] {
  return premises.flatMap((premise) =>
    premise.kind === "eq" && isComparison(premise) ? [algebra.difference(premise.args[0], premise.args[1])] : [],
  );
}

/** A tree tests `a mod m <= 0`, which is an equation since a remainder is never negative. */
function asEquation(term: Term): Term {
  if (term.kind !== "le") return term;
  const [left, right] = term.args;
  const isRemainder = left.kind === "mod" && left.args[1].kind === "constant" && left.args[1].value > 0n;
  return isRemainder && right.kind === "constant" && right.value === 0n ? eq(left, right) : term;
}

/** Reads `a mod m == b`, with `b` between 0 and `m - 1`, as "`a - b` is a multiple of `m`". */
function congruenceOf(
  atom: Term,
  bounds: Bounds,
  algebra: Algebra,
): { polynomial: Polynomial; modulus: bigint } | undefined {
  if (atom.kind !== "eq" || !isComparison(atom)) return undefined;
  const whole = algebra.difference(atom.args[0], atom.args[1]);
  for (const [monomial, sign] of whole) {
    const [left] = algebra.factors(monomial);
    if (monomial.length !== 1 || sign * sign !== 1n || left.kind !== "mod" || left.args[1].kind !== "constant")
      continue;
    const right = algebra.term(combine(whole, -sign, new Map([[monomial, 1n]]), 1n));
    const [modulus, [low, high]] = [left.args[1].value, bounds.of(right)];
    if (low === undefined || high === undefined || low < 0n || high >= modulus) continue;
    const difference = wrapped(sub(left, right), modulus);
    return { polynomial: algebra.polynomial(difference.kind === "mod" ? difference.args[0] : difference), modulus };
  }
  return undefined;
}

/** Replaces a congruence by `true` where it follows from the equalities and congruences among the premises. */
function decideCongruences(premises: readonly Term[]): Term[] {
  const algebra = new Algebra();
  const bounds = new Bounds(premises, algebra);
  const known = premises.flatMap((premise) => congruenceOf(premise, bounds, algebra) ?? []);
  const ideals = new Map<bigint, Ideal>();
  const decide = rewriter((term) => {
    const found = congruenceOf(term, bounds, algebra);
    if (!found) return term;
    const { polynomial, modulus } = found;
    const generators = (): Polynomial[] => [
      ...equalities(premises, algebra),
      ...known.filter((each) => each.modulus % modulus === 0n).map((each) => each.polynomial),
    ];
    const ideal = ideals.get(modulus) ?? new Ideal(generators(), modulus);
    ideals.set(modulus, ideal);
    return ideal.reduce(polynomial).size === 0 ? TRUE : term;
  });
  return premises.map((premise) => (premise.kind === "eq" ? premise : decide(premise)));
}

/** Removes what the bounds among the premises make needless. */
function unwrap(premises: readonly Term[]): Term[] {
  const bounds = new Bounds(premises, new Algebra());
  const rewrite = unwrapper(bounds);
  return premises.flatMap((premise) => (bounds.sources.has(premise) ? [premise] : conjuncts(rewrite(premise))));
}

/** The equations that follow from two opposite bounds, such as `t == n` at the end of a loop. */
function tightBounds(premises: readonly Term[]): Term[] {
  const algebra = new Algebra();
  const seen = new Set<string>();
  return premises.flatMap((premise) => {
    const atom = premise.kind === "not" ? premise.args[0] : premise;
    if (atom.kind !== "le" || isNonlinear([atom])) return [];
    const [left, right] = atom.args;
    const slack = atom === premise ? algebra.difference(right, left) : algebra.difference(left, add(right, int(1)));
    seen.add(polynomialKey(slack));
    return slack.size > 0 && seen.has(polynomialKey(combine(slack, -1n, new Map(), 0n)))
      ? [eq(algebra.term(slack), int(0))]
      : [];
  });
}

/** Reduces each nonlinear comparison modulo the equalities among the premises, which themselves stay as they are. */
function reduceByEqualities(premises: readonly Term[]): Term[] {
  const algebra = new Algebra();
  // `x == k * (x / k) + x % k` lets a quotient be eliminated. Its remainder is named first so that it ranks lower.
  const definitions = subterms(premises).flatMap((term) => {
    if ((term.kind !== "div" && term.kind !== "quot") || term.args[1].kind !== "constant" || term.args[1].value === 0n)
      return [];
    const remainder = divide(term.kind === "div" ? "mod" : "rem", term.args[0], term.args[1]);
    algebra.polynomial(remainder);
    return [eq(term.args[0], add(mul(term.args[1], term), remainder))];
  });
  const ideal = new Ideal(equalities([...definitions, ...premises], algebra));
  const reduce = rewriter((term) => {
    if (!isComparison(term)) return term;
    const difference = algebra.difference(term.args[0], term.args[1]);
    const reduced = ideal.reduce(difference);
    const helps = degreeOf(difference) > 1 || degreeOf(reduced) === 0;
    return helps ? apply(term.kind, [algebra.term(reduced), int(0)]) : term;
  });
  // A dividend that the equalities make linear ties its quotient to the variables.
  const own = definitions.length > 0 ? new Ideal(equalities(premises, algebra)) : ideal;
  const ties = equalities(definitions, algebra)
    .filter((definition) => degreeOf(definition) > 1)
    .map((definition) => own.reduce(definition))
    .filter((reduced) => degreeOf(reduced) === 1);
  return [
    ...premises.map((premise) => (premise.kind === "eq" ? premise : reduce(premise))),
    ...ties.map((tie) => eq(algebra.term(tie), int(0))),
  ];
}

/** The premises once for each way through the `ite`s of the last ones, so that polynomials hold none. */
function splitCases(premises: readonly Term[], depth: number): Term[][] {
  if (premises.some((premise) => premise.kind === "constant" && premise.value === 0n)) return [];
  const choice =
    depth > 0 ? subterms(premises).findLast((term) => term.kind === "ite" && term.sort === "Int") : undefined;
  if (choice?.kind !== "ite") return [[...premises]];
  const ids = new TermIds();
  const [condition] = choice.args;
  return [true, false].flatMap((value) => {
    const decide = rewriter((term) =>
      term.sort === "Bool" && ids.of(term) === ids.of(condition) ? bool(value) : term,
    );
    return splitCases(conjuncts(all([value ? condition : not(condition), ...premises.map(decide)])), depth - 1);
  });
}

/** Whether formulas hold anything that `rewriteQuery` makes easier. */
export function needsRewriting(formulas: readonly Term[]): boolean {
  const wraps = (term: Term): boolean =>
    term.kind === "mod" && term.args[1].kind === "constant" && term.args[1].value >= SMALLEST_WRAP;
  return isNonlinear(formulas) || subterms(formulas).some((term) => wraps(term) || isBitOperation(term));
}

/**
 * Rewrites a conjunction with polynomials or machine integers as cases that are easier for the solver.
 * A state satisfies the conjunction exactly when it satisfies one of the cases. With `nonlinear`, it gets
 * the steps for products even if a value has been put for each factor.
 */
export function rewriteQuery(formulas: readonly Term[], nonlinear = isNonlinear(formulas)): Term[] {
  const premises = conjuncts(rewriter(asEquation)(all(formulas)));
  return splitCases(premises, nonlinear ? MOST_SPLITS : 0)
    .map((each) => unwrap(conjuncts(all(decideCongruences(each)))))
    .map((each) => all(nonlinear ? reduceByEqualities([...each, ...tightBounds(each)]) : each))
    .filter((each) => each !== FALSE);
}
