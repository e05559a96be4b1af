// The one way from a pointer to the bytes that it leads to.
import type { Position } from "@dtinv/core";
import type { MemoryObject } from "../memory/objects.js";
import { isQualifiedIn } from "../memory/qualifiers.js";
import { isInWindow, type Pointer } from "../memory/values.js";
import type { Run } from "./run.js";

/** An initialiser may write what is `const`. */
export type Access = "read" | "write" | "initialise";

/** Offsets are kept as numbers, which are exact up to here. */
export const FARTHEST_OFFSET = 1n << 52n;

/** How many bytes can be copied or set for the price of one statement. */
const BYTES_PER_STEP = 4;
const LARGEST_SCALAR = 16;

/** Pays for some bytes, before they are walked. */
export function spendOnBytes(run: Run, size: number): void {
  run.spend(Math.floor(size / BYTES_PER_STEP));
}

/** The object of a pointer that is followed. */
export function targetOf(run: Run, { object }: Pointer, position: Position): MemoryObject {
  if (!object) return run.error("null", position);
  if (object.origin.kind !== "nowhere") return object;
  if (object.origin.isUnset) return run.misbehave("follows a pointer that was never set", position);
  return run.giveUp("follows a pointer whose target is not known", position);
}

function checkEndless(
  run: Run,
  object: MemoryObject,
  pointer: Pointer,
  size: bigint,
  access: Access,
  at: Position,
): void {
  if (access === "write" && object.isReadOnly) run.error("bounds", at);
  if (!run.checks("bounds") || object.contains(pointer.offset, size, access === "write")) return;
  if (object.origin.kind === "outside") run.error("bounds", at);
  run.giveUp("accesses memory whose size is not known", at);
}

/** A temporary and a result are written whole, whatever their members are. */
function isConstMember({ origin }: MemoryObject, offset: bigint, size: bigint): boolean {
  if (origin.kind !== "variable") return false;
  const { type, storage } = origin.variable;
  return storage !== "temporary" && storage !== "result" && isQualifiedIn(type, "isConst", offset, offset + size);
}

/** Checks an access of some bytes, and gives their object. */
export function accessed(run: Run, pointer: Pointer, size: bigint, access: Access, position: Position): MemoryObject {
  const { offset } = pointer;
  const object = targetOf(run, pointer, position);
  if (object.origin.kind === "function") run.misbehave("accesses the code of a function", position);
  if (!object.isAlive) run.error("lifetime", position);
  if (!isInWindow(pointer, size)) run.error("bounds", position);
  if (object.size === undefined) checkEndless(run, object, pointer, size, access, position);
  else if (!object.contains(offset, size, access === "write")) run.error("bounds", position);
  if (access === "write" && isConstMember(object, offset, size)) run.error("bounds", position);
  if (offset < -FARTHEST_OFFSET || offset + size > FARTHEST_OFFSET) run.giveUp("reaches too far into memory", position);
  noteAccess(run, object, Number(offset), Number(size), access !== "read");
  return object;
}

/** Notes an access that is known to be allowed. */
export function noteAccess(run: Run, object: MemoryObject, offset: number, size: number, isWriting: boolean): void {
  if (isWriting) run.memory.noteChange(object);
  if (!run.order.isOpen || run.leansOn) return;
  if (size > LARGEST_SCALAR) spendOnBytes(run, size);
  if (run.order.clashes(object, offset, size, isWriting))
    run.lean("depends on the order in which operands are evaluated");
}
