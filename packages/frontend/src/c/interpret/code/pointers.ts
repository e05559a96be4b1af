// Comparing and subtracting pointers.
import type { Position } from "@dtinv/core";
import type { MemoryObject } from "../memory/objects.js";
import type { Pointer } from "../memory/values.js";
import type { Run } from "../state/run.js";

function isLiteral({ origin }: MemoryObject): boolean {
  return origin.kind === "variable" && origin.variable.storage === "literal";
}

/** Whether a pointer leads to a byte of an object that exists, so that it is equal to none into another object. */
function isInside({ object, offset }: Pointer): boolean {
  if (!object?.isAlive) return false;
  return object.size === undefined || (offset >= 0n && offset < object.size);
}

export function areEqual(run: Run, left: Pointer, right: Pointer): boolean {
  if (left.object === right.object) return left.offset === right.offset;
  if (!left.object || !right.object) return false;
  const areLiterals = isLiteral(left.object) && isLiteral(right.object);
  if (areLiterals || !isInside(left) || !isInside(right)) run.lean("compares pointers into different objects");
  return false;
}

/** How many bytes one pointer lies after another. */
export function bytesBetween(run: Run, left: Pointer, right: Pointer): bigint {
  if (left.object === right.object) return left.offset - right.offset;
  run.lean("depends on where two objects lie");
  return run.memory.addressOf(left) - run.memory.addressOf(right);
}

/** How many objects of a size one pointer lies after another. */
export function distanceOf(run: Run, left: Pointer, right: Pointer, size: bigint, position: Position): bigint {
  const bytes = bytesBetween(run, left, right);
  const isWhole = size !== 0n && bytes % size === 0n;
  return isWhole ? bytes / size : run.misbehave("subtracts pointers that are no whole elements apart", position);
}
