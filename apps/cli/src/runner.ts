import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { bareReport, noAnswer, type Report } from "@dtinv/emit";
import type { Board } from "./board.js";
import { type Finished, type Job, type Message, now, type Progress, STAGE_NUMBERS, type WorkerSetting } from "./job.js";
import { SolverHost } from "./solvers/host.js";

/** Deeply nested input is parsed by recursion. */
const STACK_MEGABYTES = 256;
const HEAP_MEGABYTES = 2048;

/** Names the plug-in that was running, since that is the likely cause of a hang. */
function culprit({ flags }: Job, stage: Progress["stage"] | undefined): string {
  const [kind, names] =
    stage === "learn"
      ? ["learner", flags.learner?.join(",")]
      : stage === "features"
        ? ["features", flags.features?.join(",")]
        : ["sampler", stage === "sample" && flags.sampler];
  return names ? ` in the ${kind} ${names}` : "";
}

/** Runs jobs one at a time in a worker, and ends and replaces it when a job overruns or breaks it. */
export class Runner {
  private worker: Worker | undefined;
  private host: SolverHost | undefined;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private shared: Int32Array = new Int32Array(3);

  get progress(): Progress | undefined {
    const stage = STAGE_NUMBERS[this.shared[0]];
    return stage && { stage, rounds: this.shared[1], samples: this.shared[2] };
  }

  private start(solvers: readonly string[]): Worker {
    this.shared = new Int32Array(new SharedArrayBuffer(12));
    const resourceLimits = { stackSizeMb: STACK_MEGABYTES, maxOldGenerationSizeMb: HEAP_MEGABYTES };
    this.host?.close();
    this.host = solvers.length > 0 ? new SolverHost() : undefined;
    const line = this.host?.line;
    const worker = new Worker(join(__dirname, "thread.js"), {
      workerData: { progress: this.shared, cancelled: this.cancelled, line } satisfies WorkerSetting,
      transferList: line && [line.port],
      resourceLimits,
      stdout: true,
    });
    // What a plug-in prints must not mix with the results.
    worker.stdout.on("data", (chunk) => process.stderr.write(chunk));
    worker.on("error", () => undefined);
    worker.on("exit", () => {
      if (this.worker === worker) this.worker = undefined;
    });
    return worker;
  }

  /** With a board, the job is one of several on its file, and says there what it finds. */
  run(job: Job, board?: Board): Promise<Finished> {
    const solvers = [job.flags.solver, job.flags.certifier].filter((command) => command !== undefined);
    this.worker ??= this.start(solvers);
    this.host?.prepare(solvers);
    this.cancelled.fill(0);
    this.shared.fill(0);
    const { worker } = this;
    const began = job.deadline - 1000 * job.flags.timeout;
    return new Promise((resolve) => {
      let provisional: Report | undefined;
      const end = (finished: Finished): void => {
        clearTimeout(timer);
        worker.off("message", onMessage).off("error", onError).off("exit", onExit);
        if (finished.spent) this.stop();
        const { report } = finished;
        resolve({
          ...finished,
          report: report && { ...report, stats: { ...report.stats, totalSeconds: (now() - began) / 1000 } },
        });
      };
      const giveUp = (cause: string): void => {
        provisional = board?.report() ?? provisional;
        const reason =
          (provisional?.reason?.replace(/(?<=open: ).*|^the time.*/, "") ?? "") +
          cause +
          culprit(job, this.progress?.stage);
        const report = { ...(provisional ?? bareReport(job.file, "unknown", reason)), reason };
        const { emit } = job.flags;
        const output = emit === "model" ? noAnswer(report.language) : undefined;
        const refusal = emit && !output ? `no ${emit} output: the verdict is unknown` : undefined;
        end({ report, output, refusal, spent: true });
      };
      const onMessage = (message: Message): void => {
        if (message.kind === "provisional") provisional = message.report;
        else if (message.kind === "finished") end(message.finished);
        else board?.accept(this, message);
      };
      const onError = (error: NodeJS.ErrnoException): void =>
        giveUp(
          error?.code === "ERR_WORKER_OUT_OF_MEMORY"
            ? "the memory ran out"
            : `the search stopped on an error (${error?.message ?? error})`,
        );
      const onExit = (): void => giveUp("the search was ended early");
      const timer = setTimeout(() => giveUp("the time limit was reached"), job.deadline - now());
      worker
        .on("message", onMessage)
        .on("error", onError)
        .on("exit", onExit)
        .postMessage({ ...job, team: board?.memory } satisfies Job);
    });
  }

  /** Asks the present job to end early. It then gives no report, and the worker stays warm. */
  cancel(): void {
    Atomics.store(this.cancelled, 0, 1);
  }

  stop(): void {
    this.host?.close();
    this.host = undefined;
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
