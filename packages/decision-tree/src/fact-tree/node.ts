import { all, atMost, not, type Point, type Term, type TreeView } from "@dtinv/core";
import type { Fact, FactKind, Split } from "./parts.js";
import { GrowingRegion } from "./region.js";
import type { FeatureSpace } from "./space.js";

/** Tests below this depth add no more to a fact's cost. */
const DEEPEST_CHARGED = 3;

/** A fact that the candidate uses: it must hold on every state that reaches its node. */
export interface Lemma {
  readonly node: FactNode;
  readonly fact: Fact;
  alive: boolean;
}

/** A fact of some node, with a cost that counts the node's place too. */
export interface Excluder {
  readonly node: FactNode;
  readonly fact: Fact;
  readonly cost: number;
}

/** A node of a tree in which every node, and not only a leaf, knows the facts of the states that reach it. */
export class FactNode {
  region: GrowingRegion;
  lemmas: Lemma[] = [];
  branches: { readonly split: Split; readonly whenTrue: FactNode; readonly whenFalse: FactNode } | undefined;

  /** `path` holds the tests that lead here. */
  constructor(
    readonly space: FeatureSpace,
    protected readonly kinds: readonly FactKind[],
    readonly path: readonly Term[] = [],
  ) {
    this.region = this.regionOf([]);
  }

  /** The region that this node would have with some points. */
  regionOf(points: readonly Point[]): GrowingRegion {
    return new GrowingRegion(this.space, this.kinds, points);
  }

  private test({ feature, threshold }: Split): Term {
    return atMost(this.space.dimensions[feature].term, threshold);
  }

  divide(split: Split): void {
    const test = this.test(split);
    this.branches = {
      split,
      whenTrue: new FactNode(this.space, this.kinds, [...this.path, test]),
      whenFalse: new FactNode(this.space, this.kinds, [...this.path, not(test)]),
    };
  }

  /** The nodes that a point passes, from here to its leaf. */
  route(point: Point): FactNode[] {
    const nodes: FactNode[] = [this];
    for (let branches = this.branches; branches; branches = nodes[nodes.length - 1].branches) {
      nodes.push(this.space.passes(branches.split, point) ? branches.whenTrue : branches.whenFalse);
    }
    return nodes;
  }

  /** Lets the nodes on a point's route know it, and returns them. */
  admit(point: Point): FactNode[] {
    const route = this.route(point);
    for (const node of route) node.region.add(point);
    return route;
  }

  /** Forgets the points and the lemmas of this node and of all below it. */
  forget(): void {
    for (const node of this.nodes()) {
      node.region = node.regionOf([]);
      node.lemmas = [];
    }
  }

  /** The facts that cost less than `limit` and are worth proving for their own sake, cheapest first. */
  guesses(limit: number): Excluder[] {
    return this.region.guesses(limit).map((fact) => ({ node: this, fact, cost: fact.cost }));
  }

  /** This node and all below it. */
  nodes(): FactNode[] {
    return this.branches ? [this, ...this.branches.whenTrue.nodes(), ...this.branches.whenFalse.nodes()] : [this];
  }

  /** The cheapest fact on a point's route that it breaks, if one costs less than `limit`, and with its depth less than `ceiling`. */
  excluder(point: Point, limit: number, ceiling = Number.POSITIVE_INFINITY): Excluder | undefined {
    let best: Excluder | undefined;
    for (const node of this.route(point)) {
      const depth = this.space.costs.depth * Math.min(node.path.length, DEEPEST_CHARGED);
      const fact = node.region.excluder(point, Math.min(limit, (best?.cost ?? ceiling) - depth));
      if (fact) best = { node, fact, cost: fact.cost + depth };
    }
    return best;
  }

  /** The tree as it stands, with the counts of some points. */
  view(points: readonly Point[]): TreeView {
    const count = (label: string): number => points.filter((point) => point.label === label).length;
    const node = { good: count("good"), bad: count("bad"), facts: all(this.lemmas.map(({ fact }) => fact.term)) };
    const below = this.nodes().slice(1);
    if (!this.branches || below.every(({ lemmas }) => lemmas.length === 0)) return node;
    const { split, whenTrue, whenFalse } = this.branches;
    const side = (passes: boolean): Point[] => points.filter((point) => this.space.passes(split, point) === passes);
    return {
      ...node,
      split: { test: this.test(split), whenTrue: whenTrue.view(side(true)), whenFalse: whenFalse.view(side(false)) },
    };
  }
}
