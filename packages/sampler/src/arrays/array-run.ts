import { type SamplingTask, type Snapshot, type Step, type Stored, type Trace, toDatum, toStored } from "@dtinv/core";
import { shuffled } from "../habits.js";
import type { Action, Location, Machine } from "../machine.js";
import type { Draws } from "./draws.js";

/** A system with arrays as compiled code. */
export type ArrayMachine = Machine<Stored, Omit<SamplingTask, "sample">>;

/** A loop takes this many steps one by one, with new choices for each, before it repeats a choice. */
const SINGLE_STEPS = 48;
/** After those, a choice is repeated for at most this share of the steps so far, so that a long array has stretches of many lengths. */
const BURST_SHARE = 0.5;
const MOST_RETRIES = 12;
/** An array's pages are copied at each write, which makes a step this much dearer than one on integers. */
const STEP_WORK = 0.4;
const HUGE = 1n << 200n;

/** One run on a system with arrays. It keeps every state at which it stops to choose. */
export class ArrayRun {
  readonly visited: Snapshot[] = [];
  /** The steps taken. */
  length = 0;
  private readonly steps: Step[] = [];
  private predicate: number | undefined;
  private state: readonly Stored[];
  /** The steps since the run came to this predicate. */
  private stay = 0;
  private readonly weights = new Map<Action<Stored>, number>();

  /** `from` is a state to run on from; without it, the run begins at a real start. */
  constructor(
    private readonly machine: ArrayMachine,
    private readonly draws: Draws,
    from?: Snapshot,
  ) {
    this.predicate = from?.predicate;
    this.state = from?.state.map(toStored) ?? [];
  }

  /** Runs to a failure, a dead end or one of the limits. Returns the steps if they end in a failure. */
  finish(mostTurns: number, mostSteps: number): Trace | undefined {
    for (let turn = 0; turn < mostTurns && this.length < mostSteps; turn++) {
      const location = this.machine.at(this.predicate);
      this.machine.task.meter.spend(5 + this.state.length);
      if (location.queries.some((query) => this.attempt(location, query, 1))) return this.steps;
      const isHuge = this.state.some((value) => typeof value === "bigint" && (value > HUGE || value < -HUGE));
      if (isHuge || !this.advance(location)) break;
      this.visited.push({ predicate: this.predicate as number, state: this.state.map(toDatum) });
    }
    return undefined;
  }

  private advance(location: Location<Stored>): boolean {
    const { random } = this.machine.task;
    const weigh = (action: Action<Stored>): number => {
      const weight = this.weights.get(action) ?? (action.target === this.predicate ? random.pick([3, 10, 30]) : 1);
      this.weights.set(action, weight);
      return weight;
    };
    const actions = shuffled(location.actions, random, weigh);
    for (let retry = 0; retry < MOST_RETRIES; retry++) {
      const open = actions.filter(({ draws }) => retry === 0 || draws.length > 0);
      if (open.some((action) => this.attempt(location, action, retry))) return true;
    }
    return false;
  }

  /** Takes an action, if the values that are drawn for it allow that. */
  private attempt(location: Location<Stored>, action: Action<Stored>, retry: number): boolean {
    const { random, meter } = this.machine.task;
    const loops = action.target !== undefined && action.target === this.predicate;
    const draws = this.draws.values(action.draws, loops, retry);
    const isLong = loops && this.stay > SINGLE_STEPS;
    const limit = isLong ? random.between(1, Math.floor(BURST_SHARE * this.stay)) : 1;
    const mask = new Uint8Array(location.watched.length).fill(1, 0, location.alarms);
    const next: Stored[] = [];
    const repeat = action.take(this.state, draws, next, limit, mask);
    meter.spend(1 + draws.length + STEP_WORK * repeat);
    if (repeat === 0) return false;
    this.steps.push({ move: action.move, draws, repeat });
    this.length += repeat;
    this.stay = loops ? this.stay + repeat : 0;
    this.predicate = action.target;
    this.state = next;
    return true;
  }
}
