import {
  add,
  and,
  asBool,
  distinctTerms,
  eq,
  FALSE,
  int,
  ite,
  le,
  lt,
  mul,
  not,
  or,
  type Position,
  some,
  sub,
  type Term,
  TRUE,
} from "@dtinv/core";
import type { Operand } from "../arithmetic.js";
import { BOOL, type CType, INT, type IntegerType, isCompatible, pointerTo } from "../types.js";
import { giveType } from "./heap.js";
import { type Lowering, refuse } from "./lowering.js";
import { byTarget } from "./memory.js";
import { NULL, type Pointee, type Region } from "./regions.js";
import { flatIndex, type Place, type Pointer, type Target, whenNull, whenTarget } from "./values.js";

/** A pointer with each region's instance moved to one of its parts. */
function descend<To extends Pointee>(
  pointer: Pointer<To>,
  stepOf: (region: Region) => number | "element" | undefined,
  type: CType,
): Pointer<To> {
  const moved = pointer.targets.map(({ pointee, when }) => {
    const step = pointee.kind === "region" ? stepOf(pointee) : undefined;
    if (pointee.kind !== "region" || step === undefined)
      return { pointee, when, row: pointer.row, offset: pointer.offset };
    const part = pointee.part(step);
    const instance = part.continuesParent
      ? { row: pointer.row, offset: mul(int(part.length as bigint), pointer.offset) }
      : { row: pointee.isIndexed ? flatIndex(pointer, pointee) : int(0), offset: int(0) };
    return { pointee: part as Pointee as To, when, ...instance };
  });
  const real = moved.filter(({ pointee }) => pointee.kind === "region");
  const isShared = (key: "row" | "offset"): boolean => distinctTerms(real.map((each) => each[key])).length === 1;
  const [row, offset] = (["row", "offset"] as const).map((key) =>
    isShared(key) ? real[0][key] : byTarget(real, (each) => each[key]),
  );
  return { type: pointerTo(type), targets: moved.map(({ pointee, when }) => ({ pointee, when })), row, offset };
}

/** The place of a member of the struct at a place. */
export function memberOf(place: Place, index: number): Place {
  const { target } = place.type;
  const members = target.kind === "struct" ? target.members : undefined;
  return descend(place, () => index, members?.[index].type ?? target);
}

/** The first element of the array that a pointer points to. */
export function elementsOf<To extends Pointee>(pointer: Pointer<To>): Pointer<To> {
  const { target } = pointer.type;
  return descend(pointer, () => "element", target.kind === "array" ? target.element : target);
}

/** The regions that a pointer may lead to. */
export function regionsOf({ targets }: Pointer): Region[] {
  return targets.flatMap(({ pointee }) => (pointee.kind === "region" ? pointee : []));
}

/** Notes that a pointer is used for more than its first instance. */
export function noteWalk(pointer: Pointer): void {
  for (const { uses } of regionsOf(pointer)) uses.isWalked = true;
}

/** Notes that something depends on whether a pointer is null. */
function noteTest(pointer: Pointer): void {
  for (const { uses } of regionsOf(pointer)) uses.isTested = true;
}

/** When a pointer is not null, as the source asks. */
export function isSet(pointer: Pointer): Term {
  noteTest(pointer);
  return not(whenNull(pointer));
}

/** Notes that something depends on where two pointers lie with respect to each other. */
export function noteComparison(left: Pointer, right: Pointer): void {
  for (const [own, other] of [
    [left, right],
    [right, left],
  ]) {
    for (const { uses } of regionsOf(own)) for (const region of regionsOf(other)) uses.comparedWith.add(region);
  }
}

/** A pointer moved by some instances. */
export function advanced<To extends Pointee>(pointer: Pointer<To>, distance: Term): Pointer<To> {
  if (distance.kind !== "constant" || distance.value !== 0n) noteWalk(pointer);
  return { ...pointer, offset: add(pointer.offset, distance) };
}

/** The way from a region to the part at its very start that has a type, if there is one. */
function stepToward(region: Region, wanted: CType): number | "element" | undefined {
  const { type } = region;
  if (isCompatible(type, wanted)) return undefined;
  const step = type.kind === "array" ? "element" : type.kind === "struct" && type.members?.length ? 0 : undefined;
  if (step === undefined) return undefined;
  const part = region.part(step);
  return isCompatible(part.type, wanted) || stepToward(part, wanted) !== undefined ? step : undefined;
}

/** A pointer converted to another type. It comes to point to the first member or element if that has the type. */
export function retyped(lowering: Lowering, pointer: Pointer, type: Pointer["type"], position: Position): Pointer {
  const wanted = type.target;
  if (wanted.kind === "void") return { ...pointer, type };
  let current = pointer;
  for (const { pointee } of pointer.targets)
    if (pointee.kind === "region") giveType(lowering, pointee, wanted, position);
  const canDescend = ({ pointee }: Target): boolean =>
    pointee.kind === "region" && stepToward(pointee, wanted) !== undefined;
  while (current.targets.some(canDescend)) current = descend(current, (region) => stepToward(region, wanted), wanted);
  return { ...current, type };
}

/** Refuses a pointer that would be used on an object of another type. */
export function requireOwnType({ type, targets }: Pointer, position: Position): void {
  if (type.target.kind === "unsupported") refuse(type.target.construct, position);
  if (type.target.kind === "union") refuse("a union", position);
  const other = targets.find(({ pointee }) => pointee.kind === "region" && !isCompatible(pointee.type, type.target));
  if (other?.pointee.kind === "region")
    refuse(
      `type punning (using "${other.pointee.name}" of type ${other.pointee.type.name} as ${type.target.name})`,
      position,
    );
}

/** The pointer that is one of two. */
export function either(condition: Term, first: Pointer, second: Pointer): Pointer {
  const pointees = new Set([...first.targets, ...second.targets].map(({ pointee }) => pointee));
  const targets = [...pointees].map((pointee) => {
    const [whenTrue, whenFalse] = [first, second].map((arm) => whenTarget(arm, (each) => each === pointee));
    return { pointee, when: ite(condition, whenTrue, whenFalse) };
  });
  const [hasFirst, hasSecond] = [first, second].map((arm) =>
    arm.targets.some(({ pointee }) => pointee.kind === "region"),
  );
  const number = (key: "row" | "offset"): Term =>
    ite(condition, (hasFirst ? first : second)[key], (hasSecond ? second : first)[key]);
  return {
    type: first.type,
    targets: targets.filter(({ when }) => when !== FALSE),
    row: number("row"),
    offset: number("offset"),
  };
}

/** When two pointers to different targets may have the same address all the same. */
function mayCoincide({ memory }: Lowering, left: Pointer, a: Pointee, right: Pointer, b: Pointee): Term {
  if (a === NULL || b === NULL) return FALSE;
  if (a.kind === "nowhere" || b.kind === "nowhere") return TRUE;
  if (a === b || a.kind !== "region" || b.kind !== "region") return FALSE;
  // A compiler may let equal literals share their memory.
  if (a.lineage.includes(b) || b.lineage.includes(a) || (a.origin.kind === "literal" && b.origin.kind === "literal"))
    return TRUE;
  // One object may start just where another ends.
  return or(eq(left.offset, memory.extentOf(a)), eq(right.offset, memory.extentOf(b)));
}

/** When some pair of the two pointers' targets is chosen, and has a property. */
function whenPair(left: Pointer, right: Pointer, holds: (a: Pointee, b: Pointee) => Term): Term {
  return some(left.targets.flatMap((a) => right.targets.map((b) => and(a.when, b.when, holds(a.pointee, b.pointee)))));
}

/** When two pointers are equal, if nothing depends on where objects lie. */
export function sameAddress(left: Pointer, right: Pointer): Term {
  noteComparison(left, right);
  for (const pointer of [left, right]) noteTest(pointer);
  return whenPair(left, right, (a, b) => {
    if (a !== b) return FALSE;
    return a.kind === "region" ? eq(flatIndex(left, a), flatIndex(right, a)) : TRUE;
  });
}

/** When it depends on where objects lie whether two pointers are equal. */
function whenUnsure(lowering: Lowering, left: Pointer, right: Pointer): Term {
  return whenPair(left, right, (a, b) => mayCoincide(lowering, left, a, right, b));
}

/** How many instances lie between two pointers into one array, and when they are such. */
export function distance(left: Pointer, right: Pointer): { term: Term; defined: Term } {
  noteComparison(left, right);
  const shared = left.targets.filter(
    ({ pointee }) => pointee.kind === "region" && right.targets.some((other) => other.pointee === pointee),
  );
  const term = byTarget(shared, ({ pointee }) =>
    sub(flatIndex(left, pointee as Region), flatIndex(right, pointee as Region)),
  );
  return { term, defined: whenPair(left, right, (a, b) => (a === b && a.kind === "region" ? TRUE : FALSE)) };
}

const LAYOUT = "depends on where objects lie in memory";

/** A value that is exact under a condition, and any value otherwise. */
function unlessUnsure(lowering: Lowering, unsure: Term, exact: Operand, position: Position): Operand {
  if (unsure === FALSE) return exact;
  const other = lowering
    .effects(position)
    .approximate(exact.term.sort === "Bool" ? BOOL : exact.type, LAYOUT, unsure).term;
  return { ...exact, term: ite(unsure, exact.term.sort === "Bool" ? asBool(other) : other, exact.term) };
}

/** A comparison or the difference of two pointers. `type` is that of a difference. */
export function relatePointers(
  lowering: Lowering,
  operator: string,
  left: Pointer,
  right: Pointer,
  type: IntegerType,
  position: Position,
): Operand {
  if (operator === "==" || operator === "!=") {
    const same = sameAddress(left, right);
    return unlessUnsure(
      lowering,
      whenUnsure(lowering, left, right),
      { term: operator === "==" ? same : not(same), type: INT },
      position,
    );
  }
  const { term, defined } = distance(left, right);
  if (operator === "-") {
    for (const pointer of [left, right]) requireOwnType(pointer, position);
    return unlessUnsure(lowering, not(defined), { term, type }, position);
  }
  const [low, high] = [left, right].map((pointer) =>
    byTarget(
      pointer.targets.filter(({ pointee }) => pointee.kind === "region"),
      ({ pointee }) => flatIndex(pointer, pointee as Region),
    ),
  );
  const order = { "<": lt(low, high), "<=": le(low, high), ">": lt(high, low), ">=": le(high, low) }[operator];
  if (!order) refuse(`"${operator}" on pointers`, position);
  return unlessUnsure(lowering, not(defined), { term: order, type: INT }, position);
}
