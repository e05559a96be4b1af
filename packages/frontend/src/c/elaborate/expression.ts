// Turns an expression of the source into statements for its side effects, and a value without any.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import type { Expression } from "../typed/program.js";
import { elaborateAssignment, elaborateIncrement } from "./assignment.js";
import { partOfComplex } from "./basic-types.js";
import { elaborateConditional, elaborateLogical } from "./branches.js";
import { boolean, constant, numberBehind, targetOf } from "./build.js";
import { elaborateCall } from "./call.js";
import { complexNumber, partsOf } from "./complex.js";
import type { Context } from "./context.js";
import { elaborateTypeName } from "./declarators.js";
import { characterLiteral, numberLiteral, stringObject, textOf, withoutImaginaryUnit } from "./literals.js";
import { elaborateCompoundLiteral } from "./locals.js";
import { unordered } from "./operands.js";
import { binaryOperation, unaryOperation } from "./operators.js";
import { elaborateAddress, elaborateMember, elaborateName, elaborateSubscript } from "./places.js";
import { refuse, requireSupported } from "./refusal.js";
import { elaborateAlignOf, elaborateOffsetOf, elaborateSizeOf } from "./sizes.js";
import { elaborateStatementExpression } from "./statement.js";
import { areCompatible, isNumber, unqualified, withoutQualifiers } from "./types.js";
import {
  asCondition,
  asPointer,
  converted,
  decayed,
  discard,
  isExpression,
  isObject,
  nothing,
  type Value,
} from "./values.js";
import { elaborateNextArgument } from "./variadic.js";

function number(context: Context, text: string, position: Expression["position"]): Value {
  const real = withoutImaginaryUnit(text);
  const value = numberLiteral(context.machine, real ?? text, position);
  return real === undefined ? value : complexNumber(context, [constant(value.type, 0n, position), value], position);
}

function cast(context: Context, { type: name, operand, position }: Syntax.Of<"cast">): Value {
  const type = elaborateTypeName(context, name);
  if (type.kind === "void") {
    elaborateEffects(context, operand);
    return nothing(position);
  }
  const value = elaborateValue(context, operand);
  const isAddress = isExpression(value) && value.type.kind === "pointer";
  const becomesNumber = isAddress && type.kind === "integer" && type.size <= value.type.size;
  return converted(context, (becomesNumber && numberBehind(context.machine, value)) || value, type, position);
}

/** `__real__` or `__imag__`. */
function complexPart(context: Context, operand: Syntax.Expression, isReal: boolean): Value {
  const value = elaborateExpression(context, operand);
  const { type, position } = value;
  if (isObject(value) && partOfComplex(type)) return partsOf(value)[isReal ? 0 : 1];
  requireSupported(type, position);
  if (!isNumber(type)) throw new InputError("only a number has a real and an imaginary part", position);
  return isReal ? value : constant(unqualified(type), 0n, position);
}

function generic(context: Context, { subject, choices, position }: Syntax.Of<"generic">, isUsed: boolean): Value {
  const own = unqualified(context.unevaluated(() => elaborateValue(context, subject)).result.type);
  const fitting = choices.filter(({ type }) => type && areCompatible(own, elaborateTypeName(context, type)));
  if (fitting.length > 1) throw new InputError("two choices of this _Generic have the type of its operand", position);
  const chosen = fitting.at(0) ?? choices.find(({ type }) => !type);
  if (!chosen) throw new InputError("no choice of this _Generic has the type of its operand", position);
  return elaborateExpression(context, chosen.value, isUsed);
}

function compatible(context: Context, { left, right, position }: Syntax.Of<"compatible">): Value {
  const [own, other] = [left, right].map((name) => context.unevaluated(() => elaborateTypeName(context, name)).result);
  return boolean(areCompatible(withoutQualifiers(own), withoutQualifiers(other)), position);
}

function comma(context: Context, operands: readonly Syntax.Expression[], isUsed: boolean): Value {
  for (const operand of operands.slice(0, -1)) elaborateEffects(context, operand);
  return decayed(context, elaborateExpression(context, operands[operands.length - 1], isUsed));
}

function binary(context: Context, { operator, left, right, position }: Syntax.Of<"binary">): Value {
  const first = context.capture(() => elaborateValue(context, left));
  const second = context.capture(() => elaborateValue(context, right));
  const values = unordered(context, [first, second]);
  return binaryOperation(context, operator, values[0], values[1], position);
}

/** Elaborates an expression. An lvalue stays a place. Unless its value `isUsed`, there may be none. */
export function elaborateExpression(context: Context, syntax: Syntax.Expression, isUsed = true): Value {
  const { position } = syntax;
  switch (syntax.kind) {
    case "name":
      return elaborateName(context, syntax);
    case "number":
      return number(context, syntax.text, position);
    case "character":
      return characterLiteral(context.machine, syntax.text, position);
    case "string": {
      const spelling = syntax.parts.map(({ text }) => text).join(" ");
      return stringObject(context, textOf(context.machine, syntax.parts), spelling, position);
    }
    case "unary":
      return unaryOperation(context, syntax.operator, elaborateValue(context, syntax.operand), position);
    case "address":
      return elaborateAddress(context, syntax.operand, position);
    case "dereference":
      return targetOf(asPointer(context, elaborateValue(context, syntax.operand)), position);
    case "real":
    case "imaginary":
      return complexPart(context, syntax.operand, syntax.kind === "real");
    case "increment":
      return elaborateIncrement(context, syntax, isUsed);
    case "binary":
      return binary(context, syntax);
    case "logical":
      return elaborateLogical(context, syntax, isUsed);
    case "assign":
      return elaborateAssignment(context, syntax, isUsed);
    case "conditional":
      return elaborateConditional(context, syntax, isUsed);
    case "comma":
      return comma(context, syntax.operands, isUsed);
    case "subscript":
      return elaborateSubscript(context, syntax);
    case "member":
      return elaborateMember(context, syntax);
    case "call":
      return elaborateCall(context, syntax, isUsed);
    case "cast":
      return cast(context, syntax);
    case "literal":
      return elaborateCompoundLiteral(context, syntax);
    case "sizeof":
      return elaborateSizeOf(context, syntax);
    case "alignof":
      return elaborateAlignOf(context, syntax);
    case "offsetof":
      return elaborateOffsetOf(context, syntax);
    case "compatible":
      return compatible(context, syntax);
    case "nextArgument":
      return elaborateNextArgument(context, syntax);
    case "generic":
      return generic(context, syntax, isUsed);
    case "statements":
      return elaborateStatementExpression(context, syntax, isUsed);
    case "unsupported":
      return refuse(syntax.construct, position);
  }
}

/** Elaborates an expression for its value. */
export function elaborateValue(context: Context, syntax: Syntax.Expression): Value {
  return decayed(context, elaborateExpression(context, syntax));
}

/** Elaborates an expression for whether it is true. */
export function elaborateCondition(context: Context, syntax: Syntax.Expression): Expression {
  return asCondition(context, elaborateExpression(context, syntax));
}

/** Elaborates an expression for its side effects and its run-time errors. */
export function elaborateEffects(context: Context, syntax: Syntax.Expression): void {
  discard(context, elaborateExpression(context, syntax, false));
}
