import { EVERY_CHECK, InputError, type Language, type Problem } from "@dtinv/core";
import { parseC } from "./c/index.js";
import type { COptions } from "./c/preprocess/preprocess.js";
import { LIMITS } from "./limits.js";
import { parseHorn, parseSygus } from "./smt/problems.js";
import { parseSpl } from "./spl.js";
import { languageOfText } from "./text.js";

export type {
  COptions,
  CompileOptions,
  IncludedFile,
  IncludeFolder,
  IncludeReader,
  LinkedFile,
} from "./c/preprocess/preprocess.js";
export { type Run, type RunEnding, type RunOptions, runC } from "./c/run.js";
export type { DataModel } from "./c/typed/machine.js";
export { LIMITS } from "./limits.js";
export { parseProperty } from "./property.js";
export { decode, type Encoding, languageOfName, languageOfText } from "./text.js";

/** Options of `parse`. */
export interface ParseOptions extends COptions {
  /** By default, what the text looks like. */
  readonly language?: Language;
}

/** Reads a program or a Horn problem. Throws an `InputError`, with a position, for anything that it refuses. */
export function parse(source: string, options: ParseOptions = {}): Problem {
  const text = source.replace(/^\ufeff/, "");
  const start = { line: 1, column: 1, offset: 0 };
  if (text.length > LIMITS.characters)
    throw new InputError(`the file is larger than the limit of ${LIMITS.characters} characters`);
  if (text.trim() === "") throw new InputError("the file is empty");
  try {
    const language = options.language ?? languageOfText(text);
    if (options.property && language !== "c") throw new InputError("a property is for C input only");
    if (options.checks?.length && language !== "c") throw new InputError("run-time checks are for C input only");
    if (options.link?.length && language !== "c") throw new InputError("only C input can be linked");
    if (options.entry !== undefined && (language !== "c" || options.property))
      throw new InputError("an entry is for C input without a property only");
    const unknown = options.checks?.find((check) => !EVERY_CHECK.includes(check));
    if (unknown !== undefined)
      throw new InputError(`there is no check "${unknown}"; the checks are ${EVERY_CHECK.join(", ")}`);
    if (options.checks?.length && options.property)
      throw new InputError("a property leaves no room for run-time checks");
    return language === "c"
      ? parseC(text, options)
      : { spl: parseSpl, horn: parseHorn, sygus: parseSygus }[language](text);
  } catch (error) {
    // Long chains of operators or statements nest as terms, where no bracket counts them.
    if (error instanceof RangeError)
      throw new InputError(`the input builds terms that are too large or too deeply nested`, start);
    throw error;
  }
}
