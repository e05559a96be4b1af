// Functions that another file defines.
import { namesClaim } from "../conventions.js";
import type { Expression, Place, Range, Statement } from "../typed/program.js";
import { holdsPointers, isReadOnly, isScalar, type ScalarType } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { addressOf, load, placeOf } from "./build.js";
import type { Call } from "./call.js";
import type { Context } from "./context.js";
import { type FunctionSymbol, warningAt } from "./linker.js";
import { discard, inTemporary, nothing, unknownValue, type Value } from "./values.js";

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

/** The pointers through which some arguments let code reach the program's objects. All other arguments are evaluated. */
export function pointersIn(context: Context, args: readonly (Expression | Place)[]): Expression[] {
  return args.flatMap((arg) => {
    if (isPlace(arg) && holdsPointers(arg.type)) return addressOf(context.machine, inTemporary(context, arg));
    if (!isPlace(arg) && arg.type.kind === "pointer" && !isInert(arg)) return arg;
    discard(context, arg);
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
