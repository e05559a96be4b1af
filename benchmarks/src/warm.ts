import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Report, VerifyOptions } from "@dtinv/pipeline";
import { ROOT } from "./common.js";

/** What a worker is asked. */
export interface Question {
  readonly text: string;
  readonly options: VerifyOptions & { readonly timeout: number };
}

/** What it answers. */
export interface Answer extends Pick<Report, "verdict" | "reason"> {
  /** Set if the worker is of no more use: it hung or died, or its solver broke down. */
  readonly isBroken?: boolean;
}

/** A search that overruns its time limit by this many seconds is stuck in the solver. */
const GRACE = 3;

/** A proof that needs the solver, so that a new worker has loaded Z3 before a short time limit starts. */
const WARM_UP: Question = {
  text: "int main(void) { int i = 0, n = unknown(); while (i < n) i++; assert(i >= 0); }",
  options: { language: "c", timeout: 60 },
};

/** Verifies one text after another in a worker, so that a short time limit is not spent on loading Z3, and a hang ends. */
export class WarmVerifier {
  private worker: Worker | undefined;

  constructor(private readonly grace = GRACE) {}

  async verify(question: Question): Promise<Answer> {
    const answer = await this.ask(this.worker ?? (await this.start()), question, question.options.timeout + this.grace);
    if (answer.isBroken) await this.close();
    return answer;
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async start(): Promise<Worker> {
    this.worker = new Worker(join(ROOT, "benchmarks/dist/verifier.js"), { resourceLimits: { stackSizeMb: 64 } });
    const { isBroken, reason } = await this.ask(this.worker, WARM_UP, WARM_UP.options.timeout);
    if (isBroken) throw new Error(`a worker could not start: ${reason}`);
    return this.worker;
  }

  private ask(worker: Worker, question: Question, seconds: number): Promise<Answer> {
    return new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        worker.off("message", settle).off("error", die);
        resolve(answer);
      };
      const die = (error: Error): void => settle({ verdict: "error", reason: error.stack, isBroken: true });
      const hang = (): void => settle({ verdict: "unknown", reason: "the solver hung", isBroken: true });
      const timer = setTimeout(hang, 1000 * seconds);
      worker.on("message", settle).on("error", die);
      worker.postMessage(question);
    });
  }
}
