import { asBool, InputError, type Position, type Term } from "@dtinv/core";
import { convert, type Operand } from "../arithmetic.js";
import { BOOL, type CType } from "../types.js";
import { type Lowering, refuse } from "./lowering.js";
import { foreignPointer, letEscape } from "./outside.js";
import { isSet, retyped } from "./pointers.js";
import { NULL, STRAY } from "./regions.js";
import { isInteger, isPointer, isStruct, type Pointer, pointerInto, type Value } from "./values.js";

/** Completes "the run ...". */
export const FLOATING_POINT = "depends on a floating-point value, which is approximated";

/** A value as a test. */
export function truthOf(lowering: Lowering, value: Value, position: Position): Term {
  if (isInteger(value)) return asBool(value.term);
  if (isPointer(value)) return isSet(value);
  if (isStruct(value)) throw new InputError("a struct cannot be a condition", position);
  return asBool(lowering.effects(position).approximate(BOOL, FLOATING_POINT).term);
}

function pointerFrom(lowering: Lowering, { term }: Operand, position: Position): Pointer {
  return term.kind === "constant"
    ? pointerInto(term.value === 0n ? NULL : STRAY)
    : foreignPointer(lowering, "depends on a number that is made a pointer", position);
}

/** Refuses a type of which no value can be used. */
export function requireUsable(type: CType, position: Position): void {
  if (type.kind === "union") refuse("a union", position);
  if (type.kind === "unsupported") refuse(type.construct, position);
}

/** C's conversion of any value to any type. */
export function converted(lowering: Lowering, value: Value, type: CType, position: Position): Value {
  requireUsable(type, position);
  if (isStruct(value) || type.kind === "struct") {
    if (value.type !== type) throw new InputError(`${value.type.name} cannot be converted to ${type.name}`, position);
    return value;
  }
  if (type.kind === "floating") return { type };
  if (type.kind === "integer") {
    if (isInteger(value)) return convert(value, type);
    if (type === BOOL) return { term: truthOf(lowering, value, position), type };
    if (isPointer(value)) letEscape(lowering, value, position);
    return lowering
      .effects(position)
      .approximate(type, isPointer(value) ? "depends on a pointer that is made a number" : FLOATING_POINT);
  }
  const pointer = isInteger(value) ? pointerFrom(lowering, value, position) : value;
  if (type.kind !== "pointer" || !isPointer(pointer))
    throw new InputError(`${value.type.name} cannot be converted to ${type.name}`, position);
  return retyped(lowering, pointer, type, position);
}

/** A value that must be an integer. */
export function integerOf(value: Value, position: Position): Operand {
  if (isInteger(value)) return value;
  throw new InputError(`an integer is needed here, not ${value.type.name}`, position);
}
