// C's rules on types: qualifiers, promotions and compatibility.
import { InputError, type Position } from "@dtinv/core";
import { alignmentOf } from "../typed/layout.js";
import { INT, type Machine, UNSIGNED } from "../typed/machine.js";
import {
  type ArrayType,
  type CType,
  type FloatingType,
  type FunctionType,
  type IntegerType,
  sizeOf,
  spellType,
} from "../typed/types.js";
import { requireSupported } from "./refusal.js";

export type NumberType = IntegerType | FloatingType;

interface Qualified {
  readonly isConst?: boolean;
  readonly isVolatile?: boolean;
}

export function isNumber(type: CType): type is NumberType {
  return type.kind === "integer" || type.kind === "floating";
}

/** A type with more qualifiers. Those of an array go to its elements. */
export function qualified(type: CType, { isConst, isVolatile }: Qualified): CType {
  if ((!isConst && !isVolatile) || type.kind === "function") return type;
  if (type.kind === "array") return { ...type, element: qualified(type.element, { isConst, isVolatile }) };
  return { ...type, ...(isConst && { isConst }), ...(isVolatile && { isVolatile }) };
}

export function unqualified<Type extends CType>(type: Type): Type {
  if (!type.isConst && !type.isVolatile) return type;
  const { isConst: _const, isVolatile: _volatile, ...plain } = type;
  return plain as Type;
}

/** A type without its qualifiers, nor those of its elements. */
export function withoutQualifiers(type: CType): CType {
  return type.kind === "array" ? arrayOf(withoutQualifiers(type.element), type.length) : unqualified(type);
}

export function arrayOf(element: CType, length: ArrayType["length"]): ArrayType {
  return { kind: "array", element, length, alignment: alignmentOf(element) };
}

export function functionType(returns: CType, parameters?: readonly CType[], isVariadic = false): FunctionType {
  return { kind: "function", returns, parameters, isVariadic, alignment: 1n };
}

/** Whether the objects of a type have a size, which may be variable. */
export function isComplete(type: CType): boolean {
  if (type.kind === "array") return type.length !== undefined && isComplete(type.element);
  return sizeOf(type) !== undefined;
}

export function requireComplete(type: CType, position: Position): void {
  requireSupported(type, position);
  if (!isComplete(type)) throw new InputError(`"${spellType(type)}" is not complete here`, position);
}

/** Whether a variable length stands anywhere in a type. */
export function isVariablyModified(type: CType): boolean {
  if (type.kind === "pointer") return isVariablyModified(type.target);
  return type.kind === "array" && (typeof type.length === "object" || isVariablyModified(type.element));
}

/** The integer promotions. As in gcc, a bit-field that is wider than `int` keeps its own width. */
export function promoted(type: IntegerType): IntegerType {
  if (type.bits < INT.bits) return INT;
  if (type.bits === INT.bits && type.size > INT.size) return type.signed ? INT : UNSIGNED;
  return unqualified(type);
}

export function unsignedOf(type: IntegerType): IntegerType {
  return type.signed ? { ...type, name: `unsigned ${type.name}`, signed: false } : type;
}

const RANKS = ["int", "long", "long long", "__int128"];
const FORMATS = ["single", "double", "extended", "quadruple"];

function rankOf({ name }: IntegerType): number {
  return RANKS.indexOf(name.replace("unsigned ", ""));
}

function commonInteger(left: IntegerType, right: IntegerType): IntegerType {
  if (left.bits !== right.bits) return left.bits > right.bits ? left : right;
  const higher = left.name === right.name || rankOf(left) >= rankOf(right) ? left : right;
  return left.signed && right.signed ? higher : unsignedOf(higher);
}

/** The usual arithmetic conversions. */
export function commonType(left: NumberType, right: NumberType): NumberType {
  if (left.kind === "integer" && right.kind === "integer") return commonInteger(promoted(left), promoted(right));
  const precision = (type: NumberType): number => (type.kind === "floating" ? FORMATS.indexOf(type.format) : -1);
  return unqualified(precision(left) >= precision(right) ? left : right);
}

/** The type of a parameter that is declared with some type. */
export function adjusted(machine: Machine, type: CType): CType {
  if (type.kind === "array") return machine.pointerTo(type.element);
  return type.kind === "function" ? machine.pointerTo(type) : type;
}

type Relation = (left: CType, right: CType) => boolean;

function haveSameSignature(left: FunctionType, right: FunctionType, related: Relation): boolean {
  const [own, other] = [left.parameters, right.parameters];
  if (!related(unqualified(left.returns), unqualified(right.returns))) return false;
  if (!own || !other) return true;
  if (own.length !== other.length || left.isVariadic !== right.isVariadic) return false;
  return own.every((each, index) => related(unqualified(each), unqualified(other[index])));
}

/** Whether two types have one shape, their parts being `related`. The lengths of arrays are left to the caller. */
function haveSameShape(left: CType, right: CType, related: Relation): boolean {
  switch (left.kind) {
    case "integer":
      return (
        right.kind === "integer" && left.name === right.name && left.bits === right.bits && left.signed === right.signed
      );
    case "floating":
      return right.kind === "floating" && left.name === right.name;
    case "pointer":
      return right.kind === "pointer" && related(left.target, right.target);
    case "array":
      return right.kind === "array" && related(left.element, right.element);
    case "record":
      return right.kind === "record" && left.definition === right.definition;
    case "function":
      return right.kind === "function" && haveSameSignature(left, right, related);
    case "void":
      return right.kind === "void";
  }
}

/** Whether two types differ in nothing but qualifiers, at any depth. */
export function areAlike(left: CType, right: CType): boolean {
  if (left === right) return true;
  if (left.kind === "array" && right.kind === "array" && left.length !== right.length) return false;
  return haveSameShape(left, right, areAlike);
}

/** C's compatibility of types. */
export function areCompatible(left: CType, right: CType): boolean {
  if (!left.isConst !== !right.isConst || !left.isVolatile !== !right.isVolatile) return false;
  const [own, other] = [left, right].map((type) => (type.kind === "array" ? type.length : undefined));
  if (typeof own === "bigint" && typeof other === "bigint" && own !== other) return false;
  return haveSameShape(left, right, areCompatible);
}
