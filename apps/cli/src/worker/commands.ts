import { createHash, randomUUID } from "node:crypto";
import { onlyProblem } from "@dtinv/emit";
import { decode } from "@dtinv/frontend";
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
  toCsv,
  type VerifyOptions,
  verify,
} from "@dtinv/pipeline";
import { type Finished, type Job, now } from "../job.js";
import { includeReader, readBytes, readProperty } from "./input.js";
import { loadStages } from "./plugins.js";

/** The search stops by itself this many seconds before its worker would be ended. */
const MARGIN = 0.1;

const QUERY_DIALECT =
  'The answer follows CHC-COMP, where "unsat" means that the query is reachable; Z3 prints the opposite for (query ...).';

/** A copy of the user's file goes back in the encoding that it came in, if compilers read that. */
function encodeLike(bytes: Uint8Array, text: string): string | Uint8Array {
  const { encoding } = decode(bytes);
  return encoding === "latin1" ? Buffer.from(text, "latin1") : encoding === "utf-8-bom" ? `\ufeff${text}` : text;
}

function withOutput({ report, problem, outcome }: Analysis, { flags, file }: Job, bytes: Uint8Array): Finished {
  const format = flags.emit;
  if (!format || !problem) return { report };
  try {
    const provenance = {
      file,
      sha256: createHash("sha256").update(bytes).digest("hex"),
      version: VERSION,
      uuid: randomUUID(),
      created: new Date(),
    };
    const text = emit(format, problem, outcome, provenance);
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

function finish(analysis: Analysis, job: Job, bytes: Uint8Array): Finished {
  return { ...withOutput(analysis, job, bytes), spent: analysis.solverAborted };
}

/** Does a job. Bad input ends in a report; only a bug throws. */
export async function perform(job: Job, hooks: Pick<VerifyOptions, "onEvent" | "onProvisional">): Promise<Finished> {
  const { command, file, flags } = job;
  let reading: ReadOptions = {
    file,
    language: flags.language,
    dataModel: flags.dataModel,
    checks: flags.checks,
    entry: flags.entry,
    defines: flags.define,
    readInclude: includeReader(file, flags.includeDir ?? []),
  };
  let bytes = job.bytes;
  try {
    if (flags.property !== undefined) reading = { ...reading, property: readProperty(flags.property) };
    bytes ??= readBytes(file);
    const options = { ...reading, ...(await loadStages(flags)), seed: flags.seed };
    if (command === "learn") return await learn(bytes, job, options);
    if (command === "check")
      return finish(await checkInvariants(bytes, { ...reading, invariants: flags.invariant }), job, bytes);
    if (command === "verify" && (flags.emit !== "horn" || flags.json)) {
      return finish(
        await verify(bytes, { ...options, ...hooks, timeout: (job.deadline - now()) / 1000 - MARGIN }),
        job,
        bytes,
      );
    }
    const problem = read(bytes, reading);
    if (command === "verify") return { output: emit("horn", onlyProblem(problem)), notes: problem.warnings };
    const { system, sample, fails } = await sampleTable(problem, { ...options, rounds: flags.rounds });
    const failing = fails
      ? ["A run fails an assertion, so some states are both good and bad; they are written as good."]
      : [];
    return { output: toCsv(system, sample.points), notes: [...problem.warnings, ...failing] };
  } catch (error) {
    return { report: errorReport(error, bytes, reading) };
  }
}
