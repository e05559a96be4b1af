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

/** A node of a tree in which every node, and not only a leaf, knows the facts of the states that reach it. */
export class FactNode {
  region: GrowingRegion;
  lemmas: Lemma[] = [];
  branches: { readonly split: Split; readonly whenTrue: FactNode; readonly whenFalse: FactNode } | undefined;

  /** `path` holds the tests that lead here. */
  constructor(
    readonly space: FeatureSpace,
    private readonly kinds: readonly FactKind[],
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

  /** This node and all below it. */
  nodes(): FactNode[] {
    return this.branches ? [this, ...this.branches.whenTrue.nodes(), ...this.branches.whenFalse.nodes()] : [this];
  }

  /** The cheapest fact on a point's route that it breaks, if one costs less than `limit` before its depth is counted. */
  excluder(point: Point, limit: number): { node: FactNode; fact: Fact } | undefined {
    let best: { node: FactNode; fact: Fact; cost: number } | undefined;
    for (const node of this.route(point)) {
      const depth = this.space.costs.depth * Math.min(node.path.length, DEEPEST_CHARGED);
      const fact = node.region.excluder(point, best ? Math.min(limit, best.cost - depth) : limit);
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
