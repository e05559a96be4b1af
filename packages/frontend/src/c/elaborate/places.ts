// The expressions that name objects and functions.
import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import type * as Syntax from "../parse/syntax.js";
import { wrap } from "../typed/arithmetic.js";
import type { Expression, Place } from "../typed/program.js";
import { type CType, type Member, type PointerType, pathToMember, spellType } from "../typed/types.js";
import { addressOf, boolean, constant, elementOf, memberOf, move, placeOf, targetOf } from "./build.js";
import { functionAddress, isImplicitlyDeclared } from "./callees.js";
import type { Context } from "./context.js";
import { elaborateExpression } from "./expression.js";
import { stringObject } from "./literals.js";
import { unordered } from "./operands.js";
import { Refusal, refuse, requireSupported } from "./refusal.js";
import { requireComplete } from "./types.js";
import { asInteger, asPointer, decayed, inShortLived, isObject, type Value } from "./values.js";
import { heedObstacles, typeIn } from "./views.js";

const OWN_NAMES = new Set(["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"]);

function undeclared(context: Context, name: string, position: Position): Value {
  if (name === "true" || name === "false") return boolean(name === "true", position);
  if (OWN_NAMES.has(name)) {
    const own = context.body?.sourceName ?? "";
    const { char } = context.machine;
    const units = [...new TextEncoder().encode(own)].map((byte) => wrap(BigInt(byte), char));
    const place = stringObject(context, { type: char, units }, `"${own}"`, position);
    return place.kind === "variable" ? placeOf(place.variable, position) : place;
  }
  if (!isImplicitlyDeclared(context, name)) {
    if (context.file.withholds(name)) refuse(`the standard macro "${name}"`, position);
    throw new InputError(`"${name}" is not declared`, position);
  }
  return targetOf(functionAddress(context, name, position));
}

export function elaborateName(context: Context, { name, position }: Syntax.Of<"name">): Value {
  const named = context.names.lookup(name);
  switch (named?.kind) {
    case "variable": {
      const { variable } = named;
      requireSupported(variable.type, position);
      const refusal = context.linker.refused.get(variable);
      if (refusal !== undefined && context.isEvaluated) throw new Refusal(refusal, position);
      heedObstacles(context, variable, position);
      context.named.push(variable);
      return { kind: "variable", variable, type: typeIn(context, variable, position), position };
    }
    case "enumerator":
      return constant(named.type, named.value, position);
    case "function":
      return targetOf(functionAddress(context, name, position));
    case "typedef":
      throw new InputError(`expected an expression, but found "${name}"`, position);
    case undefined:
      return undeclared(context, name, position);
  }
}

/** The members that lead from a type to one that it must have. */
export function membersTo(type: CType, { text, position }: Token): Member[] {
  if (type.kind !== "record") throw new InputError(`"${text}" is asked of what is no struct`, position);
  requireComplete(type, position);
  const path = pathToMember(type, text);
  if (!path) throw new InputError(`there is no member "${text}" here`, position);
  return path;
}

export function elaborateMember(context: Context, { record, name, position }: Syntax.Of<"member">): Place {
  const owner = elaborateExpression(context, record);
  requireSupported(owner.type, position);
  const path = membersTo(owner.type, name);
  // An array gives away the address of a value that is no object of the source's.
  const needsObject = path.at(-1)?.type.kind === "array" && !isLvalue(record);
  const object = needsObject ? inShortLived(context, owner as Place) : (owner as Place);
  return path.reduce(memberOf, { ...object, position });
}

/** A pointer that is moved. Its target must have a size. */
export function moved(pointer: Expression, operator: "+" | "-", count: Expression, position: Position): Expression {
  requireComplete((pointer.type as PointerType).target, position);
  return move(pointer, operator, count, position);
}

export function elaborateSubscript(context: Context, { array, index, position }: Syntax.Of<"subscript">): Place {
  const operands = [array, index].map((syntax) =>
    context.capture(() => {
      const value = elaborateExpression(context, syntax);
      return value.type.kind === "array" ? value : decayed(context, value);
    }),
  );
  const [first, second] = unordered(context, operands);
  const isSwapped = first.type.kind === "integer" && (second.type.kind === "array" || second.type.kind === "pointer");
  const [base, count] = isSwapped ? [second, first] : [first, second];
  if (isObject(base) && base.type.kind === "array") return elementOf(base, asInteger(context, count), position);
  return targetOf(moved(asPointer(context, base), "+", asInteger(context, count), position), position);
}

/** Whether an expression that has been elaborated to a place has the form of an lvalue. */
export function isLvalue(syntax: Syntax.Expression): boolean {
  if (syntax.kind === "member") return isLvalue(syntax.record);
  if (syntax.kind === "real" || syntax.kind === "imaginary") return isLvalue(syntax.operand);
  if (syntax.kind === "call") return syntax.callee.kind === "name" && syntax.callee.name === "__builtin_choose_expr";
  return ["name", "string", "dereference", "subscript", "literal", "generic"].includes(syntax.kind);
}

/** The object that an lvalue names; nothing if the expression is none. */
export function elaborateLvalue(context: Context, syntax: Syntax.Expression): Place | undefined {
  const value = elaborateExpression(context, syntax);
  return isObject(value) && isLvalue(syntax) ? value : undefined;
}

export function elaborateAddress(context: Context, operand: Syntax.Expression, position: Position): Expression {
  const place = elaborateLvalue(context, operand);
  if (!place) throw new InputError("this expression names no object", operand.position);
  if (place.kind === "member" && place.member.shift !== undefined)
    throw new InputError(
      `the bit-field "${place.member.name}" of ${spellType(place.record.type)} has no address`,
      position,
    );
  const address = addressOf(context.machine, place);
  return address.kind === "address" ? { ...address, position } : address;
}
