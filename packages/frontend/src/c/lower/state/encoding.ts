// How a pointer is kept in the components of a leaf, and how a number is kept in bytes.
import { asInt, divide, eq, ge, int, le, mod, mul, sum, type Term, TRUE } from "@dtinv/core";
import { type Aim, isAlike } from "../../memory/addresses.js";
import { NUMBERS } from "../../memory/aims.js";
import { Linear } from "../../memory/linear.js";
import type { Region } from "../../memory/regions.js";
import type { IntegerType } from "../../typed/types.js";
import { convert, type Operand, unsignedType, wrap } from "./numbers.js";
import { addressesOf, byCase, type Pointer, type Target, under } from "./pointers.js";
import { aimsIn, type Component } from "./slots.js";

/** The values of one instance of a leaf. A component that is missing is zero. */
export type Cell = Partial<Record<Component, Term>>;

/** The index of the aim that stands for another among a leaf's; -1 if the analysis has none. */
export function indexOfAim(leaf: Region, aim: Aim): number {
  return aimsIn(leaf).findIndex((known) => {
    if (!isAlike(known, aim)) return false;
    return (
      known.kind !== "address" || aim.kind !== "address" || NUMBERS.every((name) => known[name].includes(aim[name]))
    );
  });
}

/** A pointer as the components of a leaf. A target that the leaf has no aim for is left out. */
export function encodePointer(leaf: Region, pointer: Pointer): Cell {
  const aims = aimsIn(leaf);
  const known = pointer.filter(({ aim }) => indexOfAim(leaf, aim) >= 0);
  const cell: Cell = { target: byCase(known, ({ aim }) => int(indexOfAim(leaf, aim))) };
  for (const name of NUMBERS) {
    const cases = addressesOf(known).flatMap(({ aim, when }) => {
      const { constant, step } = (aims[indexOfAim(leaf, aim)] as typeof aim)[name];
      return step === 0n ? [] : { when, count: aim[name].plus(-constant).quotient(step).term() };
    });
    cell[name] = byCase(cases, ({ count }) => count);
  }
  return cell;
}

/** The pointer that some components of a leaf stand for. */
export function decodePointer(leaf: Region, read: (component: Component) => Term): Pointer {
  const aims = aimsIn(leaf);
  const tag = aims.length > 1 ? read("target") : int(0);
  // Nothing keeps a cell of an array in range, and each value has to stand for some aim.
  const whenTagIs = (index: number): Term => {
    if (leaf.isIndexed && index === 0) return le(tag, int(0));
    return leaf.isIndexed && index === aims.length - 1 ? ge(tag, int(index)) : eq(tag, int(index));
  };
  const targets = aims.map((aim, index): Target => {
    if (aim.kind !== "address") return { aim, when: whenTagIs(index) };
    const address = { ...aim };
    for (const name of NUMBERS) {
      const { constant, step } = aim[name];
      if (step !== 0n) address[name] = Linear.of(read(name)).times(step).plus(constant);
    }
    return { aim: address, when: whenTagIs(index) };
  });
  return under(TRUE, targets);
}

function power(bits: number): bigint {
  return 1n << BigInt(bits);
}

/** Some bits of a number that is not negative. */
function bitsOf(term: Term, from: number, count: number): Term {
  return mod(divide("div", term, int(power(from))), power(count));
}

/** The integer that some bytes hold, least significant first. A bit-field starts `shift` bits into the first. */
export function numberInBytes(bytes: readonly Term[], type: IntegerType, shift = 0): Operand {
  const whole = sum(bytes.map((byte, i) => mul(int(power(8 * i)), byte)));
  const isAll = shift === 0 && type.bits === 8 * bytes.length;
  const term = isAll ? whole : bitsOf(whole, shift, type.bits);
  return type.signed ? wrap(term, type) : { term, type };
}

/** The bytes that hold an integer. Those of a bit-field keep their other bits from `old`. */
export function bytesOfNumber(value: Operand, old: readonly Term[], shift: number | undefined): Term[] {
  const bits = shift === undefined ? 8 * old.length : value.type.bits;
  const unsigned = asInt(convert(value, unsignedType(bits)).term);
  if (shift === undefined && old.length === 1) return [unsigned];
  return old.map((byte, i) => {
    const from = Math.max((shift ?? 0) - 8 * i, 0);
    const to = Math.min((shift ?? 0) + bits - 8 * i, 8);
    const own = bitsOf(unsigned, 8 * i + from - (shift ?? 0), to - from);
    const lower = from > 0 ? [bitsOf(byte, 0, from)] : [];
    const upper = to < 8 ? [mul(int(power(to)), bitsOf(byte, to, 8 - to))] : [];
    return sum([...lower, mul(int(power(from)), own), ...upper]);
  });
}
