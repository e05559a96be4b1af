import {
  abs,
  ascending,
  divideValues,
  dot,
  eq,
  FALSE,
  ge,
  int,
  Lattice,
  type LinearRelation,
  le,
  mod,
  mul,
  ne,
  not,
  type Point,
  some,
  sum,
  type Term,
  type Value,
} from "@dtinv/core";
import type { Dimension, Space } from "./space.js";

/** Something that every point of a region satisfies. */
export interface Fact {
  /** Names the fact, so that one that keeps failing can be given up. */
  readonly key: string;
  /** How doubtful and how hard to read it is. */
  readonly cost: number;
  readonly term: Term;
  /** Set for an equality of higher degree. */
  readonly polynomial?: Dimension["polynomial"];
  /** Whether it is a linear equality. */
  readonly affine?: boolean;
  holds(point: Point): boolean;
}

/** How often a bound may fail at a sample's own value, and then at landmarks, before it is dropped. */
const EXACT_TRIES = 3;
const LANDMARK_TRIES = 4;
const STRIKE_COST = 0.9;
const INEXACT_COST = 1.6;
const ARBITRARY_COST = 2.6;
const MOST_LISTED = 12;
const SMALL_MODULI = [2n, 3n, 4n, 5n, 7n, 8n, 9n];

/**
 * The facts that some points share: the exact affine hull and congruences, a bound on each side of each feature,
 * and the features that are never zero. Adding a point can only weaken them.
 */
export class Region {
  readonly points: Point[] = [];
  /** How often the solver has refuted each fact here. */
  readonly strikes = new Map<string, number>();
  private readonly low: Value[] = [];
  private readonly high: Value[] = [];
  private readonly zero: boolean[] = [];
  /** The values of each variable that has taken only a few. */
  private readonly few = new Map<number, Set<Value>>();
  private readonly lattice = new Lattice();
  private inLattice = 0;

  constructor(private readonly space: Space) {}

  add(point: Point): void {
    const { low, high, zero } = this;
    const values = this.space.valuesOf(point);
    const first = this.points.push(point) === 1;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (first || value < low[i]) low[i] = value;
      if (first || value > high[i]) high[i] = value;
      zero[i] = value === 0 || (!first && zero[i]);
    }
    for (const feature of first ? this.space.integers : []) this.few.set(feature, new Set());
    for (const [feature, seen] of this.few) if (seen.add(values[feature]).size > MOST_LISTED) this.few.delete(feature);
  }

  /** The least and the greatest value of a feature. */
  range(feature: number): [Value, Value] {
    return [this.low[feature], this.high[feature]];
  }

  isCoordinate(feature: number): boolean {
    return this.space.integers.includes(feature);
  }

  private coordinates(point: Point): bigint[] {
    const values = this.space.valuesOf(point);
    return this.space.integers.map((feature) => BigInt(values[feature]));
  }

  /** The linear equalities and congruences. They are worked out only when asked for. */
  relations(): readonly LinearRelation[] {
    while (this.inLattice < this.points.length) this.lattice.add(this.coordinates(this.points[this.inLattice++]));
    return this.lattice.relations();
  }

  /** The slope of a relation. */
  slopeOf({ coefficients }: LinearRelation): Term {
    return sum(coefficients.map((value, i) => mul(int(value), this.space.dimensions[this.space.integers[i]].term)));
  }

  /** The cheapest fact that a point breaks, if one costs less than `limit`. */
  excluder(point: Point, limit: number): Fact | undefined {
    if (this.points.length === 0)
      return limit > 0.5 && !this.strikes.has("empty")
        ? { key: "empty", cost: 0.5, term: FALSE, holds: () => false }
        : undefined;
    let best: Fact | undefined;
    const offer = (fact: Fact | undefined): void => {
      if (fact && fact.cost < (best?.cost ?? limit)) best = fact;
    };
    const coordinates = this.coordinates(point);
    for (const relation of this.relations())
      offer(this.linearFact(relation, dot(relation.coefficients, coordinates) - relation.value));
    const values = this.space.valuesOf(point);
    for (let i = 0; i < values.length; i++) {
      const outside = values[i] > this.high[i] || values[i] < this.low[i];
      if (outside || (values[i] === 0 && !this.zero[i])) offer(this.featureFact(i, values[i], best?.cost ?? limit));
    }
    for (const [feature, seen] of this.few) {
      if (!seen.has(values[feature]) && values[feature] > this.low[feature] && values[feature] < this.high[feature])
        offer(this.listFact(feature, new Set(seen)));
    }
    return best;
  }

  /** That a variable takes only these values, as the powers of two up to a limit. It is credible if they recur. */
  private listFact(feature: number, seen: ReadonlySet<Value>): Fact {
    const { space } = this;
    const key = `${feature}∈`;
    const term = some([...seen].sort(ascending).map((value) => eq(space.dimensions[feature].term, int(value))));
    const cost = 2.5 + 0.06 * seen.size + (this.points.length > 4 * seen.size ? 0 : 2.5) + this.penalty(key) / 2;
    return { key, cost, term, holds: (point) => seen.has(space.valuesOf(point)[feature]) };
  }

  /** Every fact that costs less than `limit`. */
  facts(limit: number): Fact[] {
    if (this.points.length === 0) return [{ key: "empty", cost: 0.5, term: FALSE, holds: () => false }];
    const bounds = this.space.dimensions.flatMap(({ term }, i) => {
      if (this.low[i] === this.high[i] && !this.space.dimensions[i].linear)
        return [this.featureFact(i, BigInt(this.low[i]) + 1n, limit)];
      if (term.sort === "Bool") return [];
      return [BigInt(this.low[i]) - 1n, BigInt(this.high[i]) + 1n].map((value) => this.featureFact(i, value, limit));
    });
    return [...this.relations().map((relation) => this.linearFact(relation, 1n)), ...bounds].filter(
      (fact): fact is Fact => fact !== undefined && fact.cost < limit,
    );
  }

  private penalty(key: string): number {
    return STRIKE_COST * (this.strikes.get(key) ?? 0);
  }

  /** The fact for a relation that a point misses by `excess`. A congruence takes the smallest modulus that shows it. */
  private linearFact(relation: LinearRelation, excess: bigint): Fact | undefined {
    if (excess === 0n || (relation.modulus !== 0n && excess % relation.modulus === 0n)) return undefined;
    const shows = (divisor: bigint): boolean =>
      divisor > 1n && relation.modulus % divisor === 0n && excess % divisor !== 0n;
    const own = relation.modulus === 0n ? 0n : (this.space.constants.findLast(shows) ?? SMALL_MODULI.find(shows));
    const modulus = own ?? relation.modulus;
    const balance = (value: bigint): bigint =>
      modulus === 0n ? value : divideValues("mod", value + (modulus - 1n) / 2n, modulus) - (modulus - 1n) / 2n;
    const coefficients = relation.coefficients.map(balance);
    const value = modulus === 0n ? relation.value : divideValues("mod", relation.value, modulus);
    const slope = this.slopeOf({ coefficients, value, modulus });
    const used = coefficients.filter((each) => each !== 0n);
    const odd = used.filter((each) => abs(each) > 12n && !this.space.constants.includes(abs(each))).length;
    const key = `${coefficients}=${value}%${modulus}`;
    const cost = 0.3 + 0.15 * used.length + 0.8 * odd + (modulus === 0n ? 0 : own ? 2.2 : 4) + 10 * this.penalty(key);
    const holds = (point: Point): boolean =>
      divideValues("mod", dot(coefficients, this.coordinates(point)) - value, modulus) === 0n;
    return {
      key,
      cost,
      affine: modulus === 0n,
      term: eq(modulus === 0n ? slope : mod(slope, modulus), int(value)),
      holds,
    };
  }

  /** The fact about one feature that rules a value out. A bound sits at the samples, then at a landmark, and then goes. */
  private featureFact(feature: number, value: Value, limit: number): Fact | undefined {
    const { space } = this;
    const { term, cost: base, linear, polynomial: kindOfEquality } = space.dimensions[feature];
    const [low, high] = this.range(feature);
    const at = (point: Point): Value => space.valuesOf(point)[feature];
    if (low === high && !(linear && space.integers.length > 0)) {
      const key = `${feature}=`;
      const polynomial = term.sort === "Bool" && low !== 1 ? undefined : kindOfEquality;
      // Where arithmetic wraps, the wrapped equality is kept by algebra alone, and the exact one needs bounds too.
      const usual = polynomial === "wrapped" ? 0.8 : term.kind === "mod" ? base - 0.2 : 0.9;
      return {
        key,
        cost: (term.sort === "Bool" ? base : usual) + 10 * this.penalty(key),
        polynomial,
        term: term.sort === "Bool" ? (low ? term : not(term)) : eq(term, int(low)),
        holds: (point) => at(point) === low,
      };
    }
    if (base >= limit) return undefined;
    if (value > low && value < high) {
      const key = `${feature}!`;
      return {
        key,
        cost: base + (this.points.length > 30 ? 1.2 : 4) + 10 * this.penalty(key),
        term: ne(term, int(0)),
        holds: (point) => at(point) !== 0,
      };
    }
    // A lower bound is an upper bound on the negated feature; the landmarks are symmetric.
    const upper = value > high;
    const [edge, beyond] = upper ? [high, value] : [-low, -value];
    const key = `${feature}${upper ? "<" : ">"}`;
    const strikes = this.strikes.get(key) ?? 0;
    const landmark = space.landmarkFrom(edge);
    const rounds = landmark !== undefined && landmark < beyond && strikes < LANDMARK_TRIES;
    if (!rounds && strikes >= EXACT_TRIES) return undefined;
    const bound = rounds ? landmark : edge;
    const cost =
      base +
      (!rounds
        ? ARBITRARY_COST + 0.25 * (space.failures.get(key) ?? 0)
        : bound > edge
          ? INEXACT_COST
          : bound > 2 || bound < -2
            ? 0.3
            : 0) +
      this.penalty(key);
    return upper
      ? { key, cost, term: le(term, int(bound)), holds: (point) => at(point) <= bound }
      : { key, cost, term: ge(term, int(-bound)), holds: (point) => at(point) >= -bound };
  }
}
