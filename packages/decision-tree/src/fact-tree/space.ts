import {
  Algebra,
  ascending,
  compact,
  compileValues,
  countAtoms,
  degreeOf,
  type Guard,
  isComparison,
  isDivision,
  isNonlinear,
  type LearningTask,
  type Point,
  primitive,
  subterms,
  type Term,
  TermIds,
  type Value,
  variablesOf,
  variableTerms,
} from "@dtinv/core";
import type { Costs } from "./costs.js";
import type { Dimension, GuardTest, Space, Split } from "./parts.js";

/** The work on a lattice grows with the cube of this. */
const MOST_LATTICE_VARIABLES = 64;
/** How many of the quotients and remainders that steer a loop join its variables in the lattice. */
const MOST_LATTICE_DIVISIONS = 3;
/** Moduli from here up come from machine integers. */
const SMALLEST_WRAP = 256n;

function divisorOf(term: Term): bigint | undefined {
  return isDivision(term) && term.args[1].kind === "constant" ? term.args[1].value : undefined;
}

function familyOf(term: Term): Dimension["family"] {
  if ((term.sort === "Bool" && term.kind !== "eq") || !isNonlinear([term])) return undefined;
  const wraps = (part: Term): boolean =>
    part.kind === "mod" && (divisorOf(part) ?? 0n) >= SMALLEST_WRAP && isNonlinear([part]);
  if (subterms([term]).some(wraps)) return "wrapped";
  return term.kind === "mod" ? undefined : "polynomial";
}

/** A guard that compares a slope with a constant. */
function slopeTest(guard: Guard): (Guard & { slope: Term; bound: bigint })[] {
  const { atom } = guard;
  return isComparison(atom) && atom.args[1].kind === "constant"
    ? [{ ...guard, slope: atom.args[0], bound: atom.args[1].value }]
    : [];
}

function landmarksOf(constants: readonly bigint[]): Value[] {
  const beside = [...constants, 2n].flatMap((value) => [value - 1n, value, value + 1n]);
  return [...new Set([...beside, ...beside.map((value) => -value)])].sort(ascending).map(compact);
}

/** The features of one predicate, and their values at each point. Features can be added as the tree learns. */
export class FeatureSpace implements Space {
  readonly dimensions: Dimension[] = [];
  readonly coordinates: readonly number[] = [];
  readonly guards: GuardTest[] = [];
  readonly constants: readonly bigint[];
  private readonly landmarks: readonly Value[];
  private readonly algebra = new Algebra();
  private readonly ids = new TermIds();
  private readonly byId = new Map<number, number>();
  /** The slopes that the program compares, by their structure's number. */
  private readonly compared: ReadonlySet<number>;
  /** For a table of rows, the parameters of which a feature must mention one to be of any use. */
  readonly cells: readonly number[] | undefined;
  private values = new Map<Point, Value[]>();
  private valuesAt: ReturnType<typeof compileValues> | undefined;

  /** With `ownFeatures`, the program's claims and guards and all linear relations join the given features. */
  constructor(
    task: LearningTask,
    readonly predicate: number,
    readonly costs: Costs,
    ownFeatures: boolean,
  ) {
    const { guards, claims, constants } = task.vocabulary;
    const parameters = variableTerms(task.system.predicates[predicate].parameters);
    const tests = guards[predicate].flatMap(slopeTest);
    this.cells = task.rows?.[predicate]?.cells;
    this.constants = constants;
    this.landmarks = landmarksOf(constants);
    this.compared = new Set(tests.map(({ slope }) => this.ids.of(slope)));
    // An inequality says no more than a bound on its slope does.
    for (const term of task.features(predicate)) if (term.kind !== "le" && this.isOfUse(term)) this.include(term);
    for (const term of parameters) if (term.sort === "Bool") this.include(term);
    if (ownFeatures) {
      for (const claim of claims[predicate]) this.include(claim, this.costOfClaim(claim));
      const steering = tests.filter(({ steers, distance }) => steers && distance === 0).map(({ slope }) => slope);
      // Parity is a congruence already, and wrap-around is no pattern.
      const divisions = subterms(steering).filter(
        (term) => (divisorOf(term) ?? 0n) > 2n && (divisorOf(term) ?? 0n) < SMALLEST_WRAP,
      );
      const integers = parameters.filter(({ sort }) => sort === "Int");
      const terms = [...integers.slice(0, MOST_LATTICE_VARIABLES), ...divisions.slice(0, MOST_LATTICE_DIVISIONS)];
      this.coordinates = [...new Set(terms.map((term) => this.include(term)))];
    }
    for (const { atom, slope, bound, steers, distance } of tests) {
      const feature = ownFeatures ? this.include(slope) : this.byId.get(this.ids.of(slope));
      const equation = atom.kind === "eq" ? { formula: ownFeatures ? this.include(atom) : undefined } : undefined;
      if (feature !== undefined) this.guards.push({ feature, bound, equation, steers, distance });
    }
  }

  private isOfUse(term: Term): boolean {
    if (!this.cells) return true;
    const mentioned = variablesOf(term);
    return this.cells.some((cell) => mentioned.has(cell));
  }

  /** The index of a feature, which is added if it is new. */
  private include(term: Term, cost?: number): number {
    const known = this.byId.get(this.ids.of(term));
    if (known !== undefined) return known;
    const isSum = subterms([term]).every((part) => !("args" in part) || part.kind === "add" || part.kind === "mul");
    const linear = term.sort === "Int" && isSum && degreeOf(this.algebra.polynomial(term)) === 1;
    const index = this.dimensions.length;
    const price = this.isOfUse(term) ? (cost ?? this.costOf(term)) : Number.POSITIVE_INFINITY;
    this.dimensions.push({ term, cost: price, linear, family: familyOf(term) });
    this.byId.set(this.ids.of(term), index);
    this.values = new Map();
    this.valuesAt = undefined;
    return index;
  }

  /** Adds a linear feature in its normal form. */
  includeSlope(term: Term): void {
    this.include(this.algebra.term(primitive(this.algebra.polynomial(term)).slope));
  }

  private costOfClaim(claim: Term): number {
    const atoms = this.costs.claimAtom * countAtoms(claim);
    // What is asserted of one cell is nearly always what holds of a range of them.
    if (this.cells) return atoms;
    if (!isNonlinear([claim])) return this.costs.claim + atoms;
    // An asserted equation of polynomials is nearly always the invariant itself. Any other product is hard on the solver.
    return claim.kind === "eq" ? atoms : this.costs.claim + this.costs.nonlinearFeature + atoms;
  }

  private costOf(term: Term): number {
    const { costs } = this;
    if (term.kind === "variable") return 1;
    if (term.sort === "Bool")
      return countAtoms(term) > 2 || (isNonlinear([term]) && term.kind === "or") ? costs.claim : costs.shortFormula;
    if (this.compared.has(this.ids.of(term))) return costs.guardFeature;
    const polynomial = this.algebra.polynomial(term);
    const extraTerms = Math.min(polynomial.size - 1, 2);
    const nonlinear = degreeOf(polynomial) > 1 || term.kind === "mod";
    // Cells are compared with things, and seldom added to them.
    const isSum = this.cells && polynomial.size > 1 && [...polynomial.values()].every((value) => value > 0n);
    return 1 + costs.extraTerm * (isSum ? 2 * extraTerms : extraTerms) + (nonlinear ? costs.nonlinearFeature : 0);
  }

  valuesOf(point: Point): readonly Value[] {
    let values = this.values.get(point);
    if (!values) {
      this.valuesAt ??= compileValues(this.dimensions.map(({ term }) => term));
      values = this.valuesAt(point.state);
      this.values.set(point, values);
    }
    return values;
  }

  /** Whether a point passes a split's test. */
  passes({ feature, threshold }: Split, point: Point): boolean {
    return this.valuesOf(point)[feature] <= threshold;
  }

  landmarkFrom(value: Value): Value | undefined {
    const { landmarks } = this;
    let low = 0;
    let high = landmarks.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (landmarks[middle] >= value) high = middle;
      else low = middle + 1;
    }
    return landmarks[low];
  }
}
