import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Report, VerifyOptions } from "@dtinv/pipeline";
import { ROOT } from "./common.js";

type Verdict = Pick<Report, "verdict" | "reason">;

/** A search that overruns its time limit by this many seconds is stuck in the solver. */
const GRACE = 15;

/** Verifies one text after another in a worker, so that a short time limit is not spent on loading Z3, and a hang ends. */
export class WarmVerifier {
  private worker: Worker | undefined;

  verify(text: string, options: VerifyOptions & { readonly timeout: number }): Promise<Verdict> {
    this.worker ??= new Worker(join(ROOT, "benchmarks/dist/verifier.js"), { resourceLimits: { stackSizeMb: 64 } });
    const { worker } = this;
    return new Promise((resolve) => {
      const giveUp = (): void => {
        this.close();
        resolve({ verdict: "unknown", reason: "the solver hung" });
      };
      const timer = setTimeout(giveUp, 1000 * (options.timeout + GRACE));
      worker.once("message", (verdict: Verdict) => {
        clearTimeout(timer);
        resolve(verdict);
      });
      worker.postMessage({ text, options });
    });
  }

  close(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
