// The kinds of value that a term can have, and the conversions between them.

import type { Position } from "@dtinv/core";
import { BOOLEAN, INTEGER, type LogicType, type Term } from "../../typed/logic.js";
import type { Machine } from "../../typed/machine.js";
import { isSameRecord } from "../../typed/twins.js";
import { type IntegerType, type PointerType, rangeOf } from "../../typed/types.js";
import { fail } from "./context.js";

export type Pointer = Term & { readonly type: PointerType };

export function integer(value: bigint, position: Position, text?: string): Term {
  return { kind: "constant", type: INTEGER, value, text, position };
}

export function truth(value: boolean, position: Position): Term {
  return { kind: "constant", type: BOOLEAN, value: value ? 1n : 0n, position };
}

export function isInteger({ type }: Term): boolean {
  return type.kind === "unbounded" || type.kind === "integer";
}

export function isBoolean({ type }: Term): boolean {
  return type.kind === "boolean";
}

export function isPointer(term: Term): term is Pointer {
  return term.type.kind === "pointer";
}

/** Whether a term is 0 or the null pointer, as it stands. */
export function isNull(term: Term): boolean {
  return term.kind === "constant" && term.value === 0n && !isBoolean(term);
}

/** Whether a term is an object in the state that is being read, and not a value that one once had. */
export function isLvalue(term: Term): boolean {
  if (term.kind === "member") return isLvalue(term.record);
  if (term.kind === "element") return isLvalue(term.array);
  return term.kind === "variable" || term.kind === "target";
}

/** Whether two types differ in nothing but qualifiers, at any depth. */
export function isSameType(left: LogicType, right: LogicType): boolean {
  switch (left.kind) {
    case "integer":
      return right.kind === "integer" && left.bits === right.bits && left.signed === right.signed;
    case "floating":
      return right.kind === "floating" && left.format === right.format;
    case "pointer":
      return right.kind === "pointer" && isSameType(left.target, right.target);
    case "array":
      return right.kind === "array" && left.length === right.length && isSameType(left.element, right.element);
    case "record":
      return right.kind === "record" && isSameRecord(left.definition, right.definition);
    case "unbounded":
    case "boolean":
    case "function":
    case "void":
      return left.kind === right.kind;
  }
}

/** The value of a sum, a difference or a product of constants. */
export function constantOf(term: Term): bigint | undefined {
  if (term.kind === "constant") return isInteger(term) ? term.value : undefined;
  if (term.kind === "unary" && term.operator === "-") {
    const operand = constantOf(term.operand);
    return operand === undefined ? undefined : -operand;
  }
  if (term.kind !== "arithmetic") return undefined;
  const [left, right] = [constantOf(term.left), constantOf(term.right)];
  if (left === undefined || right === undefined) return undefined;
  if (term.operator === "+") return left + right;
  if (term.operator === "-") return left - right;
  return term.operator === "*" ? left * right : undefined;
}

/** Whether an integer is sure to be one of a type's values. */
export function liesIn(term: Term, type: IntegerType): boolean {
  if (term.kind === "conditional") return liesIn(term.whenTrue, type) && liesIn(term.whenFalse, type);
  const [least, greatest] = rangeOf(type);
  const value = constantOf(term);
  const extremes = term.type.kind === "integer" ? rangeOf(term.type) : [value];
  return extremes.every((each) => each !== undefined && least <= each && each <= greatest);
}

export function implicitly(type: LogicType, operand: Term): Term {
  return { kind: "convert", type, operand, isImplicit: true, position: operand.position };
}

export function asInteger(term: Term): Term {
  if (isBoolean(term)) return implicitly(INTEGER, term);
  return isInteger(term) ? term : fail("a number is needed here, not an array or a pointer", term.position);
}

export function asBoolean(term: Term): Term {
  if (isBoolean(term)) return term;
  if (isInteger(term) || isPointer(term)) return implicitly(BOOLEAN, term);
  return fail("a truth value is needed here, not an array or a struct", term.position);
}

/** An array as the pointer to its first element. Any other term stays as it is. */
export function decayed(machine: Machine, term: Term): Term {
  const { type, position } = term;
  if (type.kind !== "array") return term;
  if (!isLvalue(term)) fail("this is the value of an array, which has no address", position);
  return { kind: "address", type: machine.pointerTo(type.element), lvalue: term, isImplicit: true, position };
}

/** Whether a term can stand for a pointer of some type without a cast. */
export function convertsTo(term: Term, type: PointerType): boolean {
  if (!isPointer(term)) return isNull(term);
  return isSameType(term.type, type) || term.type.target.kind === "void" || type.target.kind === "void";
}

/** A pointer, or 0, as a pointer of some type. */
export function asPointer(term: Term, type: PointerType): Term {
  if (isNull(term)) return { kind: "constant", type, value: 0n, position: term.position };
  return isSameType(term.type, type) ? term : implicitly(type, term);
}

export function not(operand: Term, position: Position): Term {
  return { kind: "unary", type: BOOLEAN, operator: "!", operand, position };
}

/** A longer row of formulas is joined by halves, so that no pass over a term nests as deeply as the row is long. */
const LONGEST_ROW = 64;

/** The conjunction or the disjunction of any number of formulas. */
export function joined(operator: "&&" | "||", formulas: readonly Term[], position: Position): Term {
  if (formulas.length === 0) return truth(operator === "&&", position);
  if (formulas.length > LONGEST_ROW) {
    const middle = Math.floor(formulas.length / 2);
    const halves = [formulas.slice(0, middle), formulas.slice(middle)].map((half) => joined(operator, half, position));
    return joined(operator, halves, position);
  }
  return formulas.reduce((left, right) => ({ kind: "connective", type: BOOLEAN, operator, left, right, position }));
}
