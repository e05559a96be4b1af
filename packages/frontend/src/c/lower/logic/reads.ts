// What a formula reads from the memory. A read that C would not allow has a value that is not known.
import { and, asInt, FALSE, not, some, type Term, TRUE } from "@dtinv/core";
import { type Address, type Aim, bytesOf, locate, memberAt, STRAY, shifted } from "../../memory/addresses.js";
import { equal, Linear } from "../../memory/linear.js";
import { type Region, sizeOfMember } from "../../memory/regions.js";
import { bytesOfField, type CType, type IntegerType, type Member, type ScalarType } from "../../typed/types.js";
import { Contents } from "../state/contents.js";
import { Extents, whenAnchored } from "../state/extents.js";
import { byCase, mapAddresses, merged, type Pointer, pointerTo, under } from "../state/pointers.js";
import type { Moment } from "../state/slots.js";
import { stretchAt } from "../state/stretches.js";
import { type Doubt, provided, unknown } from "./doubts.js";
import type { View, Whole } from "./view.js";

const OUTSIDE = "evaluates a formula that reads outside an object";
const LEAVES_MEMORY: Doubt = { kind: "incidental", reason: OUTSIDE };
export const NOT_FOLLOWED: Doubt = { kind: "grave", reason: "evaluates a formula on memory that is not followed" };

/** The size of a type, with its variable lengths as they are now. */
export function sizeIn({ activation }: View, type: CType): Linear {
  const contents = new Contents(activation.memory.slots);
  return bytesOf(type, (length) => Linear.of(contents.component(activation.addressOf(length), "value")));
}

/** Whether the cells beyond the ends of a leaf hold values that nothing has given them. */
function isArbitraryOutside({ activation }: View, { count, object, isChanged, isIndexed }: Region): boolean {
  if (isIndexed && !isChanged && activation.memory.facts.startsArbitrary(object)) return true;
  return count === undefined && !object.isPermanent && !object.isZeroed;
}

/** A read that has been found. */
interface Found {
  readonly address: Address;
  /** When the encoding has its value, and when it lies in its object too. */
  readonly isFollowed: Term;
  readonly isInside: Term;
}

function find(view: View, aim: Aim, moment: Moment, type: ScalarType, shift: number | undefined): Found | undefined {
  const { slots, premises } = view.activation.memory;
  const address = aim.kind === "address" ? locate(aim, type, shift) : undefined;
  if (aim.kind !== "address" || address?.kind !== "address" || address.region.isRestless) return undefined;
  const { region: leaf } = address;
  const size = Linear.of(shift === undefined ? type.size : bytesOfField(shift, type as IntegerType));
  const extents = new Extents(slots, moment);
  const isAtEntry = view.isPremise || moment === premises.moment;
  const isFenced = isAtEntry ? TRUE : premises.whenWithinFences(stretchAt(aim, size.times(8n)), false);
  const isInside = extents.whenInWindow(aim, size);
  const isFollowed = and(whenAnchored(aim, size), extents.whenExisting(aim), isFenced);
  return isArbitraryOutside(view, leaf) && aim.window?.size === undefined
    ? { address, isFollowed, isInside }
    : { address, isFollowed: and(isFollowed, isInside), isInside: TRUE };
}

function numberAt(view: View, aim: Aim, moment: Moment, type: IntegerType, shift: number | undefined): Term {
  const found = find(view, aim, moment, type, shift);
  if (!found) return unknown("Int", aim.kind === "null" || aim.kind === "stray" ? LEAVES_MEMORY : NOT_FOLLOWED);
  const { facts, slots } = view.activation.memory;
  const { region: leaf } = found.address;
  if (leaf.type.kind === "floating" && !facts.showsFloats) return unknown("Int", NOT_FOLLOWED);
  const { term, whenPointer } = new Contents(slots, moment).number(found.address, type, shift);
  const inside = provided(found.isInside, asInt(term), { kind: "harmless", reason: OUTSIDE });
  return provided(and(found.isFollowed, not(whenPointer)), inside, LEAVES_MEMORY);
}

/** The integer that a place holds. */
export function readNumber(view: View, { cases }: Whole, type: IntegerType, shift?: number): Term {
  const reads = cases.flatMap(({ pointer, moment }) =>
    pointer.map(({ aim, when }) => ({ when, value: numberAt(view, aim, moment, type, shift) })),
  );
  return reads.length === 0 ? unknown("Int", NOT_FOLLOWED) : byCase(reads, ({ value }) => value);
}

function pointerAt(view: View, aim: Aim, moment: Moment, type: ScalarType): Pointer {
  const found = find(view, aim, moment, type, undefined);
  if (!found) return pointerTo(STRAY);
  const { pointer, whenTorn } = new Contents(view.activation.memory.slots, moment).pointer(found.address, type.size);
  const isKnown = pointer.length === 0 ? FALSE : and(found.isFollowed, found.isInside, not(whenTorn));
  return [...under(isKnown, pointer), ...under(not(isKnown), pointerTo(STRAY))];
}

/** The pointer that a place holds. One that is not known is stray. */
export function readPointer(view: View, { cases }: Whole, type: ScalarType): Pointer {
  return merged(
    cases.flatMap(({ pointer, moment }) =>
      pointer.flatMap(({ aim, when }) => under(when, pointerAt(view, aim, moment, type))),
    ),
  );
}

/** A whole value with each of its places changed. */
function mapPlaces({ cases }: Whole, change: (pointer: Pointer) => Pointer): Whole {
  return { kind: "whole", cases: cases.map(({ pointer, moment }) => ({ pointer: change(pointer), moment })) };
}

export function memberOf(view: View, record: Whole, member: Member): Whole {
  const extents = new Extents(view.activation.memory.slots);
  const inner = (aim: Aim): Pointer => {
    if (aim.kind === "null") return pointerTo({ ...aim, offset: (aim.offset ?? Linear.ZERO).plus(member.offset) });
    if (aim.kind !== "address") return pointerTo(aim);
    const found = memberAt(aim, member);
    if (found.kind === "misfit") return pointerTo(STRAY);
    const fits = and(
      extents.whenHasMember(aim, member),
      whenAnchored(shifted(aim, member.offset), Linear.of(sizeOfMember(member) ?? 0n)),
    );
    return [...under(fits, pointerTo(found)), ...under(not(fits), pointerTo(STRAY))];
  };
  return mapPlaces(record, (pointer) => pointer.flatMap(({ aim, when }) => under(when, inner(aim))));
}

/** A pointer some bytes further on. In a formula, a null pointer can move too. */
export function shiftedBy(pointer: Pointer, bytes: Linear): Pointer {
  return mapAddresses(pointer, (address) => shifted(address, bytes)).map(({ aim, when }) => {
    return { aim: aim.kind === "null" ? { ...aim, offset: (aim.offset ?? Linear.ZERO).plus(bytes) } : aim, when };
  });
}

export function elementOf(array: Whole, bytes: Linear): Whole {
  return mapPlaces(array, (pointer) => shiftedBy(pointer, bytes));
}

/** Where a whole value lies. */
export function placeOf({ cases }: Whole): Pointer {
  return cases.length === 1 ? cases[0].pointer : merged(cases.flatMap(({ pointer }) => pointer));
}

/** When a pointer is not null. */
export function whenNotNull(pointer: Pointer): Term {
  const isSet = (aim: Aim): Term => {
    if (aim.kind === "stray") return unknown("Bool", LEAVES_MEMORY);
    return aim.kind === "null" ? not(equalsZero(aim.offset)) : TRUE;
  };
  const cases = pointer.map(({ aim, when }) => ({ when, holds: isSet(aim) }));
  return cases.every(({ holds }) => holds === TRUE) ? TRUE : some(cases.map(({ when, holds }) => and(when, holds)));
}

function equalsZero(offset: Linear | undefined): Term {
  return equal(offset ?? Linear.ZERO, Linear.ZERO);
}
