import { Board } from "./board.js";
import { type Finished, type Job, now } from "./job.js";
import type { Runner } from "./runner.js";

/** Another worker takes about this many milliseconds to start, so it joins only a file that has taken longer. */
const PATIENCE = 500;

/** The work on one file. Once it has several functions, idle workers can join in. */
export class Task {
  /** Absent if one worker has to do all: a format is written from the proofs, which stay in the worker that found them. */
  readonly board?: Board;
  /** Settles once all that matters has been done. */
  readonly result: Promise<Finished>;
  private settle: (finished: Finished) => void = () => undefined;
  private fail: (error: unknown) => void = () => undefined;
  private readonly endings = new Map<Runner, Finished>();
  private joined = 0;

  /** `first` is the worker that it starts with. */
  constructor(
    readonly job: Job,
    readonly first: Runner,
  ) {
    if (job.command === "verify" && !job.flags.emit) this.board = new Board();
    this.result = new Promise((resolve, reject) => {
      [this.settle, this.fail] = [resolve, reject];
    });
  }

  get since(): number {
    return this.job.deadline - 1000 * this.job.flags.timeout;
  }

  get wantsHelp(): boolean {
    const { board, job } = this;
    if (board?.since === undefined || this.endings.size > 0) return false;
    // A worker that joins has to read the file too.
    const delay = PATIENCE + board.since - this.since;
    return board.untaken >= board.size && now() - board.since > PATIENCE && job.deadline - now() > 2 * delay;
  }

  async workOn(runner: Runner): Promise<void> {
    const { board, job } = this;
    this.joined++;
    board?.join(runner);
    try {
      this.endings.set(runner, await runner.run(job, board));
    } catch (error) {
      return this.fail(error);
    }
    board?.leave(runner);
    if (this.endings.has(this.first) && (board?.isClosed ?? true)) this.settle(this.merged());
  }

  private merged(): Finished {
    const own = this.endings.get(this.first) as Finished;
    const endings = [...this.endings.values()];
    const bug = endings.find(({ report }) => report?.internal);
    const whole = this.joined > 1 && !bug ? this.board?.report((now() - this.since) / 1000) : undefined;
    if (!whole) return bug ?? own;
    // Only a worker that was ended knows why its function has no verdict.
    const ended = endings.find(({ spent, report }) => spent && report?.verdict === "unknown");
    const reason = whole.verdict === "unknown" ? ended?.report?.reason : undefined;
    return { ...own, report: reason ? { ...whole, reason } : whole };
  }
}
