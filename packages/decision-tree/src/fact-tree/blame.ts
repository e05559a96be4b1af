import type { Point } from "@dtinv/core";
import type { Forest } from "./forest.js";
import type { FactNode } from "./node.js";
import { SegmentedRoot } from "./segments.js";

/** Of a longer chain, only the ends are worth looking at. */
const NEAREST_KEPT = 2;
const EARLIEST_KEPT = 4;

/** A state that should be outside the invariant, and the points that its leaf held when it slipped in. */
export interface Culprit {
  readonly point: Point;
  readonly leaf: FactNode;
  readonly inside: readonly Point[];
}

/** The point whose admission first left a leaf unable to exclude a culprit; nothing if the good states alone do that. */
function weakenedBy({ point, leaf, inside }: Culprit, trust: number): { by?: Point; excluded: boolean } {
  const region = leaf.regionOf(inside.filter(({ label }) => label === "good"));
  if (!region.excluder(point, trust)) return { excluded: false };
  for (const other of inside.filter(({ label }) => label !== "good")) {
    region.add(other);
    if (!region.excluder(point, trust)) return { by: other, excluded: false };
  }
  return { by: inside.findLast(({ label }) => label !== "good"), excluded: true };
}

/**
 * Traces a failure back, and returns the culprits from the earliest on. A bad state is inside its leaf because the leaf
 * was weakened for some step, whose sources are inside their own leaves for the same reason, and so on to states that lie
 * among good states alone.
 */
export function blame(forest: Forest, bad: readonly Point[]): Culprit[] {
  const orderOf = (point: Point): number => forest.admitted.get(point)?.order ?? Number.POSITIVE_INFINITY;
  const chain: Culprit[] = [];
  const horizons = new Map(bad.map((point) => [point, Number.POSITIVE_INFINITY]));
  const blameSourcesOf = (entry: Point | undefined): void => {
    if (!entry) return;
    for (const source of forest.admitted.get(entry)?.sources ?? [])
      if (!horizons.has(source)) horizons.set(source, orderOf(entry));
  };
  for (const [point, horizon] of horizons) {
    if (point.label === "good") continue;
    const root = forest.root(point.predicate);
    if (root instanceof SegmentedRoot) {
      blameSourcesOf(forest.admitted.has(point) ? point : root.spoilersOf(point, forest.trust)[0]);
      continue;
    }
    const leaf = root.route(point).at(-1) as FactNode;
    const latest = Math.min(horizon, orderOf(point));
    const culprit: Culprit = { point, leaf, inside: leaf.region.points.filter((each) => orderOf(each) < latest) };
    const { by, excluded } = weakenedBy(culprit, forest.trust);
    // A point that the leaf could have excluded is inside only as the target of a step, so that step's source is to blame.
    const wasForcedIn = excluded && forest.admitted.has(point);
    if (!wasForcedIn) chain.push(culprit);
    blameSourcesOf(wasForcedIn ? point : by);
  }
  const isLong = chain.length > NEAREST_KEPT + EARLIEST_KEPT;
  return (isLong ? [...chain.slice(0, NEAREST_KEPT), ...chain.slice(-EARLIEST_KEPT)] : chain).reverse();
}
