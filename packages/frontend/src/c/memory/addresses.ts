// How addresses are computed. The analysis does this with congruences, and the lowering with terms, so the two agree.
import type { CFunction } from "../typed/program.js";
import {
  bytesOfField,
  type CType,
  innermost,
  isBool,
  type Member,
  membersOf,
  sizeOf,
  type Variable,
} from "../typed/types.js";
import { Linear } from "./linear.js";
import type { MemoryObject } from "./objects.js";
import { isFlexible, type Region, ROW_GAP, sizeOfMember } from "./regions.js";

/** The member that a pointer is confined to. */
export interface Window {
  /** Absent if it reaches to the end of the object. */
  readonly size?: bigint;
  /** Set for an array: the size of its innermost elements. */
  readonly element?: bigint;
}

/** A byte of an object: `start + offset` bytes into an instance of a region, which is its anchor. */
export interface Address {
  readonly kind: "address";
  readonly region: Region;
  /** Which of the object's own instances. */
  readonly block: Linear;
  readonly instance: Linear;
  /** Where the window begins. It is 0 except in a region that is seen as bytes. */
  readonly start: Linear;
  readonly offset: Linear;
  readonly window?: Window;
  /** In memory from outside: the paths of the entry's pointers that it may be derived from. */
  readonly sources?: readonly string[];
}

/** Where a pointer leads that leads to no object that is known. */
export interface Nowhere {
  readonly kind: "null" | "stray" | "foreign";
  /** In a formula: by how many bytes it has been moved. */
  readonly offset?: Linear;
}

export const NULL: Nowhere = { kind: "null" };
/** A pointer that was never set. */
export const STRAY: Nowhere = { kind: "stray" };
/** A pointer that code without a body has made, or that was made of a number. It may lead into all that has escaped. */
export const FOREIGN: Nowhere = { kind: "foreign" };

/** Where a pointer may lead. */
export type Aim = Address | Nowhere | { readonly kind: "function"; readonly callee: CFunction };

/** A region whose parts do not fit an access, so that it has to be seen in a more general way. */
export interface Misfit {
  readonly kind: "misfit";
  readonly region: Region;
}

/** The first byte of an object. */
export function startOf({ root }: MemoryObject, block = Linear.ZERO): Address {
  return { kind: "address", region: root, block, instance: Linear.ZERO, start: Linear.ZERO, offset: Linear.ZERO };
}

/** Whether two aims differ in nothing but numbers. */
export function isAlike(first: Aim, second: Aim): boolean {
  if (first.kind === "function" && second.kind === "function") return first.callee === second.callee;
  if (first.kind !== "address" || second.kind !== "address") return first.kind === second.kind;
  const [own, other] = [first.window, second.window];
  return (
    first.region === second.region && !own === !other && own?.size === other?.size && own?.element === other?.element
  );
}

/** An address some bytes further on, with the same anchor. */
export function shifted(address: Address, bytes: Linear | bigint): Address {
  return { ...address, offset: address.offset.plus(bytes) };
}

/** The same byte, without a window. */
export function unconfined(address: Address): Address {
  return { ...address, window: undefined, start: Linear.ZERO, offset: address.start.plus(address.offset) };
}

/** The same byte, anchored at the region around its anchor. */
function ascended(address: Address, parent: Region): Address {
  const { region, instance, offset } = unconfined(address);
  const outer = { ...unconfined(address), region: parent };
  if (region.member) return { ...outer, offset: offset.plus(region.member.offset) };
  if (!parent.isRepeated) return { ...outer, instance: Linear.ZERO, offset: offset.plus(instance.times(parent.unit)) };
  const length = parent.length ?? ROW_GAP;
  const index = instance.remainder(length);
  return { ...outer, instance: instance.quotient(length), offset: offset.plus(index.times(parent.unit)) };
}

/** The same byte, anchored at its whole object. Its offset is then the one in the object. */
export function rooted(address: Address): Address {
  const { parent } = address.region;
  return parent ? rooted(ascended(address, parent)) : unconfined(address);
}

/** An address as pointer arithmetic starts from it. Without a window, it may go anywhere in its object. */
export function movable(address: Address): Address {
  return address.window ? address : rooted(address);
}

/** A pointer after its conversion to another target type. */
export function retargeted(address: Address, target: CType): Address {
  const keepsWindow = target.kind === "void" || (address.window?.element ?? -1n) === sizeOf(target);
  return keepsWindow ? address : unconfined(address);
}

/** Whether the bytes of one type are those of another, part for part. The signs of integers may differ. */
export function hasSameLayout(first: CType, second: CType): boolean {
  if (first.kind === "array" && second.kind === "array")
    return sizeOf(first) === sizeOf(second) && hasSameLayout(innermost(first), innermost(second));
  if (first.kind === "record" && second.kind === "record") {
    const [own, others] = [membersOf(first), membersOf(second)];
    const matches = ({ offset, shift, type }: Member, i: number): boolean =>
      offset === others[i].offset && shift === others[i].shift && hasSameLayout(type, others[i].type);
    const isAlikeInside = (): boolean =>
      sizeOf(first) === sizeOf(second) && own.length === others.length && own.every(matches);
    return first.definition === second.definition || isAlikeInside();
  }
  if (first.kind === "pointer" || second.kind === "pointer") return first.kind === second.kind;
  const widthOf = (type: CType): number | undefined =>
    type.kind === "integer" ? type.bits : type.kind === "floating" ? 8 * Number(type.size) : undefined;
  return widthOf(first) !== undefined && widthOf(first) === widthOf(second) && isBool(first) === isBool(second);
}

/** Whether some bytes from an offset lie in a room, which may have no end. */
export function liesIn(offset: bigint, size: bigint, room: bigint | undefined): boolean {
  return offset >= 0n && (room === undefined || offset + size <= room);
}

/**
 * The same byte, anchored at a region that some bytes from there are sure to lie in, unless their access is out of bounds.
 * An offset that varies stays in its anchor: a window confines it, or else the lowering checks that.
 */
function enclosing(address: Address, size: bigint): Address {
  const { region, window, offset } = address;
  if (!window && region.parent && offset.isConstant && !liesIn(offset.constant, size, region.size))
    return enclosing(ascended(address, region.parent), size);
  const isConfined = window !== undefined || (!region.parent && !region.object.isEndless);
  const isSingle = !region.isArray && !region.isBytes && region.size !== undefined && region.size > 0n;
  // Only one of the objects that such a pointer can step to is there.
  if (isConfined && isSingle && size > 0n && size <= region.unit && offset.hasFixedRemainder(region.unit))
    return { ...address, offset: offset.remainder(region.unit) };
  return address;
}

/** The same byte, anchored at the part of its anchor that holds some bytes from there; nothing if no part does. */
function descended(address: Address, size: bigint, shift: number | undefined): Address | undefined {
  const { region, instance, offset } = address;
  if (region.isArray) {
    const rest = offset.remainder(region.unit);
    if (!rest.isConstant || !liesIn(rest.constant, size, region.unit)) return undefined;
    const index = instance.times(region.length ?? ROW_GAP).plus(offset.quotient(region.unit));
    return { ...address, region: region.parts[0], instance: index, offset: rest };
  }
  if (!offset.isConstant) return undefined;
  const holds = ({ member, size: room }: Region): boolean => {
    const inside = offset.constant - (member?.offset ?? 0n);
    return member?.shift === undefined ? liesIn(inside, size, room) : inside === 0n && member.shift === shift;
  };
  const part = region.parts.find(holds);
  return part && { ...address, region: part, offset: offset.plus(-(part.member?.offset ?? 0n)) };
}

/** The same byte, anchored at the smallest region that holds some bytes from there. */
export function narrowed(address: Address, size: bigint): Address {
  let current = enclosing(address, size);
  for (let next = descended(current, size, undefined); next; next = descended(current, size, undefined)) current = next;
  return current;
}

/**
 * The same byte, anchored at the region that has the layout of a type there, or at the region that is seen as bytes.
 * `shift` is set for a bit-field.
 */
export function locate(address: Address, type: CType, shift?: number): Address | Misfit {
  const ownSize = isFlexible(type) ? sizeOf(innermost(type)) : sizeOf(type);
  const size = shift !== undefined && type.kind === "integer" ? bytesOfField(shift, type) : (ownSize ?? 1n);
  let current = enclosing(address, size);
  for (;;) {
    const { region, offset } = current;
    const isWhole = offset.is(0n) && region.member?.shift === shift && hasSameLayout(region.type, type);
    if (isWhole) return current;
    if (region.isBytes) return isShortOfRow(current, size) ? { kind: "misfit", region } : current;
    const next = descended(current, size, shift);
    if (!next)
      return { kind: "misfit", region: region.member?.shift === undefined ? region : (region.parent as Region) };
    current = next;
  }
}

/** Whether some bytes may leave the one object that memory from outside is seen as so far. */
export function isShortOfRow({ region, start, offset }: Address, size: bigint): boolean {
  const position = start.plus(offset);
  const isInside = position.isConstant && liesIn(position.constant, size, region.size);
  return region.object.isEndless && !region.parent && !region.object.isRow && region.size !== undefined && !isInside;
}

/** The address of a member of the record at an address. The member is its window. */
export function memberAt(address: Address, member: Member): Address | Misfit {
  const { type, offset, shift } = member;
  const found = locate(shifted(address, offset), type, shift);
  if (found.kind === "misfit") return found;
  // A flexible member goes on to the end of the object, and so has to have an anchor that does.
  const [root] = found.region.lineage;
  if (isFlexible(type) && found.region.size !== undefined && found.region !== root)
    return { kind: "misfit", region: root };
  const window = { size: sizeOfMember(member), element: type.kind === "array" ? sizeOf(innermost(type)) : undefined };
  return { ...found, window, start: found.start.plus(found.offset), offset: Linear.ZERO };
}

/** The index of an address in the array that encodes its anchor, which is a leaf. */
export function indexOf({ region, block, instance, start, offset }: Address): Linear {
  const inObject = region.isBytes
    ? instance
        .times(region.size ?? ROW_GAP)
        .plus(start)
        .plus(offset)
    : instance;
  return region.object.instances === "many" ? block.times(region.count ?? ROW_GAP).plus(inObject) : inObject;
}

/** The address of the value of a leaf that has some index. */
export function addressAt(leaf: Region, index: Linear): Address {
  const count = leaf.count ?? ROW_GAP;
  const isMany = leaf.object.instances === "many";
  const inObject = isMany ? index.remainder(count) : index;
  const first = { ...startOf(leaf.object, isMany ? index.quotient(count) : Linear.ZERO), region: leaf };
  if (!leaf.isBytes) return { ...first, instance: inObject };
  if (!leaf.isRepeated) return { ...first, offset: inObject };
  const size = leaf.size ?? ROW_GAP;
  return { ...first, instance: inObject.quotient(size), offset: inObject.remainder(size) };
}

/** The size of a type, given the values of the variables that hold its lengths. */
export function bytesOf(type: CType, lengthOf: (variable: Variable) => Linear): Linear {
  if (type.kind !== "array") return Linear.of(sizeOf(type) ?? 1n);
  const { length = 0n, element } = type;
  return bytesOf(element, lengthOf).times(typeof length === "bigint" ? length : lengthOf(length));
}

/** Whether steps of some size may leave the elements of an address's anchor, so that it matters how many are taken. */
export function stepsOffGrid({ region }: Address, step: Linear): boolean {
  return !step.remainder(region.unit).is(0n);
}
