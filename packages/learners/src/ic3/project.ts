import {
  Algebra,
  abs,
  bool,
  type Comparison,
  combine,
  eq,
  evaluator,
  ge,
  int,
  le,
  type Monomial,
  mod,
  mul,
  type Polynomial,
  polynomialKey,
  rewriter,
  type State,
  substitution,
  type Term,
  variable,
  variablesOf,
} from "@dtinv/core";
import { type Constraint, Implicant } from "./implicant.js";
/** A conjunction of literals: Boolean variables, their negations, and inequalities. */
export type Cube = readonly Term[];

/** Removes integer variables from some constraints that hold in a model, so that what is left implies that they have values. */
class Projection {
  constructor(
    public constraints: readonly Constraint[],
    private readonly algebra: Algebra,
    private readonly value: (term: Term) => bigint,
  ) {}

  private keyOf(index: number): Monomial {
    const [key] = this.algebra.polynomial(variable(index)).keys();
    return key;
  }

  /** The variables inside a product or a division. */
  tangled(): Set<number> {
    const monomials = new Set(this.constraints.flatMap(({ sum }) => [...sum.keys()]));
    const terms = [...monomials].map((monomial) => mul(...this.algebra.factors(monomial)));
    return variablesOf(...terms.filter(({ kind }) => kind !== "variable"));
  }

  /** Puts a term for a variable, wherever it stands. */
  put(index: number, image: Term): void {
    const images: Term[] = [];
    images[index] = image;
    const change = substitution(images);
    this.constraints = this.constraints.map((each) => ({
      ...each,
      sum: this.algebra.polynomial(change(this.algebra.term(each.sum))),
    }));
  }

  private eliminateBy(pivot: Constraint, key: Monomial): void {
    const own = pivot.sum.get(key) as bigint;
    this.constraints = this.constraints.flatMap((each) => {
      const coefficient = each.sum.get(key);
      if (each === pivot || coefficient === undefined) return each === pivot ? [] : each;
      return { ...each, sum: combine(each.sum, abs(own), pivot.sum, own > 0n ? -coefficient : coefficient) };
    });
  }

  /** Removes a variable by an equation that defines it, if there is one. */
  solveFor(index: number, isTangled: boolean): boolean {
    const key = this.keyOf(index);
    const pivot = this.constraints.find(({ sum, isEquation }) => isEquation && abs(sum.get(key) ?? 0n) === 1n);
    if (!pivot) return false;
    const image = isTangled ? this.algebra.isolate(this.algebra.term(pivot.sum), int(0), index) : undefined;
    if (image) this.put(index, mul(int(-image.coefficient), image.rest));
    else if (!isTangled) this.eliminateBy(pivot, key);
    return !isTangled || image !== undefined;
  }

  /** Removes a variable that stands only in sums: as its tightest bound in the model, or else as its value. */
  remove(index: number): void {
    const key = this.keyOf(index);
    const own = this.constraints.filter(({ sum }) => sum.has(key));
    const equation = own.find(({ isEquation }) => isEquation);
    const sides = [-1n, 1n].map((sign) => own.filter(({ sum }) => (sum.get(key) as bigint) * sign > 0n));
    const plainSide = sides.find((side) => side.every(({ sum }) => abs(sum.get(key) as bigint) === 1n));
    if (equation) {
      const rest = this.algebra.term(new Map([...equation.sum].filter(([monomial]) => monomial !== key)));
      const remainder = this.algebra.polynomial(mod(rest, abs(equation.sum.get(key) as bigint)));
      this.eliminateBy(equation, key);
      this.constraints = [...this.constraints, { sum: remainder, isEquation: false }];
    } else if (sides.some(({ length }) => length === 0))
      this.constraints = this.constraints.filter((each) => !own.includes(each));
    else if (plainSide) {
      const slack = ({ sum }: Constraint): bigint => this.value(this.algebra.term(sum));
      this.eliminateBy(
        plainSide.reduce((best, each) => (slack(each) > slack(best) ? each : best)),
        key,
      );
    } else this.put(index, int(this.value(variable(index))));
  }
}

/** The tightest of some inequalities `sum <= 0` for each slope and direction, in normal form. */
export function inequalities(sums: readonly Polynomial[], algebra: Algebra): Term[] {
  const tightest = new Map<string, Comparison>();
  for (const sum of sums) {
    const found = algebra.comparison(le(algebra.term(sum), int(0)));
    if (typeof found !== "object") continue;
    const key = found.relation + polynomialKey(found.slope);
    const known = tightest.get(key);
    if (!known || known.bound < found.bound === (found.relation === ">=")) tightest.set(key, found);
  }
  return [...tightest.values()].map(({ slope, relation, bound }) =>
    (relation === "<=" ? le : ge)(algebra.term(slope), int(bound)),
  );
}

/**
 * Model-based projection. The result holds in the model, speaks only of the `count` variables from `first` on, which it
 * numbers from 0, and implies that the others have values that satisfy the formulas.
 */
export function project(formulas: readonly Term[], model: State, first: number, count: number): Cube {
  const algebra = new Algebra();
  const value = evaluator(model);
  const implicant = new Implicant(algebra, value);
  for (const formula of formulas) implicant.add(formula);
  const isKept = (index: number): boolean => index >= first && index < first + count;
  const projection = new Projection(implicant.constraints, algebra, value);
  const mentioned = variablesOf(...implicant.constraints.map(({ sum }) => algebra.term(sum)));
  const open = new Set([...mentioned].filter((index) => !isKept(index)));
  const isLinear = projection.tangled().size === 0;
  const isTangled = (index: number): boolean => projection.tangled().has(index);
  for (const index of open) if (projection.solveFor(index, !isLinear && isTangled(index))) open.delete(index);
  for (const index of open) {
    if (isTangled(index)) projection.put(index, int(model[index]));
    else projection.remove(index);
  }
  const sums = projection.constraints.flatMap(({ sum, isEquation }) =>
    isEquation ? [sum, combine(sum, -1n, sum, 0n)] : [sum],
  );
  const flags = [...implicant.flags]
    .filter(([index]) => isKept(index))
    .map(([index, isTrue]) => eq(variable(index, "Bool"), bool(isTrue)));
  const renumber = rewriter((term) => (term.kind === "variable" ? variable(term.index - first, term.sort) : term));
  return [...flags, ...inequalities(sums, algebra)].map(renumber);
}
