import {
  all,
  compileValues,
  implies,
  type Meter,
  type Point,
  type RowTable,
  type Term,
  type TreeView,
  type Value,
  variablesOf,
} from "@dtinv/core";
import { type Excluder, FactNode } from "./node.js";
import type { Fact, FactKind } from "./parts.js";
import type { FeatureSpace } from "./space.js";

/** No fact costs less, so a segment that is this close to the best choice so far cannot beat it. */
const CHEAPEST_FACT = 0.4;
/** A fact about rows that costs more is never used, since among so many segments one always holds by accident. */
const DEAREST_FACT = 7;
/** A segment's facts are doubtful with fewer rows than this, and the more so the fewer there are. */
const ENOUGH_ROWS = 24;
/** Guards narrow only this many of the cheapest ranges. */
const MOST_GUARDED_RANGES = 10;
/** How many of the cheapest segments give guesses. */
const MOST_GUESSING = 6;
/** Enough refutations to put any fact out of reach. */
const FATAL_STRIKES = 100;

/** A kind of fact, narrowed to the facts that mention a cell. The others are those of the scalars' own tree. */
function aboutCells(kind: FactKind, cells: readonly number[]): FactKind {
  const mentionsCell = ({ term }: Fact): boolean => {
    const mentioned = variablesOf(term);
    return cells.some((cell) => mentioned.has(cell));
  };
  return {
    name: kind.name,
    against: (region, point, limit) => kind.against(region, point, limit).filter(mentionsCell),
    guesses: (region, limit) => kind.guesses?.(region, limit).filter(mentionsCell) ?? [],
  };
}

/** A range of the index, perhaps narrowed by a guard. Its node is made when a row first needs it. */
interface Slot {
  /** Indices into the table's tests. */
  readonly tests: readonly number[];
  readonly cost: number;
  node?: FactNode;
  /** How many of the good rows it has been shown. */
  seen: number;
}

/**
 * The root for a table of rows. Its children are segments, which overlap, so that one row can pass many. Their regions
 * hold good rows alone: a fact that another admitted row breaks is given up, and not weakened.
 */
export class SegmentedRoot extends FactNode {
  private readonly slots: Slot[];
  private readonly tests: readonly Term[];
  private readonly testValues: ReturnType<typeof compileValues>;
  private readonly passed = new Map<Point, readonly Value[]>();
  private readonly good: Point[] = [];
  private readonly known = new Set<Point>();
  private admitted: Point[] = [];
  /** The slots that have offered a fact. */
  private readonly used = new Set<Slot>();

  constructor(
    space: FeatureSpace,
    kinds: readonly FactKind[],
    { cells, ranges, guards }: RowTable,
    private readonly meter: Meter,
  ) {
    super(
      space,
      kinds.map((kind) => aboutCells(kind, cells)),
    );
    this.tests = [...ranges, ...guards].map(({ test }) => test);
    this.testValues = compileValues(this.tests);
    const plain = ranges.map(({ cost }, range) => ({ tests: [range], cost, seen: 0 }));
    const guarded = ranges
      .slice(0, MOST_GUARDED_RANGES)
      .flatMap((range, i) =>
        guards.map((guard, j) => ({ tests: [i, ranges.length + j], cost: range.cost + guard.cost, seen: 0 })),
      );
    this.slots = [...plain, ...guarded].sort((a, b) => a.cost - b.cost);
  }

  private contains({ tests }: Slot, point: Point): boolean {
    const values = this.passed.get(point) ?? this.testValues(point.state);
    this.passed.set(point, values);
    return tests.every((test) => values[test] === 1);
  }

  /** A slot's node, with every good row so far. */
  private nodeOf(slot: Slot): FactNode {
    slot.node ??= new FactNode(
      this.space,
      this.kinds,
      slot.tests.map((test) => this.tests[test]),
    );
    const fresh = this.good.slice(slot.seen).filter((point) => this.contains(slot, point));
    for (const point of fresh) slot.node.region.add(point);
    slot.seen = this.good.length;
    this.meter.spend(3 + fresh.length * (1 + this.space.dimensions.length / 100));
    return slot.node;
  }

  private doubtOf({ region }: FactNode): number {
    return this.space.costs.fewPoints * Math.max(0, 1 - region.points.length / ENOUGH_ROWS);
  }

  override nodes(): FactNode[] {
    return [...this.used].map(({ node }) => node as FactNode);
  }

  override route(point: Point): FactNode[] {
    return [...this.used].filter((slot) => this.contains(slot, point)).map(({ node }) => node as FactNode);
  }

  override admit(point: Point): FactNode[] {
    if (point.label !== "good") this.admitted.push(point);
    else if (!this.known.has(point)) {
      this.known.add(point);
      this.good.push(point);
    }
    return this.route(point);
  }

  override forget(): void {
    this.admitted = [];
    this.used.clear();
    for (const { node } of this.slots) {
      if (!node) continue;
      node.lemmas = [];
      node.region.forgetStrikes();
    }
  }

  /** The first admitted row that is not known to be good and that breaks a fact. */
  private breakerOf(slot: Slot, fact: Fact): Point | undefined {
    return this.admitted.find((point) => this.contains(slot, point) && !fact.holds(point));
  }

  /** `ceiling` is the cost of the best choice so far, the segment's own included. */
  override excluder(point: Point, limit: number, ceiling = Number.POSITIVE_INFINITY): Excluder | undefined {
    let best: (Excluder & { slot: Slot }) | undefined;
    for (const slot of this.slots) {
      const room = (best?.cost ?? ceiling) - slot.cost;
      if (room <= CHEAPEST_FACT) break;
      if (!this.contains(slot, point)) continue;
      const node = this.nodeOf(slot);
      if (node.region.points.length === 0) continue;
      const doubt = this.doubtOf(node);
      const cheapest = (): Fact | undefined => node.region.excluder(point, Math.min(limit, room, DEAREST_FACT) - doubt);
      let fact = cheapest();
      for (let tries = 0; fact && this.breakerOf(slot, fact); tries++) {
        node.region.strike(fact.key, FATAL_STRIKES);
        fact = tries < this.space.dimensions.length ? cheapest() : undefined;
      }
      if (fact) best = { node, fact, cost: slot.cost + doubt + fact.cost, slot };
    }
    if (best) this.used.add(best.slot);
    return best;
  }

  /** The admitted rows that have cost the segments a fact that would exclude a point, best first. */
  spoilersOf(point: Point, limit: number): Point[] {
    const spoilers = this.slots.flatMap((slot) => {
      if (!slot.node || slot.node.region.points.length === 0 || !this.contains(slot, point)) return [];
      const fact = slot.node.region.unstruck((region) => region.excluder(point, limit));
      const breaker = fact && this.breakerOf(slot, fact);
      return breaker ? [{ breaker, cost: slot.cost + fact.cost }] : [];
    });
    return [...new Set(spoilers.sort((a, b) => a.cost - b.cost).map(({ breaker }) => breaker))];
  }

  override guesses(limit: number): Excluder[] {
    const found = this.slots.slice(0, MOST_GUESSING).flatMap((slot) => {
      const node = this.nodeOf(slot);
      const facts = node.region.points.length > 0 ? node.region.guesses(limit - slot.cost - this.doubtOf(node)) : [];
      if (facts.length > 0) this.used.add(slot);
      return facts.map((fact) => ({ node, fact, cost: slot.cost + fact.cost }));
    });
    return found.sort((a, b) => a.cost - b.cost);
  }

  /** Segments overlap, so they are shown as one node. */
  override view(points: readonly Point[]): TreeView {
    const lemmas = this.nodes().flatMap((node) => node.lemmas.map(({ fact }) => implies(all(node.path), fact.term)));
    const count = (label: string): number => points.filter((point) => point.label === label).length;
    return { good: count("good"), bad: count("bad"), facts: all(lemmas) };
  }
}
