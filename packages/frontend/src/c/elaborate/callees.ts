// Finds the function that a name stands for: the file's own, the library's, or a stand-in.
import type { Position } from "@dtinv/core";
import { libraryFunction } from "../library/functions.js";
import type { Expression } from "../typed/program.js";
import type { FunctionType } from "../typed/types.js";
import type { Context } from "./context.js";
import type { Draft, FunctionSymbol, Linker } from "./linker.js";
import { Refusal, refuse } from "./refusal.js";
import { roleOf } from "./roles.js";
import { declareUnit } from "./unit.js";
import { heedObstacles, signatureIn } from "./views.js";

/** Notes that the user's text names a function in the present item. */
export function functionUsedIn({ rank }: Context, symbol: FunctionSymbol): void {
  symbol.rank = Math.min(symbol.rank ?? rank, rank);
}

/** Whether a header that is included declares a function. The built-in ones leave that to the table. */
export function isImplicitlyDeclared({ file }: Context, name: string): boolean {
  const header = libraryFunction(name)?.header;
  return header !== undefined && file.headers.has(header);
}

/** The function that an expression names. */
export function functionNamed(context: Context, name: string, position: Position): FunctionSymbol {
  const symbol = context.file.functionNamed(name, position);
  functionUsedIn(context, symbol);
  if (symbol.refused && context.isEvaluated) throw new Refusal(symbol.refused, position);
  heedObstacles(context, symbol, position);
  context.named.push(symbol);
  return symbol;
}

/** A pointer to a function, whose body is then needed. */
export function pointerTo(
  context: Context,
  symbol: FunctionSymbol,
  draft: Draft,
  type: FunctionType,
  position: Position,
): Expression {
  if (context.isEvaluated) context.linker.needed.set(draft, symbol);
  return { kind: "function", callee: draft, type: context.machine.pointerTo(type), position };
}

export function functionAddress(context: Context, name: string, position: Position): Expression {
  const symbol = functionNamed(context, name, position);
  // It is null unless another file defines the function.
  if (symbol.isWeak && !symbol.isDefined) refuse("the address of a weak function", position);
  const draft = roleOf(symbol, context.rules.property) === "body" ? symbol.own : symbol.standIn;
  return pointerTo(context, symbol, draft, signatureIn(context, symbol, position), position);
}

/** The library's definition of a function, if that is written in C. */
export function libraryBody(linker: Linker, name: string): FunctionSymbol | undefined {
  if (!linker.library.has(name)) {
    const unit = linker.setting.parseLibrary(name);
    linker.library.set(name, unit && declareUnit(linker, unit).functions.get(name));
  }
  return linker.library.get(name);
}
