import { all, type Candidate, holds, implies, type LearningTask, type Point, type Term } from "@dtinv/core";
import { FactNode, type Lemma } from "./node.js";
import { type Fact, Region } from "./region.js";
import { Space } from "./space.js";

const MANY_EQUALITIES = 24;

/** Why a point counts as inside the invariant: it is good, or a step leads to it from `source`, which nothing excludes. */
export interface Admission {
  readonly order: number;
  readonly source?: Point;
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
  private readonly ruledOut: boolean[] = [];

  /** A fact that costs `trust` or more is used only against points that are known to lead to a failure. */
  constructor(
    private readonly task: LearningTask,
    private readonly ownFacts: boolean,
    readonly trust: number,
  ) {}

  root(predicate: number): FactNode {
    const root = this.roots.get(predicate) ?? new FactNode(new Space(this.task, predicate, this.ownFacts));
    this.roots.set(predicate, root);
    return root;
  }

  nodes(): FactNode[] {
    return [...this.roots.values()].flatMap((root) => root.nodes());
  }

  /** Forgets all that followed from the trees' earlier shape. The sample's implications bring back what still holds. */
  reset(): void {
    for (const node of this.nodes()) [node.region, node.lemmas] = [new Region(node.space), []];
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
    node.space.failures.set(fact.key, (node.space.failures.get(fact.key) ?? 0) + 1);
    node.lemmas = node.lemmas.filter(({ alive }) => alive);
    node.region.strikes.set(fact.key, (node.region.strikes.get(fact.key) ?? 0) + strikes);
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
  private admit(first: Point, source?: Point): void {
    const queue = [first];
    for (const point of queue) {
      if (this.admitted.has(point)) continue;
      this.admitted.set(point, { order: this.admitted.size, source });
      for (const node of this.root(point.predicate).route(point)) {
        node.region.add(point);
        for (const lemma of node.lemmas)
          if (!lemma.fact.holds(point)) this.retire(lemma, lemma.fact.key === "empty" ? 0 : 1);
        this.task.meter.spend(4 + node.space.dimensions.length / 30);
      }
      queue.push(...point.successors);
    }
  }

  private exclude(point: Point): boolean {
    const root = this.root(point.predicate);
    const found = root.excluder(point, this.suspects.has(point) ? Number.POSITIVE_INFINITY : this.trust);
    this.task.meter.spend(20 + root.space.dimensions.length / 5);
    if (!found) return false;
    // Polynomial equalities prove each other by algebra, while looking for a state that has only some of them is hard.
    // And where many equalities have been needed, taking them one round at a time is too slow.
    const { node, fact } = found;
    const together = fact.polynomial || (fact.affine && ++this.equalities > MANY_EQUALITIES);
    // On few points, linear equalities are mostly accidents that would get in the algebra's way.
    const credible = node.region.points.length > 6 * node.space.integers.length;
    const belongs = (other: Fact): boolean | undefined =>
      fact.polynomial ? other.polynomial === fact.polynomial || (other.affine && credible) : other.affine;
    const group = together ? node.region.facts(fact.cost + 0.6).filter(belongs) : [];
    this.activate(node, fact);
    for (const other of group)
      if (!node.lemmas.some((lemma) => lemma.fact.key === other.key)) this.activate(node, other);
    return true;
  }

  /** Makes the candidate fit the whole sample. Returns a bad point that no trusted fact excludes, if there is one. */
  settle(): Point | undefined {
    const { sample, meter } = this.task;
    for (const point of sample.points) if (point.label === "good") this.admit(point);
    for (let changed = true; changed && !meter.exhausted; ) {
      changed = false;
      meter.spend(sample.points.length / 8);
      for (const point of sample.points) {
        if (point.label === "good" || this.isExcluded(point)) continue;
        const escaped = point.label === "bad" ? undefined : point.successors.find((next) => this.isExcluded(next));
        if (point.label !== "bad" && !escaped) continue;
        changed = true;
        if (!this.admitted.has(point) && this.exclude(point)) continue;
        if (!escaped) return point;
        this.admit(escaped, point);
      }
    }
    return undefined;
  }
}
