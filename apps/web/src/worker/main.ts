import { createSolver } from "@dtinv/checker";
import type { Point, Problem } from "@dtinv/core";
import type { StateReport } from "@dtinv/emit";
import {
  type Analysis,
  checkInvariants,
  emit,
  errorReport,
  FORMATS,
  type Format,
  Inexpressible,
  read,
  sampleStates,
  stagesFor,
  toCsv,
  verify,
} from "@dtinv/pipeline";
import { bareReport, bareRun, type Marked, type Reply, type Request, type Run } from "../protocol.js";
import { loopsOf, Recorder } from "./recorder.js";
import { loadSolver } from "./solver.js";

declare const VERSION: string;

const PROGRESS_MILLISECONDS = 100;
const send = (reply: Reply): void => self.postMessage(reply);

async function filesOf(
  { report, problem, outcome }: Analysis,
  points: readonly Pick<Point, "predicate" | "state" | "label">[],
): Promise<Run["files"]> {
  if (!problem) return {};
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(problem.text)));
  const provenance = {
    file: report.file,
    sha256: Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join(""),
    version: VERSION,
    uuid: crypto.randomUUID(),
    created: new Date(),
  };
  const formats = Object.entries(FORMATS).map(([format, { extension }]) => {
    try {
      return [format, { extension, text: emit(format as Format, problem, outcome, provenance) }];
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      return [format, { extension, refusal: error.message }];
    }
  });
  return {
    ...Object.fromEntries(formats),
    samples: { extension: "csv", text: toCsv(problem.system, points) },
    json: { extension: "json", text: `${JSON.stringify(report)}\n` },
  };
}

function marked({ system }: Problem, report: StateReport | undefined): Marked | undefined {
  const predicate = system.predicates.findIndex(({ name }) => name === report?.predicate);
  const state = system.predicates[predicate]?.parameters.map(({ name, sort }) =>
    sort === "Bool" ? BigInt(report?.values[name] === "true") : BigInt(report?.values[name] ?? 0),
  );
  return state && { predicate, state };
}

async function perform({ task, session, solver }: Request): Promise<Run> {
  const { source, name: file, language, preset, learner, features, seed, timeout, invariant } = session;
  let problem: Problem;
  try {
    problem = read(source, { file, language });
  } catch (error) {
    return bareRun(errorReport(error, source, { file }));
  }
  if (task === "parse") return bareRun(bareReport(file, "unknown", "only parsed"));
  const z3 = await loadSolver(solver, (text, fraction) => send({ kind: "progress", text, fraction }));
  const options = { file, language, seed, openSolver: async () => createSolver(z3) };
  send({ kind: "started" });
  if (task === "sample") {
    const { points } = await sampleStates(problem, { ...options, sampler: "box", rounds: 8 });
    return {
      ...bareRun(bareReport(file, "unknown", "only sampled")),
      loops: loopsOf(problem.system, points),
      files: { samples: { extension: "csv", text: toCsv(problem.system, points) } },
    };
  }
  if (task === "check") {
    const analysis = await checkInvariants(source, {
      ...options,
      invariants: invariant.split(";").filter((part) => part.trim()),
    });
    if (!analysis.candidate) return bareRun(analysis.report);
    const { points } = await sampleStates(problem, { ...options, rounds: 1 });
    const failed = analysis.report.conditions?.find(({ status }) => status === "fails");
    const final = {
      candidate: analysis.candidate,
      trees: [],
      before: marked(problem, failed?.before),
      after: marked(problem, failed?.after),
    };
    return {
      report: analysis.report,
      loops: loopsOf(problem.system, points),
      rounds: [],
      final,
      files: await filesOf(analysis, points),
    };
  }
  const recorder = new Recorder(problem.system, stagesFor().simplify);
  let shown = 0;
  const analysis = await verify(source, {
    ...options,
    preset,
    timeout,
    learner: learner || undefined,
    features: features.length > 0 ? features : undefined,
    onProvisional: (report) => send({ kind: "provisional", report }),
    onEvent: (event) => {
      recorder.record(event);
      if (event.kind !== "stage" || performance.now() - shown < PROGRESS_MILLISECONDS) return;
      shown = performance.now();
      send({ kind: "progress", text: `Round ${event.rounds}, ${event.samples} states` });
    },
  });
  const [{ report, outcome }, { points, known, rounds }] = [analysis, recorder];
  const final =
    outcome?.verdict === "safe"
      ? { candidate: outcome.invariants, trees: outcome.trees }
      : outcome?.verdict === "unknown"
        ? { candidate: outcome.facts, trees: [] }
        : undefined;
  // A failing run's own states say more than the few that were sampled before it.
  const failing =
    outcome?.verdict === "unsafe"
      ? outcome.counterexample.visits.map((visit) => ({ ...visit, label: "bad" as const }))
      : undefined;
  const { predicates } = problem.system;
  const narrow = {
    predicates: predicates.map((predicate, i) => ({
      ...predicate,
      parameters: (known[i] ?? []).map((index) => predicate.parameters[index]),
    })),
    clauses: [],
  };
  const samples = {
    extension: "csv",
    text: toCsv(
      narrow,
      points.map((point) => ({ ...point, state: known[point.predicate].map((index) => point.state[index]) })),
    ),
  };
  return {
    report,
    loops: failing ? loopsOf(problem.system, failing) : loopsOf(problem.system, points, known),
    rounds,
    final,
    files: { ...(await filesOf(analysis, [])), samples },
  };
}

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  try {
    const run = await perform(data);
    send({ kind: "done", run, spent: /the solver (aborted|failed)/.test(run.report.reason ?? "") });
  } catch (error) {
    send({
      kind: "done",
      run: bareRun(bareReport(data.session.name, "error", error instanceof Error ? error.message : `${error}`)),
      spent: true,
    });
  }
};
