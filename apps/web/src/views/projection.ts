import {
  Algebra,
  add,
  all,
  apply,
  asInt,
  constant,
  distinctTerms,
  int,
  isComparison,
  mul,
  ne,
  negationNormalForm,
  not,
  type State,
  some,
  sub,
  substitute,
  subterms,
  type Term,
  TRUE,
  variable,
  variablesOf,
  variableTerms,
} from "@dtinv/core";
import type { Loop } from "../protocol.js";

/** `x * X + y * Y = offset`, in the plot's coordinates. */
export interface Boundary {
  readonly x: number;
  readonly y: number;
  readonly offset: number;
}

const MOST_PAIRED = 5;
const [X, Y] = [variable(0), variable(1)];

/** What can go on an axis: the variables, what a formula compares, and sums and differences. */
export function axesOf({ variables, known }: Loop, formula: Term): Term[] {
  const algebra = new Algebra();
  const own = variableTerms(variables).filter((_, index) => known.includes(index));
  const slopes = subterms([formula])
    .map((atom) => algebra.comparison(atom))
    .flatMap((found) => (typeof found === "object" ? [algebra.term(found.slope)] : []));
  const few = own.filter(({ sort }) => sort === "Int").slice(0, MOST_PAIRED);
  const pairs = few.flatMap((a, i) => few.slice(i + 1).flatMap((b) => [add(a, b), sub(a, b)]));
  return distinctTerms([...own, ...slopes.slice(0, 30), ...pairs]);
}

/** Writes a comparison over two axes, if its slope is a combination of them. */
function combination(atom: Term, axes: readonly Term[], algebra: Algebra): Term | undefined {
  if (!isComparison(atom)) return undefined;
  const target = algebra.difference(atom.args[0], atom.args[1]);
  const [first, second] = axes.map((axis) => algebra.polynomial(asInt(axis)));
  const rows = [...new Set([...target.keys(), ...first.keys(), ...second.keys()])]
    .filter(Boolean)
    .map((key) => [first, second, target].map((each) => each.get(key) ?? 0n));
  const single = rows.flatMap(([a, b, t]) => [
    [t, 0n, a],
    [0n, t, b],
  ]);
  const paired = rows.flatMap(([a, b, t]) => rows.map(([c, d, u]) => [t * d - u * b, a * u - c * t, a * d - b * c]));
  const found = [...single, ...paired].find(
    ([p, q, scale]) => scale !== 0n && rows.every(([a, b, t]) => p * a + q * b === scale * t),
  );
  if (!found) return undefined;
  const [p, q, scale] = found.map((value) => (found[2] < 0n ? -value : value));
  return apply(atom.kind, [add(mul(int(p), X), mul(int(q), Y), int(scale * (target.get("") ?? 0n))), int(0)]);
}

/**
 * A formula as one over the two axes. Other variables take their values in `fixed`, if it is given. An atom that
 * still needs more than the axes counts as true, so the region is then all that the formula may allow.
 */
export function onAxes(formula: Term, axes: readonly Term[], loop: Loop, fixed?: State): Term {
  const algebra = new Algebra();
  const onAxis = variablesOf(...axes);
  const images: Term[] = [];
  axes.forEach((axis, i) => {
    if (axis.kind === "variable") images[axis.index] ??= axis.sort === "Bool" ? ne([X, Y][i], int(0)) : [X, Y][i];
  });
  const project = (term: Term): Term => {
    if (term.kind === "and" || term.kind === "or") return (term.kind === "and" ? all : some)(term.args.map(project));
    if ([...variablesOf(term)].every((index) => images[index])) return substitute(term, images);
    const atom = combination(term.kind === "not" ? term.args[0] : term, axes, algebra);
    return !atom ? TRUE : term.kind === "not" ? not(atom) : atom;
  };
  const pinned = loop.variables.map(({ sort }, index) =>
    fixed && !onAxis.has(index) ? constant(fixed[index], sort) : undefined,
  );
  return project(negationNormalForm(substitute(formula, pinned)));
}

/** The lines of a projected formula's linear atoms. That of an inequality runs between the integers. */
export function boundariesOf(projected: Term): Boundary[] {
  const algebra = new Algebra();
  const [xKey, yKey] = [X, Y].map((axis) => [...algebra.polynomial(axis).keys()][0]);
  return subterms([projected]).flatMap((atom) => {
    const found = algebra.comparison(atom);
    if (typeof found !== "object" || [...found.slope.keys()].some((key) => key !== xKey && key !== yKey)) return [];
    return [
      {
        x: Number(found.slope.get(xKey) ?? 0),
        y: Number(found.slope.get(yKey) ?? 0),
        offset: Number(found.bound) + { "<=": 0.5, ">=": -0.5, "==": 0 }[found.relation],
      },
    ];
  });
}
