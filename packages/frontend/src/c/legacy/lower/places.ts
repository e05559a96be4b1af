import { and, asInt, InputError, int, le, lt, mul, type Term } from "@dtinv/core";
import { sizeOfType } from "../sizes.js";
import type { Expression } from "../syntax.js";
import { typeOf } from "../typing.js";
import { follow } from "./access.js";
import { integerOf } from "./convert.js";
import { lowerValue } from "./expression.js";
import { initialise } from "./initialise.js";
import { type Lowering, refuse } from "./lowering.js";
import { byTarget } from "./memory.js";
import { lowerOperands } from "./operands.js";
import { advanced, memberOf, requireOwnType } from "./pointers.js";
import type { Region } from "./regions.js";
import { isPointer, isStruct, type Place, type Pointer, pointerInto, type Value } from "./values.js";

type Of<Kind> = Expression & { kind: Kind };

function pointerOf(value: Value, { position }: Expression): Pointer {
  if (isPointer(value)) return value;
  throw new InputError(`a pointer or an array is needed here, not ${value.type.name}`, position);
}

/** `array[index]`, as a pointer that is not checked yet. An index into a row must stay in that row, or just past it if only its address is taken. */
function subscript(lowering: Lowering, expression: Of<"index">, isAddress: boolean): Pointer {
  const { array, index, position } = expression;
  const operands = lowerOperands(lowering, [array, index]);
  const [base, count] = isPointer(operands[1]) ? operands.toReversed() : operands;
  const pointer = pointerOf(base, array);
  const distance = asInt(integerOf(count, index.position).term);
  const declared = typeOf(array);
  const isRow = pointer.targets.some(({ pointee }) => pointee.kind === "region" && pointee.continuesParent);
  requireOwnType(pointer, position);
  if (isRow && declared?.kind === "array" && declared.length !== undefined)
    lowering.require(
      "bounds",
      and(le(int(0), distance), (isAddress ? le : lt)(distance, int(declared.length))),
      position,
    );
  return advanced(pointer, distance);
}

/** The pointer to what an expression names. `&*p` and `&a[i]` follow no pointer, so nothing of them is checked. */
export function lowerAddress(lowering: Lowering, expression: Expression): Pointer {
  if (expression.kind === "function") return pointerInto(expression.symbol);
  if (expression.kind === "dereference") return pointerOf(lowerValue(lowering, expression.operand), expression);
  return expression.kind === "index" ? subscript(lowering, expression, true) : lowerPlace(lowering, expression);
}

/** Whether an expression names an object. */
export function isPlace({ kind }: Expression): boolean {
  return /^(variable|string|dereference|index|member|list)$/.test(kind);
}

/** Emits the side effects and the checks of an expression that names an object, and returns the object. */
export function lowerPlace(lowering: Lowering, expression: Expression): Place {
  const { position } = expression;
  switch (expression.kind) {
    case "variable":
      return pointerInto(lowering.objectOf(expression.symbol, position));
    case "string":
      return pointerInto(lowering.literal(expression));
    case "list": {
      const object = lowering.scratch(expression.type, expression, "literal");
      initialise(lowering, object, expression);
      return pointerInto(object);
    }
    case "dereference":
      return follow(lowering, lowerAddress(lowering, expression), position);
    case "index":
      return follow(lowering, subscript(lowering, expression, false), position);
    case "member": {
      const owner = lowerValue(lowering, expression.operand);
      if (!isStruct(owner)) throw new InputError("a member is asked of what is no struct", position);
      return memberOf(owner.at, expression.index);
    }
    default:
      if (expression.kind === "unsupported") refuse(expression.construct, position);
      throw new InputError("this expression names no object", position);
  }
}

/** `sizeof` an array whose length is not constant. */
export function lowerSize(lowering: Lowering, { operand, position }: Of<"size">): Term {
  const bytes = (region: Region): Term => {
    const size = sizeOfType(region.type, lowering.rules.model);
    if (size !== undefined) return int(size);
    if (region.type.kind !== "array" || (region.type.length === undefined && !region.type.size))
      refuse("the size of this type", position);
    const elements = region.part("element");
    return mul(lowering.memory.lengthOf(elements), bytes(elements));
  };
  return byTarget(lowerPlace(lowering, operand).targets, ({ pointee }) => bytes(pointee));
}
