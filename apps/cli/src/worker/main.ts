import { parentPort, workerData } from "node:worker_threads";
import type { Solver } from "@dtinv/core";
import { bareReport } from "@dtinv/emit";
import { FunctionMemory, type Team } from "@dtinv/pipeline";
import {
  type Finished,
  isConversion,
  type Job,
  type Message,
  STAGE_NUMBERS,
  type TeamMemory,
  type WorkerSetting,
} from "../job.js";
import { loadBundled, openBundled } from "./bundled.js";
import { type Hooks, perform } from "./commands.js";
import { openInstalled } from "./installed.js";
import { tuneCompiler } from "./tuning.js";

const { progress, cancelled, line }: WorkerSetting = workerData;
/** By file, while it is watched. */
const memories = new Map<string, FunctionMemory>();

function send(message: Message): void {
  parentPort?.postMessage(message);
}

function opener(command: string | undefined): () => Promise<Solver> {
  return command && line ? () => openInstalled(command, line) : openBundled;
}

function teamOf({ next, size }: TeamMemory): Team {
  return {
    onFunctions: (parts) => send({ kind: "functions", parts }),
    take: () => Atomics.add(next, 0, 1),
    size: () => Atomics.load(size, 0),
    onReport: (index, report) => send({ kind: "function", index, report }),
  };
}

function hooksFor({ file, flags, team }: Job, stop: AbortController | undefined): Hooks {
  if (flags.watch && !memories.has(file)) memories.set(file, new FunctionMemory());
  return {
    openSolver: opener(flags.solver),
    openCertifier: opener(flags.certifier),
    memory: memories.get(file),
    team: team && teamOf(team),
    signal: stop?.signal,
    onProvisional: (report) => send({ kind: "provisional", report }),
    onEvent: (event) => {
      if (event.kind === "stage") progress.set([STAGE_NUMBERS.indexOf(event.stage), event.rounds, event.samples]);
      if (Atomics.load(cancelled, 0) === 1) stop?.abort();
    },
  };
}

function afterBug({ file }: Job, error: unknown): Finished {
  const reason = `a bug in dtinv: ${error instanceof Error ? error.message : error}`;
  return {
    report: { ...bareReport(file, "error", reason), internal: true },
    notes: error instanceof Error && error.stack ? [error.stack] : [],
    spent: true,
  };
}

parentPort?.on("message", async (job: Job) => {
  // Z3 loads in the background while the file is parsed and sampled. If that fails, the search says so.
  if (!isConversion(job) && !(job.flags.solver && job.flags.certifier)) loadBundled().catch(() => undefined);
  tuneCompiler();
  const stop = job.flags.watch ? new AbortController() : undefined;
  const finished = await perform(job, hooksFor(job, stop)).catch((error) =>
    stop?.signal.aborted ? {} : afterBug(job, error),
  );
  send({ kind: "finished", finished });
});
