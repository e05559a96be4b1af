import { compact, type LearningTask, type Point, thin } from "@dtinv/core";
import { SplitFinder } from "../split.js";
import { simplestThreshold } from "../thresholds.js";
import type { Forest } from "./forest.js";
import type { FactNode } from "./node.js";
import { Region } from "./region.js";
import type { Split } from "./space.js";

const LONGEST_CHAIN = 6;
const MOST_POINTS = 250;
const SPLIT_COST = 1.2;
/** A split that costs no more than this is a guard or a flag. It gets a bonus if it reveals relations on both sides. */
const NATURAL_SPLIT = 1;
const REVEALING_BONUS = 2;
const MOST_DIMENSIONS = 700;

/** A state that should be outside the invariant, and the points that its leaf held when it slipped in. */
interface Culprit {
  readonly point: Point;
  readonly leaf: FactNode;
  readonly before: readonly Point[];
}

function regionOf({ space }: FactNode, points: readonly Point[]): Region {
  const region = new Region(space);
  for (const point of points) region.add(point);
  return region;
}

/**
 * Traces a failure back. The bad state is inside its leaf because the leaf was weakened for some step, whose source is
 * inside its own leaf for the same reason, and so on to a state that lies among good states alone.
 */
function blame(forest: Forest, bad: Point): Culprit[] {
  const chain: Culprit[] = [];
  const orderOf = (point: Point): number => forest.admitted.get(point)?.order ?? Number.POSITIVE_INFINITY;
  let [point, horizon]: [Point | undefined, number] = [bad, Number.POSITIVE_INFINITY];
  while (point) {
    const state: Point = point;
    const leaf = forest.root(state.predicate).route(state).at(-1) as FactNode;
    const before = leaf.region.points.filter((each) => orderOf(each) < Math.min(horizon, orderOf(state)));
    const region = regionOf(
      leaf,
      before.filter(({ label }) => label === "good"),
    );
    const within = (): boolean => !region.excluder(state, forest.trust);
    let entry: Point | undefined;
    for (const each of within() ? [] : before.filter(({ label }) => label !== "good")) {
      region.add(each);
      entry = each;
      if (within()) break;
    }
    if (forest.admitted.has(state) && !within()) entry = state;
    else chain.push({ point: state, leaf, before });
    [point, horizon] = [entry && forest.admitted.get(entry)?.source, entry ? orderOf(entry) : 0];
  }
  return chain.length > LONGEST_CHAIN ? [...chain.slice(0, 2), ...chain.slice(2 - LONGEST_CHAIN)] : chain;
}

/** The split that the Gini index picks between a leaf's points and the bad states that reach it. */
function giniSplit({ sample }: LearningTask, forest: Forest, { point, leaf, before }: Culprit): Split[] {
  const { space } = leaf;
  const root = forest.root(point.predicate);
  const inLeaf = sample.points.filter(
    (each) => each.label === "bad" && each.predicate === point.predicate && root.route(each).includes(leaf),
  );
  const [good, bad] = [
    thin(before, MOST_POINTS),
    [point, ...thin(inLeaf, 60).filter((each) => !leaf.region.excluder(each, forest.trust))],
  ];
  const rows = [...good, ...bad].map((each) => space.valuesOf(each));
  const columns = space.dimensions.map(({ cost }, feature) =>
    Float64Array.from(cost < 2.5 ? rows : rows.map(() => []), (row) => Number(row[feature] ?? 0)),
  );
  const numbers = Int32Array.from(rows.keys());
  const gap = new SplitFinder(columns, "gini").find(numbers.subarray(0, good.length), numbers.subarray(good.length));
  const threshold = gap ? simplestThreshold(gap, space.constants) : Number.NaN;
  return gap && Number.isSafeInteger(threshold) ? [{ feature: gap.feature, threshold, cost: 3 }] : [];
}

/** Splits that the data suggest: on a variable of few values, on a sign or a parity, and beside the state itself. */
function dataSplits({ point, leaf, before }: Culprit): Split[] {
  const { space } = leaf;
  return space.dimensions.flatMap(({ term, cost }, feature): Split[] => {
    if (term.sort === "Bool") return [];
    if (term.kind === "mod") return [{ feature, threshold: 0, cost: cost + 0.4 }];
    const signs =
      cost < 2 && space.dimensions.length < 80
        ? [-1, 0].map((threshold) => ({ feature, threshold, cost: cost + 1.2 }))
        : [];
    if (term.kind !== "variable") return signs;
    const value = point.state[term.index];
    const few = new Set(thin(before, 60).map(({ state }) => state[term.index])).size <= 3;
    return [
      ...signs,
      ...[value - 1n, value].map((threshold) => ({ feature, threshold: compact(threshold), cost: few ? 1 : 3.6 })),
    ];
  });
}

/** Whether one side of a split has an equality or a congruence that the whole lacks, with enough points to believe it. */
function reveals(whole: Region, side: Region, { feature }: Split): boolean {
  const strength = (region: Region): number => {
    const [low, high] = region.range(feature);
    // That the split's own feature is constant on a side is no news.
    return region
      .relations()
      .reduce(
        (total, { modulus }) => total + (modulus === 0n ? 1 : 1 - 1 / Number(modulus)),
        low === high && side.isCoordinate(feature) ? -1 : 0,
      );
  };
  return side.points.length >= 8 && strength(side) > strength(whole) + 0.1;
}

/** The equalities of one leaf are often the slopes of another's bounds. */
function shareSlopes(forest: Forest): void {
  const slopes = forest.nodes().flatMap(({ space, region }) => {
    const trusted =
      region.points.length > space.integers.length + 3 && space.dimensions.length < MOST_DIMENSIONS
        ? region.relations()
        : [];
    return trusted
      .filter(({ modulus, coefficients }) => modulus === 0n && coefficients.every((value) => value * value < 1e8))
      .map((relation) => ({ space, term: region.slopeOf(relation) }));
  });
  for (const { space, term } of slopes) space.includeSlope(term);
}

/**
 * Changes the forest so that it can keep out a bad state: by the cheapest split after which some fact excludes a
 * culprit, or by trusting a doubtful fact against one. Says whether there was anything to try.
 */
export function grow(task: LearningTask, forest: Forest, bad: Point, jitter: number): boolean {
  const { meter, random } = task;
  let best: { cost: number; culprit: Culprit; split?: Split } | undefined;
  const offer = (cost: number, culprit: Culprit, split?: Split): void => {
    if (cost < (best?.cost ?? Number.POSITIVE_INFINITY)) best = { cost, culprit, split };
  };
  const chain = blame(forest, bad);
  chain.toReversed().forEach((culprit, distance) => {
    const { point, leaf } = culprit;
    const { space } = leaf;
    const bias = 0.3 * Math.min(distance, 3);
    const doubtful = forest.suspects.has(point)
      ? undefined
      : regionOf(leaf, culprit.before).excluder(point, Number.POSITIVE_INFINITY);
    if (doubtful) offer(bias + doubtful.cost + 0.15 * forest.suspects.size, culprit);
    const points = thin(culprit.before, MOST_POINTS);
    const splits = [...space.splits, ...dataSplits(culprit), ...giniSplit(task, forest, culprit)].map((split) => ({
      split,
      cost: SPLIT_COST + bias + split.cost + jitter * random.next(),
    }));
    const whole = regionOf(leaf, points);
    for (const { split, cost } of splits.sort((a, b) => a.cost - b.cost)) {
      const natural = split.cost <= NATURAL_SPLIT;
      if (cost - (natural ? REVEALING_BONUS : 0) >= (best?.cost ?? Number.POSITIVE_INFINITY)) continue;
      const [near, far]: Point[][] = [[], []];
      const passes = space.passes(split, point);
      for (const each of points) (space.passes(split, each) === passes ? near : far).push(each);
      if (far.length === 0) continue;
      meter.spend(30 + points.length * (3 + space.dimensions.length / 40));
      const side = regionOf(leaf, near);
      const bonus =
        natural && reveals(whole, side, split) && reveals(whole, regionOf(leaf, far), split) ? REVEALING_BONUS : 0;
      // Two splits may be needed together, so one that excludes nothing yet is a last resort.
      offer(cost - bonus + (side.excluder(point, 5)?.cost ?? 5), culprit, split);
    }
  });
  if (!best) return false;
  forest.suspects.add(best.culprit.point);
  if (best.split) {
    shareSlopes(forest);
    forest.suspects.clear();
    best.culprit.leaf.divide(best.split);
  }
  forest.reset();
  return true;
}
