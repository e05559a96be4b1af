// What an expression of the source stands for, once its side effects have been emitted.
import { InputError, type Position } from "@dtinv/core";
import { VOID } from "../typed/machine.js";
import type { Expression, Place, Range } from "../typed/program.js";
import { type CType, isScalar, type ScalarType, spellType, type VoidType } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { partOfComplex } from "./basic-types.js";
import { addressOf, convert, load, memberOf, placeOf, type VariablePlace } from "./build.js";
import { complexTruth, convertComplex } from "./complex.js";
import type { Context } from "./context.js";
import { mayFail } from "./footprint.js";
import { requireSupported } from "./refusal.js";
import { sizeExpression } from "./sizes.js";
import { areAlike, promoted } from "./types.js";

/** The value of an expression of type `void`, and of one whose value is not used. */
export interface Nothing {
  readonly kind: "nothing";
  readonly type: VoidType;
  readonly position: Position;
}

/** A place stands for an lvalue, for a function, and for any value that is a struct or a union. */
export type Value = Expression | Place | Nothing;

export function nothing(position: Position): Nothing {
  return { kind: "nothing", type: VOID, position };
}

export function isObject(value: Value): value is Place {
  return value.kind !== "nothing" && isPlace(value);
}

export function isExpression(value: Value): value is Expression {
  return value.kind !== "nothing" && !isPlace(value);
}

/** The value of an operand: an array or a function decays, and a scalar is loaded. Only a record stays a place. */
export function decayed({ machine }: Context, value: Value): Value {
  if (!isObject(value)) return value;
  const { type, position } = value;
  requireSupported(type, position);
  if (type.kind === "array") return addressOf(machine, value, type.element);
  if (type.kind === "function") return addressOf(machine, value);
  if (type.kind === "void") return nothing(position);
  return isScalar(type) ? load(value) : value;
}

/** The value of an operand that must have one. */
export function present(context: Context, value: Value): Expression | Place {
  const result = decayed(context, value);
  if (result.kind === "nothing") throw new InputError("this expression has no value", value.position);
  return result;
}

/** The scalar that is true if a value is. */
export function asCondition(context: Context, value: Value): Expression {
  const result = present(context, value);
  if (!isPlace(result)) return result;
  if (partOfComplex(result.type)) return complexTruth(result);
  throw new InputError("a struct cannot be a condition", value.position);
}

/** A value of an integer type, after its promotion. */
export function asInteger(context: Context, value: Value): Expression {
  const result = present(context, value);
  if (isPlace(result) || result.type.kind !== "integer")
    throw new InputError(`an integer is needed here, not ${spellType(result.type)}`, value.position);
  return convert(result, promoted(result.type));
}

export function asPointer(context: Context, value: Value): Expression {
  const result = present(context, value);
  if (isPlace(result) || result.type.kind !== "pointer")
    throw new InputError(`a pointer or an array is needed here, not ${spellType(result.type)}`, value.position);
  return result;
}

/** gcc makes a union of a value that has the type of one of its members. */
function intoUnion(context: Context, value: Expression | Place, type: CType): Place | undefined {
  const members = type.kind === "record" && type.definition.keyword === "union" ? type.definition.layout?.members : [];
  const member =
    members?.find((each) => areAlike(each.type, value.type)) ??
    members?.find((each) => each.type.kind === "pointer" && value.type.kind === "pointer");
  if (!member) return undefined;
  const union = placeOf(context.temporary(type, value.position), value.position);
  const reason = `reads a part of "${spellType(type)}" that a cast did not set`;
  context.emit({ kind: "scramble", to: union, size: sizeExpression(context, type, value.position), reason });
  storeValue(context, memberOf(union, member), converted(context, value, member.type));
  return union;
}

/** Converts a value as an assignment or a cast does. */
export function converted(context: Context, value: Value, type: CType, position = value.position): Expression | Place {
  const from = present(context, value);
  requireSupported(type, position);
  const kinds = [from.type.kind, type.kind];
  if (!isPlace(from) && isScalar(type) && !(kinds.includes("pointer") && kinds.includes("floating")))
    return convert(from, type, position);
  if (areAlike(from.type, type)) return from;
  const result = convertComplex(context, from, type) ?? intoUnion(context, from, type);
  if (result) return result;
  throw new InputError(`${spellType(from.type)} cannot be converted to ${spellType(type)}`, position);
}

export function convertedScalar(context: Context, value: Value, type: ScalarType): Expression {
  return converted(context, value, type) as Expression;
}

/** Stores a value that has the place's type. */
export function storeValue(context: Context, place: Place, value: Expression | Place, isInitial?: true): void {
  const flags = isInitial && { isInitial };
  if (isPlace(value)) {
    const size = sizeExpression(context, place.type, place.position);
    context.emit({ kind: "copy", to: place, from: value, size, overlap: "exact", ...flags });
  } else context.emit({ kind: "assign", place, value, ...flags });
}

/** A temporary that holds a struct or a union. */
export function inTemporary(context: Context, record: Place): VariablePlace {
  if (record.kind === "variable" && record.variable.storage === "temporary") return record;
  const copy = placeOf(context.temporary(record.type, record.position), record.position);
  storeValue(context, copy, record);
  return copy;
}

/** A copy of a struct or a union that has an address, and that exists until the end of the full expression. */
export function inShortLived(context: Context, record: Place): Place {
  const { type, position } = record;
  if (!context.body || !context.isEvaluated || context.isConstant) return record;
  const variable = context.unnamed("local", type, position);
  context.emit({ kind: "declare", variable, isInitialised: true });
  context.shortLived.push(variable);
  storeValue(context, placeOf(variable, position), record, true);
  return placeOf(variable, position);
}

/** Evaluates a value that nothing uses, if that may meet a run-time error. */
export function discard(context: Context, value: Value): void {
  const result = decayed(context, value);
  if (result.kind === "nothing" || !mayFail(result)) return;
  if (isPlace(result)) inTemporary(context, result);
  else context.store(result);
}

/** A value of some type that is not known. `reason` completes "the run ...". */
export function unknownValue(context: Context, type: CType, reason: string, position: Position, range?: Range): Value {
  const result = context.temporary(type, position);
  const place = placeOf(result, position);
  if (isScalar(type)) context.emit({ kind: "approximate", result, reason, ...(range && { range }) });
  else context.emit({ kind: "scramble", to: place, size: sizeExpression(context, type, position), reason });
  return decayed(context, place);
}

/** Gives a place contents that are not known. */
export function approximate(context: Context, place: Place, reason: string, isInitial?: true): void {
  const { type, position } = place;
  if (isScalar(type))
    storeValue(context, place, unknownValue(context, type, reason, position) as Expression, isInitial);
  else {
    const size = sizeExpression(context, type, position);
    context.emit({ kind: "scramble", to: place, size, reason, ...(isInitial && { isInitial }) });
  }
}
