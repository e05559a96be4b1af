import { asBool, asInt, eq, FALSE, int, ite, lt, ne, neg, not, or, type Term, within } from "@dtinv/core";
import { convert, type Operand } from "../arithmetic.js";
import { CHAR, INT, type IntegerType, longType, pointerTo, rangeOf } from "../types.js";
import { follow, load, save } from "./access.js";
import { BYTE, pointerArgument, sizeArgument } from "./bytes.js";
import { integerOf } from "./convert.js";
import { repeat } from "./library-loop.js";
import type { Lowering } from "./lowering.js";
import type { Call } from "./models.js";
import { advanced, either, retyped } from "./pointers.js";
import { NULL } from "./regions.js";
import { type Pointer, pointerInto, type Value } from "./values.js";

function textArgument(lowering: Lowering, call: Call, args: readonly Value[], index: number): Pointer {
  return retyped(lowering, pointerArgument(lowering, call, args, index), pointerTo(CHAR), call.position);
}

function characterAt(lowering: Lowering, text: Pointer, index: Term, { position }: Call): Operand {
  return load(lowering, follow(lowering, advanced(text, index), position), position) as Operand;
}

/** A number of rounds that no walk over some texts outlasts, if one of them is a literal. It lets the loop be written out. */
function literalLimit(texts: readonly Pointer[]): Term | undefined {
  const lengths = texts.flatMap(({ targets, offset }) => {
    const own = targets.map(({ pointee }) => (pointee.kind === "region" ? pointee.origin.bytes?.length : undefined));
    return offset.kind === "constant" &&
      offset.value >= 0n &&
      own.length > 0 &&
      own.every((length) => length !== undefined)
      ? Math.max(...own)
      : [];
  });
  return lengths.length > 0 ? int(Math.min(...lengths) + 1) : undefined;
}

function lengthOf(lowering: Lowering, call: Call, text: Pointer, limit?: Term): Term {
  return repeat(lowering, call, limit ?? literalLimit([text]), (count, leaveIf) =>
    leaveIf(not(asBool(characterAt(lowering, text, count, call).term))),
  );
}

/** `strlen` and `strnlen`. */
export function measureText(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const text = textArgument(lowering, call, args, 0);
  const length = lengthOf(lowering, call, text, args[1] && sizeArgument(lowering, call, args[1]));
  const type = longType(lowering.rules.model, false);
  // No object has more bytes than `size_t` can count.
  lowering.builder.emit({ kind: "assume", condition: within(length, rangeOf(type)), certain: true });
  return { term: length, type };
}

/** `strcpy`, `strncpy` and `strcat`. */
export function copyText(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const { builder } = lowering;
  const { callee, position } = call;
  const [start, from] = [0, 1].map((index) => textArgument(lowering, call, args, index));
  const limit = args[2] && sizeArgument(lowering, call, args[2]);
  const to = callee.name.endsWith("strcat") ? advanced(start, lengthOf(lowering, call, start)) : start;
  const put = (index: Term, value: Operand): void =>
    save(lowering, follow(lowering, advanced(to, index), position), value, position);
  const copied = repeat(lowering, call, limit ?? literalLimit([from]), (count, leaveIf) => {
    const character = characterAt(lowering, from, count, call);
    const kept = character.term.kind === "constant" ? character : lowering.snapshot(character);
    put(count, kept);
    leaveIf(not(asBool(kept.term)));
  });
  if (!limit) return start;
  repeat(lowering, call, limit, (count) => {
    const whenTrue = builder.statementsOf(() => put(count, { term: int(0), type: CHAR }));
    builder.emit({ kind: "if", condition: lt(copied, count), whenTrue, whenFalse: [] });
  });
  return start;
}

/**
 * Compares two rows of integers as `type`. C fixes only the sign of the result, and for wider integers that depends on the
 * order of their bytes, so a run counts only where it does not depend on more. Without `type`, they are texts that end at a zero.
 */
export function compareUpTo(
  lowering: Lowering,
  call: Call,
  sides: readonly Pointer[],
  limit: Term | undefined,
  type?: IntegerType,
): Operand {
  const { builder } = lowering;
  const { callee, position } = call;
  const sign = lowering.temporary(INT, `${callee.name}$sign`);
  builder.emit({ kind: "assign", target: sign, value: int(0) });
  repeat(lowering, call, limit, (count, leaveIf) => {
    const [left, right] = sides.map((side) => characterAt(lowering, side, count, call));
    const [a, b] = [left, right].map((each) => asInt(convert(each, type ?? BYTE).term));
    const differs = left.type.signed === right.type.signed ? ne(left.term, right.term) : ne(a, b);
    builder.emit({ kind: "assign", target: sign, value: ite(differs, ite(lt(a, b), int(-1), int(1)), int(0)) });
    leaveIf(or(differs, type ? FALSE : not(asBool(left.term))));
  });
  const reason = `depends on more than the sign of what "${callee.name}" returns`;
  const size = lowering.temporary(INT, callee.name);
  const isOrdered = !type || type.bits === BYTE.bits;
  builder.emit({
    kind: "approximate",
    target: size,
    range: [isOrdered ? 1n : -255n, rangeOf(INT)[1]],
    usual: int(1),
    reason,
    position,
  });
  if (!isOrdered) builder.emit({ kind: "assume", condition: ne(builder.term(size), int(0)), certain: true });
  const [own, amount] = [sign, size].map((index) => builder.term(index));
  return { term: ite(eq(own, int(0)), int(0), ite(lt(own, int(0)), neg(amount), amount)), type: INT };
}

/** `strcmp` and `strncmp`. */
export function compareText(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const texts = [0, 1].map((index) => textArgument(lowering, call, args, index));
  return compareUpTo(lowering, call, texts, args[2] ? sizeArgument(lowering, call, args[2]) : literalLimit(texts));
}

/** `strchr` and `memchr`. */
export function findInText(lowering: Lowering, call: Call, args: readonly Value[]): Value {
  const { builder } = lowering;
  const text = textArgument(lowering, call, args, 0);
  const wanted = lowering.snapshot(convert(integerOf(args[1], call.position), CHAR));
  const limit = args[2] && sizeArgument(lowering, call, args[2]);
  const found = builder.declare(`${call.callee.name}$found`, "Bool");
  builder.emit({ kind: "assign", target: found, value: FALSE });
  const index = repeat(lowering, call, limit ?? literalLimit([text]), (count, leaveIf) => {
    const { term } = characterAt(lowering, text, count, call);
    builder.emit({ kind: "assign", target: found, value: eq(term, wanted.term) });
    leaveIf(or(builder.term(found), limit ? FALSE : not(asBool(term))));
  });
  return either(builder.term(found), advanced(text, index), pointerInto(NULL));
}
