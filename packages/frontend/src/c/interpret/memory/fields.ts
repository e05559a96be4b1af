// Bit-fields, which are parts of their bytes.
import { wrap } from "../../typed/arithmetic.js";
import { BYTE } from "../../typed/machine.js";
import { bytesOfField, type IntegerType } from "../../typed/types.js";
import type { Contents } from "./contents.js";
import { Guess, type Moment, type Stored } from "./values.js";

/** A byte of which only some bits are a guess, since a bit-field has set the others. */
class PartialGuess extends Guess<bigint> {
  constructor(
    value: bigint,
    reason: string,
    readonly guessedBits: bigint,
  ) {
    super(value, reason);
  }
}

function guessedBitsOf(byte: Stored<bigint>): bigint {
  if (byte instanceof PartialGuess) return byte.guessedBits;
  return byte instanceof Guess ? 0xffn : 0n;
}

/** For each byte of a field, the bits that belong to it. */
function masksOf(shift: number, type: IntegerType): bigint[] {
  const mask = BigInt.asUintN(type.bits, -1n) << BigInt(shift);
  return Array.from({ length: Number(bytesOfField(shift, type)) }, (_, index) => (mask >> BigInt(8 * index)) & 0xffn);
}

export function readField(
  contents: Contents,
  offset: number,
  shift: number,
  type: IntegerType,
  moment: Moment,
): Stored<bigint> {
  let bits = 0n;
  let reason: string | undefined;
  for (const [index, mask] of masksOf(shift, type).entries()) {
    const byte = contents.read(offset + index, BYTE, moment) as Stored<bigint>;
    if (byte instanceof Guess && (guessedBitsOf(byte) & mask) !== 0n) reason ??= byte.reason;
    bits |= ((byte instanceof Guess ? byte.value : byte) & mask) << BigInt(8 * index);
  }
  const value = wrap(bits >> BigInt(shift), type);
  return reason === undefined ? value : new Guess(value, reason);
}

export function writeField(
  contents: Contents,
  offset: number,
  shift: number,
  type: IntegerType,
  value: bigint,
  now: Moment,
): void {
  for (const [index, mask] of masksOf(shift, type).entries()) {
    const old = mask === 0xffn ? 0n : (contents.read(offset + index, BYTE, now) as Stored<bigint>);
    const kept = (old instanceof Guess ? old.value : old) & ~mask;
    const byte = kept | (((value << BigInt(shift)) >> BigInt(8 * index)) & mask);
    const guessedBits = guessedBitsOf(old) & ~mask;
    const isPartial = old instanceof Guess && guessedBits !== 0n;
    contents.write(offset + index, BYTE, isPartial ? new PartialGuess(byte, old.reason, guessedBits) : byte);
  }
}
