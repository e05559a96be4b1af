import {
  and,
  asInt,
  divide,
  eq,
  FALSE,
  int,
  ite,
  lt,
  mul,
  ne,
  neg,
  not,
  type Position,
  sub,
  type Term,
  TRUE,
} from "@dtinv/core";
import { convert, type Operand } from "../arithmetic.js";
import { sizeOfType } from "../sizes.js";
import { INT, innermost, integerType, isCompatible, longType, pointerTo, VOID } from "../types.js";
import { copy, hasRoom, objectsOf, save, snapshot } from "./access.js";
import { converted, integerOf } from "./convert.js";
import { zero } from "./initialise.js";
import { repeat } from "./library-loop.js";
import { type Lowering, refuse } from "./lowering.js";
import type { Call } from "./models.js";
import { advanced, distance, elementsOf, memberOf, requireOwnType, retyped } from "./pointers.js";
import { NULL } from "./regions.js";
import { compareUpTo } from "./text.js";
import { isPointer, type Place, type Pointer, pointerInto, type Value } from "./values.js";

export const BYTE = integerType("char", 8, false);

/** Some whole objects in a row, which a number of bytes stands for. */
interface Span {
  readonly first: Place;
  readonly count: Term;
}

/** An argument that must be a pointer, kept as it is now. */
export function pointerArgument(lowering: Lowering, call: Call, args: readonly Value[], index: number): Pointer {
  const value = args[index];
  const pointer = isPointer(value) ? value : (converted(lowering, value, pointerTo(BYTE), call.position) as Pointer);
  return snapshot(lowering, pointer, call.args[index], "argument");
}

/** An argument of type `size_t`, kept as it is now. */
export function sizeArgument(lowering: Lowering, { position }: Call, value: Value): Term {
  const size = convert(integerOf(value, position), longType(lowering.rules.model, false));
  return size.term.kind === "constant" ? size.term : asInt(lowering.snapshot(size).term);
}

/** The objects that some bytes at a pointer cover. Bytes that end inside an object have no meaning here. */
function spanOf(lowering: Lowering, pointer: Pointer, bytes: Term, { callee, position }: Call): Span {
  const [own] = pointer.targets.flatMap(({ pointee }) =>
    pointee.kind === "region" && pointee.type.kind !== "void" ? pointee.type : [],
  );
  const type = innermost(own ?? BYTE);
  const typed = own
    ? retyped(lowering, pointer, pointerTo(type), position)
    : {
        ...pointer,
        type: pointerTo(type),
        targets: pointer.targets.filter(({ pointee }) => pointee.kind !== "region"),
      };
  requireOwnType(typed, position);
  const first = objectsOf(lowering, typed, position);
  const size = int(
    sizeOfType(type, lowering.rules.model) ||
      refuse(`"${callee.name}" on ${type.name}, whose size is not known,`, position),
  );
  const count = divide("div", bytes, size);
  lowering.leaveOpenIf(ne(divide("mod", bytes, size), int(0)), position, `has "${callee.name}" end inside an object`);
  const fits = hasRoom(lowering, first, count);
  // Bytes past a member or a row may lie in the same object, so C does not forbid them.
  const mayGoOn = first.targets.some(({ pointee }) =>
    pointee.lineage
      .slice(1)
      .some(({ step }, depth) => step !== "element" || (depth > 0 && pointee.length === undefined)),
  );
  if (mayGoOn) lowering.leaveOpenIf(not(fits), position, `has "${callee.name}" go on past a member or a row`);
  else lowering.require("bounds", fits, position);
  return { first, count };
}

/** Whether a span is all of its array. */
function isWhole({ memory }: Lowering, { first, count }: Span): boolean {
  const [{ pointee }, ...others] = first.targets;
  const starts = eq(first.offset, int(0)) === TRUE && eq(first.row, int(0)) === TRUE;
  return (
    others.length === 0 &&
    starts &&
    count.kind === "constant" &&
    count.value === pointee.count &&
    eq(count, memory.extentOf(pointee)) === TRUE
  );
}

/** The integer of a type that has one byte everywhere. */
function repeated(byte: Term, type: Operand["type"]): Operand {
  const unsigned = { ...type, signed: false };
  return convert({ term: mul(byte, int(((1n << BigInt(type.bits)) - 1n) / 255n)), type: unsigned }, type);
}

function fillObject(lowering: Lowering, place: Place, byte: Term, position: Position): void {
  const type = place.type.target;
  const isZero = eq(byte, int(0)) === TRUE;
  if (type.kind === "struct") {
    for (const [index, { name, unit }] of type.members?.entries() ?? [])
      if (!unit || name !== "") fillObject(lowering, memberOf(place, index), byte, position);
  } else if (type.kind === "array") {
    for (let index = 0n; index < (type.length ?? 0n); index++)
      fillObject(lowering, advanced(elementsOf(place), int(index)), byte, position);
  } else if (type.kind === "integer" && (isZero || type.bits % 8 === 0))
    save(lowering, place, repeated(byte, type), position);
  else if (type.kind === "pointer" && isZero) save(lowering, place, pointerInto(NULL), position);
  else if (type.kind === "integer" || type.kind === "pointer")
    refuse(`filling ${type.name} with bytes other than zero`, position);
}

/** `memset` and `bzero`. */
export function setBytes(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const { position } = call;
  const pointer = pointerArgument(lowering, call, args, 0);
  const given = args.length === 3 ? convert(integerOf(args[1], position), BYTE) : { term: int(0), type: BYTE };
  const byte = asInt(given.term.kind === "constant" ? given.term : lowering.snapshot(given).term);
  const span = spanOf(lowering, pointer, sizeArgument(lowering, call, args[args.length - 1]), call);
  const [target] = span.first.targets;
  const type = span.first.type.target;
  if (target && isWhole(lowering, span) && eq(byte, int(0)) === TRUE) zero(lowering, target.pointee);
  else if (target && isWhole(lowering, span) && type.kind === "integer" && type.bits % 8 === 0)
    lowering.memory.setAll(target.pointee, "value", asInt(repeated(byte, target.pointee.type as Operand["type"]).term));
  else repeat(lowering, call, span.count, (count) => fillObject(lowering, advanced(span.first, count), byte, position));
  return { ...pointer, type: pointerTo(VOID) };
}

function spansOf(lowering: Lowering, call: Call, args: readonly Value[]): { pointer: Pointer; spans: Span[] } {
  const pointers = [0, 1].map((index) => pointerArgument(lowering, call, args, index));
  const bytes = sizeArgument(lowering, call, args[2]);
  const spans = pointers.map((pointer) => spanOf(lowering, pointer, bytes, call));
  const [first, second] = spans.map((span) => span.first.type.target);
  const areKnown = spans.every((span) => span.first.targets.length > 0);
  if (areKnown && !isCompatible(first, second))
    refuse(`type punning ("${call.callee.name}" on ${first.name} and ${second.name})`, call.position);
  return { pointer: pointers[0], spans };
}

/** `memcpy` and `memmove`. */
export function copyBytes(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const { callee, position } = call;
  const { pointer, spans } = spansOf(lowering, call, args);
  const [to, from] = spans;
  const result = { ...pointer, type: pointerTo(VOID) };
  if (spans.some(({ first }) => first.targets.length === 0)) return result;
  const { term: gap, defined } = distance(to.first, from.first);
  const overlaps = and(defined, lt(gap, to.count), lt(neg(gap), to.count));
  if (callee.name.endsWith("memcpy"))
    lowering.leaveOpenIf(overlaps, position, `has "${callee.name}" copy between places that overlap`);
  const [target, source] = spans.map(({ first }) => first.targets[0].pointee);
  if (
    spans.every((span) => isWhole(lowering, span)) &&
    target.type === source.type &&
    target.type.kind === "integer" &&
    !source.isVolatile &&
    target.isIndexed === source.isIndexed
  ) {
    lowering.memory.setAll(target, "value", lowering.memory.contents(source, "value"));
    return result;
  }
  const backwards = callee.name.endsWith("memmove") ? and(defined, lt(int(0), gap)) : FALSE;
  repeat(lowering, call, to.count, (count) => {
    const index = ite(backwards, sub(sub(to.count, int(1)), count), count);
    copy(lowering, advanced(to.first, index), advanced(from.first, index), position);
  });
  return result;
}

/** `memcmp`. On integers wider than a byte, only whether it is zero is exact. */
export function compareBytes(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const [left, right] = spansOf(lowering, call, args).spans;
  const type = left.first.type.target;
  if (type.kind !== "integer")
    return lowering
      .effects(call.position)
      .approximate(INT, `depends on "${call.callee.name}" of ${type.name}, which is approximated`);
  return compareUpTo(lowering, call, [left.first, right.first], left.count, { ...type, signed: false });
}
