import { all, FALSE, type FunctionSummary, type Head, not, type Term, TRUE, variablesOf } from "@dtinv/core";
import { writtenBy } from "../program/builder.js";
import { programToHorn } from "../program/clauses.js";
import { inline } from "./lower-call.js";
import { Lowering } from "./lowering.js";
import { type FunctionSymbol, visible } from "./syntax.js";
import type { DataModel } from "./types.js";

/**
 * What a call of a function does, found by running it symbolically between two artificial loop heads.
 * There is no summary if it has a loop, or if a choice decides whether it fails.
 */
export function summarise(
  callee: FunctionSymbol,
  model: DataModel,
  errorLabelFails: boolean,
): FunctionSummary | undefined {
  const { definition } = callee;
  if (!definition) return undefined;
  const lowering = new Lowering(model, errorLabelFails);
  const { builder } = lowering;
  const position = definition.entry;
  const scope = new Map<string, number>();
  const parameters = definition.parameters.filter(({ type }) => type.kind === "integer");
  const call = builder.capture(() =>
    inline(lowering, callee, position, () => {
      for (const symbol of [...parameters, ...visible(definition.scope).values()]) {
        if (symbol.kind === "variable" && symbol.type.kind === "integer") scope.set(symbol.name, lowering.slot(symbol));
      }
    }),
  );
  const result = call.result?.term;
  const site = { position, form: "statement" } as const;
  const after: Head = {
    site,
    scope: new Map([...scope, ...(result?.kind === "variable" ? [["\\result", result.index] as const] : [])]),
  };
  const { system, program } = programToHorn(builder.variables, [
    { kind: "loop", head: { site, scope }, body: [...call.statements, { kind: "loop", head: after, body: [] }] },
  ]);
  if (program.heads.slice(1).some(({ head }) => head !== after) || lowering.arrayWrites.length > 0) return undefined;
  const variables = system.predicates[0].parameters;
  const closed = (term: Term | undefined): Term | undefined =>
    term && [...variablesOf(term)].every((index) => index < scope.size) ? term : undefined;
  const leaving = system.clauses.filter(({ body }) => body[0] === 0);
  const requires = closed(all(leaving.filter(({ head }) => !head).map(({ constraint }) => not(constraint))));
  const exit = leaving.find(({ head }) => head);
  const finalValue = (index: number): Term | undefined =>
    closed(exit?.head?.args[program.heads[1].variables.indexOf(index)]);
  const written = writtenBy(call.statements);
  if (!requires) return undefined;
  return {
    variables,
    parameterCount: parameters.length,
    requires,
    returns: exit ? (closed(exit.constraint) ?? TRUE) : FALSE,
    result: result?.kind === "variable" ? finalValue(result.index) : undefined,
    writes: [...scope]
      .slice(parameters.length)
      .filter(([, index]) => written.has(index))
      .map(([name, index]) => ({ name, value: finalValue(index) })),
  };
}
