import {
  Algebra,
  abs,
  ascending,
  compact,
  compileValues,
  countAtoms,
  degreeOf,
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
  variableTerms,
} from "@dtinv/core";

/** The test `feature <= threshold`. Cheaper splits are tried first. */
export interface Split {
  readonly feature: number;
  readonly threshold: Value;
  readonly cost: number;
}

/** One quantity that facts and splits can speak of. */
export interface Dimension {
  readonly term: Term;
  /** How unlikely a person would be to write it. */
  readonly cost: number;
  /** Whether it is a weighted sum of variables, so that a lattice knows its equalities. */
  readonly linear: boolean;
  /** Set for a polynomial of higher degree, or an equation of such. A wrapped one is taken in machine arithmetic. */
  readonly polynomial?: "exact" | "wrapped";
}

const MOST_LATTICE_VARIABLES = 64;

function polynomialKind(term: Term): Dimension["polynomial"] {
  if ((term.sort === "Bool" && term.kind !== "eq") || !isNonlinear([term])) return undefined;
  const wraps = (part: Term): boolean =>
    part.kind === "mod" && part.args[1].kind === "constant" && part.args[1].value >= 256n && isNonlinear([part]);
  return subterms([term]).some(wraps) ? "wrapped" : term.kind === "mod" ? undefined : "exact";
}

/** The features of one predicate, the splits that its guards suggest, and the features' values at each point. */
export class Space {
  readonly dimensions: Dimension[] = [];
  readonly splits: Split[] = [];
  /** The features that lattices range over: the variables, and the guards' quotients and remainders. Empty if only the given features may be used. */
  readonly integers: number[] = [];
  /** The values at which a bound is plausible: small ones, and those beside the program's constants. */
  readonly landmarks: Value[];
  readonly constants: readonly bigint[];
  /** How often each fact has been refuted, in any node and under any shape of the tree. */
  readonly failures = new Map<string, number>();
  private readonly algebra = new Algebra();
  private readonly ids = new TermIds();
  private readonly byId = new Map<number, number>();
  private readonly guarded = new Set<number>();
  private values = new Map<Point, Value[]>();
  private valuesAt: ReturnType<typeof compileValues> | undefined;

  constructor(task: LearningTask, predicate: number, ownFacts: boolean) {
    const { guards, claims, constants } = task.vocabulary;
    const parameters = variableTerms(task.system.predicates[predicate].parameters);
    this.constants = constants;
    this.landmarks = [
      ...new Set(
        [...constants, 2n].flatMap((value) => [value - 1n, value, value + 1n, 1n - value, -value, -1n - value]),
      ),
    ]
      .sort(ascending)
      .map(compact);
    const tests = guards[predicate].flatMap((guard) =>
      isComparison(guard.atom) && guard.atom.args[1].kind === "constant"
        ? [{ ...guard, slope: guard.atom.args[0], bound: guard.atom.args[1].value }]
        : [],
    );
    for (const { slope } of tests) this.guarded.add(this.ids.of(slope));
    for (const term of task.features(predicate)) if (term.kind !== "le") this.include(term);
    if (ownFacts) {
      for (const claim of claims[predicate])
        this.include(claim, (!isNonlinear([claim]) ? 0.8 : claim.kind === "eq" ? 0.2 : 1.2) + 0.25 * countAtoms(claim));
      const steering = tests.filter(({ steers, distance }) => steers && distance === 0).map(({ slope }) => slope);
      const divisions = subterms(steering).filter(
        (term) =>
          isDivision(term) && term.args[1].kind === "constant" && term.args[1].value > 2n && term.args[1].value < 256n,
      );
      const coordinates = [
        ...parameters.filter(({ sort }) => sort === "Int").slice(0, MOST_LATTICE_VARIABLES),
        ...divisions.slice(0, 3),
      ];
      this.integers = [...new Set(coordinates.map((term) => this.include(term)))];
    }
    for (const { atom, slope, bound, steers, distance } of tests) {
      const feature = ownFacts ? this.include(slope) : this.byId.get(this.ids.of(slope));
      const cost = (steers ? 0 : 1) + 0.4 * distance;
      if (feature === undefined) continue;
      if (atom.kind === "eq" && ownFacts) this.splits.push({ feature: this.include(atom), threshold: 0, cost });
      if (atom.kind === "eq") this.splits.push({ feature, threshold: compact(bound - 1n), cost: cost + 0.3 });
      this.splits.push({ feature, threshold: compact(bound), cost: atom.kind === "eq" ? cost + 0.3 : cost });
    }
    for (const term of parameters)
      if (term.sort === "Bool") this.splits.push({ feature: this.include(term), threshold: 0, cost: 0.8 });
  }

  /** The index of a feature, which is added if it is new. */
  include(term: Term, cost?: number): number {
    let index = this.byId.get(this.ids.of(term));
    if (index !== undefined) return index;
    const linear =
      term.sort === "Int" &&
      degreeOf(this.algebra.polynomial(term)) === 1 &&
      subterms([term]).every((part) => !("args" in part) || part.kind === "add" || part.kind === "mul");
    index =
      this.dimensions.push({ term, cost: cost ?? this.costOf(term), linear, polynomial: polynomialKind(term) }) - 1;
    this.byId.set(this.ids.of(term), index);
    [this.values, this.valuesAt] = [new Map(), undefined];
    return index;
  }

  /** Adds a linear feature in its normal form. */
  includeSlope(term: Term): void {
    this.include(this.algebra.term(primitive(this.algebra.polynomial(term)).slope));
  }

  private costOf(term: Term): number {
    if (term.kind === "variable") return 1;
    // A formula of several atoms that holds on all the states is seldom an accident.
    if (term.sort === "Bool") return countAtoms(term) > 2 ? 0.9 : 2.4;
    if (this.guarded.has(this.ids.of(term))) return 1.2;
    const polynomial = this.algebra.polynomial(term);
    const scaled = [...polynomial.values()].some((value) => abs(value) > 1n);
    return (
      Math.min(0.8 + 0.5 * polynomial.size, 2.6) +
      (scaled ? 0.2 : 0) +
      (degreeOf(polynomial) > 1 || term.kind === "mod" ? 0.8 : 0)
    );
  }

  valuesOf(point: Point): Value[] {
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

  /** The first landmark at or above a value. */
  landmarkFrom(value: Value): Value | undefined {
    const { landmarks } = this;
    let [low, high] = [0, landmarks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (landmarks[middle] >= value) high = middle;
      else low = middle + 1;
    }
    return landmarks[low];
  }
}
