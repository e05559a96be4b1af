import type { Outcome, Problem } from "@dtinv/core";
import { toAnnotatedC } from "./acsl.js";
import { toBoogie } from "./boogie.js";
import { Inexpressible } from "./errors.js";
import type { Format } from "./formats.js";
import { toHarness } from "./harness.js";
import { toObligations } from "./obligations.js";
import { toAnswer, toDefinitions, toHorn } from "./smt.js";
import { toDot, toSvg } from "./tree.js";
import { type Provenance, toWitness } from "./witness.js";

export { describeCertificate } from "./certificate.js";
export { Inexpressible } from "./errors.js";
export { FORMATS, type Format } from "./formats.js";
export { placeOf, showFormula, stateReport, toReport } from "./report.js";
export type {
  ArrayReport,
  AssertionReport,
  BranchReport,
  CertificateReport,
  ConditionReport,
  CounterexampleReport,
  InvariantReport,
  Place,
  Report,
  StateReport,
  StatsReport,
} from "./report-types.js";
export { escapeXml, layoutTree, type TreeBox } from "./tree.js";
export { bareReport, noAnswer } from "./unfinished.js";
export type { Provenance } from "./witness.js";

const WRITERS: Record<Format, (problem: Problem, outcome: Outcome | undefined, provenance?: Provenance) => string> = {
  model: toAnswer,
  definitions: toDefinitions,
  horn: ({ system }) => toHorn(system),
  smt2: toObligations,
  acsl: toAnnotatedC,
  boogie: toBoogie,
  witness: (problem, outcome, provenance) => {
    if (!provenance) throw new Inexpressible("it needs the file's name and hash");
    return toWitness(problem, outcome, provenance);
  },
  harness: toHarness,
  dot: toDot,
  svg: toSvg,
};

/** Writes a result in a format, or throws `Inexpressible`. `horn` needs no outcome, and only `witness` needs the provenance. */
export function emit(format: Format, problem: Problem, outcome?: Outcome, provenance?: Provenance): string {
  return WRITERS[format](problem, outcome, provenance);
}
export { RUN_TIME_ERRORS } from "./checks.js";
