// Complex numbers. Each is a struct of its two parts, and each result a temporary.
import type { Position } from "@dtinv/core";
import type { Expression, Place } from "../typed/program.js";
import { type CType, isBool, membersOf, type RecordType } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { complexOf, partOfComplex } from "./basic-types.js";
import { arithmetic, compare, constant, convert, load, logical, memberOf, negation, not, placeOf } from "./build.js";
import { refolded } from "./constants.js";
import type { Context } from "./context.js";
import { refuse } from "./refusal.js";
import { sizeExpression } from "./sizes.js";
import { commonType, isNumber, type NumberType } from "./types.js";

type Operand = Expression | Place;

/** The places of the real and the imaginary part. */
export function partsOf(number: Place): Place[] {
  return membersOf(number.type as RecordType).map((member) => memberOf(number, member));
}

/** The type of a real number, or of each part of a complex one. */
export function realTypeOf(type: CType): NumberType | undefined {
  return isNumber(type) ? type : partOfComplex(type);
}

/** Both parts of a real or a complex number, in some type. */
function valuesOf(number: Operand, type: NumberType): Expression[] {
  if (isPlace(number)) return partsOf(number).map((part) => convert(load(part), type));
  return [convert(number, type), constant(type, 0n, number.position)];
}

/** The complex number with two parts of one type. */
export function complexNumber(context: Context, parts: readonly Expression[], position: Position): Place {
  const type = complexOf(context.machine, parts[0].type as NumberType);
  const number = placeOf(context.unnamed(context.isConstant ? "literal" : "temporary", type, position), position);
  if (context.isConstant) {
    const { linker } = context;
    const cells = membersOf(type).map((member, index) => ({ path: [member], value: refolded(linker, parts[index]) }));
    linker.contents.set(number.variable, cells);
  } else for (const [index, place] of partsOf(number).entries()) context.assign(place, parts[index]);
  return number;
}

export function complexTruth(number: Place): Expression {
  const [real, imaginary] = partsOf(number).map(load);
  return logical("||", real, imaginary, number.position);
}

/** A conversion from or to a complex type; nothing if the other type is no number. */
export function convertComplex(context: Context, value: Operand, type: CType): Operand | undefined {
  const part = realTypeOf(type);
  if (!part || !realTypeOf(value.type)) return undefined;
  if (isBool(type) && isPlace(value)) return convert(complexTruth(value), part);
  const parts = valuesOf(value, part);
  return isNumber(type) ? parts[0] : complexNumber(context, parts, value.position);
}

/** `~` gives the conjugate. */
export function complexUnary(context: Context, operator: "+" | "-" | "~", number: Place, position: Position): Place {
  if (operator === "+") return number;
  const part = realTypeOf(number.type) as NumberType;
  const [real, imaginary] = valuesOf(number, commonType(part, part));
  const parts = [operator === "-" ? negation("-", real, position) : real, negation("-", imaginary, position)];
  return complexNumber(context, parts, position);
}

function approximate(context: Context, number: Place, operation: string): void {
  if (context.isConstant) refuse(`a complex ${operation} in a constant`, number.position);
  const size = sizeExpression(context, number.type, number.position);
  context.emit({
    kind: "scramble",
    to: number,
    size,
    reason: `depends on a complex ${operation}, which is approximated`,
  });
}

function product(context: Context, [a, b]: Expression[], [c, d]: Expression[], position: Position): Place {
  const times = (left: Expression, right: Expression): Expression => arithmetic("*", left, right, position);
  const parts = [
    arithmetic("-", times(a, c), times(b, d), position),
    arithmetic("+", times(a, d), times(b, c), position),
  ];
  const number = complexNumber(context, parts, position);
  if (a.type.kind !== "floating") return number;
  // Where both parts come out as NaN, gcc's own routine looks for infinities to recover.
  const [first, second] = partsOf(number).map((part) => compare("!=", load(part), load(part), position));
  context.branch(logical("&&", first, second, position), () => approximate(context, number, "product"));
  return number;
}

/** A binary operation on numbers of which one at least is complex; nothing if there is no such operation. */
export function complexBinary(
  context: Context,
  operator: string,
  left: Operand,
  right: Operand,
  position: Position,
): Operand | undefined {
  const [own, other] = [realTypeOf(left.type), realTypeOf(right.type)];
  if (!own || !other) return undefined;
  const type = commonType(own, other);
  const [[a, b], [c, d]] = [valuesOf(left, type), valuesOf(right, type)];
  if (operator === "==" || operator === "!=") {
    const isEqual = logical("&&", compare("==", a, c, position), compare("==", b, d, position), position);
    return operator === "==" ? isEqual : not(isEqual);
  }
  if (operator !== "+" && operator !== "-" && operator !== "*" && operator !== "/") return undefined;
  const apply = (first: Expression, second: Expression): Expression => arithmetic(operator, first, second, position);
  const make = (...parts: Expression[]): Place => complexNumber(context, parts, position);
  const isSum = operator === "+" || operator === "-";
  // A real operand has no imaginary part, which differs from one of zero in the signs of zeros and in NaNs.
  if (!isPlace(right)) return make(apply(a, c), isSum ? b : apply(b, c));
  if (!isPlace(left) && isSum) return make(apply(a, c), operator === "+" ? d : negation("-", d, position));
  if (isSum) return make(apply(a, c), apply(b, d));
  if (operator === "*")
    return isPlace(left) ? product(context, [a, b], [c, d], position) : make(apply(a, c), apply(a, d));
  if (type.kind === "integer") refuse("a division of complex integers", position);
  // How gcc scales a quotient depends on its version.
  const quotient = make(a, b);
  approximate(context, quotient, "quotient");
  return quotient;
}
