// Whether all that an `assigns` does not list has kept its value.
import type { Location } from "../../typed/logic.js";
import { BYTE } from "../../typed/machine.js";
import { bytesOfField, type CType, type IntegerType, membersOf, sizeOf } from "../../typed/types.js";
import type { MemoryObject } from "../memory/objects.js";
import type { Moment } from "../memory/values.js";
import { spendOnBytes } from "../state/access.js";
import type { Run } from "../state/run.js";
import { holdsOfAll, type Truth } from "./context.js";
import type { Stretch } from "./locations.js";
import { areEqual } from "./terms.js";

/** Whether a byte of a row of objects of a type belongs to no member. Nothing is promised of such a byte. */
function isPadding(type: CType, offset: bigint): boolean {
  if (type.kind === "array") return isPadding(type.element, offset);
  const size = sizeOf(type);
  if (type.kind !== "record" || !size) return false;
  const inside = ((offset % size) + size) % size;
  return membersOf(type).every(({ type: own, offset: start, shift }) => {
    const length = shift === undefined ? sizeOf(own) : bytesOfField(shift, own as IntegerType);
    if (length === undefined) return offset < start;
    return inside < start || inside >= start + length || isPadding(own, inside - start);
  });
}

function isPaddingIn({ inputs }: Run, object: MemoryObject, offset: bigint): boolean {
  if (object.origin.kind === "variable") return isPadding(object.origin.variable.type, offset);
  const views = inputs.pointers.given.filter(({ pointer }) => pointer.object === object);
  return views.some(({ pointer, target }) => isPadding(target, offset - pointer.offset));
}

/** Whether a byte holds what it did. One of a pointer does if the whole pointer is the same. */
function isKept(run: Run, { contents }: MemoryObject, offset: number, before: Moment): Truth {
  const { now } = run.memory;
  if (contents.isUntouched(offset, before, now)) return true;
  const pointer = contents.pointerAround(offset);
  const [start, type] = pointer ? [pointer.start, pointer.type] : [offset, BYTE];
  return areEqual(run.use(contents.read(start, type, before)), run.use(contents.read(start, type, now)));
}

function isObjectKept(run: Run, object: MemoryObject, listed: readonly Stretch[], before: Moment): Truth {
  const own = listed.filter(({ start }) => start.object === object);
  const isListed = (offset: bigint): boolean =>
    own.some(({ start, size }) => offset >= start.offset && offset < start.offset + size);
  const written = object.contents.writtenAfter(before);
  if (!written && object.size === undefined) return undefined;
  const count = written?.length ?? Number(object.size);
  spendOnBytes(run, count);
  return holdsOfAll(written ?? Array(count).keys(), (offset) => {
    const isFree = isListed(BigInt(offset)) || isPaddingIn(run, object, BigInt(offset));
    return isFree || isKept(run, object, offset, before);
  });
}

function isNamed({ origin }: MemoryObject): boolean {
  return (
    origin.kind !== "variable" || (origin.variable.storage !== "temporary" && origin.variable.storage !== "result")
  );
}

/** Whether what existed at a moment, still does, and is not listed, holds what it did then. */
export function isUnchanged(run: Run, listed: readonly Stretch[], before: Moment): Truth {
  const objects = run.memory.changed.filter((object) => object.isAlive && object.existsAt(before) && isNamed(object));
  return holdsOfAll(objects, (object) => isObjectKept(run, object, listed, before));
}

export function listsBitField(locations: readonly Location[]): boolean {
  return locations.some(({ lvalue }) => lvalue.kind === "member" && lvalue.member.shift !== undefined);
}
