// The operators without side effects, on operands that have been evaluated.
import { InputError, type Position } from "@dtinv/core";
import { VOID } from "../typed/machine.js";
import type { Arithmetic, Comparison, Expression, Place } from "../typed/program.js";
import { type IntegerType, type PointerType, sizeOf, spellType } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { partOfComplex } from "./basic-types.js";
import { arithmetic, compare, constant, convert, negation, not, numberInPointer } from "./build.js";
import { complexBinary, complexUnary } from "./complex.js";
import type { Context } from "./context.js";
import { moved } from "./places.js";
import { areAlike, commonType, isNumber, promoted, requireComplete, unsignedOf } from "./types.js";
import { asCondition, asInteger, present, type Value } from "./values.js";

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);
const ON_INTEGERS = new Set(["%", "&", "|", "^", "<<", ">>"]);

export function unaryOperation(
  context: Context,
  operator: "+" | "-" | "~" | "!",
  value: Value,
  position: Position,
): Value {
  if (operator === "!") return not(asCondition(context, value), position);
  const operand = present(context, value);
  if (isPlace(operand) && partOfComplex(operand.type)) return complexUnary(context, operator, operand, position);
  if (isPlace(operand)) throw new InputError(`"${operator}" cannot take a struct`, position);
  if (operand.type.kind === "pointer") throw new InputError(`"${operator}" cannot take a pointer`, position);
  const number = operator === "~" || operand.type.kind === "integer" ? asInteger(context, operand) : operand;
  return operator === "+" ? number : negation(operator, number, position);
}

function shift(
  { rules }: Context,
  operator: "<<" | ">>",
  left: Expression,
  count: Expression,
  position: Position,
): Expression {
  const type = left.type as IntegerType;
  if (operator === ">>" || left.kind !== "constant" || !type.signed) return arithmetic(operator, left, count, position);
  if (left.value < 0n && rules.checks.has("shift"))
    return { kind: "arithmetic", type, operator, left, right: count, position };
  if (rules.checks.has("overflow")) return arithmetic(operator, left, count, position);
  // gcc defines such a shift on the bits, so that `1 << 31` is the least `int`.
  return convert(arithmetic(operator, convert(left, unsignedOf(type)), count, position), type);
}

function distance({ machine }: Context, left: Expression, right: Expression, position: Position): Expression {
  const [own, other] = [left.type as PointerType, right.type as PointerType];
  requireComplete(own.target, position);
  const size = sizeOf(own.target);
  if (!areAlike(own, other) && size !== sizeOf(other.target))
    throw new InputError(`${spellType(other)} cannot be converted to ${spellType(own)}`, position);
  const [to, from] = [left, right].map(numberInPointer);
  if (to !== undefined && from !== undefined && size) return constant(machine.difference, (to - from) / size, position);
  return { kind: "distance", type: machine.difference, left, right, position };
}

function onPointers(
  context: Context,
  operator: string,
  left: Expression,
  right: Expression,
  position: Position,
): Expression {
  const [isLeft, isRight] = [left.type.kind === "pointer", right.type.kind === "pointer"];
  const [pointer, other] = isLeft ? [left, right] : [right, left];
  if (COMPARISONS.has(operator)) {
    const type = pointer.type.kind === "pointer" ? pointer.type : context.machine.pointerTo(VOID);
    const second = isLeft && isRight ? other : convert(asInteger(context, other), type);
    return compare(operator as Comparison, isLeft ? left : second, isLeft ? second : right, position);
  }
  if (operator === "-" && isLeft && isRight) return distance(context, left, right, position);
  if (operator === "+" || (operator === "-" && isLeft))
    return moved(pointer, operator, asInteger(context, other), position);
  throw new InputError(`"${operator}" cannot take a pointer`, position);
}

/** Any binary operator but `&&`, `||`, the comma and the assignments. */
export function binaryOperation(
  context: Context,
  operator: string,
  first: Value,
  second: Value,
  position: Position,
): Expression | Place {
  const [left, right] = [present(context, first), present(context, second)];
  if (isPlace(left) || isPlace(right)) {
    const result = complexBinary(context, operator, left, right, position);
    if (!result) throw new InputError(`"${operator}" cannot take a struct`, position);
    return result;
  }
  if (!isNumber(left.type) || !isNumber(right.type)) return onPointers(context, operator, left, right, position);
  if (ON_INTEGERS.has(operator)) for (const each of [left, right]) asInteger(context, each);
  if ((operator === "<<" || operator === ">>") && left.type.kind === "integer")
    return shift(context, operator, convert(left, promoted(left.type)), asInteger(context, right), position);
  const type = commonType(left.type, right.type);
  const operands = [convert(left, type), convert(right, type), position] as const;
  return COMPARISONS.has(operator)
    ? compare(operator as Comparison, ...operands)
    : arithmetic(operator as Arithmetic, ...operands);
}
