// Each file uses a shared function or variable with the type that it has declared itself, as compiled code does.
import type { Position } from "@dtinv/core";
import { libraryFunction } from "../library/functions.js";
import { agreeAcrossFiles } from "../typed/twins.js";
import { type CType, type FunctionType, innermost, spellType, type Variable } from "../typed/types.js";
import type { Context } from "./context.js";
import { type File, type FunctionSymbol, warningAt } from "./linker.js";
import { Refusal } from "./refusal.js";
import { isLibrary, roleOf, signatureOf } from "./roles.js";

function disagreement(name: string, own: CType, real: CType, other: File, position: Position): Refusal {
  const [here, there] = [spellType(own), spellType(real)];
  const difference = here === there ? `${here} differs` : `it is ${here} here, and ${there}`;
  return new Refusal(`the files disagree on "${name}": ${difference} in ${other.name}`, position);
}

/** The type with which a file calls a function. */
export function signatureIn({ file, rules }: Context, symbol: FunctionSymbol, position: Position): FunctionType {
  const real = signatureOf(symbol);
  if (symbol.file === file || symbol.file.origin === "library") return real;
  const declared = file.functionTypes.get(symbol.name);
  const own = signatureOf({ ...symbol, file, type: declared });
  const hasOneHeading = roleOf(symbol, rules.property) === "body" || symbol.contract.length > 0;
  if (!hasOneHeading) return own;
  if (!declared && (real.returns.kind === "void" || libraryFunction(symbol.name))) return real;
  if (!agreeAcrossFiles(own, real)) throw disagreement(symbol.name, own, real, symbol.file, position);
  return own.parameters ? own : { ...real, returns: own.returns };
}

/** The type with which a file uses a variable. */
export function typeIn({ file, linker }: Context, variable: Variable, position: Position): CType {
  const real = linker.declaredTypes.get(variable) ?? variable.type;
  const own = file.variableTypes.get(variable);
  if (!own) return real;
  if (!agreeAcrossFiles(own, real) || !innermost(own).isVolatile !== !innermost(real).isVolatile)
    throw disagreement(variable.name, own, real, linker.homes.get(variable) ?? file, position);
  return own.kind === "array" && real.kind === "array" ? { ...own, length: own.length ?? real.length } : own;
}

function heed(context: Context, named: Variable | FunctionSymbol, position: Position): void {
  const { linkage, functions } = context.linker;
  const isVariable = "storage" in named;
  const isShared = isVariable ? named.isShared : functions.get(named.name) === named && !isLibrary(named.name);
  const obstacle = isShared ? linkage.obstacles.get(named.name) : undefined;
  if (!obstacle) return;
  const { kind, message } = obstacle;
  if (kind === "ambiguous") throw new Refusal(message, position);
  context.emit({ kind: "note", warning: warningAt(message, position) });
  const staysOpen = kind === "unread" && (isVariable || named.contract.length === 0);
  const open = { kind: "limit", position, text: `no run needs "${named.name}"` } as const;
  context.emit({ kind: "doubt", reason: `lacks a definition: ${message}`, ...(staysOpen && { open }) });
}

/** Keeps a verdict from resting on the lack of a definition that the project may have: of a name, or of one in its table. */
export function heedObstacles(context: Context, named: Variable | FunctionSymbol, position: Position): void {
  const { linker, file, body, isConstant, isEvaluated } = context;
  if (linker.linkage.obstacles.size === 0 || file.origin === "library" || !body || isConstant || !isEvaluated) return;
  const reached = new Set([named]);
  for (const each of reached) {
    heed(context, each, position);
    if ("storage" in each) for (const inner of linker.namedByData.get(each) ?? []) reached.add(inner);
  }
}
