// Floating point on bit patterns, as gcc computes it on x86-64: each operation is exact, and then rounded once.
import { decode, encode, type Finite, floatingBits, INVALID, quotient, type Real } from "./floating-formats.js";
import type { FloatingType } from "./types.js";

/** A literal whose exponent is beyond this is zero or infinite in every format, so larger powers need not be computed. */
const LARGEST_EXPONENT = 20_000;

function finite(value: bigint, exponent = 0): Finite {
  return { kind: "finite", isNegative: value < 0n, significand: value < 0n ? -value : value, exponent };
}

function isZero(real: Real): boolean {
  return real.kind === "finite" && real.significand === 0n;
}

/** A value as a multiple of `2 ** exponent`, truncated towards zero. */
function scaledTo(real: Finite, exponent: number): bigint {
  const size = real.significand << BigInt(real.exponent - exponent);
  return real.isNegative ? -size : size;
}

function negated(real: Real): Real {
  return { ...real, isNegative: !real.isNegative };
}

function sum(left: Real, right: Real): Real {
  if (left.kind !== "finite") return right.kind !== "finite" && left.isNegative !== right.isNegative ? INVALID : left;
  if (right.kind !== "finite") return right;
  const exponent = Math.min(left.exponent, right.exponent);
  const total = finite(scaledTo(left, exponent) + scaledTo(right, exponent), exponent);
  return isZero(total) ? { ...total, isNegative: left.isNegative && right.isNegative } : total;
}

function product(left: Real, right: Real): Real {
  const isNegative = left.isNegative !== right.isNegative;
  if (left.kind === "finite" && right.kind === "finite")
    return { ...finite(left.significand * right.significand, left.exponent + right.exponent), isNegative };
  return isZero(left) || isZero(right) ? INVALID : { kind: "infinite", isNegative };
}

function ratio(left: Real, right: Real): Real {
  const isNegative = left.isNegative !== right.isNegative;
  if (right.kind !== "finite") return left.kind === "finite" ? { ...finite(0n), isNegative } : INVALID;
  if (isZero(left) && isZero(right)) return INVALID;
  return left.kind !== "finite" || isZero(right) ? { kind: "infinite", isNegative } : quotient(left, right);
}

/** The value of a decimal or hexadecimal literal, without its suffix. */
export function floatingLiteral(text: string, type: FloatingType): bigint {
  const isHexadecimal = /^0x/i.test(text);
  const [digits, written = "0"] = text.split(isHexadecimal ? /p/i : /e/i);
  const [whole, fraction = ""] = digits.split(".");
  const significand = BigInt(whole + fraction);
  const limit = LARGEST_EXPONENT + 4 * digits.length;
  const exponent = Math.max(-limit, Math.min(limit, Number(written)));
  if (isHexadecimal) return encode(finite(significand, exponent - 4 * fraction.length), type);
  const tens = exponent - fraction.length;
  const power = 10n ** BigInt(Math.abs(tens));
  return encode(tens < 0 ? quotient(finite(significand), finite(power)) : finite(significand * power), type);
}

export function floatingOperation(
  operator: "+" | "-" | "*" | "/",
  left: bigint,
  right: bigint,
  type: FloatingType,
): bigint {
  const first = decode(left, type);
  const second = decode(right, type);
  if (first.kind === "nan") return encode(first, type);
  if (second.kind === "nan") return encode(second, type);
  switch (operator) {
    case "+":
      return encode(sum(first, second), type);
    case "-":
      return encode(sum(first, negated(second)), type);
    case "*":
      return encode(product(first, second), type);
    case "/":
      return encode(ratio(first, second), type);
  }
}

export function floatingNegation(value: bigint, type: FloatingType): bigint {
  return value ^ (1n << BigInt(floatingBits(type) - 1));
}

/** -1, 0 or 1 as the left value is less, equal or greater; nothing if either is a NaN. */
export function floatingOrder(left: bigint, right: bigint, type: FloatingType): -1 | 0 | 1 | undefined {
  const first = decode(left, type);
  const second = decode(right, type);
  if (first.kind === "nan" || second.kind === "nan") return undefined;
  const difference = sum(first, negated(second));
  // Only equal infinities have no difference.
  if (difference.kind === "nan" || isZero(difference)) return 0;
  return difference.isNegative ? -1 : 1;
}

export function floatingConversion(value: bigint, from: FloatingType, to: FloatingType): bigint {
  return from.format === to.format ? value : encode(decode(value, from), to);
}

export function floatingOfInteger(value: bigint, type: FloatingType): bigint {
  return encode(finite(value), type);
}

/** A value truncated towards zero; nothing if it is infinite or a NaN. */
export function floatingToInteger(value: bigint, type: FloatingType): bigint | undefined {
  const real = decode(value, type);
  return real.kind === "finite" ? scaledTo(real, 0) : undefined;
}
