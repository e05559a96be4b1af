import { FALSE, Lattice, type LinearRelation, type Point, type Value } from "@dtinv/core";
import type { Fact, FactKind, Region, Space } from "./parts.js";

/** A longer list of values is no use as a fact. */
const MOST_LISTED = 12;

/** That no state reaches a node. It is as plausible as a short equality. */
export const EMPTY: Fact = { key: "empty", cost: 0.5, term: FALSE, holds: () => false };

/** The values of a point's coordinates. */
export function coordinatesOf(space: Space, point: Point): bigint[] {
  const values = space.valuesOf(point);
  return space.coordinates.map((feature) => BigInt(values[feature]));
}

/** A region that points are added to. Adding one can only weaken its facts. */
export class GrowingRegion implements Region {
  readonly points: Point[] = [];
  readonly low: Value[] = [];
  readonly high: Value[] = [];
  readonly hasZero: boolean[] = [];
  readonly fewValues = new Map<number, Set<Value>>();
  private struck = new Map<string, number>();
  private readonly lattice = new Lattice();
  /** How many of the points the lattice has seen. It catches up only when it is asked. */
  private inLattice = 0;

  constructor(
    readonly space: Space,
    private readonly kinds: readonly FactKind[],
    points: readonly Point[] = [],
  ) {
    for (const point of points) this.add(point);
  }

  add(point: Point): void {
    const { low, high, hasZero, fewValues } = this;
    const values = this.space.valuesOf(point);
    const isFirst = this.points.length === 0;
    this.points.push(point);
    for (let feature = 0; feature < values.length; feature++) {
      const value = values[feature];
      if (isFirst || value < low[feature]) low[feature] = value;
      if (isFirst || value > high[feature]) high[feature] = value;
      hasZero[feature] = value === 0 || (!isFirst && hasZero[feature]);
    }
    if (isFirst) for (const feature of this.space.coordinates) fewValues.set(feature, new Set());
    for (const [feature, seen] of fewValues) {
      seen.add(values[feature]);
      if (seen.size > MOST_LISTED) fewValues.delete(feature);
    }
  }

  relations(): readonly LinearRelation[] {
    for (; this.inLattice < this.points.length; this.inLattice++)
      this.lattice.add(coordinatesOf(this.space, this.points[this.inLattice]));
    return this.lattice.relations();
  }

  strikes(key: string): number {
    return this.struck.get(key) ?? 0;
  }

  strike(key: string, count: number): void {
    this.struck.set(key, this.strikes(key) + count);
  }

  forgetStrikes(): void {
    this.struck = new Map();
  }

  /** Looks at the region as if no fact had been refuted. */
  unstruck<Result>(look: (region: GrowingRegion) => Result): Result {
    const { struck } = this;
    this.forgetStrikes();
    const result = look(this);
    this.struck = struck;
    return result;
  }

  /** The cheapest fact that a point breaks, if one costs less than `limit`. */
  excluder(point: Point, limit: number): Fact | undefined {
    if (this.points.length === 0) return EMPTY.cost < limit && !this.struck.has(EMPTY.key) ? EMPTY : undefined;
    let best: Fact | undefined;
    for (const kind of this.kinds) {
      for (const fact of kind.against(this, point, best?.cost ?? limit))
        if (fact.cost < (best?.cost ?? limit)) best = fact;
    }
    return best;
  }

  /** The facts that cost less than `limit` and that are worth proving for their own sake, cheapest first. */
  guesses(limit: number): Fact[] {
    if (this.points.length === 0) return [EMPTY];
    const facts = this.kinds.flatMap((kind) => kind.guesses?.(this, limit) ?? []);
    return facts.filter(({ cost }) => cost < limit).sort((a, b) => a.cost - b.cost);
  }
}
