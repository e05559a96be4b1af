// The bytes that a place names.
import { and, asInt, implies, not, type Position, type Term } from "@dtinv/core";
import { type Address, bytesOf, memberAt, shifted } from "../../memory/addresses.js";
import { atMost, below, Linear } from "../../memory/linear.js";
import { isFlexible, sizeOfMember } from "../../memory/regions.js";
import type { Place } from "../../typed/program.js";
import type { ArrayType, CType, Variable } from "../../typed/types.js";
import { Contents } from "../state/contents.js";
import { Extents, whenAnchored } from "../state/extents.js";
import { addressesOf, mapAddresses, type Pointer, pointerTo } from "../state/pointers.js";
import { numberOf, pointerOf } from "./expressions.js";
import { followed, NOT_FOLLOWED, type Spot } from "./guards.js";
import type { Site } from "./site.js";

type Of<Kind> = Place & { readonly kind: Kind };

/** A place is evaluated to be accessed, or only for its address. */
type Purpose = "access" | "address";

function lengthIn({ activation, slots }: Site, length: Variable): Linear {
  return Linear.of(new Contents(slots).component(activation.addressOf(length), "value"));
}

/** The size of a type, with its variable lengths as they are now. */
export function sizeAt(site: Site, type: CType): Linear {
  return bytesOf(type, (length) => lengthIn(site, length));
}

export function spotOfVariable({ activation }: Site, variable: Variable): Spot {
  return { pointer: pointerTo(activation.addressOf(variable)), isInWindow: true, isInObject: true };
}

function forEachAddress(pointer: Pointer, holds: (address: Address) => Term): Term {
  return and(...addressesOf(pointer).map(({ aim, when }) => implies(when, holds(aim))));
}

function requireMember(site: Site, pointer: Pointer, { member, position }: Of<"member">, purpose: Purpose): void {
  const { output, slots } = site;
  const fits = (isConfined: boolean): Term =>
    forEachAddress(
      addressesOf(pointer).filter(({ aim }) => (aim.window !== undefined) === isConfined),
      (address) => new Extents(slots).whenHasMember(address, member),
    );
  output.require("bounds", fits(true), position);
  // An address outside its object is no error by itself, but the encoding has none for it.
  if (purpose === "address" && output.rules.checks.has("bounds"))
    output.limit(not(fits(false)), NOT_FOLLOWED, position);
  else output.require("bounds", fits(false), position);
  const isAnchored = forEachAddress(pointer, (address) =>
    whenAnchored(shifted(address, member.offset), Linear.of(sizeOfMember(member) ?? 0n)),
  );
  output.limit(not(isAnchored), NOT_FOLLOWED, position);
}

function memberSpot(site: Site, place: Of<"member">, purpose: Purpose): Spot {
  const { member, position } = place;
  const record = spotOf(site, place.record, purpose);
  if (!record.isInObject) requireMember(site, record.pointer, place, purpose);
  const pointer = record.pointer.flatMap(({ aim, when }) => {
    const found = aim.kind === "address" ? memberAt(aim, member) : aim;
    if (found.kind !== "misfit") return { aim: found, when };
    site.output.limit(when, NOT_FOLLOWED, position);
    return [];
  });
  return { pointer, isInWindow: true, isInObject: record.isInObject && !isFlexible(member.type) };
}

function requireIndex({ output }: Site, index: Linear, length: Linear, mayBePast: boolean, position: Position): void {
  output.require("bounds", and(atMost(Linear.ZERO, index), (mayBePast ? atMost : below)(index, length)), position);
}

function elementSpot(site: Site, place: Of<"element">, purpose: Purpose, isOutermost: boolean): Spot {
  const array = spotOf(site, place.array, purpose);
  const index = Linear.of(asInt(numberOf(site, place.index).term));
  const pointer = mapAddresses(array.pointer, (address) => shifted(address, sizeAt(site, place.type).times(index)));
  const { length, element } = place.array.type as ArrayType;
  const mayBePast = purpose === "address" && isOutermost;
  const isWhole = place.array.kind === "variable";
  // The size of the object says the same as a variable length, which then need not be kept.
  const isToldByObject =
    isWhole && typeof length === "object" && element.kind !== "array" && purpose === "access" && isOutermost;
  if (!length || isToldByObject || (mayBePast && isWhole)) return { pointer, isInWindow: isWhole };
  requireIndex(
    site,
    index,
    typeof length === "bigint" ? Linear.of(length) : lengthIn(site, length),
    mayBePast,
    place.position,
  );
  return { ...array, pointer };
}

/** Evaluates a place. `isOutermost` is set unless a part of it is wanted. */
export function spotOf(site: Site, place: Place, purpose: Purpose, isOutermost = false): Spot {
  switch (place.kind) {
    case "variable":
      return spotOfVariable(site, place.variable);
    case "target":
      return { pointer: followed(site, pointerOf(site, place.pointer), place.position) };
    case "member":
      return memberSpot(site, place, purpose);
    case "element":
      return elementSpot(site, place, purpose, isOutermost);
  }
}

/** `&place`. */
export function addressOf(site: Site, place: Place): Pointer {
  return place.kind === "target" ? pointerOf(site, place.pointer) : spotOf(site, place, "address", true).pointer;
}
