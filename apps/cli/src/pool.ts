import type { Finished, Job } from "./job.js";
import { Runner } from "./runner.js";
import { Task } from "./task.js";

/** Runs some jobs in their order, several at once. A worker that finds none left to start joins one that has functions to spare. */
export class Pool {
  /** The tasks whose results have not been taken, by their numbers. */
  private readonly tasks = new Map<number, Task>();
  private readonly running = new Set<Task>();
  private readonly idle: Runner[] = [];
  private started = 0;
  private onStart = (): void => undefined;

  /** `unused` is the number of workers that may still be made. */
  constructor(
    private unused: number,
    private readonly count: number,
    private readonly jobAt: (index: number) => Job,
  ) {}

  /** The task that has been running longest. */
  get oldest(): Task | undefined {
    return [...this.running][0];
  }

  /** The result of a job. Each is asked for once, after those before it. */
  async resultOf(index: number): Promise<Finished> {
    this.dispatch();
    while (this.started <= index)
      await new Promise<void>((resolve) => {
        this.onStart = resolve;
      });
    const { result } = this.tasks.get(index) as Task;
    this.tasks.delete(index);
    return result;
  }

  /** Gives work to each worker that has none, as far as there is any. */
  dispatch(): void {
    while (this.idle.length + this.unused > 0) {
      const areAllStarted = this.started === this.count;
      const needy = areAllStarted ? [...this.running].find(({ wantsHelp }) => wantsHelp) : undefined;
      if (areAllStarted && !needy) return;
      if (this.idle.length === 0) this.unused--;
      const runner = this.idle.pop() ?? new Runner();
      void (needy ?? this.start(runner)).workOn(runner).then(() => {
        this.idle.push(runner);
        this.dispatch();
      });
    }
  }

  private start(runner: Runner): Task {
    const task = new Task(this.jobAt(this.started), runner);
    this.tasks.set(this.started++, task);
    this.running.add(task);
    const end = (): boolean => this.running.delete(task);
    void task.result.then(end, end);
    this.onStart();
    return task;
  }
}
