// From the syntax of some files to their typed program.
import { InputError, type OtherFile } from "@dtinv/core";
import type { Linkage } from "../link/linkage.js";
import type { SourceUnit } from "../link/units.js";
import { INT } from "../typed/machine.js";
import type { Expression, Place, Statement, TypedProgram } from "../typed/program.js";
import type { IntegerType } from "../typed/types.js";
import { isPermanent, type Variable } from "../typed/types.js";
import { allStatements, operandsOf, partsOf } from "../typed/walk.js";
import { constant, elementOf, placeOf } from "./build.js";
import { declaredIn } from "./declared.js";
import { isErrorLabelFatal } from "./error-label.js";
import { type Elaborated, elaborateFunction } from "./functions.js";
import { Linker, type Setting } from "./linker.js";
import { refusalOf } from "./refusal.js";
import { unqualified } from "./types.js";
import { declareUnit } from "./unit.js";

export type { Setting } from "./linker.js";

/** The functions that a body names, or that a table which it names holds. */
function mentionsOf({ namedByData }: Linker, { named }: Elaborated): Set<string> {
  const reached = new Set(named);
  for (const each of reached)
    if ("storage" in each) for (const inner of namedByData.get(each) ?? []) reached.add(inner);
  return new Set(
    [...reached].flatMap((each) => ("storage" in each ? [] : each.definition ? each.own.name : each.name)),
  );
}

function initialiserOfString(variable: Variable, units: readonly bigint[]): Statement[] {
  const { position } = variable;
  return units.flatMap((unit, index): Statement[] => {
    const place = elementOf(placeOf(variable, position), constant(INT, BigInt(index), position));
    const value = constant(unqualified(place.type as IntegerType), unit, position);
    return unit === 0n ? [] : [{ kind: "assign", place, value, isInitial: true, position }];
  });
}

/** The permanents that the user declares, and the others as far as something names them. */
function permanentsOf(linker: Linker, bodies: readonly (readonly Statement[])[]): TypedProgram["permanents"] {
  const used = new Set(linker.kept);
  const visit = (node: Expression | Place): void => {
    if (node.kind === "variable" && isPermanent(node.variable)) used.add(node.variable);
    for (const operand of operandsOf(node)) visit(operand);
  };
  const visitAll = (statements: readonly Statement[]): void => {
    for (const statement of allStatements(statements)) partsOf(statement).forEach(visit);
  };
  bodies.forEach(visitAll);
  for (const variable of used) visitAll(linker.permanents.get(variable) ?? []);
  const permanents = new Map(
    [...linker.permanents].filter(([variable]) => used.has(variable) && !refusalOf(variable.type)),
  );
  for (const [variable, units] of linker.strings)
    if (used.has(variable)) permanents.set(variable, initialiserOfString(variable, units));
  return permanents;
}

/** A fault in a file that the program can do without. */
export class OptionalFault extends Error {
  constructor(
    readonly file: string,
    readonly error: InputError,
  ) {
    super(error.message);
  }
}

/** Does some work on one unit, which is to blame for a fault. */
function within<Result>(source: SourceUnit | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const isOptional = error instanceof InputError && source?.isOptional && source.file !== undefined;
    throw isOptional ? new OptionalFault(source.file, error) : error;
  }
}

function filesOf({ units }: Linkage): TypedProgram["files"] {
  const texts = units.flatMap(({ preprocessor }) => [...preprocessor.texts]);
  const files = new Map<string, Pick<OtherFile, "text" | "unit">>(texts.map(([name, text]) => [name, { text }]));
  for (const { file, preprocessor, syntax } of units) {
    const unit = { headers: preprocessor.headers, cbmcKeywords: syntax.cbmcKeywords };
    if (file !== undefined) files.set(file, { text: preprocessor.texts.get(file) as string, unit });
  }
  return files;
}

/** Elaborates the files of a program. */
export function elaborate(linkage: Linkage, setting: Setting): TypedProgram {
  const linker = new Linker(setting, linkage);
  const files = linkage.units.map((unit) => within(unit, () => declareUnit(linker, unit.syntax, unit)));
  const elaborated: Elaborated[] = [];
  for (const [draft, symbol] of linker.needed)
    elaborated.push(within(symbol.file.source, () => elaborateFunction(symbol, draft)));
  for (const each of elaborated) each.body.draft.mentions = mentionsOf(linker, each);
  const isErrorFatal = isErrorLabelFatal(linker, elaborated);
  for (const { body, statements } of elaborated) {
    body.isErrorFatal = isErrorFatal;
    body.draft.body = body.finish(statements);
  }
  const drafts = elaborated.map(({ body }) => body.draft);
  const unchecked = files.flatMap(({ source, annotations }) => (source?.isOptional ? [] : annotations.unchecked));
  return {
    rules: setting.rules,
    functions: drafts.filter(({ origin }) => origin === "file"),
    permanents: permanentsOf(
      linker,
      drafts.map(({ body }) => body),
    ),
    lemmas: files.flatMap(({ annotations }) => annotations.lemmas()),
    unchecked,
    declared: declaredIn(files),
    cbmcKeywords: linkage.units[0].syntax.cbmcKeywords,
    warnings: linker.warnings,
    files: filesOf(linkage),
  };
}
