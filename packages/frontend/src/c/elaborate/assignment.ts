// Assignments, increments and decrements.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { INT } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import { hasPart, isReadOnly } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { constant } from "./build.js";
import type { Context } from "./context.js";
import { elaborateValue } from "./expression.js";
import { type Operand, saved, savedPlace, savedValue, unordered, unorderedBackwards } from "./operands.js";
import { binaryOperation } from "./operators.js";
import { elaborateLvalue } from "./places.js";
import { areAlike } from "./types.js";
import { converted, decayed, nothing, storeValue, type Value } from "./values.js";

function elaborateTarget(context: Context, syntax: Syntax.Expression): Place {
  const place = elaborateLvalue(context, syntax);
  const kind = place?.type.kind;
  if (!place || kind === "array" || kind === "function" || kind === "void")
    throw new InputError("only a variable, an element or a member can be assigned", syntax.position);
  if (hasPart(place.type, isReadOnly)) throw new InputError("what is const cannot be assigned", syntax.position);
  return place;
}

/** Stores a value, and returns the value of the assignment if that is used. */
function assigned(context: Context, place: Place, value: Expression | Place, isUsed: boolean): Value {
  if (!isUsed) {
    storeValue(context, place, value);
    return nothing(place.position);
  }
  if (isPlace(value)) {
    const kept = savedPlace(context, place);
    storeValue(context, kept, value);
    return kept;
  }
  // A variable can be read back. Any other place may be another one after the store.
  const canReadBack = place.kind === "variable" && !place.type.isVolatile && value.kind !== "constant";
  const stored = canReadBack ? value : saved(context, value);
  storeValue(context, place, stored);
  return canReadBack ? decayed(context, place) : stored;
}

export function elaborateAssignment(context: Context, syntax: Syntax.Of<"assign">, isUsed: boolean): Value {
  const { operator, position } = syntax;
  const target: Operand = { ...context.capture(() => elaborateTarget(context, syntax.target)), isTarget: true };
  const source = context.capture(() => elaborateValue(context, syntax.value));
  // gcc evaluates the right side first, but for a call whose result it can store as it is.
  const isDirect = operator === "" && syntax.value.kind === "call" && areAlike(target.result.type, source.result.type);
  const [left, right] = (isDirect ? unordered : unorderedBackwards)(context, [target, source]);
  const place = left as Place;
  const value = operator === "" ? right : binaryOperation(context, operator, place, right, position);
  return assigned(context, place, converted(context, value, place.type, position), isUsed);
}

export function elaborateIncrement(context: Context, syntax: Syntax.Of<"increment">, isUsed: boolean): Value {
  const { operator, isPostfix, position } = syntax;
  const place = elaborateTarget(context, syntax.target);
  const keepsOld = isPostfix && isUsed;
  const old = keepsOld ? savedValue(context, decayed(context, place)) : place;
  const sum = binaryOperation(context, operator, old, constant(INT, 1n, position), position);
  const result = assigned(context, place, converted(context, sum, place.type, position), isUsed && !isPostfix);
  return keepsOld ? old : result;
}
