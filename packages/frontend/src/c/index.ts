// Reads a C file: preprocess, parse, elaborate, contracts, analyse memory, lower.
import { InputError, type Position, type Problem } from "@dtinv/core";
import { refusalWithSecondReading } from "./crosscheck/index.js";
import { type COptions, Preprocessor } from "./preprocess/preprocess.js";
import { isVerifiedByContracts, problemByContracts } from "./problem/functions.js";
import { problemOf } from "./problem/index.js";
import { lowerFunction, type Source } from "./problem/source.js";
import { readProgram } from "./read.js";

function endOf(text: string): Position {
  return { line: text.split("\n").length, column: text.length - text.lastIndexOf("\n"), offset: text.length };
}

/** The problem for a file that is run from its `main`. */
function wholeProgram(source: Source): Problem {
  const { program, text } = source;
  const entry = program.functions.find(({ name }) => name === "main");
  if (!entry) throw new InputError('the file defines no function "main"', endOf(text));
  try {
    return problemOf(source, lowerFunction(program, entry, { start: "program", style: "exact" }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw refusalWithSecondReading({ program, entry, isByContract: false }, error, source);
  }
}

/** Reads a C file. */
export function parseC(text: string, options: COptions): Problem {
  const preprocessor = new Preprocessor(options.dataModel ?? "LP64", options);
  const program = readProgram(text, options, preprocessor);
  const source = { text, options, program, headers: preprocessor.headers };
  const isByContracts = !options.property && (options.entry !== undefined || isVerifiedByContracts(program));
  return isByContracts ? problemByContracts(source, endOf(text)) : wholeProgram(source);
}
