import { createSolver } from "@dtinv/checker";
import { type Problem, Refusal } from "@dtinv/core";
import { bareReport } from "@dtinv/emit";
import { errorReport, read, verify } from "@dtinv/pipeline";
import { bareRun, type Done, type Reply, type Request } from "../protocol.js";
import { filesOf } from "./files.js";
import { loadSolver } from "./solver.js";
import { TASKS } from "./tasks.js";

const send = (reply: Reply): void => self.postMessage(reply);

async function perform({ task, session, solver }: Request): Promise<Done> {
  const { source, name: file, language, seed, crossCheck } = session;
  const checks = language === "c" ? session.checks : undefined;
  let problem: Problem;
  // The source is read here as well as in the task, so that a syntax error does not wait for Z3 to load.
  try {
    problem = read(source, { file, language, checks });
  } catch (error) {
    if (task !== "verify" || !(error instanceof Refusal)) return { run: bareRun(errorReport(error, source, { file })) };
    // What has no clauses needs no solver, and may still have a run that fails.
    const analysis = await verify(source, { file, language, checks, seed, crossCheck });
    return { run: { ...bareRun(analysis.report), files: await filesOf(analysis) } };
  }
  if (task === "parse") return { run: bareRun(bareReport(file, "unknown", "only parsed")) };
  const z3 = await loadSolver(solver, (text, fraction) => send({ kind: "progress", text, fraction }));
  const options = { file, language, checks, seed, crossCheck, openSolver: async () => createSolver(z3) };
  send({ kind: "started" });
  return TASKS[task]({ session, problem, options, send });
}

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  try {
    send({ kind: "done", ...(await perform(data)) });
  } catch (error) {
    const reason = error instanceof Error ? error.message : `${error}`;
    send({ kind: "done", run: bareRun(bareReport(data.session.name, "error", reason)), spent: true });
  }
};
