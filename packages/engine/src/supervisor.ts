import { Interruption, Meter, type Sample, type StageName, type Statistics } from "@dtinv/core";
import type { SearchOptions } from "./options.js";

/** Why a search stops when its time is up. */
export const OUT_OF_TIME = "the time limit was reached";

/** How many milliseconds the search may keep the thread before it lets timers and abort signals in. */
const LONGEST_TURN = 50;
/** Reading the clock costs more than a small charge does, so it is read at only one in so many. */
const CHARGES_PER_LOOK = 16;
/** About 850 MB. On a heap twice that size, the collector and the exit take long enough to break the time limit. */
const MOST_STATES = 1_000_000;

/** A search is long once it has done this much work, about a second and a half; or has used half of its time. */
const LONG_SEARCH = 1_500_000;

/** What the statistics count. Nothing in a search depends on these. */
interface Counts {
  rounds: number;
  queries: number;
  features: number;
  learner?: string;
  sample?: Sample;
}

/** Keeps a search within its limits on time, work and memory, and accounts for what it uses. It makes no choice. */
export class Supervisor {
  readonly meter = new Meter(() => this.onCharge());
  readonly counts: Counts = { rounds: 0, queries: 0, features: 0 };
  readonly deadline: number;
  private readonly halfTime: number;
  private isLong = false;
  private isCalledOff = false;
  private charges = 0;
  private stage: StageName | undefined;
  private since = performance.now();
  private lastPause = performance.now();
  private readonly seconds: Record<StageName, number> = {
    reduce: 0,
    sample: 0,
    load: 0,
    features: 0,
    learn: 0,
    check: 0,
    unroll: 0,
    simplify: 0,
    replay: 0,
  };

  constructor(private readonly options: SearchOptions) {
    this.deadline = performance.now() + 1000 * (options.timeout ?? Number.POSITIVE_INFINITY);
    this.halfTime = (performance.now() + this.deadline) / 2;
  }

  /** Tells the caller, once, that the search is long. That time is no stage's. */
  private noteLength(): void {
    if (this.isLong || (this.meter.spent < LONG_SEARCH && performance.now() < this.halfTime)) return;
    this.isLong = true;
    const stage = this.enter(undefined);
    this.isCalledOff = this.options.onLongSearch?.() ?? false;
    this.enter(stage);
  }

  private onCharge(): void {
    if (++this.charges % CHARGES_PER_LOOK === 0) this.enforceLimits();
  }

  /** Throws an `Interruption` if the search has to end. */
  enforceLimits(): void {
    if (this.options.signal?.aborted || performance.now() > this.deadline) throw new Interruption(OUT_OF_TIME);
    this.noteLength();
    if (this.isCalledOff) throw new Interruption("the search was called off");
    if ((this.counts.sample?.points.length ?? 0) > MOST_STATES)
      throw new Interruption("the sample grew past a million states");
  }

  /** Charges the time from now on to a stage, and returns the stage before. */
  enter(stage: StageName | undefined): StageName | undefined {
    const previous = this.stage;
    const now = performance.now();
    if (previous) this.seconds[previous] += (now - this.since) / 1000;
    this.stage = stage;
    this.since = now;
    const { rounds, sample } = this.counts;
    if (stage) this.options.onEvent?.({ kind: "stage", stage, rounds, samples: sample?.points.length ?? 0 });
    return previous;
  }

  /** Runs some work as a stage. */
  timed<Result>(stage: StageName, work: () => Result): Result {
    const outer = this.enter(stage);
    try {
      return work();
    } finally {
      this.enter(outer);
    }
  }

  /** Runs some work with a budget of its own. */
  async budgeted<Result>(units: number, work: () => Result | Promise<Result>): Promise<Result> {
    this.meter.limit = this.meter.spent + units;
    try {
      return await work();
    } finally {
      this.meter.limit = Number.POSITIVE_INFINITY;
    }
  }

  /** Gives other work on this thread a turn, if it is due one. */
  async pause(): Promise<void> {
    if (performance.now() - this.lastPause > LONGEST_TURN) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastPause = performance.now();
    }
    this.enforceLimits();
  }

  statistics(): Statistics {
    const { sample, features, rounds, queries, learner } = this.counts;
    const samples = { good: 0, bad: 0, unlabelled: 0 };
    for (const { label } of sample?.points ?? []) samples[label ?? "unlabelled"]++;
    return { seconds: { ...this.seconds }, samples, features, rounds, queries, learner };
  }
}
