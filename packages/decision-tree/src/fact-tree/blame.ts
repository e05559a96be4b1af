import type { Point } from "@dtinv/core";
import type { Forest } from "./forest.js";
import type { FactNode } from "./node.js";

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
 * Traces a failure back, and returns the culprits from the earliest on. The bad state is inside its leaf because the leaf
 * was weakened for some step, whose source is inside its own leaf for the same reason, and so on to a state that lies
 * among good states alone.
 */
export function blame(forest: Forest, bad: Point): Culprit[] {
  const orderOf = (point: Point): number => forest.admitted.get(point)?.order ?? Number.POSITIVE_INFINITY;
  const chain: Culprit[] = [];
  let point: Point | undefined = bad;
  let horizon = Number.POSITIVE_INFINITY;
  while (point) {
    const leaf = forest.root(point.predicate).route(point).at(-1) as FactNode;
    const latest = Math.min(horizon, orderOf(point));
    const culprit: Culprit = { point, leaf, inside: leaf.region.points.filter((each) => orderOf(each) < latest) };
    const { by, excluded } = weakenedBy(culprit, forest.trust);
    // A point that the leaf could have excluded is inside only as the target of a step, so that step's source is to blame.
    const wasForcedIn: boolean = excluded && forest.admitted.has(point);
    if (!wasForcedIn) chain.push(culprit);
    const entry: Point | undefined = wasForcedIn ? point : by;
    if (!entry) break;
    horizon = orderOf(entry);
    point = forest.admitted.get(entry)?.source;
  }
  const isLong = chain.length > NEAREST_KEPT + EARLIEST_KEPT;
  return (isLong ? [...chain.slice(0, NEAREST_KEPT), ...chain.slice(-EARLIEST_KEPT)] : chain).reverse();
}
