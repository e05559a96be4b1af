import {
  all,
  compileValues,
  implies,
  type Meter,
  type Point,
  type RowTable,
  type Term,
  TermIds,
  type TreeView,
  thin,
  type Value,
  variablesOf,
} from "@dtinv/core";
import { list } from "./kinds/gaps.js";
import { type Excluder, FactNode } from "./node.js";
import type { Fact, FactKind } from "./parts.js";
import type { FeatureSpace } from "./space.js";

/** No fact costs less, so a segment that is this close to the best choice so far cannot beat it. */
const CHEAPEST_FACT = 0.4;
/** A fact about rows that costs more is never used, since among so many segments one always holds by accident. */
const DEAREST_FACT = 7;
/** A fact needs this many good rows in its segment for each unit of its cost. */
const ROWS_PER_COST = 24;
/** A fact that some segment has already is mostly missed there for want of a bound on a counter, and then that is the better one to take. */
const REPEAT_COST = 1;
/** A region starts with this many rows. It takes another only if that one breaks a fact that is about to be used. */
const FIRST_ROWS = 32;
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
    against: (region, point, limit) =>
      kind.against(region, point, limit).filter((fact) => fact.cost < limit && mentionsCell(fact)),
    guesses: (region, limit) => kind.guesses?.(region, limit).filter(mentionsCell) ?? [],
  };
}

/** A range of the index, perhaps narrowed by a guard. Its node is made when a row first needs it. */
interface Slot {
  /** Indices into the table's tests. */
  readonly tests: readonly number[];
  readonly cost: number;
  node?: FactNode;
  /** Its good rows, among the first `seen` of them all. */
  readonly rows: Point[];
  seen: number;
  /** By a fact's key and text, on how many of those rows it is known to hold. */
  readonly confirmed: Map<string, number>;
}

function slotOf(tests: readonly number[], cost: number): Slot {
  return { tests, cost, rows: [], seen: 0, confirmed: new Map() };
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
  /** The values of the tests on each of those. */
  private readonly goodValues: (readonly Value[])[] = [];
  private readonly ids = new TermIds();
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
    // Among so many segments, some always has a cell with few values, so lists are left out.
    super(
      space,
      kinds.filter((kind) => kind !== list).map((kind) => aboutCells(kind, cells)),
    );
    this.tests = [...ranges, ...guards].map(({ test }) => test);
    this.testValues = compileValues(this.tests);
    const plain = ranges.map(({ cost }, range) => slotOf([range], cost));
    const guarded = ranges
      .slice(0, MOST_GUARDED_RANGES)
      .flatMap((range, i) => guards.map((guard, j) => slotOf([i, ranges.length + j], range.cost + guard.cost)));
    this.slots = [...plain, ...guarded].sort((a, b) => a.cost - b.cost);
  }

  private valuesAt(point: Point): readonly Value[] {
    const values = this.passed.get(point) ?? this.testValues(point.state);
    this.passed.set(point, values);
    return values;
  }

  private contains({ tests }: Slot, point: Point): boolean {
    const values = this.valuesAt(point);
    return tests.every((test) => values[test] === 1);
  }

  /** A slot's node, once the slot knows every good row so far. */
  private nodeOf(slot: Slot): FactNode {
    const { good, goodValues } = this;
    const [range, guard = range] = slot.tests;
    for (let row = goodValues.length; row < good.length; row++) goodValues.push(this.valuesAt(good[row]));
    this.meter.spend(1 + (good.length - slot.seen) / 50);
    for (; slot.seen < good.length; slot.seen++)
      if (goodValues[slot.seen][range] === 1 && goodValues[slot.seen][guard] === 1) slot.rows.push(good[slot.seen]);
    slot.node ??= new FactNode(
      this.space,
      this.kinds,
      slot.tests.map((test) => this.tests[test]),
    );
    const { region } = slot.node;
    if (region.points.length === 0) {
      for (const point of thin(slot.rows, FIRST_ROWS)) region.add(point);
      this.meter.spend(region.points.length * (4 + this.space.dimensions.length / 50));
    }
    return slot.node;
  }

  /** The cost up to which a slot has rows enough for a fact. The dearer a fact is, the more others like it could hold by accident. */
  private creditOf({ rows }: Slot): number {
    return rows.length / ROWS_PER_COST;
  }

  /** Whether a fact holds on all of a slot's good rows. If not, the region takes the first that breaks it. */
  private confirm(slot: Slot, fact: Fact): boolean {
    const { rows, confirmed, node } = slot;
    const key = `${fact.key}:${this.ids.of(fact.term)}`;
    const first = confirmed.get(key) ?? 0;
    let row = first;
    while (row < rows.length && fact.holds(rows[row])) row++;
    confirmed.set(key, row);
    this.meter.spend(5 + row - first);
    if (row < rows.length) node?.region.add(rows[row]);
    return row === rows.length;
  }

  /** The cheapest fact of a slot that a point breaks, and that holds on every good row and every admitted one. */
  private factAgainst(slot: Slot, point: Point, limit: number): Fact | undefined {
    const { region } = this.nodeOf(slot);
    while (region.points.length > 0 && !this.meter.exhausted) {
      const fact = region.excluder(point, Math.min(limit, this.creditOf(slot)));
      this.meter.spend(3 + this.space.dimensions.length / 10);
      if (!fact) return undefined;
      if (!this.confirm(slot, fact)) continue;
      if (!this.breakerOf(slot, fact)) return fact;
      // A kind of fact that takes no notice of refutations would offer this one for ever.
      if (region.strikes(fact.key) >= FATAL_STRIKES) return undefined;
      region.strike(fact.key, FATAL_STRIKES);
    }
    return undefined;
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
    return this.used.size > 0 ? this.route(point) : [];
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
      const room = Math.min(best?.cost ?? ceiling, limit, DEAREST_FACT) - slot.cost;
      if (room <= CHEAPEST_FACT) break;
      const fact = this.contains(slot, point) && this.factAgainst(slot, point, room);
      if (!fact) continue;
      const isRepeated = this.nodes().some(({ lemmas }) => lemmas.some((lemma) => lemma.fact.key === fact.key));
      const cost = slot.cost + fact.cost + (isRepeated ? REPEAT_COST : 0);
      if (cost < (best?.cost ?? ceiling)) best = { node: slot.node as FactNode, fact, cost, slot };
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
      const offered = (): Fact[] =>
        slot.rows.length > 0 ? node.region.guesses(Math.min(limit - slot.cost, this.creditOf(slot))) : [];
      let facts = offered();
      while (!facts.every((fact) => this.confirm(slot, fact))) facts = offered();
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
