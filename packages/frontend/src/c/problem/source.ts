import type { CFile } from "@dtinv/core";
import { instrument } from "../contracts/index.js";
import type { Approach } from "../contracts/steps.js";
import { type Lowered, lower } from "../lower/index.js";
import { analyseMemory } from "../memory/index.js";
import { distrustedCallees } from "../memory/trust.js";
import type { COptions } from "../preprocess/preprocess.js";
import type { CFunction, TypedProgram } from "../typed/program.js";

/** A file that has been elaborated. */
export interface Source extends Pick<CFile, "headers"> {
  readonly text: string;
  readonly options: COptions;
  readonly program: TypedProgram;
}

/** The phases that lead from a typed program to the statements of one of its functions. Throws an `InputError`. */
export function lowerFunction(program: TypedProgram, entry: CFunction, approach: Approach): Lowered {
  const analysed = analyseMemory(instrument(program, entry, approach));
  const distrusted = new Set([...(approach.distrusted ?? []), ...distrustedCallees(analysed.facts, analysed.entry)]);
  if (distrusted.size === (approach.distrusted?.size ?? 0)) return lower(analysed);
  return lowerFunction(program, entry, { ...approach, distrusted });
}
