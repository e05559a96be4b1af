import type { LearningTask, LinearRelation, Point, Term, Value } from "@dtinv/core";
import type { Costs } from "./costs.js";

/** A formula that every state of a region satisfies. */
export interface Fact {
  /** Stays the same as the fact weakens, so that one that keeps failing can be given up. */
  readonly key: string;
  readonly cost: number;
  readonly term: Term;
  /** Set for an equality that is proved most easily together with the others of its family. */
  readonly family?: "affine" | "polynomial" | "wrapped";
  holds(point: Point): boolean;
}

/** One quantity that facts and splits can speak of. A formula counts as 0 or 1. */
export interface Dimension {
  readonly term: Term;
  /** How unlikely a person would be to write it. */
  readonly cost: number;
  /** Whether it is a weighted sum of variables. */
  readonly linear: boolean;
  /** Set for a polynomial of higher degree, or an equation of such. A wrapped one is taken in machine arithmetic. */
  readonly family?: "polynomial" | "wrapped";
}

/** A comparison that the program makes, as `feature <= bound` or `feature == bound`. */
export interface GuardTest {
  readonly feature: number;
  readonly bound: bigint;
  /** Set for an equation. `formula` is the feature that is the equation itself, if there is one. */
  readonly equation?: { readonly formula?: number };
  readonly steers: boolean;
  readonly distance: number;
}

/** The features of one predicate. Each is known by its index in `dimensions`. */
export interface Space {
  readonly predicate: number;
  readonly costs: Costs;
  readonly dimensions: readonly Dimension[];
  /** The features that linear relations range over. There are none if only the given features may be used. */
  readonly coordinates: readonly number[];
  readonly guards: readonly GuardTest[];
  /** Set for a table of rows: the parameters of which a fact must mention one. */
  readonly cells?: readonly number[];
  /** The program's constants, ascending and not negative. */
  readonly constants: readonly bigint[];
  /** The exact value of each feature. */
  valuesOf(point: Point): readonly Value[];
  /** The first landmark at or above a value. Landmarks are small values, and those beside the program's constants. */
  landmarkFrom(value: Value): Value | undefined;
}

/** The states that have reached one node of a tree, and what they have in common. It has at least one. */
export interface Region {
  readonly space: Space;
  readonly points: readonly Point[];
  /** The least and the greatest value of each feature. */
  readonly low: readonly Value[];
  readonly high: readonly Value[];
  /** Whether each feature is zero somewhere. */
  readonly hasZero: readonly boolean[];
  /** The values of each coordinate that takes only a few. */
  readonly fewValues: ReadonlyMap<number, ReadonlySet<Value>>;
  /** Every linear equality and congruence over the coordinates follows from these. */
  relations(): readonly LinearRelation[];
  /** How often the solver has refuted a fact here. */
  strikes(key: string): number;
}

/** A kind of fact that a node can hold. A fact that costs `limit` or more is of no use, and need not be made. */
export interface FactKind {
  readonly name: string;
  /** Facts that hold on a region, and not on a point. */
  against(region: Region, point: Point, limit: number): readonly Fact[];
  /** Facts that hold on a region and are worth proving even though no point calls for them. */
  guesses?(region: Region, limit: number): readonly Fact[];
}

/** The test `feature <= threshold`. */
export interface Split {
  readonly feature: number;
  readonly threshold: Value;
  readonly cost: number;
}

/** A leaf that lets in a state that it should keep out. */
export interface SplitTask {
  readonly task: LearningTask;
  readonly space: Space;
  readonly culprit: Point;
  /** The states that the leaf held before. */
  readonly inside: readonly Point[];
  /** Some bad states that the leaf lets in too. */
  otherCulprits(): readonly Point[];
}

/** Suggests tests to divide a leaf by. The tree tries them from the cheapest up. */
export interface SplitSource {
  readonly name: string;
  splits(leaf: SplitTask): readonly Split[];
}
