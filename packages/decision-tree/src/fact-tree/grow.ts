import { abs, type Point, thin } from "@dtinv/core";
import { blame, type Culprit } from "./blame.js";
import type { Forest } from "./forest.js";
import { slopeOf } from "./kinds/linear.js";
import type { Region, Split, SplitTask } from "./parts.js";
import { MOST_POINTS } from "./splits.js";

/** A split that costs no more than this is a guard or a flag, and is believed if it reveals relations. */
const NATURAL_SPLIT = 1;
/** A side with fewer states has relations by accident. */
const FEWEST_REVEALING = 8;
/** What a side costs if no cheaper fact excludes the culprit. Two splits may be needed together, so it is not infinite. */
const FRUITLESS = 5;
/** How many of the sample's bad states a source of splits is shown. */
const MOST_OTHER_CULPRITS = 60;
/** Noise grows up to this level. */
const NOISIEST_LEVEL = 4;
/** A predicate with this many features gets no more. */
const MOST_DIMENSIONS = 700;
/** An equality with a larger coefficient is an accident. */
const LARGEST_COEFFICIENT = 10_000n;
/** An equality is shared only if it holds on this many more states than any equality must. */
const SPARE_POINTS = 3;

/** A way to keep a culprit out: by a split, or without one by trusting a doubtful fact. */
interface Remedy {
  readonly cost: number;
  readonly culprit: Culprit;
  readonly split?: Split;
}

/** Whether one side of a split has an equality or a congruence that the whole lacks. */
function reveals(whole: Region, side: Region, { feature }: Split): boolean {
  const strength = (region: Region): number => {
    const shares = region.relations().map(({ modulus }) => (modulus === 0n ? 1 : 1 - 1 / Number(modulus)));
    // That the split's own feature is constant on a side is no news.
    const isTrivial = region.low[feature] === region.high[feature] && region.space.coordinates.includes(feature);
    return shares.reduce((total, share) => total + share, isTrivial ? -1 : 0);
  };
  // The weakest relation, a parity, adds a half. Less is a larger modulus for one that the whole has.
  return side.points.length >= FEWEST_REVEALING && strength(side) > strength(whole) + 0.1;
}

function splitTaskOf(forest: Forest, { point, leaf, inside }: Culprit): SplitTask {
  const { task, trust } = forest;
  const root = forest.root(point.predicate);
  const reachesLeaf = (other: Point): boolean =>
    other.predicate === point.predicate && root.route(other).includes(leaf);
  const otherCulprits = (): Point[] => {
    const bad = task.sample.points.filter((other) => other.label === "bad" && reachesLeaf(other));
    return thin(bad, MOST_OTHER_CULPRITS).filter((other) => !leaf.region.excluder(other, trust));
  };
  return { task, space: leaf.space, culprit: point, inside, otherCulprits };
}

/** The cheapest split of a culprit's leaf together with the fact that then excludes it, if they cost less than `limit`. */
function bestSplit(forest: Forest, culprit: Culprit, limit: number): Remedy | undefined {
  const { meter, random, level } = forest.task;
  const { costs, splits: sources } = forest.parts;
  const { point, leaf } = culprit;
  const { space } = leaf;
  const noise = costs.jitter * Math.min(level, NOISIEST_LEVEL);
  const splitTask = splitTaskOf(forest, culprit);
  const offers = sources
    .flatMap((source) => source.splits(splitTask))
    .map((split) => ({ split, price: costs.split + split.cost + noise * random.next() }))
    .sort((a, b) => a.price - b.price);
  const points = thin(culprit.inside, MOST_POINTS);
  const whole = leaf.regionOf(points);
  let best: Remedy | undefined;
  for (const { split, price } of offers) {
    const bonus = split.cost <= NATURAL_SPLIT ? costs.revealing : 0;
    if (price - bonus >= (best?.cost ?? limit)) continue;
    const passes = space.passes(split, point);
    const far = points.filter((each) => space.passes(split, each) !== passes);
    if (far.length === 0) continue;
    meter.spend(30 + points.length * (3 + space.dimensions.length / 40));
    const near = leaf.regionOf(points.filter((each) => space.passes(split, each) === passes));
    const earnsBonus = bonus > 0 && reveals(whole, near, split) && reveals(whole, leaf.regionOf(far), split);
    const cost = price - (earnsBonus ? bonus : 0) + (near.excluder(point, FRUITLESS)?.cost ?? FRUITLESS);
    if (cost < (best?.cost ?? limit)) best = { cost, culprit, split };
  }
  return best;
}

/** Trusting the doubtful fact that excludes a culprit, if there is one and that has not been tried. */
function trusting(forest: Forest, culprit: Culprit): Remedy | undefined {
  const { point, leaf, inside } = culprit;
  const fact = forest.suspects.has(point) ? undefined : leaf.regionOf(inside).excluder(point, Number.POSITIVE_INFINITY);
  return fact && { cost: fact.cost + forest.parts.costs.suspect * forest.suspects.size, culprit };
}

/** The equalities of one node are often the slopes of another's bounds. */
function shareSlopes(forest: Forest): void {
  const nodes = forest.nodes().filter(({ space }) => !forest.task.rows?.[space.predicate]);
  const slopes = nodes.flatMap(({ space, region }) => {
    const isCredible = region.points.length > space.coordinates.length + SPARE_POINTS;
    const relations = isCredible && space.dimensions.length < MOST_DIMENSIONS ? region.relations() : [];
    return relations
      .filter(
        ({ modulus, coefficients }) =>
          modulus === 0n && coefficients.every((value) => abs(value) < LARGEST_COEFFICIENT),
      )
      .map(({ coefficients }) => ({ space, term: slopeOf(space, coefficients) }));
  });
  for (const { space, term } of slopes) space.includeSlope(term);
}

/**
 * Changes the forest so that it can keep out a bad state: by the cheapest split after which some fact excludes a
 * culprit, or by trusting a doubtful fact against one. Says whether there was anything to try.
 */
export function grow(forest: Forest, bad: readonly Point[]): boolean {
  let best: Remedy | undefined;
  const limit = (): number => best?.cost ?? Number.POSITIVE_INFINITY;
  // Of remedies that cost the same, that for the earliest culprit stays.
  for (const culprit of blame(forest, bad)) {
    const trusted = trusting(forest, culprit);
    if (trusted && trusted.cost < limit()) best = trusted;
    best = bestSplit(forest, culprit, limit()) ?? best;
  }
  if (!best) return false;
  if (best.split) {
    shareSlopes(forest);
    forest.suspects.clear();
    best.culprit.leaf.divide(best.split);
  } else forest.suspects.add(best.culprit.point);
  forest.reset();
  return true;
}
