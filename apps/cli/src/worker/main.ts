import { parentPort, workerData } from "node:worker_threads";
import { loadZ3 } from "@dtinv/checker";
import { bareReport } from "@dtinv/emit";
import { type Job, type Message, STAGE_NUMBERS } from "../job.js";
import { perform } from "./commands.js";

const progress: Int32Array = workerData;
const send = (message: Message): void => parentPort?.postMessage(message);

parentPort?.on("message", async (job: Job) => {
  // Z3 loads in the background while the file is parsed and sampled. If that fails, the search says so.
  if (job.flags.emit !== "horn") loadZ3().catch(() => undefined);
  try {
    const finished = await perform(job, {
      onProvisional: (report) => send({ kind: "provisional", report }),
      onEvent: (event) =>
        event.kind === "stage" && progress.set([STAGE_NUMBERS.indexOf(event.stage), event.rounds, event.samples]),
    });
    send({ kind: "finished", finished });
  } catch (error) {
    const reason = `a bug in dtinv: ${error instanceof Error ? error.message : error}`;
    send({
      kind: "finished",
      finished: {
        report: { ...bareReport(job.file, "error", reason), internal: true },
        notes: error instanceof Error && error.stack ? [error.stack] : [],
        spent: true,
      },
    });
  }
});
