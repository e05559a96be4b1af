// Makes typed expressions and places from operands that have the right types, and folds them where C defines the result.
import type { Position } from "@dtinv/core";
import { integerOperation, wrap } from "../typed/arithmetic.js";
import {
  floatingConversion,
  floatingNegation,
  floatingOfInteger,
  floatingOperation,
  floatingOrder,
  floatingToInteger,
} from "../typed/floating.js";
import { INT, type Machine } from "../typed/machine.js";
import type { Arithmetic, Comparison, Expression, Place } from "../typed/program.js";
import {
  type CType,
  isBool,
  type Member,
  type PointerType,
  rangeOf,
  type ScalarType,
  sizeOf,
  type Variable,
} from "../typed/types.js";
import { areAlike, qualified, unqualified } from "./types.js";

export type VariablePlace = Place & { readonly kind: "variable" };

export function constant(type: ScalarType, value: bigint, position: Position): Expression {
  return { kind: "constant", type, value, position };
}

export function boolean(value: boolean, position: Position): Expression {
  return constant(INT, value ? 1n : 0n, position);
}

export function placeOf(variable: Variable, position: Position): VariablePlace {
  return { kind: "variable", variable, type: variable.type, position };
}

/** What a place of a scalar type holds. */
export function load(place: Place): Expression {
  return { kind: "load", type: place.type as ScalarType, place, position: place.position };
}

export function memberOf(record: Place, member: Member): Place {
  return { kind: "member", record, member, type: qualified(member.type, record.type), position: record.position };
}

/** An element of a place of an array type. */
export function elementOf(array: Place, index: Expression, position = array.position): Place {
  const type = array.type.kind === "array" ? array.type.element : array.type;
  return { kind: "element", array, index, type, position };
}

/** What a pointer leads to. */
export function targetOf(pointer: Expression, position = pointer.position): Place {
  const type = (pointer.type as PointerType).target;
  if (pointer.kind === "address") {
    const { place } = pointer;
    if (areAlike(place.type, type)) return { ...place, type, position };
    if (place.type.kind === "array") return { ...elementOf(place, constant(INT, 0n, position)), type, position };
  }
  return { kind: "target", pointer, type, position };
}

/** The number that a pointer was made of, if that is a constant. */
export function numberInPointer(pointer: Expression): bigint | undefined {
  if (pointer.kind === "constant") return pointer.value;
  return pointer.kind === "convert" && pointer.operand.kind === "constant" ? pointer.operand.value : undefined;
}

/** The address of a place inside what a constant pointer leads to, as in the classic `offsetof`. */
function constantAddress(place: Place): bigint | undefined {
  switch (place.kind) {
    case "variable":
      return undefined;
    case "target":
      return numberInPointer(place.pointer);
    case "member": {
      const start = constantAddress(place.record);
      return start === undefined ? undefined : start + place.member.offset;
    }
    case "element": {
      const [start, size, { index }] = [constantAddress(place.array), sizeOf(place.type), place];
      return start === undefined || size === undefined || index.kind !== "constant"
        ? undefined
        : start + size * index.value;
    }
  }
}

/** An address as a `size_t`, moved by so many objects of a type; nothing if their size is not constant. */
function movedNumber(start: Expression, operator: "+" | "-", count: Expression, each: CType): Expression | undefined {
  const { type, position } = start;
  const size = sizeOf(each);
  if (size === undefined) return undefined;
  return arithmetic(
    operator,
    start,
    arithmetic("*", convert(count, type), constant(type, size, position), position),
    position,
  );
}

/** How far a place lies from the null pointer that it is reached through, as in an `offsetof` whose index is variable. */
function offsetFromNull(machine: Machine, place: Place): Expression | undefined {
  const { position } = place;
  switch (place.kind) {
    case "variable":
      return undefined;
    case "target":
      return place.pointer.kind === "constant" ? constant(machine.size, 0n, position) : undefined;
    case "member": {
      const start = offsetFromNull(machine, place.record);
      return start && arithmetic("+", start, constant(machine.size, place.member.offset, position), position);
    }
    case "element": {
      const start = offsetFromNull(machine, place.array);
      return start && movedNumber(start, "+", place.index, place.type);
    }
  }
}

/** The `size_t` that a pointer converts to, if it was just made of a number, or is a constant one that is moved. */
export function numberBehind(machine: Machine, pointer: Expression): Expression | undefined {
  if (pointer.kind === "constant") return constant(machine.size, 0n, pointer.position);
  if (pointer.kind === "move") {
    const start = numberBehind(machine, pointer.pointer);
    return start?.kind === "constant"
      ? movedNumber(start, pointer.operator, pointer.count, pointer.type.target)
      : undefined;
  }
  if (pointer.kind !== "convert") return undefined;
  const { operand } = pointer;
  if (operand.type.kind === "pointer") return numberBehind(machine, operand);
  return operand.type.size === pointer.type.size ? convert(operand, machine.size) : undefined;
}

/** A pointer to a place, or with `target` to the first element of an array. */
export function addressOf(machine: Machine, place: Place, target: CType = place.type): Expression {
  const { position } = place;
  const type = machine.pointerTo(target);
  if (place.kind === "target" && target === place.type) return { ...place.pointer, type } as Expression;
  const number = constantAddress(place);
  if (number !== undefined) return convert(constant(machine.difference, number, position), type);
  const offset = offsetFromNull(machine, place);
  return offset ? convert(offset, type) : { kind: "address", type, place, position };
}

/** Whether a scalar is true, if that is known. */
export function knownTruth(operand: Expression): boolean | undefined {
  if (operand.kind === "address" && operand.place.kind === "variable" && operand.place.variable.storage === "literal")
    return true;
  if (operand.kind !== "constant") return undefined;
  return operand.type.kind === "floating" ? floatingOrder(operand.value, 0n, operand.type) !== 0 : operand.value !== 0n;
}

function convertedConstant(value: bigint, from: ScalarType, to: ScalarType): bigint | undefined {
  if (to.kind === "pointer") return value === 0n ? 0n : undefined;
  if (from.kind !== "floating") return to.kind === "integer" ? wrap(value, to) : floatingOfInteger(value, to);
  if (to.kind === "floating") return floatingConversion(value, from, to);
  const whole = floatingToInteger(value, from);
  const [least, greatest] = rangeOf(to);
  return whole !== undefined && whole >= least && whole <= greatest ? whole : undefined;
}

export function convert(operand: Expression, to: ScalarType, position = operand.position): Expression {
  const [from, type] = [operand.type, unqualified(to)];
  // A pointer takes on its target's qualifiers all the same, since `typeof` and `_Generic` can see them.
  if (areAlike(from, type)) return type.kind === "pointer" ? ({ ...operand, type } as Expression) : operand;
  const truth = isBool(type) ? knownTruth(operand) : undefined;
  if (truth !== undefined) return constant(type, truth ? 1n : 0n, position);
  if (operand.kind === "constant") {
    const value = convertedConstant(operand.value, from, type);
    if (value !== undefined) return constant(type, value, position);
  } else if (operand.kind === "convert" && from.kind === "pointer" && operand.operand.kind === "constant") {
    const number = operand.operand.value;
    if (type.kind === "pointer") return { ...operand, type };
    // How a negative number or a wide one becomes a pointer and comes back depends on the width of pointers.
    if (type.kind === "integer" && number >= 0n && number < 1n << (8n * from.size - 1n))
      return constant(type, wrap(number, type), position);
  }
  return { kind: "convert", type, operand, position };
}

/** `-` or `~` of a promoted number. */
export function negation(operator: "-" | "~", operand: Expression, position: Position): Expression {
  const type = unqualified(operand.type);
  if (operand.kind === "constant" && type.kind === "floating")
    return constant(type, floatingNegation(operand.value, type), position);
  if (operand.kind === "constant" && type.kind === "integer") {
    const value = operator === "~" ? wrap(~operand.value, type) : integerOperation("-", 0n, operand.value, type);
    if (typeof value === "bigint") return constant(type, value, position);
  }
  return { kind: "unary", type, operator, operand, position };
}

export function not(operand: Expression, position = operand.position): Expression {
  const truth = knownTruth(operand);
  return truth === undefined
    ? { kind: "unary", type: INT, operator: "!", operand, position }
    : boolean(!truth, position);
}

function constantResult(operator: Arithmetic, left: bigint, right: bigint, type: ScalarType): bigint | undefined {
  if (type.kind === "floating") return floatingOperation(operator as "+" | "-" | "*" | "/", left, right, type);
  const result = type.kind === "integer" ? integerOperation(operator, left, right, type) : undefined;
  return typeof result === "bigint" ? result : undefined;
}

export function arithmetic(operator: Arithmetic, left: Expression, right: Expression, position: Position): Expression {
  const type = unqualified(left.type);
  const isConstant = left.kind === "constant" && right.kind === "constant";
  const value = isConstant ? constantResult(operator, left.value, right.value, type) : undefined;
  if (value !== undefined) return constant(type, value, position);
  return { kind: "arithmetic", type, operator, left, right, position };
}

export function compare(operator: Comparison, left: Expression, right: Expression, position: Position): Expression {
  if (left.kind !== "constant" || right.kind !== "constant")
    return { kind: "compare", type: INT, operator, left, right, position };
  const { type } = left;
  const order = type.kind === "floating" ? floatingOrder(left.value, right.value, type) : left.value - right.value;
  if (order === undefined) return boolean(operator === "!=", position);
  const [isLess, isGreater] = [order < 0, order > 0];
  const isUnequal = isLess || isGreater;
  const results = { "==": !isUnequal, "!=": isUnequal, "<": isLess, "<=": !isGreater, ">": isGreater, ">=": !isLess };
  return boolean(results[operator], position);
}

/** The `int` 1 if a scalar is true, and otherwise 0. */
export function truthOf(operand: Expression): Expression {
  const { kind, position } = operand;
  const truth = knownTruth(operand);
  if (truth !== undefined) return boolean(truth, position);
  const isTruth = kind === "compare" || kind === "logical" || (kind === "unary" && operand.operator === "!");
  return isTruth ? operand : compare("!=", operand, constant(unqualified(operand.type), 0n, position), position);
}

export function logical(operator: "&&" | "||", left: Expression, right: Expression, position: Position): Expression {
  const truth = knownTruth(left);
  // As in `assert(x && "text")`.
  if (right.kind === "address" && operator === "&&" && knownTruth(right)) return truthOf(left);
  if (truth === undefined) return { kind: "logical", type: INT, operator, left, right, position };
  return truth === (operator === "||") ? boolean(truth, position) : truthOf(right);
}

export function conditional(
  condition: Expression,
  whenTrue: Expression,
  whenFalse: Expression,
  position: Position,
): Expression {
  const truth = knownTruth(condition);
  if (truth !== undefined) return truth ? whenTrue : whenFalse;
  return { kind: "conditional", type: unqualified(whenTrue.type), condition, whenTrue, whenFalse, position };
}

export function move(pointer: Expression, operator: "+" | "-", count: Expression, position: Position): Expression {
  return { kind: "move", type: unqualified(pointer.type) as PointerType, pointer, operator, count, position };
}
