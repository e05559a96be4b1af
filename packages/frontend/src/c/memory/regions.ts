import {
  bytesOfField,
  type CType,
  hasPart,
  innermost,
  isScalar,
  type Member,
  membersOf,
  sizeOf,
} from "../typed/types.js";
import type { Aim } from "./addresses.js";
import type { Linear } from "./linear.js";
import type { MemoryObject } from "./objects.js";

/**
 * Rows whose length is not constant lie this far apart in an array of the encoding, which keeps its indices linear.
 * No object has as many bytes.
 */
export const ROW_GAP = 1n << 64n;

/** The lengths of a type's dimensions, outermost first; nothing for one that is not constant. */
function lengthsOf(type: CType): (bigint | undefined)[] {
  if (type.kind !== "array") return [];
  // A length of 0 is gcc's older way to write a flexible member.
  const length = typeof type.length === "bigint" && type.length > 0n ? type.length : undefined;
  return [length, ...lengthsOf(type.element)];
}

function productOf(lengths: readonly (bigint | undefined)[]): bigint | undefined {
  return lengths.every((length) => length !== undefined) ? lengths.reduce((a, b) => a * b, 1n) : undefined;
}

/** Whether an object of a type may go on past its size. */
export function isFlexible(type: CType): boolean {
  if (type.kind === "array") return productOf(lengthsOf(type)) === undefined;
  const last = type.kind === "record" ? membersOf(type).at(-1) : undefined;
  return last !== undefined && isFlexible(last.type);
}

/** How many bytes a member takes; nothing for a flexible one. */
export function sizeOfMember({ type, shift }: Member): bigint | undefined {
  if (shift !== undefined && type.kind === "integer") return bytesOfField(shift, type);
  return isFlexible(type) ? undefined : sizeOf(type);
}

/**
 * An object, or one part of it in all its instances: `pool`, `pool[]` and `pool[].kind` are three regions. The instances
 * of a region are numbered in order. An array of arrays is one region, with its innermost elements as its part.
 *
 * A leaf is a region without parts. It is a scalar, or else it is seen as its bytes, as a union always is.
 */
export class Region {
  readonly kind = "region";
  /** Tells it from the object's other regions. */
  readonly key: string;
  readonly isBytes: boolean;
  /** In bytes; nothing if that is not constant. */
  readonly size: bigint | undefined;
  /** For a leaf: where the pointers in it may lead. */
  readonly aims: Aim[] = [];
  /** For an integer: a congruence that each value satisfies, unless arithmetic wraps. */
  number: Linear | undefined;
  /** Whether a leaf is read as a number, or as a pointer. */
  isRead = false;
  /** Whether anything writes a leaf, beside what gives a parameter or a global its first value. */
  isChanged = false;
  /** Whether anything but a constant initialiser writes it. */
  isVariable = false;
  private known: readonly Region[] | undefined;

  constructor(
    readonly object: MemoryObject,
    readonly type: CType,
    readonly parent?: Region,
    readonly member?: Member,
  ) {
    this.key = parent ? `${parent.key}/${member ? `${member.offset}.${member.shift ?? ""}.${member.name}` : ""}` : "";
    this.size = member ? sizeOfMember(member) : isFlexible(type) ? undefined : sizeOf(type);
    const isUnion = type.kind === "record" && type.definition.keyword === "union";
    const isOpaque = innermost(type).kind === "record" && !sizeOf(innermost(type));
    this.isBytes = isUnion || isOpaque || object.collapsed.has(this.key);
  }

  get isLeaf(): boolean {
    return this.isBytes || isScalar(this.type);
  }

  get isArray(): boolean {
    return this.type.kind === "array" && !this.isBytes;
  }

  /** Its members, or its elements. */
  get parts(): readonly Region[] {
    const { object, type } = this;
    if (this.isLeaf) return [];
    this.known ??=
      type.kind === "record"
        ? membersOf(type).map((member) => new Region(object, member.type, this, member))
        : [new Region(object, innermost(type), this)];
    return this.known;
  }

  get leaves(): Region[] {
    return this.isLeaf ? [this] : this.parts.flatMap((part) => part.leaves);
  }

  /** It and all the regions in it. */
  get all(): Region[] {
    return [this, ...this.parts.flatMap((part) => part.all)];
  }

  /** The regions from the root down to this one. */
  get lineage(): Region[] {
    return [...(this.parent?.lineage ?? []), this];
  }

  /** The size of an array's innermost element, or else its own: how far a pointer that is anchored here usually moves. */
  get unit(): bigint {
    if (this.isBytes) return 1n;
    return sizeOf(innermost(this.type)) || 1n;
  }

  /** How many elements an array has, or how many bytes; nothing if that is not constant. */
  get length(): bigint | undefined {
    return this.isBytes ? this.size : productOf(lengthsOf(this.type));
  }

  /** Whether one object has several instances of it. */
  get isRepeated(): boolean {
    return this.parent !== undefined && (this.parent.isArray || this.parent.isRepeated);
  }

  /** The lengths of the subscripts that lead into it. Rows of variable length count as one dimension with those around them. */
  get dimensions(): (bigint | undefined)[] {
    const outer = this.parent?.dimensions ?? [];
    if (this.isBytes) return [...outer, this.size];
    const own = lengthsOf(this.type);
    return [...outer, ...(own.slice(1).includes(undefined) ? [undefined] : own)];
  }

  /** For a leaf: how many values one object has of it; nothing if that is not constant. */
  get count(): bigint | undefined {
    return productOf(this.dimensions);
  }

  /** For a leaf: whether its values are the cells of an array in the encoding. */
  get isIndexed(): boolean {
    return this.dimensions.length > 0 || this.object.instances === "many";
  }

  /** For a leaf: whether a constant term can take the place of its variable. */
  get isTable(): boolean {
    return this.isIndexed && !this.isVariable;
  }

  /** Whether it may change by itself. */
  get isRestless(): boolean {
    const isVolatile =
      this.has("isVolatile") || (this.isBytes && hasPart(this.type, (part) => part.isVolatile === true));
    return isVolatile && (this.object.isPermanent || this.object.isEndless);
  }

  /** Whether it or a region around it has a qualifier. */
  has(qualifier: "isConst" | "isVolatile"): boolean {
    return innermost(this.type)[qualifier] === true || (this.parent?.has(qualifier) ?? false);
  }
}
