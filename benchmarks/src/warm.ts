import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { ROOT } from "./common.js";

/** A deep stack, as the command has, and a young generation in which most of one program's garbage dies uncopied. */
const LIMITS = { stackSizeMb: 64, maxYoungGenerationSizeMb: 96 };

/** The seconds that a worker has for loading and for its first question. */
const START_SECONDS = 60;

/** What comes of a question. After any but an answer, the worker is gone. */
export type Reply<Answer> =
  | { readonly kind: "answer"; readonly answer: Answer }
  | { readonly kind: "hung" }
  | { readonly kind: "died"; readonly reason: string };

/** Puts one question after another to a worker, so that loading is paid for once, and a hang costs one question. */
export class WarmWorker<Question, Answer> {
  private worker: Worker | undefined;

  /** `script` is a built file of this folder. Each new worker is asked `warmUp` first, outside any limit of a question. */
  constructor(
    private readonly script: string,
    private readonly warmUp: Question,
  ) {}

  async ask(question: Question, seconds: number): Promise<Reply<Answer>> {
    const worker = this.worker ?? (await this.start());
    return this.exchange(worker, question, seconds);
  }

  /** Ends the worker. The next question starts another. */
  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async start(): Promise<Worker> {
    const worker = new Worker(join(ROOT, "benchmarks/dist", this.script), { resourceLimits: LIMITS });
    this.worker = worker;
    // A thread of the solver can fail between two questions, and an error that nobody hears would end the whole process.
    worker.on("error", () => {
      if (this.worker === worker) this.worker = undefined;
    });
    const reply = await this.exchange(worker, this.warmUp, START_SECONDS);
    if (reply.kind === "answer") return worker;
    throw new Error(`${this.script} did not start: ${reply.kind === "died" ? reply.reason : "it hung"}`);
  }

  private async exchange(worker: Worker, question: Question, seconds: number): Promise<Reply<Answer>> {
    const reply = await new Promise<Reply<Answer>>((resolve) => {
      const settle = (outcome: Reply<Answer>): void => {
        clearTimeout(timer);
        worker.off("message", receive).off("error", die);
        resolve(outcome);
      };
      const receive = (answer: Answer): void => settle({ kind: "answer", answer });
      const die = (error: Error): void => settle({ kind: "died", reason: error.stack ?? error.message });
      const timer = setTimeout(() => settle({ kind: "hung" }), 1000 * seconds);
      worker.on("message", receive).on("error", die);
      worker.postMessage(question);
    });
    if (reply.kind !== "answer") await this.close();
    return reply;
  }
}
