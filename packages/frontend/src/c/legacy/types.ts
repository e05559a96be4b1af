import type { Token } from "../../tokens.js";
import type { Expression } from "./syntax.js";

/** The sizes of `long` and of pointers. */
export type DataModel = "LP64" | "ILP32";

/** One of C's integer types. Plain `char` is signed, as with gcc on x86. */
export interface IntegerType {
  readonly kind: "integer";
  readonly name: string;
  /** 1 for `_Bool`. A bit-field has its own. */
  readonly bits: number;
  readonly signed: boolean;
}

/** A member of a struct. One without a name is padding, or a struct whose own members count as the outer one's. */
export interface Member {
  readonly name: string;
  readonly type: CType;
  readonly volatile: boolean;
  /** Set for a bit-field, whose `type` has the field's own width: the type that it is declared with. */
  readonly unit?: IntegerType;
}

/** A struct or a union. It is one object wherever it is named, and gets its members when its definition is read. */
export interface RecordType {
  readonly kind: "struct" | "union";
  name: string;
  members?: readonly Member[];
  /** Absent where an attribute changes the layout in a way that is not known. */
  packing?: "usual" | "packed";
}

export interface PointerType {
  readonly kind: "pointer";
  readonly name: string;
  readonly target: CType;
}

export interface ArrayType {
  readonly kind: "array";
  readonly name: string;
  readonly element: CType;
  readonly length?: bigint;
  /** The length, if it is not constant. */
  readonly size?: Expression;
}

export interface FloatingType {
  readonly kind: "floating";
  readonly name: string;
}

/** A C type, as far as it matters here. A value of an `unsupported` type or of a union may be declared but not used. */
export type CType =
  | IntegerType
  | FloatingType
  | PointerType
  | ArrayType
  | RecordType
  | { readonly kind: "void"; readonly name: string }
  | {
      readonly kind: "function";
      readonly name: string;
      readonly returns: CType;
      readonly parameters?: readonly Parameter[];
    }
  | { readonly kind: "unsupported"; readonly name: string; readonly construct: string };

/** A parameter in a prototype. */
export interface Parameter {
  readonly type: CType;
  readonly token?: Token;
}

/** An integer type by its width. */
export function integerType(base: string, bits: number, signed: boolean): IntegerType {
  return { kind: "integer", name: signed ? base : `unsigned ${base}`, bits, signed };
}

export const BOOL: IntegerType = { kind: "integer", name: "_Bool", bits: 1, signed: false };
export const INT = integerType("int", 32, true);
export const UNSIGNED = integerType("int", 32, false);
export const VOID: CType = { kind: "void", name: "void" };
export const CHAR = integerType("char", 8, true);
export const FLOATING: FloatingType = { kind: "floating", name: "double" };

/** A pointer type. */
export function pointerTo(target: CType): PointerType {
  return {
    kind: "pointer",
    name: target.kind === "function" || target.kind === "array" ? "void *" : `${target.name} *`,
    target,
  };
}

/** An array type. */
export function arrayOf(element: CType, length?: bigint, size?: Expression): ArrayType {
  return { kind: "array", name: `${element.name}[]`, element, length, size };
}

/** What is left of a type once all its dimensions are taken off. */
export function innermost(type: CType): CType {
  return type.kind === "array" ? innermost(type.element) : type;
}

/** The indices of the members that lead to a name, through those that have none. */
export function pathToMember({ members = [] }: RecordType, name: string): number[] | undefined {
  for (const [index, { name: own, type }] of members.entries()) {
    if (own === name) return [index];
    const inner =
      own === "" && (type.kind === "struct" || type.kind === "union") ? pathToMember(type, name) : undefined;
    if (inner) return [index, ...inner];
  }
  return undefined;
}

/** Whether an object of one type can be used as one of another, with no more than a change of sign. */
export function isCompatible(own: CType, used: CType): boolean {
  if (own.kind === "integer" && used.kind === "integer")
    return own.bits === used.bits && (own === BOOL) === (used === BOOL);
  if (own.kind === "array" && used.kind === "array") {
    const isOpen = own.length === undefined || used.length === undefined;
    return (isOpen || own.length === used.length) && isCompatible(own.element, used.element);
  }
  return own === used || (own.kind === used.kind && (own.kind === "pointer" || own.kind === "floating"));
}

/** `long` or `unsigned long`. */
export function longType(model: DataModel, signed: boolean): IntegerType {
  return integerType("long", model === "LP64" ? 64 : 32, signed);
}

/** The type that a list of keywords such as `unsigned long int` names. None at all is `int`. */
export function typeOfKeywords(words: readonly string[], model: DataModel): CType {
  const signed = !words.includes("unsigned");
  if (words.some((word) => /float|double|complex/i.test(word))) return { ...FLOATING, name: words.join(" ") };
  if (words.includes("void")) return VOID;
  if (words.includes("_Bool")) return BOOL;
  if (words.includes("__int128")) return integerType("__int128", 128, signed);
  if (words.includes("char")) return integerType("char", 8, signed);
  if (words.includes("short")) return integerType("short", 16, signed);
  const longs = words.filter((word) => word === "long").length;
  return longs > 1 ? integerType("long long", 64, signed) : longs ? longType(model, signed) : signed ? INT : UNSIGNED;
}

/** The least and the greatest value of a type. */
export function rangeOf({ bits, signed }: IntegerType): [bigint, bigint] {
  const size = 1n << BigInt(bits);
  return signed ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
}

/** The range that a variable is sure to stay in. `int` and wider signed types have none: they are mathematical. */
export function guaranteedRange(type: IntegerType): [bigint, bigint] | undefined {
  return type.signed && type.bits >= 32 ? undefined : rangeOf(type);
}

/** The integer promotions. */
export function promoted(type: IntegerType): IntegerType {
  return type.bits < 32 ? INT : type;
}

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  return a.bits === b.bits ? (a.signed ? b : a) : a.bits > b.bits ? a : b;
}
