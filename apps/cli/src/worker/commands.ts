import { type Problem, SolverAbort } from "@dtinv/core";
import { bareReport, type Provenance } from "@dtinv/emit";
import {
  type Analysis,
  checkInvariants,
  emit,
  errorReport,
  Inexpressible,
  learnFormula,
  parseCsv,
  type ReadOptions,
  read,
  sampleTable,
  textOf,
  toAnnotatedFiles,
  toCsv,
  type VerifyOptions,
  verify,
} from "@dtinv/pipeline";
import { readBytes } from "../bytes.js";
import { converted } from "../convert.js";
import { namesFolder } from "../files.js";
import { readingOf } from "../input.js";
import { type Finished, isConversion, type Job, now } from "../job.js";
import { annotatedTree, encodeLike } from "./annotated.js";
import { loadStages } from "./plugins.js";

/** The search stops by itself this many seconds before its worker would be ended. */
const MARGIN = 0.1;

const QUERY_DIALECT =
  'The answer follows CHC-COMP, where "unsat" means that the query is reachable; Z3 prints the opposite for (query ...).';

/** Node's crypto module takes a while to load, so only a witness asks for it. */
function provenanceOf(file: string, bytes: Uint8Array): Provenance {
  const { createHash, randomUUID } = process.getBuiltinModule("node:crypto");
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  return { file, sha256, version: VERSION, uuid: randomUUID(), created: new Date() };
}

function withOutput({ report, problem, outcome }: Analysis, { flags, file }: Job, bytes: Uint8Array): Finished {
  const format = flags.emit;
  if (!format || !problem) return { report };
  try {
    if (format === "acsl" && namesFolder(flags.output))
      return { report, ...annotatedTree(toAnnotatedFiles(problem, outcome), file, bytes) };
    const text = emit(format, problem, outcome, format === "witness" ? provenanceOf(file, bytes) : undefined);
    return {
      report,
      output: format === "acsl" ? encodeLike(bytes, text) : text,
      notes: format === "model" && problem.queryDialect ? [QUERY_DIALECT] : [],
    };
  } catch (error) {
    if (!(error instanceof Inexpressible)) throw error;
    return { report, refusal: `no ${format} output: ${error.message}` };
  }
}

async function learn(bytes: Uint8Array, { file, flags }: Job, options: VerifyOptions): Promise<Finished> {
  const results = [];
  const tables = parseCsv(textOf(bytes));
  for (const table of tables) {
    const { text, atoms, learner } = await learnFormula(table, options);
    results.push({
      loop: table.loop,
      variables: table.variables.map(({ name }) => name),
      text,
      atoms,
      learner,
      good: table.good.length,
      bad: table.bad.length,
    });
  }
  const lines = flags.json
    ? [JSON.stringify({ schemaVersion: 1, file, formulas: results })]
    : results.map(({ loop, text }) => (loop ? `${loop}: ${text}` : text));
  return {
    output: `${lines.join("\n")}\n`,
    notes: tables[0].ignored?.map((name) => `The column "${name}" holds no number, and is ignored.`),
  };
}

/** What the worker adds to a job's own options. */
export type Hooks = Pick<
  VerifyOptions,
  "onEvent" | "onProvisional" | "signal" | "memory" | "team" | "openSolver" | "openCertifier"
>;

async function analyse(job: Job, bytes: Uint8Array, options: VerifyOptions): Promise<Finished> {
  const analysis =
    job.command === "check"
      ? await checkInvariants(bytes, { ...options, invariants: job.flags.invariant })
      : await verify(bytes, { ...options, timeout: (job.deadline - now()) / 1000 - MARGIN });
  return { ...withOutput(analysis, job, bytes), spent: analysis.solverAborted };
}

async function sample(problem: Problem, { flags }: Job, options: VerifyOptions): Promise<Finished> {
  const { system, sample: states, fails } = await sampleTable(problem, { ...options, rounds: flags.rounds });
  const failing = fails
    ? ["A run fails an assertion, so some states are both good and bad; they are written as good."]
    : [];
  return { output: toCsv(system, states.points), notes: [...problem.warnings, ...failing] };
}

/** Does a job. Bad input ends in a report; only a bug throws. */
export async function perform(job: Job, hooks: Hooks): Promise<Finished> {
  const { command, file, flags } = job;
  const included = new Set<string>();
  const notes: string[] = [];
  let reading: ReadOptions = { file };
  let bytes = job.bytes;
  const dispatch = async (): Promise<Finished> => {
    reading = readingOf(job, included, notes);
    bytes ??= readBytes(file);
    const options = {
      ...reading,
      ...(await loadStages(flags)),
      ...hooks,
      seed: flags.seed,
      crossCheck: flags.crossCheck,
    };
    if (isConversion(job)) return converted(bytes, reading);
    if (command === "learn") return learn(bytes, job, options);
    return command === "sample" ? sample(read(bytes, reading), job, options) : analyse(job, bytes, options);
  };
  const finished = await dispatch().catch((error): Finished => {
    if (error instanceof SolverAbort) return { report: bareReport(file, "unknown", error.message), spent: true };
    return { report: errorReport(error, bytes, reading) };
  });
  return { ...finished, notes: [...notes, ...(finished.notes ?? [])], included: [...included] };
}
