import type { HornSystem, Point, State, Step } from "@dtinv/core";
import { fit } from "../habits.js";
import type { Machine } from "../machine.js";
import { CHOICES_IN_LOOP, failureAt, successors } from "./steps.js";

/** A state at some distance from the nearest good one. */
interface Neighbour {
  readonly predicate: number;
  readonly state: State;
}

/** The states around the good ones, found outward step by step along each variable. */
export class Surroundings {
  private readonly distances = new Map<string, number>();
  /** By distance, the states whose own neighbours have not been looked at. */
  private readonly frontier: Neighbour[][] = [[]];

  constructor(private readonly system: HornSystem) {}

  /** How many states have been found. */
  get size(): number {
    return this.distances.size;
  }

  /** Notes a state at a distance, unless it is known to be as near. Says whether it is new. */
  private reach(neighbour: Neighbour, distance: number): boolean {
    const key = `${neighbour.predicate}:${neighbour.state}`;
    const known = this.distances.get(key);
    if (known !== undefined && known <= distance) return false;
    this.distances.set(key, distance);
    this.frontier[distance] ??= [];
    this.frontier[distance].push(neighbour);
    return known === undefined;
  }

  addGood(point: Point): void {
    this.reach(point, 0);
  }

  /** The states within a margin that have not been given before, nearest first. A caller may stop early, and ask again. */
  *within(margin: number): Generator<Neighbour> {
    for (let distance = 0; distance < Math.min(margin, this.frontier.length); distance++) {
      const layer = this.frontier[distance];
      for (; layer.length > 0; layer.pop()) {
        const { predicate, state } = layer[layer.length - 1];
        for (const [axis, parameter] of this.system.predicates[predicate].parameters.entries()) {
          for (const step of [-1n, 1n]) {
            const next = { predicate, state: state.with(axis, BigInt(fit(state[axis] + step, parameter))) };
            if (this.reach(next, distance + 1)) yield next;
          }
        }
      }
    }
  }
}

/** A state that a probe has reached, and how. */
interface Visit {
  readonly key: string;
  readonly predicate: number;
  readonly state: State;
  readonly depth: number;
  readonly from?: { readonly visit: Visit; readonly step: Step };
}

/** How many states a probe may visit off its longest path. Without a limit, choices would multiply them at each step. */
const MOST_DETOURS = 24;

/** Runs on from states to find out whether they are bad, and remembers the answers. */
export class Prober {
  /** The states that need no probe: those from which an earlier one found no failure, and those with a label. */
  private readonly settled = new Map<string, Point | "no failure">();

  constructor(private readonly machine: Machine) {}

  note(point: Point): void {
    this.settled.set(`${point.predicate}:${point.state}`, point);
  }

  /** Tries the runs of up to `depth` steps from a state, and labels one that fails bad. Returns how many states it visited. */
  probe(predicate: number, state: State, depth: number): number {
    const { machine, settled } = this;
    const first: Visit = { key: `${predicate}:${state}`, predicate, state, depth: 0 };
    if (settled.has(first.key)) return 0;
    const visits = new Map([[first.key, first]]);
    let isComplete = true;
    let count = 0;
    for (const visit of visits.values()) {
      count++;
      const known = settled.get(visit.key);
      const failure = known ? undefined : failureAt(machine, visit.predicate, visit.state);
      if (failure || (typeof known === "object" && known.label === "bad")) {
        this.condemn(visit, failure);
        return count;
      }
      if (known) continue;
      if (visit.depth >= depth || visits.size > visit.depth + MOST_DETOURS) {
        isComplete = false;
        continue;
      }
      for (const next of successors(machine, machine.at(visit.predicate).actions, visit.state, 1, CHOICES_IN_LOOP)) {
        const key = `${next.predicate}:${next.state}`;
        const from = { visit, step: next.step };
        if (!visits.has(key))
          visits.set(key, {
            key,
            predicate: next.predicate as number,
            state: next.state,
            depth: visit.depth + 1,
            from,
          });
      }
    }
    for (const key of isComplete ? visits.keys() : []) if (!settled.has(key)) settled.set(key, "no failure");
    return count;
  }

  /** Labels the whole path to a visit bad. Without a `failure`, the visit is bad already. */
  private condemn(last: Visit, failure: Step | undefined): void {
    const { sample } = this.machine.task;
    let point = sample.point(last.predicate, last.state);
    if (failure) sample.markBad(point, [failure]);
    this.note(point);
    for (let from = last.from; from; from = from.visit.from) {
      const earlier = sample.point(from.visit.predicate, from.visit.state);
      sample.link(earlier, point, [from.step]);
      this.note(earlier);
      point = earlier;
    }
  }
}
