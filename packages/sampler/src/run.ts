import { compact, type Point, type Step, type Trace, type Value } from "@dtinv/core";
import type { Habits } from "./habits.js";
import { leaperOf } from "./leap.js";
import { type Action, type Location, type Machine, workOf } from "./machine.js";

/** How far one run may go, and how much of it is kept. */
export interface Reach {
  /** Steps in all. */
  readonly steps: number;
  /** Times that it may stop to choose, which costs a hundred steps. */
  readonly turns: number;
  /** Work, in the units of the meter. */
  readonly work: number;
  /** How many states are kept before only the notable ones are. */
  readonly dense: number;
  /** Whether it may skip long stretches of a loop in which nothing happens. */
  readonly leaps?: boolean;
}

/** Supplies a step where guessing finds none. */
export type Helper = (
  location: Location,
  state: readonly Value[],
) => { step: Step; target?: number; next: Value[] } | undefined;

const LONGEST_CHUNK = 1 << 16;
/** A leap is tried after this many steps without a notable state. */
const QUIET_STEPS = 1 << 18;
/** How often one test's change, or one clause between loops, is worth keeping in a run. */
const NOTABLE = 3;
const HUGE = 1n << 400n;
const NO_MASK = new Uint8Array(0);

/** What a run remembers of one predicate. */
interface Stay {
  readonly mask: Uint8Array;
  readonly changes: number[];
  /** Steps since the last notable state. */
  since: number;
  /** The length of the run from which to try a leap again. */
  leapFrom: number;
}

/**
 * One run. It keeps few of its states: the first ones, those on both sides of a change in a test's truth, and then
 * every power of two. They enter the sample as a chain, so that labels spread along the run.
 */
export class Run {
  /** The steps taken. */
  length = 0;
  private predicate: number | undefined;
  private state: readonly Value[];
  private last: Point | undefined;
  private pending: { move: Step["move"]; draws: Step["draws"]; repeat: number }[] = [];
  private readonly stays = new Map<number, Stay>();
  private readonly crossings = new Map<Action, number>();

  /** `from` is a point to run on from; without it, the run begins at a real start. */
  constructor(
    private readonly machine: Machine,
    private readonly habits: Habits,
    private readonly reach: Reach,
    from?: Point,
    private readonly helper?: Helper,
  ) {
    this.last = from;
    this.predicate = from?.predicate;
    this.state = from?.state.map(compact) ?? [];
  }

  /** Runs to a failure, a dead end or the limit. Returns a failing run only if it passes no predicate. */
  finish(): Trace | undefined {
    const { machine, reach } = this;
    const { meter } = machine.task;
    const until = meter.spent + reach.work;
    for (let turn = 0; ; turn++) {
      const location = machine.at(this.predicate);
      meter.spend(2 + location.queries.length + location.actions.length + this.state.length / 2);
      const failure = this.failure(location);
      if (failure) return this.fail(failure);
      if (
        turn >= reach.turns ||
        (meter.spent >= until && turn > reach.dense) ||
        this.length >= reach.steps ||
        this.state.some((value) => value > HUGE || value < -HUGE)
      )
        break;
      if (this.advance(location)) continue;
      const help = this.helper?.(location, this.state);
      if (!help) break;
      if (help.target === undefined) return this.fail(help.step);
      this.record(help.step, help.target, help.next);
      this.keep();
    }
    this.keep();
    return undefined;
  }

  private fail(step: Step): Trace | undefined {
    this.keep();
    if (!this.last) return [step];
    this.machine.task.sample.markBad(this.last, [step]);
    return undefined;
  }

  private failure({ queries }: Location): Step | undefined {
    for (const query of queries) {
      for (let retry = 0; retry < (query.draws.length > 0 ? 2 : 1); retry++) {
        const draws = this.habits.draw(query, retry + 1);
        if (query.take(this.state, draws, [], 1, NO_MASK) > 0) return { move: query.move, draws, repeat: 1 };
      }
    }
    return undefined;
  }

  private record({ move, draws, repeat }: Step, target: number, next: readonly Value[]): void {
    const previous = this.pending.at(-1);
    if (previous?.move === move && previous.draws === draws) previous.repeat += repeat;
    else this.pending.push({ move, draws, repeat });
    [this.predicate, this.state] = [target, next];
    this.length += repeat;
  }

  private keep(): void {
    if (this.predicate === undefined || this.pending.length === 0) return;
    const { sample, meter } = this.machine.task;
    const point = sample.point(this.predicate, this.state.map(BigInt));
    if (this.last) sample.link(this.last, point, this.pending);
    else sample.markGood(point, this.pending);
    [this.last, this.pending] = [point, []];
    meter.spend(10);
  }

  private advance(location: Location): boolean {
    const actions = this.habits.order(location.actions);
    const guesses = this.predicate === undefined ? 40 : 3;
    for (let pass = 0; pass < 3; pass++) {
      for (const action of actions) {
        for (let retry = 0; retry < (action.draws.length > 0 ? guesses : Number(pass === 0)); retry++) {
          const draws = this.habits.draw(action, pass + retry);
          action.attempts++;
          this.machine.task.meter.spend(draws.length / 2 + 4 * action.cost);
          if (!(action.target === this.predicate ? this.loop(location, action, draws) : this.cross(action, draws)))
            continue;
          action.successes++;
          return true;
        }
      }
    }
    return false;
  }

  private stayAt(predicate: number): Stay {
    const { watched } = this.machine.at(predicate);
    const stay = this.stays.get(predicate) ?? {
      mask: new Uint8Array(watched.length).fill(1),
      changes: watched.map(() => 0),
      since: 0,
      leapFrom: 0,
    };
    this.stays.set(predicate, stay);
    return stay;
  }

  private cross(action: Action, draws: readonly Value[]): boolean {
    const next: Value[] = [];
    if (action.take(this.state, draws, next, 1, NO_MASK) === 0) return false;
    const count = (this.crossings.get(action) ?? 0) + 1;
    const notable = count <= NOTABLE || this.length < this.reach.dense || (count & (count - 1)) === 0;
    this.crossings.set(action, count);
    if (notable) this.keep();
    this.record({ move: action.move, draws, repeat: 1 }, action.target as number, next);
    if (notable) this.keep();
    if (count <= NOTABLE) this.stayAt(action.target as number).since = 0;
    return true;
  }

  private loop(location: Location, action: Action, draws: readonly Value[]): boolean {
    const { state, reach } = this;
    const target = action.target as number;
    const stay = this.stayAt(target);
    const due = this.length < reach.dense ? 1 : 2 ** Math.ceil(Math.log2(stay.since + 1)) - stay.since;
    const chosen =
      draws.length > 0 || (location.actions.length > 1 && this.hasRival(location, action)) ? this.habits.burst() : due;
    const most = Math.min(due, chosen, reach.steps - this.length);
    if (most > LONGEST_CHUNK && this.leap(location, action, draws, most)) return true;
    const limit = Math.min(most, LONGEST_CHUNK);
    const next: Value[] = [];
    const repeat = action.take(state, draws, next, limit, stay.mask);
    if (repeat === 0 || (repeat === 1 && next.every((value, i) => value === state[i]))) return false;
    this.machine.task.meter.spend(workOf(action, repeat, next));
    if ((repeat < limit || limit === 1) && this.noteChanges(location, stay, next)) {
      if (repeat > 1) {
        const before: Value[] = [];
        this.record(
          { move: action.move, draws, repeat: action.take(state, draws, before, repeat - 1, stay.mask) },
          target,
          before,
        );
      }
      this.keep();
      const after: Value[] = [];
      this.record(
        { move: action.move, draws, repeat: action.take(this.state, draws, after, 1, stay.mask) },
        target,
        after,
      );
      this.keep();
      stay.since = 0;
      return true;
    }
    this.record({ move: action.move, draws, repeat }, target, next);
    stay.since += repeat;
    if (repeat === due) this.keep();
    return true;
  }

  /** Skips up to `most` steps of a loop, if it has been quiet for long and follows a pattern. */
  private leap({ watched }: Location, action: Action, draws: readonly Value[], most: number): boolean {
    const target = action.target as number;
    const stay = this.stayAt(target);
    if (!this.reach.leaps || stay.since < QUIET_STEPS || this.length < stay.leapFrom) return false;
    action.leap ??= leaperOf(action, watched, this.machine.task.meter);
    const next: Value[] = [];
    const repeat = action.leap(this.state, draws, next, most - 1, stay.mask);
    // What has ended a leap is just ahead, so real steps come next. Failures make the tries rarer.
    stay.leapFrom = this.length + (repeat > 0 ? repeat + 1 : stay.since / 4);
    if (repeat === 0) return false;
    this.record({ move: action.move, draws, repeat }, target, next);
    stay.since += repeat;
    return true;
  }

  /** Whether another action could be taken from this state, so that staying in the loop is a choice. */
  private hasRival({ actions }: Location, action: Action): boolean {
    return actions.some(
      (other) => other !== action && other.take(this.state, this.habits.draw(other, 0), [], 1, NO_MASK) > 0,
    );
  }

  /** Counts the watched tests that differ in the next state, and says whether one of them is still notable. */
  private noteChanges(location: Location, { mask, changes }: Stay, next: readonly Value[]): boolean {
    if (!mask.includes(1, location.alarms)) return false;
    this.machine.task.meter.spend(2 + next.length);
    const [before, after] = [this.state, next].map((state) => location.watch(state.map(BigInt)));
    let notable = false;
    for (let i = location.alarms; i < mask.length; i++) {
      if (!mask[i] || before[i] === after[i]) continue;
      notable = true;
      if (++changes[i] > NOTABLE) mask[i] = 0;
    }
    return notable;
  }
}
