import type { State } from "./evaluate.js";
import type { Step, Trace } from "./trace.js";

/** Good states are reachable. From bad states, an assertion can fail. */
export type Label = "good" | "bad";

/** A state of one predicate, with what is known about it. */
export interface Point {
  /** Its index in `Sample.points`. */
  readonly id: number;
  readonly predicate: number;
  readonly state: State;
  readonly label: Label | undefined;
  /** An invariant that holds here must hold at each of these. */
  readonly successors: readonly Point[];
  readonly predecessors: readonly Point[];
}

/** An invariant that holds at all the premises must hold at the conclusion. Without one, it must not hold at them all. */
export interface Implication {
  readonly premises: readonly Point[];
  readonly conclusion?: Point;
}

/** The steps that justify a label, and the point at their other end; none for a start or a failure. */
interface Reason {
  readonly steps?: readonly Step[];
  readonly other?: Node;
}

interface Node extends Point {
  label: Label | undefined;
  readonly successors: Node[];
  readonly predecessors: Node[];
  /** The steps to each successor. */
  readonly routes: (readonly Step[])[];
  good?: Reason;
  bad?: Reason;
}

/** States, their labels and the implications between them. It only grows; labels spread along implications. */
export class Sample {
  private readonly nodes: Node[] = [];
  private readonly byKey = new Map<string, Node>();
  private readonly clashes: Node[] = [];
  /** Pairs of states that are one iteration of a loop apart. */
  readonly iterations: (readonly [Point, Point])[] = [];

  private readonly joint: Implication[] = [];

  /** The implications that have several premises. */
  get implications(): readonly Implication[] {
    return this.joint;
  }

  /** Every point, oldest first. */
  get points(): readonly Point[] {
    return this.nodes;
  }

  /** The point for a state, added without a label if it is new. */
  point(predicate: number, state: State): Point {
    const key = `${predicate}:${state.join()}`;
    let node = this.byKey.get(key);
    if (!node) {
      node = {
        id: this.nodes.length,
        predicate,
        state,
        label: undefined,
        successors: [],
        predecessors: [],
        routes: [],
      };
      this.nodes.push(node);
      this.byKey.set(key, node);
    }
    return node;
  }

  /** Labels a point good. `steps` lead to it from a start; without them it can be part of no counterexample. */
  markGood(point: Point, steps?: readonly Step[]): void {
    this.spread("good", this.nodes[point.id], { steps });
  }

  /** Labels a point bad. `steps` lead from it to a failure. */
  markBad(point: Point, steps?: readonly Step[]): void {
    this.spread("bad", this.nodes[point.id], { steps });
  }

  /** Records that `steps` lead from one point to another. */
  link(source: Point, target: Point, steps: readonly Step[]): void {
    const [from, to] = [this.nodes[source.id], this.nodes[target.id]];
    if (from === to || from.successors.includes(to)) return;
    from.successors.push(to);
    from.routes.push(steps);
    to.predecessors.push(from);
    if (from.predicate === to.predicate && steps.length === 1 && steps[0].repeat === 1)
      this.iterations.push([from, to]);
    if (from.good) this.spread("good", to, { steps, other: from });
    if (to.bad) this.spread("bad", from, { steps, other: to });
  }

  /** Records an implication of any number of premises. It has no steps, so it can be part of no counterexample. */
  imply(premises: readonly Point[], conclusion?: Point): void {
    this.joint.push({ premises: [...new Set(premises)], conclusion });
    for (let changed = true; changed && this.clashes.length === 0; ) {
      changed = false;
      for (const implication of this.joint) changed = this.draw(implication) || changed;
    }
  }

  /** Labels the point that an implication leaves no choice for. Says whether there was one. */
  private draw({ premises, conclusion }: Implication): boolean {
    if (conclusion?.label === "good") return false;
    const open = premises.filter(({ label }) => label !== "good");
    if (open.length === 0 && conclusion) this.markGood(conclusion);
    else if (open.length > 1 || open[0]?.label || (conclusion && !conclusion.label)) return false;
    else this.markBad(open[0] ?? premises[0]);
    return true;
  }

  private spread(label: Label, first: Node, reason: Reason): void {
    const queue: [Node, Reason][] = [[first, reason]];
    for (const [node, why] of queue) {
      if (node[label]) continue;
      node[label] = why;
      if (node.label) {
        this.clashes.push(node);
        continue;
      }
      node.label = label;
      if (label === "good")
        node.successors.forEach((next, i) => void queue.push([next, { steps: node.routes[i], other: node }]));
      else
        for (const last of node.predecessors)
          queue.push([last, { steps: last.routes[last.successors.indexOf(node)], other: node }]);
    }
  }

  /** The states of one predicate that have a label. */
  states(predicate: number, label: Label): State[] {
    return this.nodes.filter((node) => node.predicate === predicate && node.label === label).map((node) => node.state);
  }

  /** The points that are both good and bad. If there is one, no invariant fits the sample. */
  get conflicts(): readonly Point[] {
    return this.clashes;
  }

  /** The failing run through a conflict, if every label on the way came with its steps. */
  traceThrough(conflict: Point): Trace | undefined {
    const legs = (label: Label): Reason["steps"][] => {
      const found: Reason["steps"][] = [];
      for (let why = this.nodes[conflict.id][label]; why; why = why.other?.[label]) found.push(why.steps);
      return found;
    };
    const whole = [...legs("good").reverse(), ...legs("bad")];
    return whole.every((leg) => leg !== undefined) ? whole.flat() : undefined;
  }
}
