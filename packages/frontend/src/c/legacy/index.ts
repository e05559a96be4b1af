import { type Check, InputError, type Problem, Refusal } from "@dtinv/core";
import { type COptions, Preprocessor } from "../preprocess/preprocess.js";
import { isVerifiedByContracts, problemByContracts } from "./contracts/functions.js";
import { lowerUnit } from "./lower/unit.js";
import { Parser } from "./parse/parser.js";
import { asserts, problemOf } from "./problem.js";
import { TypedFile } from "./second-reading.js";

function lowerFile(text: string, options: COptions, typed: TypedFile): Problem {
  const { dataModel: model = "LP64", property } = options;
  const preprocessor = new Preprocessor(model, options);
  const tokens = preprocessor.run(text);
  const end = tokens[tokens.length - 1].position;
  const unit = Parser.unit(tokens, model, {
    included: preprocessor.systemHeaders,
    withholds: (name) => preprocessor.withholds(name),
  });
  const file = { text, options, preprocessor, unit, typed };
  const checks = new Set<Check>([
    ...(options.checks ?? []),
    ...(property?.kind === "no-overflow" ? (["overflow"] as const) : []),
  ]);
  const rules = { model, property, checks, errorLabelFails: false };
  if (!property && (options.entry !== undefined || isVerifiedByContracts(unit)))
    return problemByContracts(file, rules, end);

  const main = unit.functions.get("main");
  if (!main?.definition) throw new InputError('the file defines no function "main"', end);
  const first = lowerUnit(unit, rules, main);
  // In a file with no other kind of assertion, the label ERROR is the mark of failure whatever follows it.
  return problemOf(file, asserts(first) ? first : lowerUnit(unit, { ...rules, errorLabelFails: true }, main));
}

/** Reads a C file. */
export function parseC(text: string, options: COptions): Problem {
  const typed = new TypedFile(text, options);
  try {
    return lowerFile(text, options, typed);
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof Refusal) throw error;
    throw typed.refusal(error, options.entry ?? "main", options.entry !== undefined);
  }
}
