import {
  Algebra,
  apply,
  combine,
  degreeOf,
  ge,
  int,
  isDivision,
  mul,
  multiply,
  type Polynomial,
  rewriter,
  subterms,
  sum,
  type Term,
  TermIds,
  variable,
} from "@dtinv/core";
import { quotientLemmas } from "./quotients.js";

const MOST_BOUNDS = 40;
const MOST_LEMMAS = 150;
const ONE: Polynomial = new Map([["", 1n]]);

/** Linear formulas over more variables, and the term that each new variable stands for. */
export interface Linearised {
  readonly formulas: readonly Term[];
  readonly standFor: readonly Term[];
}

/** The polynomials that some premises say are not negative. */
function boundsAmong(premises: readonly Term[], algebra: Algebra): Polynomial[] {
  return premises.flatMap((premise) => {
    const atom = premise.kind === "not" ? premise.args[0] : premise;
    if (atom.kind !== "le") return [];
    const slack = algebra.difference(atom.args[1], atom.args[0]);
    return [atom === premise ? slack : combine(slack, -1n, ONE, -1n)];
  });
}

/** Consequences of some premises that speak of no product that the premises do not. */
function lemmasFor(premises: readonly Term[], algebra: Algebra): Term[] {
  const known = new Set(
    subterms(premises).flatMap((term) => (term.kind === "mul" ? [...algebra.polynomial(term).keys()] : [])),
  );
  // No integer lies strictly between 0 and 1, so `a * a >= a` and `a * a >= -a`.
  const squares = [...known]
    .filter((monomial) => monomial.length === 2 && monomial[0] === monomial[1])
    .flatMap((square) => [-1n, 1n].map((sign) => new Map([[square, 1n]]).set(square[0], sign)));
  // `a >= 0` and `b >= 0` give `a * b >= 0`.
  const bounds = boundsAmong(premises, algebra).slice(0, MOST_BOUNDS);
  const products = bounds
    .flatMap((first, i) =>
      bounds
        .slice(i)
        .filter((second) => Math.min(degreeOf(first), degreeOf(second)) === 1)
        .map((second) => multiply(first, second)),
    )
    .filter((product) => [...product.keys()].every((monomial) => monomial.length < 2 || known.has(monomial)));
  return [...squares, ...products].slice(0, MOST_LEMMAS).map((lemma) => ge(algebra.term(lemma), int(0)));
}

/**
 * Weakens some premises over `count` variables to linear ones: each product, and each division by a variable, becomes a
 * new variable. If the result has no model, neither have the premises.
 */
export function linearise(premises: readonly Term[], count: number): Linearised {
  const [algebra, ids] = [new Algebra(), new TermIds()];
  const standFor: Term[] = [];
  const names = new Map<number, Term>();
  const name = (meaning: Term): Term => {
    const named = names.get(ids.of(meaning)) ?? variable(count + standFor.push(meaning) - 1);
    names.set(ids.of(meaning), named);
    return named;
  };
  const flat = (term: Term): Term =>
    sum(
      Array.from(algebra.polynomial(term), ([monomial, value]) => {
        const product = mul(...algebra.factors(monomial));
        return mul(int(value), monomial.length > 1 ? name(product) : product);
      }),
    );
  const flatten = rewriter((term) => {
    if (isDivision(term) && term.args[1].kind !== "constant") return name(term);
    if (term.kind === "add" || term.kind === "mul" || !("args" in term)) return term;
    return apply(
      term.kind,
      term.args.map((arg) => (arg.sort === "Int" ? flat(arg) : arg)),
    );
  });
  const formulas = [...premises, ...lemmasFor(premises, algebra), ...quotientLemmas(premises, algebra)].map(flatten);
  return { formulas, standFor };
}
