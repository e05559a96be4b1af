// Loads and stores of scalars.
import { and, asInt, FALSE, implies, int, ite, not, type Position, some, type Term, TRUE, within } from "@dtinv/core";
import { type Address, FOREIGN, locate, NULL, STRAY } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { Region } from "../../memory/regions.js";
import { bytesOfField, type IntegerType, type PointerType, type ScalarType } from "../../typed/types.js";
import { Contents, Stores } from "../state/contents.js";
import { indexOfAim } from "../state/encoding.js";
import { boundsOf, keptAs, type Operand } from "../state/numbers.js";
import {
  addressesOf,
  byCase,
  either,
  isPointer,
  merged,
  type Pointer,
  pointerTo,
  type Target,
  under,
  type Value,
  whenKind,
} from "../state/pointers.js";
import { valueTypeOf } from "../state/slots.js";
import { stretchAt } from "../state/stretches.js";
import { whenGivenToMain } from "./arguments.js";
import { type Access, guardAccess, NOT_FOLLOWED, type Spot, UNKNOWN_POINTER } from "./guards.js";
import type { Site } from "./site.js";
import { anyOf, anyValue, writeUnknown } from "./unknown.js";

/** A scalar in the memory. `shift` is set for a bit-field. */
export interface Scalar {
  readonly type: ScalarType;
  readonly shift?: number;
  readonly position: Position;
}

function sizeOfScalar({ type, shift }: Scalar): Linear {
  return Linear.of(shift === undefined ? type.size : bytesOfField(shift, type as IntegerType));
}

/** The addresses of an access, anchored at their leaves. No proof passes one that the analysis has not foreseen. */
function leavesOf(
  { output }: Site,
  pointer: Pointer,
  { type, shift, position }: Scalar,
  isForeseen: (leaf: Region) => boolean,
): Pointer<Address> {
  return addressesOf(pointer).flatMap(({ aim, when }): Target<Address>[] => {
    const found = locate(aim, type, shift);
    if (found.kind === "address" && isForeseen(found.region)) return [{ aim: found, when }];
    output.limit(when, NOT_FOLLOWED, position);
    return [];
  });
}

function volatileReason({ object }: Region): string {
  return `depends on the volatile "${object.variable?.name ?? "memory"}", which may change by itself`;
}

function numberAt(
  site: Site,
  contents: Contents,
  { aim, when }: Target<Address>,
  { shift, position }: Scalar,
  type: IntegerType,
): Operand {
  const { output } = site;
  const { region: leaf } = aim;
  const read = contents.number(aim, type, shift);
  // Nothing else tells a solver what a cell of an array can hold.
  const cellRange = leaf.isIndexed && !leaf.isTable ? output.rangeFor(valueTypeOf(leaf) as IntegerType) : undefined;
  if (cellRange) output.assume(and(...read.cells.map((cell) => within(cell, cellRange))), true);
  const range = output.rangeFor(type);
  if (leaf.isRestless)
    return {
      term: output.approximate({ reason: volatileReason(leaf), position, range, usual: asInt(read.term), when }),
      type,
    };
  if (read.whenPointer === FALSE) return read;
  const reason = "reads the bytes of a pointer as a number";
  const other = output.approximate({ reason, position, range, when: and(when, read.whenPointer) });
  return { term: ite(read.whenPointer, other, asInt(read.term)), type };
}

function pointerAt(
  site: Site,
  contents: Contents,
  { aim, when }: Target<Address>,
  { position }: Scalar,
  type: PointerType,
): Pointer {
  const { pointer, whenTorn } = contents.pointer(aim, type.size);
  site.output.limit(and(when, whenTorn), "reads a pointer whose bytes come from several", position);
  site.output.assume(implies(when, whenGivenToMain(site.slots, aim, pointer)), true);
  const held = pointer.length > 0 ? pointer : pointerTo(STRAY);
  if (!aim.region.isRestless) return held;
  return anyOf(site, [held, pointerTo(NULL), pointerTo(FOREIGN)], {
    reason: volatileReason(aim.region),
    position,
    usual: int(0),
    when,
  });
}

/** The value at a pointer, whose access has been guarded. */
export function fetch(site: Site, pointer: Pointer, scalar: Scalar, moment = site.slots.now): Value {
  const { type, position } = scalar;
  const contents = new Contents(site.slots, moment);
  const targets = leavesOf(site, pointer, scalar, (leaf) => leaf.isRead);
  const isForeign = whenKind(pointer, "foreign");
  const unknown =
    isForeign === FALSE ? undefined : anyValue(site, type, { reason: UNKNOWN_POINTER, position, when: isForeign });
  if (type.kind === "pointer") {
    const known = merged(
      targets.flatMap((target) => under(target.when, pointerAt(site, contents, target, scalar, type))),
    );
    return unknown ? either(isForeign, unknown as Pointer, known) : known;
  }
  const kept = keptAs(type);
  const cases = targets.map((target) => ({ when: target.when, value: numberAt(site, contents, target, scalar, kept) }));
  if (unknown) cases.push({ when: isForeign, value: unknown as Operand });
  if (cases.length !== 1) return { term: byCase(cases, ({ value }) => asInt(value.term)), type: kept };
  const [{ value }] = cases;
  return { term: value.term, type: kept, range: boundsOf(value) };
}

export function load(site: Site, spot: Spot, scalar: Scalar): Value {
  guardAccess(site, spot, sizeOfScalar(scalar), "read", scalar.position);
  return fetch(site, spot.pointer, scalar);
}

/** Emits some stores. What is stored in a table becomes part of its constant contents. */
export function commit({ output, slots }: Site, { changes }: Stores): void {
  const values = new Map<number, Term>();
  for (const [leaf, components] of changes)
    for (const [component, value] of components)
      if (leaf.isTable) slots.setTable(leaf, component, value);
      else values.set(slots.of(leaf, component), value);
  output.assignAll(values);
}

/** Whether the analysis has foreseen that a leaf is written. */
export function mayBeWritten(leaf: Region, access: Access): boolean {
  return access === "initialise" || (leaf.isChanged && !leaf.isTable);
}

/** Adds one store to some others, and tells the watchers of it. Its access has been guarded. */
export function put(site: Site, stores: Stores, pointer: Pointer, scalar: Scalar, value: Value, access: Access): void {
  const { type, shift, position } = scalar;
  const bits = shift === undefined ? 8n * type.size : BigInt((type as IntegerType).bits);
  for (const { aim, when } of leavesOf(site, pointer, scalar, (leaf) => mayBeWritten(leaf, access))) {
    const stretch = stretchAt(aim, Linear.of(bits), when, shift);
    for (const watcher of site.watchers) watcher.write({ leaves: [aim.region], stretch, position });
    if (isPointer(value)) {
      const unforeseen = value.filter((target) => indexOfAim(aim.region, target.aim) < 0);
      site.output.limit(and(when, some(unforeseen.map((target) => target.when))), NOT_FOLLOWED, position);
      stores.pointer(aim, when, value, type.size);
    } else {
      const isPartOfPointer =
        shift === undefined ? FALSE : new Contents(site.slots).number(aim, value.type, shift).whenPointer;
      site.output.limit(and(when, isPartOfPointer), "changes some bits of a pointer", position);
      stores.number(aim, when, value, shift);
    }
  }
}

export function save(site: Site, spot: Spot, scalar: Scalar, value: Value, access: Access = "write"): void {
  const { position } = scalar;
  const { output } = site;
  guardAccess(site, spot, sizeOfScalar(scalar), access, position);
  const isForeign = whenKind(spot.pointer, "foreign");
  const store = (): void => {
    const stores = new Stores(site.slots);
    put(site, stores, spot.pointer, scalar, value, access);
    commit(site, stores);
  };
  if (isForeign === FALSE) store();
  else {
    const wasForeign = isForeign === TRUE ? TRUE : output.keep(isForeign);
    output.when(not(wasForeign), store);
    writeUnknown(site, wasForeign, UNKNOWN_POINTER, position);
  }
}
