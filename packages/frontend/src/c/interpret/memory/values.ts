import { type CType, innermost, type Member, sizeOf } from "../../typed/types.js";
import type { MemoryObject } from "./objects.js";

/** A point in a run. It sees each store whose moment is not later. */
export type Moment = number;

/** The bytes of its object that a pointer can access, without `to`. */
export interface Window {
  readonly from: bigint;
  readonly to: bigint;
  /** If the window is an array, the size of its innermost elements. */
  readonly element?: bigint;
}

/** The null pointer has no object. */
export interface Pointer {
  readonly object?: MemoryObject;
  readonly offset: bigint;
  readonly window?: Window;
}

/** An integer, the bits of a floating-point number, or a pointer. */
export type Value = bigint | Pointer;

/** One of the values that something approximated may have. A run stays exact for as long as it only passes this on. */
export class Guess<Kind extends Value = Value> {
  constructor(
    readonly value: Kind,
    /** Completes "the run ...". */
    readonly reason: string,
  ) {}
}

export type Stored<Kind extends Value = Value> = Kind | Guess<Kind>;

export const NULL: Pointer = { object: undefined, offset: 0n, window: undefined };

/** The object that a value leads to, if it is a pointer to one. */
export function objectIn(stored: Stored): MemoryObject | undefined {
  const value = stored instanceof Guess ? stored.value : stored;
  return typeof value === "bigint" ? undefined : value.object;
}

export function startOf(object: MemoryObject): Pointer {
  return { object, offset: 0n, window: undefined };
}

export function moved({ object, offset, window }: Pointer, bytes: bigint): Pointer {
  return { object, offset: offset + bytes, window };
}

/** Gives the address of a member from that of its record. A flexible member has the rest of the object. */
export function memberAddress(member: Member): (record: Pointer) => Pointer {
  const { type } = member;
  const size = sizeOf(type);
  const element = type.kind === "array" ? sizeOf(innermost(type)) : undefined;
  return ({ object, offset }) => {
    const from = offset + member.offset;
    const to = size === undefined ? object?.size : from + size;
    // A bit-field has no address, and may start in the middle of its type's bytes.
    const hasWindow = to !== undefined && member.shift === undefined;
    return { object, offset: from, window: hasWindow ? { from, to, element } : undefined };
  };
}

/** A pointer, converted to one with another target. */
export function retargeted(pointer: Pointer, target: CType): Pointer {
  const { object, offset, window } = pointer;
  const keepsWindow = target.kind === "void" || (window?.element !== undefined && window.element === sizeOf(target));
  return !window || keepsWindow ? pointer : { object, offset, window: undefined };
}

export function isInWindow({ offset, window }: Pointer, size: bigint): boolean {
  return !window || (offset >= window.from && offset + size <= window.to);
}
