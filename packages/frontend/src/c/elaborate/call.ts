// Calls: their arguments, and what runs.
import { InputError, type Position } from "@dtinv/core";
import { libraryFunction } from "../library/functions.js";
import type * as Syntax from "../parse/syntax.js";
import type { Argument, Expression, Place } from "../typed/program.js";
import { type CType, type FunctionType, sizeOf } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { floatingNamed } from "./basic-types.js";
import { convert, placeOf } from "./build.js";
import { builtinNamed } from "./builtins.js";
import { functionNamed, pointerTo } from "./callees.js";
import type { Context } from "./context.js";
import { expandCall } from "./conventional.js";
import { elaborateValue } from "./expression.js";
import { intrinsicNamed } from "./intrinsics.js";
import type { FunctionSymbol } from "./linker.js";
import { type Operand, unordered } from "./operands.js";
import { passUnnamed } from "./outside.js";
import { Refusal, refuse, requireSupported } from "./refusal.js";
import { isLibrary, roleOf } from "./roles.js";
import { areAlike, promoted } from "./types.js";
import { converted, decayed, discard, inTemporary, nothing, present, storeValue, type Value } from "./values.js";
import { packArguments } from "./variadic.js";
import { signatureIn } from "./views.js";

/** A call whose arguments have been evaluated. */
export interface Call {
  readonly name: string;
  readonly args: readonly (Expression | Place)[];
  readonly returns: CType;
  readonly isUsed: boolean;
  /** Whether its first argument is written as a comparison or a logical operation. */
  readonly startsWithTest?: boolean;
  /** The call as the source has it, its start, and its closing parenthesis. */
  readonly text: string;
  readonly position: Position;
  readonly end: Position;
}

/** Evaluates some arguments, from last to first as gcc does. `before` are operands that it evaluates sooner. */
export function evaluateArguments(
  context: Context,
  args: readonly Syntax.Expression[],
  before: readonly Operand[] = [],
): (Expression | Place)[] {
  const operands = args.map((arg) => context.capture(() => present(context, elaborateValue(context, arg))));
  const values = unordered(context, [...before, ...operands.reverse()]) as (Expression | Place)[];
  return [...values.slice(0, before.length), ...values.slice(before.length).reverse()];
}

/** The promotions of an argument that has no parameter. */
function byDefault({ machine }: Context, value: Expression | Place): Expression | Place {
  if (isPlace(value)) return value;
  const { type } = value;
  if (type.kind === "integer") return convert(value, promoted(type));
  return type.kind === "floating" && type.name === "float"
    ? convert(value, floatingNamed(machine, "double") ?? type)
    : value;
}

function passed(
  context: Context,
  args: readonly (Expression | Place)[],
  { parameters = [] }: FunctionType,
): (Expression | Place)[] {
  return args.map((arg, index) =>
    index < parameters.length ? converted(context, arg, parameters[index]) : byDefault(context, arg),
  );
}

/** Without a prototype in sight, a call with the wrong number of arguments is valid until it runs. */
function requireCount(
  { name, args, position }: Call,
  { parameters, isVariadic }: FunctionType,
  hasPrototype: boolean,
): void {
  if (!parameters) return;
  const message = `"${name}" takes ${parameters.length} argument(s), not ${args.length}`;
  if (args.length < parameters.length) throw new (hasPrototype ? InputError : Refusal)(message, position);
  if (args.length > parameters.length && hasPrototype && !isVariadic) throw new InputError(message, position);
}

/** A result as the type that the caller expects. The library and the file each have their own definition of a struct. */
function asExpected(context: Context, result: Place, type: CType): Value {
  if (type.kind !== "record" || areAlike(result.type, type)) return converted(context, result, type);
  requireSupported(type, result.position);
  if (sizeOf(type) !== sizeOf(result.type)) return converted(context, result, type);
  const copy = placeOf(context.temporary(type, result.position), result.position);
  storeValue(context, copy, result);
  return copy;
}

/** Emits the `call` of a function of some type, and returns its value. */
export function emitCall(context: Context, callee: Expression, type: FunctionType, call: Call): Value {
  const { text, position, end } = call;
  requireCount(call, type, false);
  const values = passed(context, call.args, type);
  const count = type.parameters?.length ?? values.length;
  const args = values.slice(0, count).map((value): Argument => (isPlace(value) ? inTemporary(context, value) : value));
  const pack = type.isVariadic ? packArguments(context, values.slice(count), position) : undefined;
  if (pack) args.push(pack.pointer);
  else for (const value of values.slice(count)) discard(context, value);
  const isWanted = call.isUsed && type.returns.kind !== "void";
  const result = isWanted ? context.temporary(type.returns, position) : undefined;
  context.emit({ kind: "call", callee, args, ...(result && { result }), text, call: position, end });
  if (pack?.variable) context.emit({ kind: "release", variables: [pack.variable] });
  return result ? asExpected(context, placeOf(result, position), call.returns) : nothing(position);
}

/** Emits a call of a function's definition. */
export function callBody(context: Context, symbol: FunctionSymbol, call: Call): Value {
  const type = signatureIn(context, symbol, call.position);
  return emitCall(context, pointerTo(context, symbol, symbol.own, type, call.position), type, call);
}

/** A contract needs a function to stand on. Without one, a call is expanded where it stands. */
function callByContract(context: Context, symbol: FunctionSymbol, signature: FunctionType, call: Call): Value {
  const type = { ...signature, parameters: signature.parameters ?? [] };
  if (!type.isVariadic) passUnnamed(context, call, type.parameters.length);
  return emitCall(context, pointerTo(context, symbol, symbol.standIn, type, call.position), type, call);
}

function hasContract({ rules }: Context, { contract }: FunctionSymbol): boolean {
  return !rules.property && contract.length > 0;
}

function isTest(syntax: Syntax.Expression | undefined): boolean {
  if (syntax?.kind === "unary") return syntax.operator === "!";
  return syntax?.kind === "logical" || (syntax?.kind === "binary" && /^([<>]=?|[=!]=)$/.test(syntax.operator));
}

function directCall(context: Context, name: string, syntax: Syntax.Of<"call">, isUsed: boolean): Value {
  const { text, position, end } = syntax;
  const symbol = functionNamed(context, name, position);
  const role = roleOf(symbol, context.rules.property);
  const type = signatureIn(context, symbol, position);
  const { returns } = type;
  if (isUsed) requireSupported(returns, position);
  const args = evaluateArguments(context, syntax.args);
  const call = { name, args, returns, isUsed, startsWithTest: isTest(syntax.args[0]), text, position, end };
  // Tasks declare these in many ways, and pass them more than they declare.
  if (role === "assert" || role === "assume" || role === "fail") return expandCall(context, symbol, call);
  requireCount(call, type, symbol.hasPrototype && context.names.lookup(name) !== undefined);
  if (role === "body") return callBody(context, symbol, call);
  if (hasContract(context, symbol)) return callByContract(context, symbol, type, call);
  return expandCall(context, symbol, { ...call, args: passed(context, args, type) });
}

function indirectCall(context: Context, syntax: Syntax.Of<"call">, isUsed: boolean): Value {
  const { text, position, end } = syntax;
  const pointer = context.capture(() => elaborateValue(context, syntax.callee));
  const type = pointer.result.type.kind === "pointer" ? pointer.result.type.target : undefined;
  if (type?.kind !== "function") throw new InputError("what is called here is no function", position);
  const [callee, ...args] = evaluateArguments(context, syntax.args, [pointer]);
  const call = { name: text.replace(/\([^()]*\)$/, ""), args, returns: type.returns, isUsed, text, position, end };
  requireCount(call, type, true);
  return emitCall(context, callee as Expression, type, call);
}

/** The name of the function that an expression stands for, such as `f` or `(*f)`; nothing for a pointer. */
function nameOfCallee(context: Context, callee: Syntax.Expression): string | undefined {
  if (callee.kind === "dereference" || callee.kind === "address") return nameOfCallee(context, callee.operand);
  if (callee.kind !== "name") return undefined;
  return (context.names.lookup(callee.name)?.kind ?? "function") === "function" ? callee.name : undefined;
}

export function elaborateCall(context: Context, syntax: Syntax.Of<"call">, isUsed: boolean): Value {
  const name = nameOfCallee(context, syntax.callee);
  if (name === undefined) return decayed(context, indirectCall(context, syntax, isUsed));
  const { file } = context;
  const special = file.defined.has(name) ? undefined : (intrinsicNamed(context, name) ?? builtinNamed(name));
  if (special) return special(context, syntax, isUsed);
  const isDeclared = context.names.lookup(name) !== undefined || libraryFunction(name) !== undefined;
  if (!isDeclared && !isLibrary(name) && file.withholds(name)) refuse(`the standard macro "${name}"`, syntax.position);
  return directCall(context, name, syntax, isUsed);
}
