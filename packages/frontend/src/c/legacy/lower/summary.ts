import { type FunctionSummary, type Head, hasArrays } from "@dtinv/core";
import { writtenBy } from "../../../program/builder.js";
import { programToHorn } from "../../../program/clauses.js";
import { type FunctionSymbol, type Unit, visible } from "../syntax.js";
import { inline } from "./call.js";
import { Lowering, type Rules } from "./lowering.js";
import { Knowledge } from "./regions.js";
import { isInteger } from "./values.js";
import { unnamedWriteOf } from "./writes.js";

/** What a call of a function does, found by lowering it alone between two artificial loop heads. */
export function summarise(callee: FunctionSymbol, unit: Unit, rules: Rules): FunctionSummary | undefined {
  const { definition } = callee;
  if (!definition) return undefined;
  const knowledge = new Knowledge();
  const lowering = new Lowering(unit, rules, knowledge);
  if (definition.parameters.some(({ type }) => type.kind !== "integer")) return undefined;
  const { builder } = lowering;
  const position = definition.entry;
  const scope = new Map<string, number>();
  const parameters = definition.parameters;
  const call = builder.capture(() =>
    inline(lowering, callee, { position }, () => {
      for (const symbol of [...parameters, ...visible(definition.scope).values()]) {
        if (symbol.kind === "variable" && symbol.type.kind === "integer") scope.set(symbol.name, lowering.slot(symbol));
      }
    }),
  );
  if (lowering.procedures.length > 0 || knowledge.used.size > 0 || knowledge.needsBounds) return undefined;
  const result = call.result && isInteger(call.result) ? call.result.term : undefined;
  const site = { position, form: "statement" } as const;
  const after: Head = {
    site,
    scope: new Map([...scope, ...(result?.kind === "variable" ? [["\\result", result.index] as const] : [])]),
  };
  const { system, program } = programToHorn(builder.variables, [
    { kind: "loop", head: { site, scope }, body: [...call.statements, { kind: "loop", head: after, body: [] }] },
  ]);
  const written = writtenBy(call.statements);
  const exit = program.heads.findIndex(({ head }) => head === after);
  const isGlobal = (name: string): boolean => !parameters.some((parameter) => parameter.name === name);
  const names = new Map([...scope].filter(([, index]) => !written.has(index)).map(([name, index]) => [index, name]));
  if (hasArrays(system)) return undefined;
  return {
    system,
    exit: exit < 0 ? undefined : exit,
    result: result?.kind === "variable" ? program.heads[exit]?.variables.indexOf(result.index) : undefined,
    writes: [...scope].filter(([name, index]) => isGlobal(name) && written.has(index)).map(([name]) => name),
    unnamedWrite: unnamedWriteOf(lowering, { site, scope }, call.statements),
    unchanged: program.heads.map(({ variables }) => variables.map((index) => names.get(index))),
  };
}
