// How the source names the parts of an object.
import type { Position } from "@dtinv/core";
import { type CType, isScalar, membersOf, type ScalarType, sizeOf, spellType } from "../typed/types.js";

/** The name by which the source reaches an object: a variable, or a pointer into it. */
export interface Anchor {
  readonly name: string;
  /** `variable`: the name is the object. `single`: `*name` is. `cells`: it is `name[k]`, for several `k`. */
  readonly form: "variable" | "single" | "cells";
  /** That of the variable, or of the pointer's target. */
  readonly type: CType;
  /** Where in the object the pointer points. */
  readonly offset: bigint;
  /** The declaration of the variable that the name starts with. */
  readonly position: Position;
}

/** One subscript of a leaf. */
export interface Dimension {
  readonly first: bigint;
  readonly length: bigint;
  /** In bytes. */
  readonly stride: bigint;
}

/** A scalar part of an object, for all values of its subscripts. */
export interface Leaf {
  /** What follows the object's name, with `[]` for each subscript. */
  readonly path: string;
  readonly type: ScalarType;
  /** Where it lies if each subscript is 0. */
  readonly offset: bigint;
  readonly shift?: number;
  readonly dimensions: readonly Dimension[];
}

/** A quotient that is rounded down. The divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return (dividend - (((dividend % divisor) + divisor) % divisor)) / divisor;
}

/** The scalar parts of a type, which starts at `offset` and has `room` bytes. An array of unknown length fills those. */
export function leavesOf(type: CType, offset: bigint, room: bigint): Leaf[] {
  if (isScalar(type)) return [{ path: "", type, offset, dimensions: [] }];
  if (type.kind === "record")
    return membersOf(type).flatMap(({ name, type: own, offset: start, shift }) =>
      leavesOf(own, offset + start, room - start).map((leaf) => ({
        ...leaf,
        path: (name && `.${name}`) + leaf.path,
        shift: shift ?? leaf.shift,
      })),
    );
  const stride = type.kind === "array" && sizeOf(type.element);
  if (type.kind !== "array" || !stride) return [];
  const length = typeof type.length === "bigint" ? type.length : room / stride;
  return inCells(leavesOf(type.element, offset, stride), { first: 0n, length, stride });
}

/** Some leaves under one more subscript. */
export function inCells(leaves: readonly Leaf[], dimension: Dimension): Leaf[] {
  return leaves.map((leaf) => ({ ...leaf, path: `[]${leaf.path}`, dimensions: [dimension, ...leaf.dimensions] }));
}

/** An anchor's name with a path after it. That of `cells` starts with a subscript. */
export function spellPath({ name, form }: Pick<Anchor, "name" | "form">, path: string): string {
  const operand = name.startsWith("*") ? `(${name})` : name;
  if (form !== "single") return operand + path;
  if (path === "") return `*${name}`;
  return path.startsWith(".") ? `${operand}->${path.slice(1)}` : `(*${name})${path}`;
}

/** The path to the part of a type that starts at an offset and is like `wanted`. */
function pathWithin(type: CType, offset: bigint, wanted: CType): string | undefined {
  const isLike = wanted.kind === "void" || (type.kind === wanted.kind && sizeOf(type) === sizeOf(wanted));
  if (offset === 0n && isLike) return "";
  if (type.kind === "array") return pathInCells(type.element, offset, wanted);
  if (type.kind !== "record") return undefined;
  for (const { name, type: own, offset: start, shift } of membersOf(type)) {
    const size = sizeOf(own);
    const isInside = shift === undefined && start <= offset && (size === undefined || offset < start + size);
    const rest = isInside ? pathWithin(own, offset - start, wanted) : undefined;
    if (rest !== undefined) return (name && `.${name}`) + rest;
  }
  return undefined;
}

function pathInCells(element: CType, offset: bigint, wanted: CType): string | undefined {
  const stride = sizeOf(element);
  if (!stride) return undefined;
  const index = floorDivide(offset, stride);
  const rest = pathWithin(element, offset - index * stride, wanted);
  return rest === undefined ? undefined : `[${index}]${rest}`;
}

/** The lvalue of some type that lies at an offset of an object. Where the object has no such part, it is a cast. */
export function lvalueAt(anchor: Anchor, offset: bigint, wanted: CType): string {
  const { name, form, type } = anchor;
  const distance = offset - anchor.offset;
  const own = form === "cells" ? undefined : pathWithin(type, distance, wanted);
  if (own !== undefined) return spellPath(anchor, own);
  const pointer = form === "variable" ? `&${name}` : name;
  const cell = form === "variable" ? undefined : pathInCells(type, distance, wanted);
  if (cell !== undefined) return spellPath({ name, form: "cells" }, cell);
  const cast = `(${spellType(wanted, "*")})`;
  const size = sizeOf(wanted);
  if (size && distance % size === 0n) return `(${cast}${pointer})[${distance / size}]`;
  return `*${cast}((char *)${pointer} + ${distance})`;
}

/** The address of an lvalue. */
export function addressOf(lvalue: string): string {
  return lvalue.startsWith("*") ? lvalue.slice(1) : `&${lvalue}`;
}
