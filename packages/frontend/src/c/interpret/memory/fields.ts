// Bit-fields, which are parts of their bytes.
import { wrap } from "../../typed/arithmetic.js";
import { BYTE } from "../../typed/machine.js";
import { bytesOfField, type IntegerType } from "../../typed/types.js";
import type { Contents } from "./contents.js";
import { Guess, type Moment, type Stored } from "./values.js";

export function readField(
  contents: Contents,
  offset: number,
  shift: number,
  type: IntegerType,
  moment: Moment,
): Stored<bigint> {
  const bytes = contents.assembled(offset, Number(bytesOfField(shift, type)), moment);
  const fieldOf = (number: bigint): bigint => wrap(BigInt.asUintN(type.bits, number >> BigInt(shift)), type);
  return bytes instanceof Guess ? new Guess(fieldOf(bytes.value), bytes.reason) : fieldOf(bytes);
}

/** A byte that the field shares with something approximated stays approximated as a whole. */
export function writeField(
  contents: Contents,
  offset: number,
  shift: number,
  type: IntegerType,
  value: bigint,
  now: Moment,
): void {
  const mask = BigInt.asUintN(type.bits, -1n) << BigInt(shift);
  const bits = (value << BigInt(shift)) & mask;
  for (let index = 0; index < bytesOfField(shift, type); index++) {
    const byteOf = (number: bigint): bigint => (number >> BigInt(8 * index)) & 0xffn;
    const kept = byteOf(~mask);
    const old = kept === 0n ? 0n : contents.assembled(offset + index, 1, now);
    const byte = ((old instanceof Guess ? old.value : old) & kept) | byteOf(bits);
    contents.write(offset + index, BYTE, old instanceof Guess ? new Guess(byte, old.reason) : byte);
  }
}
