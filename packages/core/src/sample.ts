import type { State } from "./evaluate.js";
import { type Derivation, type Step, type Trace, traceOf } from "./trace.js";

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

/** An implication as it was given, with a premise for each predicate of a clause's body. */
interface Rule {
  readonly premises: readonly Node[];
  readonly conclusion?: Node;
  readonly step?: Step;
}

interface Node extends Point {
  label: Label | undefined;
  readonly successors: Node[];
  readonly predecessors: Node[];
  /** The steps to each successor. */
  readonly routes: (readonly Step[])[];
  good?: Reason;
  bad?: Reason;
  /** The rules that it is a premise or the conclusion of. */
  rules?: Rule[];
  derivation?: Derivation;
}

/** States, their labels and the implications between them. It only grows; labels spread along implications. */
export class Sample {
  private readonly nodes: Node[] = [];
  private readonly byKey = new Map<string, Node>();
  private readonly clashes: Node[] = [];
  /** Pairs of states that are one iteration of a loop apart. */
  readonly iterations: (readonly [Point, Point])[] = [];

  private readonly joint: Implication[] = [];
  /** The rules that a new label may have left no choice for. */
  private readonly woken: Rule[] = [];
  /** The derivation of a failure, once the rules give one. */
  private failure: Derivation | undefined;

  /** The implications of a system whose clauses may have several premises. */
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

  /** Labels a point good, in a system whose clauses join several predicates. */
  markDerived(point: Point, derivation: Derivation): void {
    this.nodes[point.id].derivation ??= derivation;
    this.markGood(point);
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

  /** Records an implication of any number of premises. Without the step that it stands for, it can be part of no counterexample. */
  imply(premises: readonly Point[], conclusion?: Point, step?: Step): void {
    const own = (point: Point): Node => this.nodes[point.id];
    const rule = { premises: premises.map(own), conclusion: conclusion && own(conclusion), step };
    this.joint.push({ premises: [...new Set(premises)], conclusion });
    for (const node of new Set([...rule.premises, rule.conclusion])) {
      if (!node) continue;
      node.rules ??= [];
      node.rules.push(rule);
    }
    this.woken.push(rule);
    this.drawConclusions();
  }

  private drawConclusions(): void {
    for (let rule = this.woken.pop(); rule; rule = this.woken.pop()) {
      const { premises, conclusion } = rule;
      const [open, ...others] = new Set(premises.filter(({ good }) => !good));
      // A bad conclusion makes a premise bad only when all the others are good.
      if (!open) this.fire(rule);
      else if (others.length === 0 && (!conclusion || conclusion.bad)) this.assign("bad", open, {});
    }
  }

  /** Follows a rule whose premises are all good. */
  private fire({ premises, conclusion, step }: Rule): void {
    const derived = premises.flatMap(({ derivation }) => derivation ?? []);
    const derivation = step && derived.length === premises.length ? { step, premises: derived } : undefined;
    if (conclusion) {
      conclusion.derivation ??= derivation;
      this.assign("good", conclusion, {});
    } else {
      this.failure ??= derivation;
      this.assign("bad", premises[0], {});
    }
  }

  private spread(label: Label, first: Node, reason: Reason): void {
    this.assign(label, first, reason);
    this.drawConclusions();
  }

  /** Gives a label to a point, and to all that its links carry it to. */
  private assign(label: Label, first: Node, reason: Reason): void {
    const queue: [Node, Reason][] = [[first, reason]];
    for (const [node, why] of queue) {
      if (node[label]) continue;
      node[label] = why;
      for (const rule of node.rules ?? []) this.woken.push(rule);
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
    if (this.failure) return traceOf(this.failure);
    const legs = (label: Label): Reason["steps"][] => {
      const found: Reason["steps"][] = [];
      for (let why = this.nodes[conflict.id][label]; why; why = why.other?.[label]) found.push(why.steps);
      return found;
    };
    const whole = [...legs("good").reverse(), ...legs("bad")];
    return whole.every((leg) => leg !== undefined) ? whole.flat() : undefined;
  }
}
