import {
  type Algebra,
  all,
  combine,
  divideValues,
  eq,
  ge,
  gt,
  int,
  le,
  lt,
  mod,
  not,
  type Polynomial,
  polynomialKey,
  primitive,
  some,
  type Term,
  type TermIds,
  wrapped,
} from "@dtinv/core";
import { complement, type IntegerSet, listingCost } from "./intervals.js";

/** "This quantity lies in this set". The quantity is a slope, or a formula that counts as 0 or 1. */
export interface Literal {
  readonly kind: "literal";
  readonly key: string;
  readonly subject: Polynomial | Term;
  readonly set: IntegerSet;
}

/** A formula in negation normal form. An empty `and` is true, and an empty `or` is false. */
export type Shape = Literal | { readonly kind: "and" | "or"; readonly parts: readonly Shape[] };

/** The shape of a truth value. */
export function truth(value: boolean): Shape {
  return { kind: value ? "and" : "or", parts: [] };
}

/** Writes `p mod m == r` in one way: coefficients as small as they can be, the first positive, and no constant in `p`. */
function congruence(atom: Term, algebra: Algebra): Term {
  const [left, right] = atom.kind === "eq" ? atom.args : [];
  if ((left?.kind !== "mod" && left?.kind !== "rem") || right.kind !== "constant" || left.args[1].kind !== "constant")
    return atom;
  const modulus = left.args[1].value;
  if (right.value < 0n || right.value >= modulus || (left.kind === "rem" && right.value !== 0n)) return atom;
  const balance = (value: bigint): bigint =>
    divideValues("mod", value + (modulus - 1n) / 2n, modulus) - (modulus - 1n) / 2n;
  const inner = wrapped(left.args[0], modulus);
  const reduced = [...algebra.polynomial(inner.kind === "mod" ? inner.args[0] : inner)].map(
    ([monomial, value]) => [monomial, balance(value)] as const,
  );
  const { slope, scale, offset } = primitive(new Map(reduced.filter(([, value]) => value !== 0n)));
  const sign = scale < 0n ? -1n : 1n;
  return eq(
    mod(algebra.term(combine(slope, scale * sign, new Map(), 0n)), modulus),
    int(divideValues("mod", sign * (right.value - offset), modulus)),
  );
}

/** The shape of a formula in negation normal form. */
export function toShape(formula: Term, algebra: Algebra, ids: TermIds): Shape {
  if (formula.kind === "constant") return truth(formula.value !== 0n);
  if (formula.kind === "and" || formula.kind === "or")
    return { kind: formula.kind, parts: formula.args.map((arg) => toShape(arg, algebra, ids)) };
  const negated = formula.kind === "not";
  const atom = congruence(negated ? formula.args[0] : formula, algebra);
  if (atom.kind === "constant") return truth((atom.value !== 0n) !== negated);
  const comparison = algebra.comparison(atom);
  if (typeof comparison === "boolean") return truth(comparison !== negated);
  if (!comparison)
    return { kind: "literal", key: `#${ids.of(atom)}`, subject: atom, set: negated ? [[0n, 0n]] : [[1n, 1n]] };
  const { slope, relation, bound } = comparison;
  const set: IntegerSet = [
    [relation === "<=" ? Number.NEGATIVE_INFINITY : bound, relation === ">=" ? Number.POSITIVE_INFINITY : bound],
  ];
  return { kind: "literal", key: polynomialKey(slope), subject: slope, set: negated ? complement(set) : set };
}

/** Writes `slope` against `bound` as a person would: negative terms on the right, and `<` where that saves a constant. */
function compare(algebra: Algebra, slope: Polynomial, relation: "<=" | ">=" | "==", bound: bigint): Term {
  const left = algebra.term(new Map([...slope].filter(([, value]) => value > 0n)));
  const moved = [...slope].filter(([, value]) => value < 0n).map(([monomial, value]) => [monomial, -value] as const);
  const right = (offset: bigint): Term =>
    moved.length > 0 ? algebra.term(new Map([...moved, ["", offset]])) : int(offset);
  if (relation === "==") return eq(left, right(bound));
  const roundsUp = bound > 10n && bound % 10n === 9n;
  if (relation === "<=") return bound === -1n || roundsUp ? lt(left, right(bound + 1n)) : le(left, right(bound));
  return bound === 1n || (bound > 10n && bound % 10n === 1n) ? gt(left, right(bound - 1n)) : ge(left, right(bound));
}

function literalTerm({ subject, set }: Literal, algebra: Algebra): Term {
  if ("kind" in subject) return set.some(([low, high]) => low <= 1n && 1n <= high) ? subject : not(subject);
  const bounds = (low: bigint | number, high: bigint | number, lower: "<=" | ">=", upper: "<=" | ">="): Term[] => [
    ...(typeof low === "bigint" ? [compare(algebra, subject, lower, low)] : []),
    ...(typeof high === "bigint" ? [compare(algebra, subject, upper, high)] : []),
  ];
  const gaps = complement(set);
  if (listingCost(set) <= listingCost(gaps)) {
    return some(
      set.map(([low, high]) =>
        low === high ? compare(algebra, subject, "==", low as bigint) : all(bounds(low, high, ">=", "<=")),
      ),
    );
  }
  const step = (end: bigint | number, by: bigint): bigint | number => (typeof end === "bigint" ? end + by : end);
  return all(
    gaps.map(([low, high]) =>
      low === high
        ? not(compare(algebra, subject, "==", low as bigint))
        : some(bounds(step(low, -1n), step(high, 1n), "<=", ">=")),
    ),
  );
}

/** The formula for a shape. */
export function toTerm(shape: Shape, algebra: Algebra): Term {
  if (shape.kind === "literal") return literalTerm(shape, algebra);
  return (shape.kind === "and" ? all : some)(shape.parts.map((part) => toTerm(part, algebra)));
}
