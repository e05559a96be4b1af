import { ascending } from "@dtinv/core";

/** An end of an interval: a bigint, or plus or minus `Infinity`. */
export type End = bigint | number;

/** A set of integers as ascending intervals that neither overlap nor touch. */
export type IntegerSet = readonly (readonly [End, End])[];

export const EVERYTHING: IntegerSet = [[Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]];

/** The integers that a set leaves out. */
export function complement(set: IntegerSet): IntegerSet {
  const gaps: [End, End][] = [];
  let start: End | undefined = Number.NEGATIVE_INFINITY;
  for (const [low, high] of set) {
    if (typeof low === "bigint" && start !== undefined) gaps.push([start, low - 1n]);
    start = typeof high === "bigint" ? high + 1n : undefined;
  }
  return start === undefined ? gaps : [...gaps, [start, Number.POSITIVE_INFINITY]];
}

export function intersect(left: IntegerSet, right: IntegerSet): IntegerSet {
  return left
    .flatMap(([a, b]) => right.map(([c, d]): [End, End] => [[a, c].sort(ascending)[1], [b, d].sort(ascending)[0]]))
    .filter(([low, high]) => low <= high);
}

export function unite(left: IntegerSet, right: IntegerSet): IntegerSet {
  return complement(intersect(complement(left), complement(right)));
}

/** How many comparisons it takes to list a set's intervals. */
export function listingCost(set: IntegerSet): number {
  return set.reduce(
    (count, [low, high]) =>
      count + (low === high ? 1 : Number(typeof low === "bigint") + Number(typeof high === "bigint")),
    0,
  );
}

/** A set that agrees with `set` inside `known` and takes few comparisons to write. */
export function simplestWithin(set: IntegerSet, known: IntegerSet): IntegerSet {
  const cost = (each: IntegerSet): number => Math.min(listingCost(each), listingCost(complement(each)));
  const [inside, outside] = [intersect(set, known), intersect(complement(set), known)];
  const spread = (core: IntegerSet, avoid: IntegerSet): IntegerSet =>
    complement(avoid).filter((piece) => intersect([piece], core).length > 0);
  const options = [set, inside, complement(outside), spread(inside, outside), complement(spread(outside, inside))];
  return options.reduce((best, option) => (cost(option) < cost(best) ? option : best));
}
