import {
  Algebra,
  all,
  and,
  disjuncts,
  eq,
  FALSE,
  indices,
  int,
  isComparison,
  isNonlinear,
  mul,
  operands,
  rewriter,
  substitute,
  subterms,
  type Term,
  TermIds,
  variablesOf,
} from "@dtinv/core";
import { factorsOf } from "./pin.js";

const LARGEST_DIVISOR = 4;

/** The value of a variable by the equation `left == right`, if it occurs there once, with the coefficient 1 or -1. */
export function solveFor(index: number, left: Term, right: Term, algebra: Algebra): Term | undefined {
  const found = algebra.isolate(left, right, index);
  return found && found.coefficient ** 2n === 1n ? mul(int(-found.coefficient), found.rest) : undefined;
}

/** The values to put for the variables, by index, that an equation gives. None unless it can be solved for one. */
function solved(arm: Term, algebra: Algebra): Term[] {
  const images: Term[] = [];
  if (arm.kind !== "eq" || !isComparison(arm) || isNonlinear([arm])) return images;
  for (const index of variablesOf(arm)) {
    const image = solveFor(index, arm.args[0], arm.args[1], algebra);
    if (!image) continue;
    images[index] = image;
    break;
  }
  return images;
}

/** The cases of a premise such as `x == 1 || x == 2 || x == 4`, if `x` is a factor of some product. */
function listedValues(premises: readonly Term[], most: number, algebra: Algebra): Term[] | undefined {
  const factors = new Set(factorsOf(premises));
  for (const premise of premises) {
    const arms = disjuncts(premise);
    if (arms.length < 2 || arms.length > most) continue;
    const solutions = arms.map((arm) => solved(arm, algebra));
    const useful = solutions.filter((images) => images.some((_, index) => factors.has(index)));
    if (useful.length < 2 || 2 * useful.length < arms.length) continue;
    const others = all(premises.filter((other) => other !== premise));
    return arms.map((arm, i) => and(arm, substitute(others, solutions[i])));
  }
  return undefined;
}

/** The cases of a remainder by a small constant that is a factor of some product. */
function remainders(premises: readonly Term[], most: number): Term[] | undefined {
  const products = subterms(premises).filter((term) => term.kind === "mul" && isNonlinear([term]));
  for (const factor of products.flatMap(operands)) {
    if ((factor.kind !== "mod" && factor.kind !== "rem") || factor.args[1].kind !== "constant") continue;
    const divisor = Number(factor.args[1].value);
    const least = factor.kind === "mod" ? 0 : 1 - divisor;
    if (divisor < 2 || divisor > LARGEST_DIVISOR || divisor - least > most) continue;
    const ids = new TermIds();
    return indices(divisor - least).map((offset) => {
      const value = int(least + offset);
      const put = rewriter((term) => (term.kind === factor.kind && ids.of(term) === ids.of(factor) ? value : term));
      return and(eq(factor, value), put(all(premises)));
    });
  }
  return undefined;
}

/**
 * A conjunction once for each value of a factor that has at most `most`, with the value put in; nothing if there is no
 * such factor. A state satisfies the conjunction exactly when it satisfies one of the cases.
 */
export function splitOnValues(premises: readonly Term[], most: number): Term[] | undefined {
  return (listedValues(premises, most, new Algebra()) ?? remainders(premises, most))?.filter((each) => each !== FALSE);
}
