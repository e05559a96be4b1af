// The files of a program, each preprocessed and parsed by itself.
import { InputError } from "@dtinv/core";
import { LIMITS } from "../../limits.js";
import type { Token } from "../../tokens.js";
import { parseUnit } from "../parse/index.js";
import type { Unit } from "../parse/syntax.js";
import type { COptions, LinkedFile } from "../preprocess/options.js";
import { Preprocessor } from "../preprocess/preprocess.js";

/** One file that a compiler would be given. */
export interface SourceUnit {
  /** Absent for the file that is verified. */
  readonly file?: string;
  /** Set if it was only found in a project. The program is then read without it if need be. */
  readonly isOptional: boolean;
  readonly tokens: readonly Token[];
  readonly syntax: Unit;
  readonly preprocessor: Preprocessor;
}

export function textOf({ text }: LinkedFile): string {
  return (typeof text === "string" ? text : text()).replace(/^\ufeff/, "");
}

export function readVerified(text: string, preprocessor: Preprocessor): SourceUnit {
  const tokens = preprocessor.run(text);
  return { isOptional: false, tokens, syntax: parseUnit(tokens), preprocessor };
}

/** Reads another file than the verified one. Each error that it throws has a position. */
export function readLinked(linked: LinkedFile, options: COptions, isOptional: boolean): SourceUnit {
  const { file } = linked;
  const start = { line: 1, column: 1, offset: 0, file };
  try {
    const own = { ...options, ...linked.options?.(), file };
    const model = options.dataModel ?? "LP64";
    if ((own.dataModel ?? "LP64") !== model) throw new InputError(`this file is not compiled for ${model}`);
    const text = textOf(linked);
    if (text.length > LIMITS.characters)
      throw new InputError(`the file is larger than the limit of ${LIMITS.characters} characters`);
    const preprocessor = new Preprocessor(model, own, file);
    const tokens = preprocessor.run(text);
    return { file, isOptional, tokens, syntax: parseUnit(tokens), preprocessor };
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("the input nests too deeply", start);
    throw error instanceof InputError && !error.position ? new InputError(error.message, start) : error;
  }
}
