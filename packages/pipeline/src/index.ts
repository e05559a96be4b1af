export {
  type AnnotatedFile,
  emit,
  FORMATS,
  type Format,
  Inexpressible,
  type Provenance,
  type Report,
  toAnnotatedFiles,
} from "@dtinv/emit";
export { type LinkedFile, parseProperty } from "@dtinv/frontend";
export { type CheckInvariantsOptions, checkInvariants } from "./check.js";
export { FunctionMemory } from "./function-memory.js";
export { STAGES } from "./names.js";
export { errorReport, type ReadOptions, read, type Source, textOf } from "./read.js";
export {
  type DataOptions,
  type LearnedFormula,
  learnFormula,
  type SampledTable,
  sampleRun,
  sampleStates,
  sampleTable,
} from "./samples.js";
export { type StageOptions, stagesFor } from "./stages.js";
export { parseCsv, type StateTable, toCsv } from "./table.js";
export type { Team } from "./team.js";
export { type Analysis, type VerifyOptions, verify } from "./verify.js";
