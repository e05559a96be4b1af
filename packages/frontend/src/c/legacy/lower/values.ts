import { add, int, mul, some, type Term, TRUE } from "@dtinv/core";
import type { Operand } from "../arithmetic.js";
import { type FloatingType, type PointerType, pointerTo, type RecordType, VOID } from "../types.js";
import { NULL, type Pointee, type Region } from "./regions.js";

/** One object that a pointer may point into, and when it does. */
export interface Target<To extends Pointee = Pointee> {
  readonly pointee: To;
  readonly when: Term;
}

/** A pointer: a choice among a few targets, which exclude each other, and an instance of the one that is chosen. */
export interface Pointer<To extends Pointee = Pointee> {
  readonly type: PointerType;
  readonly targets: readonly Target<To>[];
  readonly row: Term;
  readonly offset: Term;
}

/** An object that can be read or written: a pointer that has been checked. */
export type Place = Pointer<Region>;

/** A struct as a value. It is wherever it was last stored. */
export interface Struct {
  readonly type: RecordType;
  readonly at: Place;
}

/** A floating-point number. Nothing is known of it. */
export interface Floating {
  readonly type: FloatingType;
}

/** The value of an expression. */
export type Value = Operand | Pointer | Struct | Floating;

export function isInteger(value: Value): value is Operand {
  return value.type.kind === "integer";
}

export function isPointer(value: Value): value is Pointer {
  return value.type.kind === "pointer";
}

export function isStruct(value: Value): value is Struct {
  return "at" in value;
}

/** The pointer to a target's first instance. */
export function pointerInto<To extends Pointee>(pointee: To): Pointer<To> {
  const target = pointee.kind === "nowhere" ? VOID : (pointee.type ?? VOID);
  return { type: pointerTo(target), targets: [{ pointee, when: TRUE }], row: int(0), offset: int(0) };
}

/** When a pointer has a target of some kind. */
export function whenTarget({ targets }: Pointer, counts: (pointee: Pointee) => boolean): Term {
  const chosen = targets.filter(({ pointee }) => counts(pointee));
  return chosen.length === targets.length && chosen.length > 0 ? TRUE : some(chosen.map(({ when }) => when));
}

/** When a pointer is null. */
export function whenNull(pointer: Pointer): Term {
  return whenTarget(pointer, (pointee) => pointee === NULL);
}

/** The flat index of the instance that a pointer has in one of its targets. */
export function flatIndex({ row, offset }: Pointer, region: Region): Term {
  return add(mul(int(region.stride), row), offset);
}

/** The terms that a value is made of. */
export function termsIn(value: Value): Term[] {
  if (isInteger(value)) return [value.term];
  if (isStruct(value)) return termsIn(value.at);
  return isPointer(value) ? [...value.targets.map(({ when }) => when), value.row, value.offset] : [];
}
