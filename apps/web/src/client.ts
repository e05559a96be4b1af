import { bareReport, type Report } from "@dtinv/emit";
import { bareRun, type Reply, type Request, type Run } from "./protocol.js";
import type { Session } from "./session.js";

/** A search that has not stopped by itself this long after its limit is inside a query, and is ended. */
const GRACE_SECONDS = 1.5;

/** A worker that does one task at a time. Stopping ends the worker, which is the only way out of a hard query. */
export class Client {
  private worker: Worker | undefined;
  private cancel: ((cause: string) => void) | undefined;

  run(task: Request["task"], session: Session, onProgress?: (text: string, fraction?: number) => void): Promise<Run> {
    this.stop();
    this.worker ??= new Worker(new URL("./worker/main.ts", import.meta.url));
    const { worker } = this;
    const began = performance.now();
    return new Promise((resolve) => {
      let [provisional, timer]: [Report | undefined, number] = [undefined, 0];
      const end = (run: Run, spent = false): void => {
        clearTimeout(timer);
        [this.cancel, worker.onmessage, worker.onerror] = [undefined, null, null];
        if (spent) worker.terminate();
        if (spent) this.worker = undefined;
        resolve(run);
      };
      this.cancel = (reason) => {
        const report = provisional ?? bareReport(session.name, "unknown", reason);
        end(
          bareRun({ ...report, reason, stats: { ...report.stats, totalSeconds: (performance.now() - began) / 1000 } }),
          true,
        );
      };
      worker.onerror = ({ message }) =>
        this.cancel?.(`the search stopped on an error (${message ?? "its code did not load"})`);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if (data.kind === "progress") onProgress?.(data.text, data.fraction);
        else if (data.kind === "provisional") provisional = data.report;
        else if (data.kind === "done") end(data.run, data.spent);
        else
          timer = window.setTimeout(
            () => this.cancel?.("the time limit was reached"),
            1000 * (session.timeout + GRACE_SECONDS),
          );
      };
      worker.postMessage({ task, session, solver: new URL("z3/", document.baseURI).href } satisfies Request);
    });
  }

  /** Ends the task that is running, if there is one. */
  stop(): void {
    this.cancel?.("the search was stopped");
  }
}
