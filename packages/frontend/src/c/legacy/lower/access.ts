import {
  add,
  all,
  and,
  FALSE,
  InputError,
  implies,
  indices,
  int,
  le,
  lt,
  not,
  type Position,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import type { Operand } from "../arithmetic.js";
import { type IntegerType, rangeOf } from "../types.js";
import { type Lowering, refuse } from "./lowering.js";
import { componentsOf } from "./memory.js";
import { advanced, elementsOf, memberOf, noteWalk, requireOwnType } from "./pointers.js";
import { FOREIGN, NULL, type Region } from "./regions.js";
import {
  isInteger,
  isPointer,
  isStruct,
  type Place,
  type Pointer,
  pointerInto,
  type Target,
  type Value,
  whenNull,
  whenTarget,
} from "./values.js";

const VALID_POINTERS = "The proof assumes that each pointer that is used leads to an object that still exists.";
/** An array inside an element of another is copied cell by cell, up to this length. */
const LONGEST_COPY = 256n;

/** When a pointer lies at least `count` instances before the end of its array, and not before its start. */
export function hasRoom({ memory, entry }: Lowering, place: Place, count: Term): Term {
  if (count.kind !== "constant" || count.value !== 1n) noteWalk(place);
  const end = add(place.offset, count);
  const fits = (region: Region): Term =>
    count.kind === "constant" ? lt(add(end, int(-1)), memory.extentOf(region)) : le(end, memory.extentOf(region));
  const isAfterStart = le(int(0), place.offset);
  const declared = place.targets.map(({ pointee }) => entry?.windows.room(pointee, place.offset, end));
  if (declared.some(Boolean))
    return all(
      place.targets.map(({ pointee, when }, i) => implies(when, declared[i] ?? and(isAfterStart, fits(pointee)))),
    );
  return and(isAfterStart, all(place.targets.map(({ pointee, when }) => implies(when, fits(pointee)))));
}

/** The objects that a pointer may lead to, after a check that it leads to one. Its offset is not checked. */
export function objectsOf(lowering: Lowering, pointer: Pointer, position: Position): Place {
  const { builder } = lowering;
  if (pointer.targets.some(({ pointee }) => pointee === FOREIGN))
    refuse("following a pointer that comes from outside the file", position);
  lowering.require("null", not(whenNull(pointer)), position);
  const isLost = whenTarget(pointer, (pointee) => pointee !== NULL && pointee.kind !== "region");
  if (isLost !== FALSE)
    lowering.leaveOpenIf(isLost, position, "follows a pointer that was never set, or that was made of a number");
  const targets = pointer.targets.filter((target): target is Target<Region> => target.pointee.kind === "region");
  if (targets.length === 0) builder.emit({ kind: "assume", condition: FALSE, certain: true });
  for (const { pointee, when } of targets) {
    if (pointee.origin.kind === "heap" || !lowering.isAlive(pointee)) lowering.assumptions.add(VALID_POINTERS);
    builder.caveat(implies(when, lowering.whenAlive(pointee)), "uses an object that no longer exists", position);
  }
  return { ...pointer, targets: targets.length === 1 ? [{ ...targets[0], when: TRUE }] : targets };
}

/** The place that a pointer leads to, after the checks that C leaves to the programmer. */
export function follow(lowering: Lowering, pointer: Pointer, position: Position): Place {
  requireOwnType(pointer, position);
  const place = objectsOf(lowering, pointer, position);
  const isInside = hasRoom(lowering, place, int(1));
  lowering.require("bounds", isInside, position);
  if (lowering.entry?.needsBounds(place))
    lowering.leaveOpenIf(not(isInside), position, "leaves the cells that its contract separates");
  return place;
}

/** An integer that is volatile, and that other code can reach, may have been changed from outside. */
function loadInteger(lowering: Lowering, place: Place, type: IntegerType, position: Position): Operand {
  const { builder, memory } = lowering;
  const stored = memory.integerAt(place, type);
  const range = lowering.rangeFor(type);
  // A variable has its range already. A cell has it too, but only the type says so.
  if (range && place.targets.some(({ pointee }) => pointee.isIndexed && pointee.isWritten))
    builder.emit({ kind: "assume", condition: within(stored.term, range), certain: true });
  const restless = place.targets.find(({ pointee }) => pointee.isVolatile && pointee.origin.symbol?.permanent);
  if (!restless) return stored;
  const { name } = restless.pointee;
  const target = lowering.temporary(type, name);
  const reason = `needs the volatile "${name}" to change by itself`;
  builder.emit({ kind: "approximate", target, range: rangeOf(type), usual: stored.term, reason, position });
  return { term: builder.term(target), type };
}

/** The value at a place. That of an array is the pointer to its first element. */
export function load(lowering: Lowering, place: Place, position: Position): Value {
  const type = place.type.target;
  switch (type.kind) {
    case "integer":
      return loadInteger(lowering, place, type, position);
    case "pointer":
      if (place.targets.some(({ pointee }) => pointee.isVolatile && pointee.origin.symbol?.permanent))
        refuse("a volatile pointer", position);
      return lowering.memory.pointerAt(place, type);
    case "array":
      return elementsOf(place);
    case "struct":
      return { type, at: place };
    case "floating":
      return { type };
    case "union":
      return refuse("a union", position);
    case "unsupported":
      return refuse(type.construct, position);
    case "void":
    case "function":
      throw new InputError("this expression has no value", position);
  }
}

/** The region of a place that is known, and has only one instance. */
function wholeOf({ targets }: Place): Region | undefined {
  return targets.length === 1 && !targets[0].pointee.isIndexed ? targets[0].pointee : undefined;
}

/** Copies one object to another of its type. */
export function copy(lowering: Lowering, to: Place, from: Place, position: Position): void {
  const type = to.type.target;
  if (type.kind === "struct") {
    for (const [index, { name, unit }] of type.members?.entries() ?? [])
      if (!unit || name !== "") copy(lowering, memberOf(to, index), memberOf(from, index), position);
  } else if (type.kind === "array") copyArray(lowering, to, from, type.length ?? 0n, position);
  // No value of such a member can be used, so there is none to copy.
  else if (type.kind !== "union" && type.kind !== "unsupported")
    save(lowering, to, load(lowering, from, position), position);
}

function copyArray(lowering: Lowering, to: Place, from: Place, length: bigint, position: Position): void {
  const { memory } = lowering;
  const [target, source] = [to, from].map(wholeOf);
  const isPlain = (leaf: Region): boolean => leaf.type.kind !== "pointer" && !leaf.isVolatile;
  if (target && source?.leaves().every(isPlain)) {
    const sources = source.leaves();
    for (const [i, leaf] of target.leaves().entries())
      if (componentsOf(leaf).length > 0) memory.setAll(leaf, "value", memory.contents(sources[i], "value"));
    return;
  }
  if (length > LONGEST_COPY)
    refuse(`copying a struct with an array of more than ${LONGEST_COPY} elements from or to another array`, position);
  for (const index of indices(Number(length)))
    copy(lowering, advanced(elementsOf(to), int(index)), advanced(elementsOf(from), int(index)), position);
}

/** Stores a value that already has the place's type. */
export function save(lowering: Lowering, place: Place, value: Value, position: Position): void {
  for (const { pointee, when } of place.targets)
    if (pointee.origin.kind === "literal" && !lowering.isInPrologue)
      lowering.builder.caveat(not(when), "writes to a string literal", position);
  if (isInteger(value)) lowering.memory.storeInteger(place, value);
  else if (isPointer(value)) lowering.memory.storePointer(place, value);
  else if (isStruct(value)) copy(lowering, place, value.at, position);
  else lowering.floatWrites.push(...place.targets.map(({ pointee }) => pointee));
}

/** A copy of a value that later side effects leave alone. `syntax` and `role` tell its object from any other of the call's. */
export function snapshot<Kind extends Value>(
  lowering: Lowering,
  value: Kind,
  syntax: { position: Position },
  role: string,
): Kind {
  if (isInteger(value)) return lowering.snapshot(value) as Kind;
  const place = pointerInto(lowering.scratch(value.type, syntax, role));
  save(lowering, place, value, syntax.position);
  return load(lowering, place, syntax.position) as Kind;
}
