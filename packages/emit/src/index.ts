import type { Outcome, Problem } from "@dtinv/core";
import { toAnnotatedC } from "./acsl.js";
import { toBoogie } from "./boogie.js";
import { Inexpressible } from "./errors.js";
import type { Format } from "./formats.js";
import { onlyProblem, partsOf, requireOne } from "./functions.js";
import { toHarness } from "./harness.js";
import { proofOf } from "./needs.js";
import { toObligations } from "./obligations.js";
import { toAnswer, toDefinitions, toHorn } from "./smt.js";
import { toDot, toSvg } from "./tree.js";
import { type Provenance, toWitness } from "./witness.js";

export { type AnnotatedFile, toAnnotatedFiles } from "./acsl.js";
export { describeCall, describePredicate, describeTrivial } from "./calls.js";
export { describeCertificate } from "./certificate.js";
export { describeChanges } from "./changes.js";
export { RUN_TIME_ERRORS } from "./checks.js";
export { describeCrossCheck } from "./cross-check.js";
export { Inexpressible } from "./errors.js";
export { FORMATS, type Format } from "./formats.js";
export { type FunctionPart, onlyProblem, toFileReport } from "./functions.js";
export { lineOf, placeOf } from "./places.js";
export { printedConjuncts, showFormula, toReport } from "./report.js";
export type {
  ArrayReport,
  AssertionReport,
  BranchReport,
  CallReport,
  CertificateReport,
  ConditionReport,
  CounterexampleReport,
  FunctionReport,
  InvariantReport,
  Line,
  Place,
  Report,
  StateReport,
  StatsReport,
  ValuesReport,
} from "./report-types.js";
export { stateReport } from "./state.js";
export { escapeXml, layoutTree, type TreeBox } from "./tree.js";
export { bareReport, noAnswer } from "./unfinished.js";
export type { Provenance } from "./witness.js";

/** A problem as CHC-COMP clauses. `emit` writes the same, but brings the code of every format with it. */
export function toHornClauses(problem: Problem): string {
  return toHorn(onlyProblem(problem).system);
}

type Writer = (problem: Problem, outcome: Outcome | undefined, provenance?: Provenance) => string;

/** A writer for a format that holds one function. */
function ofOne(writer: Writer): Writer {
  return (problem, outcome, provenance) => {
    requireOne(problem, outcome);
    return writer(onlyProblem(problem), outcome, provenance);
  };
}

const WRITERS: Record<Format, Writer> = {
  model: ofOne(toAnswer),
  definitions: ofOne(toDefinitions),
  horn: ofOne(toHornClauses),
  smt2: (problem, outcome) => {
    proofOf(outcome);
    return partsOf(problem, outcome)
      .map((part) => toObligations(part.problem, part.outcome))
      .join("(reset)\n\n");
  },
  acsl: toAnnotatedC,
  boogie: ofOne(toBoogie),
  witness: (problem, outcome, provenance) => {
    if (!provenance) throw new Inexpressible("it needs the file's name and hash");
    if (problem.program?.c?.entry)
      throw new Inexpressible("it is for a whole program, and this file is verified by contracts");
    return toWitness(problem, outcome, provenance);
  },
  harness: toHarness,
  dot: ofOne(toDot),
  svg: ofOne(toSvg),
};

/** Writes a result in a format, or throws `Inexpressible`. `horn` needs no outcome, and only `witness` needs the provenance. */
export function emit(format: Format, problem: Problem, outcome?: Outcome, provenance?: Provenance): string {
  return WRITERS[format](problem, outcome, provenance);
}
