import { Interruption, Meter, Random, type Sample, type Solver, type StageName, type Statistics } from "@dtinv/core";
import type { SearchOptions, Stages } from "./options.js";

/** Why a search stops when its time is up. */
export const OUT_OF_TIME = "the time limit was reached";

/** How long the search may keep the thread before it lets timers and abort signals in. */
const LONGEST_TURN = 50;

/** About 850 MB. On a heap twice that size, the collector and the exit take long enough to break the time limit. */
const MOST_STATES = 1_000_000;

/** What the parts of one search share: its stages, its budgets and its statistics. */
export class Context {
  readonly random: Random;
  readonly meter = new Meter(() => this.interrupt());
  /** Set once it has been opened. */
  solver: Solver | undefined;
  sample: Sample | undefined;
  rounds = 0;
  features = 0;
  learner: string | undefined;
  deadline: number;
  private certifierSolver: Solver | undefined;
  private readonly opened = new Set<Solver>();
  private queries = 0;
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

  constructor(
    readonly stages: Stages,
    readonly options: SearchOptions,
  ) {
    this.random = new Random(options.seed ?? 0);
    this.deadline = performance.now() + 1000 * (options.timeout ?? Number.POSITIVE_INFINITY);
  }

  private interrupt(always = false): void {
    if (!always && ++this.charges % 16 !== 0) return;
    if (this.options.signal?.aborted || performance.now() > this.deadline) throw new Interruption(OUT_OF_TIME);
    if (this.sample && this.sample.points.length > MOST_STATES)
      throw new Interruption("the sample grew past a million states");
  }

  /** Charges the time from now on to a stage, and returns the stage before. */
  private enter(stage: StageName | undefined): StageName | undefined {
    const [previous, now] = [this.stage, performance.now()];
    if (previous) this.seconds[previous] += (now - this.since) / 1000;
    [this.stage, this.since] = [stage, now];
    if (stage)
      this.options.onEvent?.({ kind: "stage", stage, rounds: this.rounds, samples: this.sample?.points.length ?? 0 });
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

  /** Gives other work on this thread a turn, if it is due one. */
  async pause(): Promise<void> {
    if (performance.now() - this.lastPause > LONGEST_TURN) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastPause = performance.now();
    }
    this.interrupt(true);
  }

  /** A new solver, with its work charged to the meter. */
  private async open(): Promise<Solver> {
    const outer = this.enter("load");
    const solver = await this.stages.openSolver();
    this.enter(outer);
    this.opened.add(solver);
    return {
      check: (query) => {
        this.interrupt(true);
        const answer = solver.check(query);
        this.queries++;
        this.meter.spent += answer.work ?? 1000;
        return answer;
      },
      close: () => undefined,
    };
  }

  /** The search's solver. */
  async openSolver(): Promise<Solver> {
    this.solver ??= await this.open();
    return this.solver;
  }

  /** A solver that the search never sees. */
  async openCertifierSolver(): Promise<Solver> {
    this.certifierSolver ??= await this.open();
    return this.certifierSolver;
  }

  close(): void {
    for (const solver of this.opened) solver.close();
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

  statistics(): Statistics {
    const points = this.sample?.points ?? [];
    const count = (label?: string): number => points.reduce((total, point) => total + Number(point.label === label), 0);
    const { seconds, features, rounds, queries, learner } = this;
    return {
      seconds: { ...seconds },
      samples: { good: count("good"), bad: count("bad"), unlabelled: count() },
      features,
      rounds,
      queries,
      learner,
    };
  }
}
