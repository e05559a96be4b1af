import type { Token } from "../tokens.js";

/** The sizes of `long` and of pointers. */
export type DataModel = "LP64" | "ILP32";

/** One of C's integer types. Plain `char` is signed, as with gcc on x86. */
export interface IntegerType {
  readonly kind: "integer";
  readonly name: string;
  /** 1 for `_Bool`. */
  readonly bits: number;
  readonly signed: boolean;
}

/** A C type, as far as it matters here. A value of an `unsupported` type may be declared but not used. */
export type CType =
  | IntegerType
  | { readonly kind: "void"; readonly name: string }
  | { readonly kind: "array"; readonly name: string; readonly element: CType; readonly length?: bigint }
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
export const FLOATING: CType = { kind: "unsupported", name: "double", construct: "floating point" };

/** A pointer type. */
export function pointerTo(target: CType): CType {
  return {
    kind: "unsupported",
    name: target.kind === "function" ? "void *" : `${target.name} *`,
    construct: "a pointer",
  };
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

/** `sizeof`, where the type's layout is known. */
export function sizeOfType(type: CType, model: DataModel): bigint | undefined {
  if (type.kind === "integer") return BigInt(Math.ceil(type.bits / 8));
  if (type.name.endsWith("*")) return model === "LP64" ? 8n : 4n;
  const element = type.kind === "array" ? sizeOfType(type.element, model) : undefined;
  return type.kind === "array" && type.length !== undefined && element !== undefined
    ? type.length * element
    : undefined;
}
