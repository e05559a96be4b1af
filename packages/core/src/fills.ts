// SMT-LIB has no constant arrays. Solvers add them, but cvc5 takes only a value for the cells, and fails on a query that
// links two arrays of different values. So the array of zeros is the only one that every solver takes.
import {
  add,
  and,
  bound,
  eq,
  forall,
  int,
  ite,
  le,
  lt,
  mul,
  numberOfBound,
  operands,
  select,
  sub,
  type Term,
  total,
} from "./term.js";
import { rewriter, subterms } from "./walk.js";

function isNonzeroFill(term: Term): boolean {
  if (term.kind !== "fill") return false;
  const [value] = term.args;
  return value.kind !== "constant" || value.value !== 0n;
}

/** Whether some terms have an array whose cells all hold one value, other than zero. */
export function hasNonzeroFills(terms: readonly Term[]): boolean {
  return subterms(terms).some(isNonzeroFill);
}

/** A function of arrays that works each one out once, since the arms of an `ite` often share theirs. */
function overArrays(work: (array: Term, recur: (array: Term) => Term) => Term): (array: Term) => Term {
  const done = new Map<Term, Term>();
  const recur = (array: Term): Term => {
    const result = done.get(array) ?? work(array, recur);
    done.set(array, result);
    return result;
  };
  return recur;
}

/** A cell, read from the variables and the values that its array is made of. */
function cellOf(whole: Term, index: Term): Term {
  return overArrays((array, cellIn) => {
    const [first, second, third] = operands(array);
    if (array.kind === "store") return ite(eq(second, index), third, cellIn(first));
    if (array.kind === "ite") return ite(first, cellIn(second), cellIn(third));
    return select(array, index);
  })(whole);
}

/** The same for a sum of cells. */
function totalOf(whole: Term, from: Term, to: Term): Term {
  return overArrays((array, totalIn) => {
    const [first, second, third] = operands(array);
    if (array.kind === "fill") return ite(lt(from, to), mul(first, sub(to, from)), int(0));
    if (array.kind === "ite") return ite(first, totalIn(second), totalIn(third));
    if (array.kind !== "store") return total(array, from, to);
    const isInside = and(le(from, second), lt(second, to));
    return add(totalIn(first), ite(isInside, sub(third, cellOf(first, second)), int(0)));
  })(whole);
}

/** An equivalent of a formula or a number, without such arrays. An equation of two arrays becomes one of all their cells. */
export function withoutNonzeroFills(root: Term): Term {
  if (!hasNonzeroFills([root])) return root;
  const binders = subterms([root]).filter(({ kind }) => kind === "bound");
  let unused = Math.max(-1, ...binders.map(numberOfBound)) + 1;
  return rewriter((term) => {
    const [first, second, third] = operands(term);
    const arrays = operands(term).filter(({ sort }) => sort === "Array");
    if (term.sort === "Array" || !hasNonzeroFills(arrays)) return term;
    if (term.kind === "select") return cellOf(first, second);
    if (term.kind === "total") return totalOf(first, second, third);
    if (term.kind !== "eq") throw new TypeError(`"${term.kind}" takes no array`);
    const index = bound(unused++);
    return forall(index, eq(cellOf(first, index), cellOf(second, index)));
  })(root);
}
