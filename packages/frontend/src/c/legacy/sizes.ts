import type { CType, DataModel, RecordType } from "./types.js";

/** A type's size and alignment in bytes, as gcc has them on x86. */
interface Extent {
  readonly size: bigint;
  readonly alignment: bigint;
}

function roundUp(value: bigint, unit: bigint): bigint {
  return ((value + unit - 1n) / unit) * unit;
}

/** In a struct under ILP32, nothing is aligned to more than four bytes. */
function scalar(size: bigint, model: DataModel): Extent {
  return { size, alignment: model === "ILP32" && size > 4n ? 4n : size };
}

function floatingExtent(name: string, model: DataModel): Extent | undefined {
  const words = name.split(" ").sort().join(" ");
  const size = { float: 4n, double: 8n, "double long": model === "LP64" ? 16n : 12n }[words];
  return typeof size === "bigint" ? scalar(size, model) : undefined;
}

/** A struct's extent, and the offset in bits of each member. */
function arrange(
  { kind, members, packing }: RecordType,
  model: DataModel,
): (Extent & { offsets: bigint[] }) | undefined {
  if (!members || !packing || (packing === "packed" && members.some(({ unit }) => unit))) return undefined;
  const offsets: bigint[] = [];
  let end = 0n;
  let alignment = 1n;
  for (const { name, type, unit } of members) {
    const isFlexible = type.kind === "array" && type.length === undefined;
    const own = extentOf(unit ?? (isFlexible ? { ...type, length: 0n } : type), model);
    if (!own) return undefined;
    const step = packing === "packed" ? 1n : own.alignment;
    const width = unit && type.kind === "integer" ? BigInt(type.bits) : 8n * own.size;
    const next = kind === "union" ? 0n : end;
    // A bit-field follows the last one unless it would then span more units of its type than it must.
    const follows = unit && width > 0n && (next % (8n * step)) + width <= 8n * own.size;
    const offset = follows ? next : roundUp(next, 8n * step);
    offsets.push(offset);
    if (offset + width > end) end = offset + width;
    if (step > alignment && (!unit || name !== "")) alignment = step;
  }
  return { size: roundUp(end, 8n * alignment) / 8n, alignment, offsets };
}

function extentOf(type: CType, model: DataModel): Extent | undefined {
  switch (type.kind) {
    case "integer":
      return scalar(BigInt(Math.ceil(type.bits / 8)), model);
    case "pointer":
      return scalar(model === "LP64" ? 8n : 4n, model);
    case "floating":
      return floatingExtent(type.name, model);
    case "array": {
      const element = extentOf(type.element, model);
      return element && type.length !== undefined ? { ...element, size: type.length * element.size } : undefined;
    }
    case "struct":
    case "union":
      return arrange(type, model);
    case "void":
    case "function":
    case "unsupported":
      return undefined;
  }
}

/** `sizeof`, where it is constant and the type's layout is known. */
export function sizeOfType(type: CType, model: DataModel): bigint | undefined {
  return extentOf(type, model)?.size;
}

/** `offsetof` for a path of member indices; nothing for a bit-field or an unknown layout. */
export function offsetOfMember(type: CType, [index, ...rest]: readonly number[], model: DataModel): bigint | undefined {
  if (index === undefined) return 0n;
  if (type.kind !== "struct" && type.kind !== "union") return undefined;
  const member = type.members?.[index];
  const bits = arrange(type, model)?.offsets[index];
  const inner = member && !member.unit ? offsetOfMember(member.type, rest, model) : undefined;
  return bits === undefined || inner === undefined ? undefined : bits / 8n + inner;
}
