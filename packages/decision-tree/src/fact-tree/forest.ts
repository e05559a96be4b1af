import { all, type Candidate, holds, implies, type LearningTask, type Point, type Term } from "@dtinv/core";
import type { Costs } from "./costs.js";
import { type Excluder, FactNode, type Lemma } from "./node.js";
import type { Fact, FactKind, SplitSource } from "./parts.js";
import { EMPTY } from "./region.js";
import { SegmentedRoot } from "./segments.js";
import { FeatureSpace } from "./space.js";

/** Once this many linear equalities have been needed, taking them one round at a time is too slow. */
const MANY_EQUALITIES = 24;
/** A family of equalities is taken together up to this much above the cost of the one that was needed. */
const FAMILY_MARGIN = 0.6;
/** With fewer states than this for each coordinate, linear equalities are mostly accidents. */
const POINTS_PER_COORDINATE = 6;

/** Among several points, cheap facts are looked for first, since most points have no fact and it takes long to find that out. */
const CEILINGS = [1.3, 2, Number.POSITIVE_INFINITY];

/** The parts that a fact tree is made of. */
export interface Parts {
  readonly kinds: readonly FactKind[];
  readonly splits: readonly SplitSource[];
  readonly costs: Costs;
  /** Whether the tree may add features of its own to the given ones. */
  readonly ownFeatures: boolean;
}

/** Why a point counts as inside the invariant: it is good, or a step leads to it from `sources`, which nothing excludes. */
export interface Admission {
  readonly order: number;
  readonly sources: readonly Point[];
}

/**
 * A tree for each predicate, and the candidate that is drawn from their facts. The candidate starts as `true` and
 * takes a fact only when some point calls for it, which keeps queries small and invariants short.
 */
export class Forest {
  readonly admitted = new Map<Point, Admission>();
  /** Points that even a doubtful fact may exclude, since admitting them has led to a failure. */
  readonly suspects = new Set<Point>();
  private readonly roots = new Map<number, FactNode>();
  private readonly formulas = new WeakMap<Lemma, Term>();
  /** The lemma that excludes a point, or how many lemmas there had been when none did. */
  private verdicts = new Map<Point, Lemma | number>();
  private activations = 0;
  private equalities = 0;
  /** By a point's id, whether what is already proved excludes it. */
  private readonly ruledOut: boolean[] = [];

  /** A fact that costs this or more is used only against points that are known to lead to a failure. */
  readonly trust: number;

  constructor(
    readonly task: LearningTask,
    readonly parts: Parts,
  ) {
    const { trust } = parts.costs;
    this.trust = trust[task.level % trust.length];
  }

  root(predicate: number): FactNode {
    let root = this.roots.get(predicate);
    if (!root) {
      const { kinds, costs, ownFeatures } = this.parts;
      const space = new FeatureSpace(this.task, predicate, costs, ownFeatures);
      const table = this.task.rows?.[predicate];
      root = table ? new SegmentedRoot(space, kinds, table, this.task.meter) : new FactNode(space, kinds);
      this.roots.set(predicate, root);
    }
    return root;
  }

  nodes(): FactNode[] {
    return [...this.roots.values()].flatMap((root) => root.nodes());
  }

  /** Forgets all that followed from the trees' earlier shape. The sample's implications bring back what still holds. */
  reset(): void {
    for (const root of this.roots.values()) root.forget();
    this.admitted.clear();
    this.equalities = 0;
    this.verdicts = new Map();
  }

  activate(node: FactNode, fact: Fact): void {
    node.lemmas.push({ node, fact, alive: true });
    this.activations++;
  }

  /** Drops a lemma, and counts the failure against its fact. */
  retire(lemma: Lemma, strikes = 1): void {
    const { node, fact } = lemma;
    lemma.alive = false;
    node.lemmas = node.lemmas.filter(({ alive }) => alive);
    node.region.strike(fact.key, strikes);
  }

  formulaOf(lemma: Lemma): Term {
    const formula = this.formulas.get(lemma) ?? implies(all(lemma.node.path), lemma.fact.term);
    this.formulas.set(lemma, formula);
    return formula;
  }

  candidate(): Candidate {
    return this.task.system.predicates.map((_, predicate) =>
      all(
        (this.roots.get(predicate)?.nodes() ?? []).flatMap(({ lemmas }) =>
          lemmas.map((lemma) => this.formulaOf(lemma)),
        ),
      ),
    );
  }

  private isExcluded(point: Point): boolean {
    if (this.admitted.has(point)) return false;
    this.ruledOut[point.id] ??= !holds(this.task.facts[point.predicate], point.state);
    if (this.ruledOut[point.id]) return true;
    const known = this.verdicts.get(point);
    if (known === this.activations || (typeof known === "object" && known.alive)) return typeof known === "object";
    let lemma: Lemma | undefined;
    for (const node of this.root(point.predicate).route(point))
      lemma ??= node.lemmas.find(({ fact }) => !fact.holds(point));
    this.verdicts.set(point, lemma ?? this.activations);
    this.task.meter.spend(2);
    return lemma !== undefined;
  }

  /** Weakens the facts so that they hold on a point and on all that follows from it. */
  private admit(first: Point, sources: readonly Point[] = []): void {
    const queue = [first];
    for (const point of queue) {
      if (this.admitted.has(point)) continue;
      this.admitted.set(point, { order: this.admitted.size, sources });
      for (const node of this.root(point.predicate).admit(point)) {
        for (const lemma of node.lemmas) if (!lemma.fact.holds(point)) this.retire(lemma, lemma.fact === EMPTY ? 0 : 1);
        this.task.meter.spend(4 + node.space.dimensions.length / 30);
      }
      queue.push(...point.successors);
    }
  }

  private cheapestAgainst(points: readonly Point[], ceiling: number): Excluder | undefined {
    let found: Excluder | undefined;
    for (const point of points) {
      const root = this.root(point.predicate);
      const limit = this.suspects.has(point) ? Number.POSITIVE_INFINITY : this.trust;
      found = root.excluder(point, limit, found?.cost ?? ceiling) ?? found;
      this.task.meter.spend(20 + root.space.dimensions.length / 5);
    }
    return found;
  }

  /** Takes the cheapest fact that excludes one of some points. Says whether there was one. */
  private exclude(points: readonly Point[]): boolean {
    const open = points.filter((each) => !this.admitted.has(each));
    let found: Excluder | undefined;
    for (const ceiling of open.length > 1 ? CEILINGS : [Number.POSITIVE_INFINITY])
      found ??= this.cheapestAgainst(open, ceiling);
    if (!found) return false;
    const { node, fact } = found;
    this.activate(node, fact);
    for (const other of this.companions(node, fact))
      if (!node.lemmas.some((lemma) => lemma.fact.key === other.key)) this.activate(node, other);
    return true;
  }

  /**
   * The equalities to take together with one. Polynomial ones prove each other by algebra, while looking for a state
   * that has only some of them is hard.
   */
  private companions({ region, space }: FactNode, { family, cost }: Fact): Fact[] {
    if (this.task.rows?.[space.predicate]) return [];
    if (!family || (family === "affine" && ++this.equalities <= MANY_EQUALITIES)) return [];
    const credible = region.points.length > POINTS_PER_COORDINATE * space.coordinates.length;
    const belongs = (other: Fact): boolean => other.family === family || (other.family === "affine" && credible);
    return region.guesses(cost + FAMILY_MARGIN).filter(belongs);
  }

  /** Makes the candidate fit the whole sample. If it cannot, returns points that fail together and that no trusted fact excludes. */
  settle(): readonly Point[] | undefined {
    const { sample, meter } = this.task;
    for (const point of sample.points) if (point.label === "good") this.admit(point);
    for (let changed = true; changed && !meter.exhausted; ) {
      changed = false;
      meter.spend(sample.points.length / 8);
      for (const point of sample.points) {
        if (point.label === "good" || (!point.label && point.successors.length === 0) || this.isExcluded(point))
          continue;
        const escaped = point.label === "bad" ? undefined : point.successors.find((next) => this.isExcluded(next));
        if (point.label !== "bad" && !escaped) continue;
        changed = true;
        if (this.exclude([point])) continue;
        if (!escaped) return [point];
        this.admit(escaped, [point]);
      }
      for (const { premises, conclusion } of sample.implications) {
        if ((conclusion && !this.isExcluded(conclusion)) || premises.some((point) => this.isExcluded(point))) continue;
        changed = true;
        if (this.exclude(premises)) continue;
        if (!conclusion || conclusion.label === "bad") return premises;
        this.admit(conclusion, premises);
      }
    }
    return undefined;
  }
}
