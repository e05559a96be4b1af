// Arithmetic, casts and conditionals.
import type { Position } from "@dtinv/core";
import type { Of, Operator } from "../../parse/acsl/index.js";
import { INTEGER, type Term } from "../../typed/logic.js";
import { printLogicType } from "../../typed/print-logic.js";
import { isBool } from "../../typed/types.js";
import { addressOf, elaborateIndex, moved, type Spans, targetOf } from "./access.js";
import { type Context, fail } from "./context.js";
import { elaborateFormula, elaborateInteger, elaborateTerm, elaborateValue } from "./term.js";
import { elaborateType } from "./types.js";
import {
  asBoolean,
  asInteger,
  asPointer,
  convertsTo,
  decayed,
  isBoolean,
  isInteger,
  isNull,
  isPointer,
  isSameType,
  not,
} from "./values.js";

export function refuseOperands(operator: string, position: Position): never {
  return fail(`"${operator}" is not supported on these operands`, position);
}

export function elaborateUnary(context: Context, { operator, operand, position }: Of<"unary">, spans: Spans): Term {
  switch (operator) {
    case "*":
      return targetOf(context, elaborateValue(context, operand, spans), position);
    case "&":
      return addressOf(context, elaborateTerm(context, operand, spans), position);
    case "!":
      return not(elaborateFormula(context, operand), position);
    case "+":
      return elaborateInteger(context, operand);
    case "-":
    case "~":
      return { kind: "unary", type: INTEGER, operator, operand: elaborateInteger(context, operand), position };
  }
}

function arithmetic(operator: Operator, left: Term, right: Term, position: Position): Term {
  const complement = (operand: Term): Term => ({ kind: "unary", type: INTEGER, operator: "~", operand, position });
  if (operator === "-->") return arithmetic("|", complement(left), right, position);
  if (operator === "<-->") return complement(arithmetic("^", left, right, position));
  return { kind: "arithmetic", type: INTEGER, operator, left, right, position };
}

export function elaborateBinary(context: Context, syntax: Of<"binary">, spans: Spans): Term {
  const { operator, position } = syntax;
  const isAdditive = operator === "+" || operator === "-";
  const [first, second] =
    operator === "+" && syntax.left.kind === "range" ? [syntax.right, syntax.left] : [syntax.left, syntax.right];
  const base = elaborateValue(context, first, isAdditive ? spans : undefined);
  const left = decayed(context.machine, base);
  if (isPointer(left) && operator === "+")
    return moved(left, "+", elaborateIndex(context, base, second, spans), position);
  const right = decayed(context.machine, elaborateValue(context, second));
  if (!isPointer(left) && !isPointer(right)) return arithmetic(operator, asInteger(left), asInteger(right), position);
  if (operator === "+" && isPointer(right) && !spans?.length) return moved(right, "+", asInteger(left), position);
  if (operator !== "-" || !isPointer(left)) return refuseOperands(operator, position);
  if (!isPointer(right)) return moved(left, "-", asInteger(right), position);
  if (!isSameType(left.type, right.type)) refuseOperands(operator, position);
  return { kind: "distance", type: INTEGER, left, right, position };
}

export function elaborateCast(context: Context, syntax: Of<"cast">, spans: Spans): Term {
  const { position } = syntax;
  const type = elaborateType(context, syntax.type);
  const value = elaborateValue(context, syntax.operand, type.kind === "pointer" ? spans : undefined);
  if ((type.kind === "array" || type.kind === "record") && isSameType(type, value.type)) return value;
  const operand = decayed(context.machine, value);
  const converted = (from: Term): Term => ({ kind: "convert", type, operand: from, isImplicit: false, position });
  const isNumber = isInteger(operand) || isBoolean(operand);
  if (type.kind === "pointer" && isNull(operand)) return asPointer(operand, type);
  if (type.kind === "pointer" && isPointer(operand)) return converted(operand);
  if (type.kind === "boolean" && isBoolean(operand)) return operand;
  if (type.kind === "boolean" && (isNumber || isPointer(operand))) return converted(operand);
  if (type.kind === "integer" && isBool(type)) return converted(asBoolean(operand));
  if ((type.kind === "integer" || type.kind === "unbounded") && isNumber) return converted(operand);
  const [from, to] = [operand.type, type].map((each) => printLogicType(each));
  return fail(`a cast from ${from} to ${to} is not supported in a formula`, position);
}

/** Some numbers and truth values as all of one kind. Only ACSL has `\true`, so that settles whose rule holds. */
export function ofOneKind({ mayBeC }: Context, terms: readonly Term[]): Term[] {
  if (terms.every(isBoolean)) return [...terms];
  const followsAcsl = !mayBeC || terms.some((term) => term.kind === "constant" && isBoolean(term));
  return terms.map(followsAcsl && terms.some(isBoolean) ? asBoolean : asInteger);
}

function armsOf(context: Context, first: Term, second: Term, position: Position): Term[] {
  if (isSameType(first.type, second.type)) return [first, second];
  const arms = [first, second].map((arm) => decayed(context.machine, arm));
  const pointers = arms.filter(isPointer);
  if (pointers.length === 0) return ofOneKind(context, arms);
  const { type } = pointers.find((arm) => !isNull(arm)) ?? pointers[0];
  return arms.map((arm) => (convertsTo(arm, type) ? asPointer(arm, type) : refuseOperands("?", position)));
}

export function elaborateConditional(context: Context, syntax: Of<"conditional">): Term {
  const { position } = syntax;
  const condition = elaborateFormula(context, syntax.condition);
  const [first, second] = [syntax.whenTrue, syntax.whenFalse].map((arm) => elaborateValue(context, arm));
  const [whenTrue, whenFalse] = armsOf(context, first, second, position);
  const type = isSameType(whenTrue.type, whenFalse.type) ? whenTrue.type : INTEGER;
  return { kind: "conditional", type, condition, whenTrue, whenFalse, position };
}
