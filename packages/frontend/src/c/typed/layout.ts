// Where gcc puts the members of structs and unions on x86 Linux.
import type { DataModel, Machine } from "./machine.js";
import { type CType, type FloatingType, type Member, type RecordDefinition, sizeOf } from "./types.js";

/** What `aligned` without a number gives. */
export const GREATEST_ALIGNMENT = 16n;

/** A member as it is declared. */
export interface Field {
  /** Empty for an anonymous struct or union, and for a bit-field that only pads. */
  readonly name: string;
  /** For a bit-field, the type that it is declared with. */
  readonly type: CType;
  readonly width?: number;
  /** What an attribute of the member itself asks for. */
  readonly alignment?: bigint;
  /** Set if it is `packed`, or its struct is. */
  readonly isPacked?: boolean;
}

/** What holds for a whole struct or union. */
export interface Shape {
  /** It matters only to bit-fields. */
  readonly model?: DataModel;
  readonly keyword: RecordDefinition["keyword"];
  /** What an attribute asks for. */
  readonly alignment?: bigint;
  /** The greatest alignment that `#pragma pack` allows a member. */
  readonly pack?: bigint;
}

export type Layout = NonNullable<RecordDefinition["layout"]>;

/** A floating-point type of one format. */
export function floatingType({ model }: Machine, name: string, format: FloatingType["format"]): FloatingType {
  const size = { single: 4n, double: 8n, extended: model === "LP64" ? 16n : 12n, quadruple: 16n }[format];
  const alignment = model === "ILP32" && format !== "quadruple" ? 4n : size;
  return { kind: "floating", name, format, size, alignment };
}

/** The alignment that a type needs, which `_Alignof` gives. */
export function alignmentOf(type: CType): bigint {
  return type.kind === "record" ? (type.alignment ?? type.definition.layout?.alignment ?? 1n) : type.alignment;
}

function greater(left: bigint, right: bigint): bigint {
  return left > right ? left : right;
}

function roundUp(value: bigint, unit: bigint): bigint {
  return ((value + unit - 1n) / unit) * unit;
}

function capped(alignment: bigint, { pack = alignment }: Shape): bigint {
  return alignment < pack ? alignment : pack;
}

/** The alignment that a member has, and gives to its struct or union. */
export function alignmentOfField({ name, type, width, alignment = 1n, isPacked }: Field, shape: Shape): bigint {
  if (width !== undefined && name === "") return 1n;
  // For a bit-field, the pragma takes the place of the attribute.
  const isLoose = isPacked && (width === undefined || shape.pack === undefined);
  return capped(greater(isLoose ? 1n : alignmentOf(type), alignment), shape);
}

/** The size of the integer that gcc takes a bit-field for, which it does if the field is as wide as one and lies as one. */
function sizeAsInteger(free: bigint, { width, isPacked }: Field): bigint | undefined {
  if (width === undefined || ![8, 16, 32, 64, 128].includes(width)) return undefined;
  const isWhole = free % BigInt(width) === 0n && (width === 8 || !isPacked);
  return isWhole ? BigInt(width / 8) : undefined;
}

/** The alignment that a bit-field gives to its struct or union by being taken for an integer, whatever its type asks for. */
function alignmentAsInteger(free: bigint, field: Field, shape: Shape): bigint {
  const size = sizeAsInteger(free, field);
  if (size === undefined || field.name === "") return 1n;
  const isLowered = shape.model === "ILP32" && size === 8n && field.alignment === undefined;
  return capped(isLowered ? 4n : size, shape);
}

/** The first bit of a bit-field, given the first that is free. */
function startOfBitField(free: bigint, width: bigint, field: Field, shape: Shape): bigint {
  const { type, alignment, isPacked } = field;
  const unit = 8n * alignmentOf(type);
  if (width === 0n) return roundUp(free, greater(unit, 8n * (alignment ?? 1n)));
  const start = alignment === undefined ? free : roundUp(free, 8n * capped(alignment, shape));
  if (isPacked || shape.pack !== undefined || sizeAsInteger(free, field) !== undefined) return start;
  // It may not touch more units of alignment than an object of its type fills.
  const touched = roundUp((start % unit) + width, unit);
  return touched > 8n * (sizeOf(type) ?? 0n) ? roundUp(start, unit) : start;
}

function memberAt(start: bigint, { name, type, width }: Field): Member {
  const offset = start / 8n;
  if (width === undefined || type.kind !== "integer") return { name, type, offset };
  return { name, type: { ...type, bits: width }, offset, shift: Number(start % 8n) };
}

/** Lays out a struct or a union. A member without a size, which is flexible, takes no room. */
export function layOut(fields: readonly Field[], shape: Shape): Layout {
  const members: Member[] = [];
  let alignment = shape.alignment ?? 1n;
  let usedBits = 0n;
  for (const field of fields) {
    const free = shape.keyword === "struct" ? usedBits : 0n;
    const own = alignmentOfField(field, shape);
    const bits = field.width === undefined ? 8n * (sizeOf(field.type) ?? 0n) : BigInt(field.width);
    const start = field.width === undefined ? roundUp(free, 8n * own) : startOfBitField(free, bits, field, shape);
    if (field.width === undefined || field.name !== "") members.push(memberAt(start, field));
    usedBits = greater(usedBits, start + bits);
    alignment = greater(alignment, greater(own, alignmentAsInteger(free, field, shape)));
  }
  return { members, size: roundUp(usedBits, 8n * alignment) / 8n, alignment };
}
