// The bodies of functions: those that are defined, and those that stand in for a definition.
import type { Position } from "@dtinv/core";
import { conventionalRole } from "../conventions.js";
import { CHAR, INT } from "../typed/machine.js";
import type { Expression, Place, Statement } from "../typed/program.js";
import { type CType, isScalar, type Variable } from "../typed/types.js";
import { Body } from "./body.js";
import { constant, placeOf } from "./build.js";
import { Context } from "./context.js";
import { expandCall } from "./conventional.js";
import { declareParameter, takesNothing } from "./declarators.js";
import { arrive, cleanUp } from "./jumps.js";
import type { Definition, Draft, FunctionSymbol } from "./linker.js";
import { Refusal, refusalOf, refuse } from "./refusal.js";
import { isLibrary, roleOf, signatureOf } from "./roles.js";
import { elaborateStatements, returnNothing } from "./statement.js";
import { isComplete, requireComplete, unqualified } from "./types.js";
import { parameterListOf } from "./unit.js";
import { converted, decayed, storeValue } from "./values.js";

/** A function whose statements still hold the places of what was postponed. */
export interface Elaborated {
  readonly body: Body;
  readonly statements: readonly Statement[];
  /** The variables and the functions that it names. */
  readonly named: Context["named"];
}

function variableOf(
  { name: owner }: Draft,
  name: string,
  type: CType,
  storage: "parameter" | "result",
  position: Position,
): Variable {
  return { name, fullName: `${owner}::${name}`, type, position, storage };
}

/** Gives a function its parameters, with the one for further arguments, and its result. */
function setHeading({ machine }: Context, draft: Draft, parameters: readonly Variable[]): void {
  const { type, position } = draft;
  const further = type.isVariadic
    ? [variableOf(draft, "arguments$", machine.pointerTo(CHAR), "parameter", position)]
    : [];
  draft.parameters = [...parameters, ...further];
  const hasResult = type.returns.kind !== "void" && isComplete(type.returns);
  if (hasResult) draft.result = variableOf(draft, "\\result", unqualified(type.returns), "result", position);
}

/** Names each variable of a function after it, and after its line too where the function has two of that name. */
function giveFullNames({ file, linker }: Context, { draft, variables }: Body): void {
  const counts = new Map<string, number>();
  for (const { name } of variables) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const variable of variables) {
    const { name, position } = variable;
    variable.fullName = `${draft.name}::${name}${counts.get(name) === 1 ? "" : `@${position.line}`}`;
    if (file.origin === "file") linker.byFullName.set(variable.fullName, variable);
  }
}

function runOffEnd(context: Context, body: Body): void {
  const { name, result } = body.draft;
  cleanUp(context, body, body.point);
  if (name === "main" && result && isScalar(result.type))
    context.assign(placeOf(result, context.position), constant(result.type, 0n, context.position));
  else returnNothing(context, body);
}

/** Refuses a function if nothing covers its heading. */
function requireHeading(context: Context, { refused }: FunctionSymbol, draft: Draft): void {
  const { parameters, type, position } = draft;
  context.guarded(position, () => {
    if (refused) throw new Refusal(refused, position);
    for (const parameter of parameters) requireComplete(parameter.type, parameter.position);
    if (type.returns.kind !== "void") requireComplete(type.returns, position);
  });
}

function declareParameters(context: Context, body: Body, { contract }: FunctionSymbol, { syntax }: Definition): void {
  const { draft } = body;
  const list = parameterListOf(syntax);
  const written = takesNothing(context, list) ? [] : list.parameters;
  const { statements, result: parameters } = context.capture(() =>
    written.map((each) => declareParameter(context, each, "parameter")),
  );
  body.variables.push(...parameters);
  setHeading(context, draft, parameters);
  if (context.file.origin === "file") {
    const { annotations } = context.file;
    draft.contract = annotations.contractOf(draft, contract);
    draft.scopes = annotations.scopesOf(draft, context.names);
  }
  // A contract is read before the body has set any length.
  if (draft.contract && statements.some(({ kind }) => kind === "assign"))
    context.guarded(draft.position, () => refuse("a contract on an array whose length is computed", draft.position));
  context.emitAll(statements);
}

function elaborateDefinition(symbol: FunctionSymbol, definition: Definition): Elaborated {
  const { syntax, names, rank } = definition;
  const { position, start, end } = syntax;
  const draft = Object.assign(symbol.own, { type: signatureOf(symbol), position, start });
  if (conventionalRole(symbol.name) === "assert") draft.isAssertion = true;
  const context = new Context(symbol.file, names.nested(), position, rank);
  const body = new Body(draft, syntax, symbol.name);
  context.body = body;
  const { statements } = context.capture(() => {
    declareParameters(context, body, symbol, definition);
    requireHeading(context, symbol, draft);
    elaborateStatements(context, body, syntax.body);
    context.position = end;
    if (!context.hasJumped) runOffEnd(context, body);
  });
  const last = statements.at(-1);
  if (last?.kind === "goto" && last.label === body.end.label) {
    statements.pop();
    body.end.uses--;
  }
  context.position = end;
  statements.push(...context.capture(() => arrive(context, body.end)).statements);
  giveFullNames(context, body);
  return { body, statements, named: context.named };
}

function elaborateStandIn(symbol: FunctionSymbol): Elaborated {
  const { name, file, parameterNames, standIn: draft } = symbol;
  const role = roleOf(symbol, file.linker.setting.rules.property);
  const position = symbol.position ?? draft.position;
  const signature = signatureOf(symbol);
  const types = signature.parameters ?? (role === "assert" || role === "assume" ? [INT] : []);
  const type = { ...signature, parameters: types };
  Object.assign(draft, { type, position, start: position, origin: isLibrary(name) ? "library" : "outside" });
  if (role === "assert" || role === "fail") draft.isAssertion = true;
  const context = new Context(file, file.names.nested(), position, Number.POSITIVE_INFINITY);
  const body = new Body(draft);
  context.body = body;
  const parameters = types.map((each, index) =>
    variableOf(draft, parameterNames[index] || `argument$${index + 1}`, each, "parameter", position),
  );
  setHeading(context, draft, parameters);
  if (role === "choice" || role === "exit") draft.contract = file.annotations.contractOf(draft, symbol.contract);
  const { result } = draft;
  const { statements } = context.capture(() =>
    context.guarded(position, () => {
      const args = draft.parameters.map((each) => decayed(context, placeOf(each, position)) as Expression | Place);
      const call = {
        name,
        args,
        returns: type.returns,
        isUsed: result !== undefined,
        text: `${name}()`,
        position,
        end: position,
      };
      const value = expandCall(context, symbol, call);
      if (result && value.kind !== "nothing")
        storeValue(context, placeOf(result, position), converted(context, value, result.type));
      else if (refusalOf(type.returns)) requireComplete(type.returns, position);
    }),
  );
  return { body, statements, named: context.named };
}

/** Elaborates a function's definition, or its stand-in. */
export function elaborateFunction(symbol: FunctionSymbol, draft: Draft): Elaborated {
  const { definition } = symbol;
  return definition && draft === symbol.own ? elaborateDefinition(symbol, definition) : elaborateStandIn(symbol);
}
