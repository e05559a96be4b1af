/**
 * How doubtful a fact or a split is, and how hard to read. The tree always takes the cheapest that does the job.
 * The unit is the fact `x >= 0`, which costs 1.
 */
export interface Costs {
  // A feature, which facts about it start from. A variable costs 1.

  /** A quantity that the program itself compares, however many terms it has. */
  readonly guardFeature: number;
  /** Each of the second and the third term of any other sum. */
  readonly extraTerm: number;
  /** Added for a product or a remainder. */
  readonly nonlinearFeature: number;
  /** A short formula from a feature set. Unlike a long one, it often holds on all the states by accident. */
  readonly shortFormula: number;
  /** A formula from the program's assertions or hints, or a long one from a feature set. */
  readonly claim: number;
  /** Added for each atom of the program's formula. */
  readonly claimAtom: number;

  // A fact.

  /** Each variable of a linear equality or a congruence. An equality is seldom an accident, so it is cheap. */
  readonly equalityTerm: number;
  /** Added for each large coefficient that the program does not mention. */
  readonly oddCoefficient: number;
  /** Added for a congruence, since few states already share many. */
  readonly congruence: number;
  /** That a polynomial has one value. */
  readonly polynomial: number;
  /** Added to a bound at a landmark that no state reaches. */
  readonly looseBound: number;
  /** Added to a bound at the states' own extreme, which is mostly where sampling happened to stop. */
  readonly arbitraryBound: number;
  /** Added to a feature that is never zero. */
  readonly disequality: number;
  /** That a variable takes only some listed values. */
  readonly list: number;
  /** Added to a disequality or a list that too few states support. */
  readonly fewPoints: number;
  /** Added for each time that the solver has refuted the fact in its node. */
  readonly strike: number;
  /** Added for each of the first three tests above a fact, so that a fact about all states wins over one about some. */
  readonly depth: number;

  // A split. A test that steers the loop itself adds nothing to the first of these.

  /** Any split, as against trusting a doubtful fact. */
  readonly split: number;
  /** Added to a test that only an assertion or another part of the program makes. */
  readonly idleGuard: number;
  /** Added for each clause that such a test was carried through. */
  readonly guardDistance: number;
  /** A Boolean variable, or an integer that takes at most three values. */
  readonly flag: number;
  /** Added to a feature's cost for a split on its sign. */
  readonly sign: number;
  /** The split that the Gini index picks. */
  readonly gini: number;
  /** A split just beside the state that it is to exclude, which generalises least. */
  readonly besideState: number;
  /** Taken off a cheap split that shows new equalities on both of its sides. */
  readonly revealing: number;
  /** Added to trusting a doubtful fact, for each that is trusted already, so that splitting gets its turn. */
  readonly suspect: number;
  /** The most noise on a split's cost, for each level up to the fourth, so that a new start makes other choices. */
  readonly jitter: number;

  /**
   * By level, and then again from the start: the cost from which a fact is used only against states that lead to a
   * failure. The first admits congruences and bounds at landmarks. Later ones admit arbitrary bounds, or almost nothing.
   */
  readonly trust: readonly number[];
}

/** The costs of the default learner. `benchmarks/src/ablation.ts` measures what each buys. */
export const DEFAULT_COSTS: Costs = {
  guardFeature: 1.25,
  extraTerm: 0.75,
  nonlinearFeature: 0.75,
  shortFormula: 2.5,
  claim: 0.75,
  claimAtom: 0.25,
  equalityTerm: 0.2,
  oddCoefficient: 0.75,
  congruence: 2.5,
  polynomial: 0.9,
  looseBound: 1.5,
  arbitraryBound: 2.5,
  disequality: 1.25,
  list: 3,
  fewPoints: 2.5,
  strike: 1,
  depth: 0.5,
  split: 1.25,
  idleGuard: 1,
  guardDistance: 0.5,
  flag: 1,
  sign: 1.25,
  gini: 3,
  besideState: 3.5,
  revealing: 2,
  suspect: 0.15,
  jitter: 0.25,
  trust: [3.25, 5, 3.25, 7, 2.5],
};
