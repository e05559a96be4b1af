// Functions that another file defines.
import { namesClaim } from "../conventions.js";
import type { Expression, Place, Range, Statement } from "../typed/program.js";
import { holdsPointers, isPermanent, isReadOnly, isScalar, type ScalarType } from "../typed/types.js";
import { isPlace, operandsOf } from "../typed/walk.js";
import { addressOf, convert, load, placeOf } from "./build.js";
import type { Call } from "./call.js";
import type { Context } from "./context.js";
import { type FunctionSymbol, warningAt } from "./linker.js";
import { discard, inShortLived, nothing, unknownValue, type Value } from "./values.js";

type Source = (Statement & { readonly kind: "choose" })["source"];

/** A value that can really be any of its type, or of a range. */
export function choose(
  context: Context,
  { name, position, end }: Pick<Call, "name" | "position" | "end">,
  type: ScalarType,
  range?: Range,
  source: Source = "call",
): Expression {
  const result = context.temporary(type, position);
  context.emit({ kind: "choose", result, ...(range && { range }), source, name, call: position, end });
  return load(placeOf(result, position));
}

/** A result of which nothing is known, but for its range. */
export function approximateResult(context: Context, { name, returns, isUsed, position }: Call, range?: Range): Value {
  if (!isUsed || returns.kind === "void") return nothing(position);
  return unknownValue(context, returns, `depends on the result of "${name}", which is approximated`, position, range);
}

/** A result that is an input. An integer is chosen even if it is not used, since a harness must return one. */
export function chosenResult(context: Context, call: Call, range?: Range): Value {
  const { returns, isUsed } = call;
  const isChosen = returns.kind === "integer" || (isUsed && isScalar(returns));
  return isChosen ? choose(context, call, returns, range) : approximateResult(context, call);
}

/** Whether a pointer is null or leads to a string literal, so that nothing can be written through it. */
export function isInert(pointer: Expression): boolean {
  if (pointer.kind === "convert" && pointer.operand.type.kind === "pointer") return isInert(pointer.operand);
  const variable = pointer.kind === "address" && pointer.place.kind === "variable" ? pointer.place.variable : undefined;
  return variable?.storage === "literal"
    ? isReadOnly(variable.type) && !holdsPointers(variable.type)
    : pointer.kind === "constant";
}

/** Whether a number may be made of a pointer, or of its bytes. */
function mayShowAddress(context: Context, node: Expression | Place): boolean {
  if (node.kind === "convert" && node.operand.type.kind === "pointer") return true;
  if (node.kind !== "load") return operandsOf(node).some((operand) => mayShowAddress(context, operand));
  if (node.place.kind !== "variable") return true;
  const { variable } = node.place;
  return isPermanent(variable) || context.body?.survey.addressed.has(variable.name) === true;
}

/** Evaluates a scalar that is given away as a number. An object whose address it is made of escapes by that. */
export function giveAway(context: Context, value: Expression): void {
  const number = value.type.kind === "pointer" ? convert(value, context.machine.size) : value;
  if (mayShowAddress(context, number)) context.store(number);
  else discard(context, number);
}

/** The pointers through which some arguments let code reach the program's objects. All other arguments are evaluated. */
export function pointersIn(context: Context, args: readonly (Expression | Place)[]): Expression[] {
  return args.flatMap((arg) => {
    // Whatever its members are, its bytes may be those of a pointer.
    if (isPlace(arg)) return addressOf(context.machine, inShortLived(context, arg));
    if (arg.type.kind !== "pointer") giveAway(context, arg);
    else if (!isInert(arg)) return arg;
    return [];
  });
}

/** Hands on the arguments after the first so many, for which a function without a prototype has no parameters. */
export function passUnnamed(context: Context, { name, args }: Call, count: number): void {
  const pointers = pointersIn(context, args.slice(count));
  if (pointers.length > 0) context.emit({ kind: "outside", name, pointers, writes: "arguments", mayKeep: true });
}

/** A function of another file. It may return anything, and may write all that it can reach. */
export function callUnknown(context: Context, symbol: FunctionSymbol, call: Call, hasContract: boolean): Value {
  const { name, args, isUsed, text, position } = call;
  const pointers = pointersIn(context, args);
  if (!hasContract && (namesClaim(name, isUsed) || (!isUsed && call.startsWithTest))) {
    const reason = `calls "${name}", which looks like an assertion or an assumption but has no body`;
    context.emit({ kind: "doubt", reason, open: { position, text } });
  }
  const message = `"${name}" has no body, so it may return any value and write any global that it can name`;
  symbol.warning ??= warningAt(message, position);
  const assumption = "The proof assumes that functions without a body call none of this file's.";
  context.emit({ kind: "note", warning: symbol.warning, assumption });
  if (!symbol.isPure) context.emit({ kind: "outside", name, pointers, writes: "everything", mayKeep: true });
  else if (pointers.length > 0) context.emit({ kind: "outside", name, pointers, writes: "nothing", mayKeep: true });
  // Two calls of a pure function may have to agree.
  return symbol.isPure ? approximateResult(context, call) : chosenResult(context, call);
}
