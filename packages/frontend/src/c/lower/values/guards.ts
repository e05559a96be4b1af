// What has to hold before the memory is accessed.
import { and, bool, FALSE, implies, not, type Position, type Term, TRUE } from "@dtinv/core";
import type { Address } from "../../memory/addresses.js";
import type { Linear } from "../../memory/linear.js";
import { Extents, whenAnchored, whenInOwnWindow } from "../state/extents.js";
import { POINTERS_ARE_VALID } from "../state/output.js";
import { addressesOf, type Pointer, pointerTo, whenKind } from "../state/pointers.js";
import { stretchAt } from "../state/stretches.js";
import type { Site } from "./site.js";

/** Completes "the run ...". */
export const NOT_FOLLOWED = "makes an access that is not followed";
export const UNKNOWN_POINTER = "follows a pointer whose target is not known";

/** Some bytes that an expression names. */
export interface Spot {
  /** It leads into objects, or is foreign. */
  readonly pointer: Pointer;
  /** Whether the bytes are known to lie in their window, and in their object. */
  readonly isInWindow?: boolean;
  readonly isInObject?: boolean;
}

/** How the memory is accessed. The first value of an object may be stored though it is `const`. */
export type Access = "read" | "write" | "initialise";

function checksMemory({ output }: Site): boolean {
  return output.rules.checks.has("bounds") || output.rules.checks.has("lifetime");
}

/** Ends the run where a pointer is followed that was never set, or that is of the wrong kind. */
export function requireSet(site: Site, isUnset: Term, position: Position): void {
  const { output } = site;
  if (isUnset === FALSE) return;
  if (checksMemory(site) || output.rules.checks.has("null"))
    output.limit(isUnset, "follows a pointer that was never set", position);
  else {
    output.assumptions.add(POINTERS_ARE_VALID);
    output.assume(not(isUnset), true);
  }
}

/** A pointer that is followed, without the targets at which a run cannot go on. */
export function followed(site: Site, pointer: Pointer, position: Position): Pointer {
  site.output.require("null", not(whenKind(pointer, "null")), position);
  requireSet(site, pointer.length === 0 ? TRUE : whenKind(pointer, "stray", "function"), position);
  const left = pointer.filter(({ aim }) => aim.kind === "address" || aim.kind === "foreign");
  return left.length === 1 ? pointerTo(left[0].aim) : left;
}

function whenInBounds(site: Site, spot: Spot, address: Address, size: Linear, access: Access): Term {
  const { output, premises, slots } = site;
  const { object } = address.region;
  const isInWindow = spot.isInWindow ? TRUE : whenInOwnWindow(address, size);
  const isInObject = spot.isInObject ? TRUE : new Extents(slots).whenInObject(address, size);
  const needsGrant = object.origin.kind === "outside" && output.rules.checks.has("bounds");
  const isGranted = needsGrant ? premises.whenGranted(stretchAt(address, size.times(8n)), access !== "read") : TRUE;
  return and(isInWindow, isInObject, isGranted, bool(access !== "write" || object.isWritable));
}

/** Deals with all that can go wrong in an access of some bytes, of which there is one at least. */
export function guardAccess(site: Site, spot: Spot, size: Linear, access: Access, position: Position): void {
  const { output, premises, slots } = site;
  const targets = addressesOf(spot.pointer);
  const forEach = (holds: (address: Address) => Term): Term =>
    and(...targets.map(({ aim, when }) => implies(when, holds(aim))));
  const isForeign = whenKind(spot.pointer, "foreign");
  const isReturned = not(forEach(({ region }) => bool(region.object.origin.kind !== "returned")));
  if (checksMemory(site)) output.limit(isForeign, UNKNOWN_POINTER, position);
  else output.caveat(not(isForeign), UNKNOWN_POINTER, position);
  if (output.rules.checks.has("bounds")) output.limit(isReturned, "accesses memory whose size is not known", position);
  output.require(
    "lifetime",
    forEach((address) => new Extents(slots).whenAlive(address)),
    position,
  );
  output.require(
    "bounds",
    forEach((address) => whenInBounds(site, spot, address, size, access)),
    position,
  );
  output.limit(not(forEach((address) => whenAnchored(address, size))), NOT_FOLLOWED, position);
  const isMemberConst = ({ region }: Address): boolean =>
    access === "write" && region.object.variable !== undefined && region.has("isConst");
  if (output.rules.checks.has("bounds"))
    output.limit(not(forEach((address) => bool(!isMemberConst(address)))), "writes a member that is const", position);
  const isFenced = forEach((address) =>
    premises.whenWithinFences(stretchAt(address, size.times(8n)), access !== "read"),
  );
  output.limit(not(isFenced), "accesses memory that the contract does not separate", position);
}
