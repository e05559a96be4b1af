// From the syntax of a file to its typed program.
import type { Unit } from "../parse/syntax.js";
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
  return new Set([...reached].flatMap((each) => ("storage" in each ? [] : each.name)));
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

/** Elaborates a file. */
export function elaborate(unit: Unit, setting: Setting): TypedProgram {
  const linker = new Linker(setting);
  const { annotations } = linker;
  const file = declareUnit(linker, unit, "file", setting.headers);
  const elaborated: Elaborated[] = [];
  for (const [draft, symbol] of linker.needed) elaborated.push(elaborateFunction(symbol, draft));
  for (const each of elaborated) each.body.draft.mentions = mentionsOf(linker, each);
  const isErrorFatal = isErrorLabelFatal(linker, elaborated);
  for (const { body, statements } of elaborated) {
    body.isErrorFatal = isErrorFatal;
    body.draft.body = body.finish(statements);
  }
  const drafts = elaborated.map(({ body }) => body.draft);
  const lemmas = annotations.lemmas();
  return {
    rules: setting.rules,
    functions: drafts.filter(({ origin }) => origin === "file"),
    permanents: permanentsOf(
      linker,
      drafts.map(({ body }) => body),
    ),
    lemmas,
    unchecked: annotations.unchecked,
    declared: declaredIn(file),
    cbmcKeywords: unit.cbmcKeywords,
    warnings: linker.warnings,
  };
}
