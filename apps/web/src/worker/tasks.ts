import {
  all,
  countAtoms,
  type FunctionOutcome,
  hasArrays,
  type Outcome,
  type Problem,
  type Snapshot,
} from "@dtinv/core";
import { bareReport, type StateReport } from "@dtinv/emit";
import {
  type Analysis,
  checkInvariants,
  sampleRun,
  sampleStates,
  stagesFor,
  type VerifyOptions,
  verify,
} from "@dtinv/pipeline";
import { bareRun, type Done, type Marked, type Reply, type Run } from "../protocol.js";
import type { Session } from "../session.js";
import { filesOf, samplesFile } from "./files.js";
import { framesOf } from "./frames.js";
import { loopsOf, Recorder, RowRecorder } from "./recorder.js";

/** What each task starts from: a session whose source has parsed, and a solver that has loaded. */
export interface Setting {
  readonly session: Session;
  readonly problem: Problem;
  readonly options: VerifyOptions;
  readonly send: (reply: Reply) => void;
}

const PROGRESS_MILLISECONDS = 100;

function marked({ system }: Problem, report: StateReport | undefined): Marked | undefined {
  const predicate = system.predicates.findIndex(({ name }) => name === report?.predicate);
  const state = system.predicates[predicate]?.parameters.map(({ name, sort, pointer }) => {
    const text = report?.values[name];
    if (pointer) return BigInt(pointer.addresses.indexOf(text ?? ""));
    return sort === "Bool" ? BigInt(text === "true") : BigInt(text ?? 0);
  });
  return state && { predicate, state };
}

function finalOf(outcome: Outcome | undefined): Run["final"] {
  if (outcome?.verdict === "safe") return { candidate: outcome.invariants, trees: outcome.trees };
  return outcome?.verdict === "unknown" ? { candidate: outcome.facts, trees: [] } : undefined;
}

async function sample({ session, problem, options }: Setting): Promise<Done> {
  if (problem.functions || hasArrays(problem.system))
    return { run: bareRun(bareReport(session.name, "unknown", "the rows are the search's own")) };
  const { points } = await sampleStates(problem, { ...options, sampler: "box", rounds: 8 });
  return {
    run: {
      ...bareRun(bareReport(session.name, "unknown", "only sampled")),
      loops: loopsOf(problem.system, points),
      files: samplesFile(problem.system, points),
    },
  };
}

async function check({ session, options }: Setting): Promise<Done> {
  const invariants = session.invariant.split(";").filter((part) => part.trim());
  const analysis = await checkInvariants(session.source, { ...options, invariants });
  const { report, candidate, problem } = analysis;
  if (!candidate || !problem) return { run: bareRun(report), spent: analysis.solverAborted };
  if (hasArrays(problem.system)) {
    const frames = framesOf(problem.system, sampleRun(problem, options), candidate);
    return { run: { ...bareRun(report), frames, files: await filesOf(analysis) } };
  }
  const { points } = await sampleStates(problem, { ...options, rounds: 1 });
  const failed = report.conditions?.find(({ status }) => status === "fails");
  return {
    run: {
      report,
      loops: loopsOf(problem.system, points),
      rounds: [],
      final: { candidate, trees: [], before: marked(problem, failed?.before), after: marked(problem, failed?.after) },
      files: { ...(await filesOf(analysis)), ...samplesFile(problem.system, points) },
    },
  };
}

/** Verifies with the session's options, and tells the page of the progress. */
function verifyFor({ session, options, send }: Setting, recorder: Recorder | RowRecorder): Promise<Analysis> {
  const { source, preset, timeout, learner, features } = session;
  let shown = 0;
  return verify(source, {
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
}

/** Of several functions, the views show the one that decides the verdict. If all are safe, that has the largest invariants. */
function shownFunction(analysis: Analysis): Pick<Analysis, "problem" | "outcome"> {
  const size = ({ outcome }: FunctionOutcome): number =>
    outcome.verdict === "safe" ? countAtoms(all(outcome.invariants)) : 0;
  const proved = analysis.outcome?.verdict === "safe" ? analysis.outcome.functions : undefined;
  return proved?.toSorted((a, b) => size(b) - size(a))[0] ?? analysis;
}

/** The plot and the rounds show the rows that the search ended on, and the strips show a run. */
async function searchArrays(setting: Setting): Promise<Done> {
  const recorder = new RowRecorder(stagesFor().simplify);
  const analysis = await verifyFor(setting, recorder);
  const { report, solverAborted } = analysis;
  const { problem = setting.problem, outcome } = shownFunction(analysis);
  const example = (): readonly Snapshot[] => (hasArrays(problem.system) ? sampleRun(problem, setting.options) : []);
  const failing = outcome?.verdict === "unsafe" ? outcome.counterexample.visits : undefined;
  const run = failing?.map(({ predicate, state, contents }) => ({ predicate, state: contents ?? state }));
  const proof = outcome?.verdict === "safe" ? outcome.invariants : undefined;
  const rows = failing ? undefined : recorder.viewsOf(problem.system, proof);
  return {
    run: {
      report,
      frames: framesOf(problem.system, run ?? example(), finalOf(outcome)?.candidate),
      loops: rows ? loopsOf(rows.system, rows.points).map((loop) => ({ ...loop, remark: rows.remark })) : [],
      rounds: rows?.rounds ?? [],
      final: rows?.final,
      files: { ...(await filesOf(analysis)), ...(rows && samplesFile(rows.system, rows.points)) },
    },
    spent: solverAborted,
  };
}

async function search(setting: Setting): Promise<Done> {
  const { system, functions } = setting.problem;
  if (functions || hasArrays(system)) return searchArrays(setting);
  const recorder = new Recorder(system, stagesFor().simplify);
  const analysis = await verifyFor(setting, recorder);
  const { report, outcome, solverAborted } = analysis;
  // A failing run's own states say more than the few that were sampled before it.
  const failing =
    outcome?.verdict === "unsafe" &&
    outcome.counterexample.visits.map((visit) => ({ ...visit, label: "bad" as const }));
  return {
    run: {
      report,
      loops: failing ? loopsOf(system, failing) : loopsOf(system, recorder.points, recorder.known),
      rounds: recorder.rounds,
      final: finalOf(outcome),
      files: {
        ...(await filesOf(analysis)),
        ...samplesFile(recorder.reduced ?? system, recorder.sample?.points ?? []),
      },
    },
    spent: solverAborted,
  };
}

/** The tasks that need the solver. */
export const TASKS = { sample, check, verify: search };
