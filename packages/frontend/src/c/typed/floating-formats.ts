// The four binary floating-point formats: from bits to exact values, and back with rounding to nearest, ties to even.
import type { FloatingType } from "./types.js";

interface Format {
  readonly exponentBits: number;
  /** The bits of the significand after its leading one. */
  readonly fractionBits: number;
  /** The x87 stores the leading bit, which the other formats imply. */
  readonly storesLeadingBit: boolean;
}

const FORMATS: Record<FloatingType["format"], Format> = {
  single: { exponentBits: 8, fractionBits: 23, storesLeadingBit: false },
  double: { exponentBits: 11, fractionBits: 52, storesLeadingBit: false },
  extended: { exponentBits: 15, fractionBits: 63, storesLeadingBit: true },
  quadruple: { exponentBits: 15, fractionBits: 112, storesLeadingBit: false },
};

/** A NaN's payload is kept at the width of the widest fraction, so that a conversion keeps its high bits. */
const PAYLOAD_BITS = FORMATS.quadruple.fractionBits;

/** A finite value is `significand * 2 ** exponent`, with its sign. */
export type Real = { readonly isNegative: boolean } & (
  | { readonly kind: "finite"; readonly significand: bigint; readonly exponent: number }
  | { readonly kind: "infinite" }
  | { readonly kind: "nan"; readonly payload: bigint }
);

export type Finite = Real & { readonly kind: "finite" };

/** What an invalid operation gives on x86. */
export const INVALID: Real = { kind: "nan", isNegative: true, payload: 0n };

function bit(index: number): bigint {
  return 1n << BigInt(index);
}

function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

function significandBits({ fractionBits, storesLeadingBit }: Format): number {
  return fractionBits + (storesLeadingBit ? 1 : 0);
}

/** The exponent field of infinities and NaNs. */
function fullField({ exponentBits }: Format): number {
  return 2 ** exponentBits - 1;
}

/** The exponent of the last bit of a subnormal number. */
function leastExponent({ exponentBits, fractionBits }: Format): number {
  return 2 - 2 ** (exponentBits - 1) - fractionBits;
}

/** How many bits a value has. The rest of an `extended` object is padding. */
export function floatingBits(type: FloatingType): number {
  const format = FORMATS[type.format];
  return 1 + format.exponentBits + significandBits(format);
}

export function decode(bits: bigint, type: FloatingType): Real {
  const format = FORMATS[type.format];
  const { exponentBits, fractionBits, storesLeadingBit } = format;
  const isNegative = (bits & bit(floatingBits(type) - 1)) !== 0n;
  const field = Number(BigInt.asUintN(exponentBits, bits >> BigInt(significandBits(format))));
  const fraction = BigInt.asUintN(fractionBits, bits);
  const hasLeadingBit = storesLeadingBit ? (bits & bit(fractionBits)) !== 0n : field !== 0;
  // The x87 rejects what has an exponent and lacks the leading bit.
  if (field !== 0 && !hasLeadingBit) return INVALID;
  if (field === fullField(format)) {
    if (fraction === 0n) return { kind: "infinite", isNegative };
    return { kind: "nan", isNegative, payload: fraction << BigInt(PAYLOAD_BITS - fractionBits) };
  }
  const significand = hasLeadingBit ? fraction | bit(fractionBits) : fraction;
  return { kind: "finite", isNegative, significand, exponent: leastExponent(format) + Math.max(field - 1, 0) };
}

/** `value / 2 ** count`, rounded to nearest with ties to even. */
function roundedShift(value: bigint, count: number): bigint {
  if (count <= 0) return value << BigInt(-count);
  const kept = value >> BigInt(count);
  const lost = value - (kept << BigInt(count));
  const half = bit(count - 1);
  const roundsUp = lost > half || (lost === half && (kept & 1n) === 1n);
  return roundsUp ? kept + 1n : kept;
}

/** The exponent field and the significand, with its leading bit, that are nearest to a value. */
function fieldsOf(real: Real, format: Format): [number, bigint] {
  const { fractionBits } = format;
  const leadingBit = bit(fractionBits);
  if (real.kind === "infinite") return [fullField(format), leadingBit];
  if (real.kind === "nan") {
    const quietBit = bit(fractionBits - 1);
    return [fullField(format), leadingBit | quietBit | (real.payload >> BigInt(PAYLOAD_BITS - fractionBits))];
  }
  const least = leastExponent(format);
  const exponent = Math.max(real.exponent + bitLength(real.significand) - 1 - fractionBits, least);
  const significand = roundedShift(real.significand, exponent - real.exponent);
  if (significand < leadingBit) return [0, significand];
  const hasCarried = significand === 2n * leadingBit;
  const field = exponent - least + (hasCarried ? 2 : 1);
  if (field >= fullField(format)) return [fullField(format), leadingBit];
  return [field, hasCarried ? leadingBit : significand];
}

/** The bits of the nearest value of a type. A NaN comes out quiet. */
export function encode(real: Real, type: FloatingType): bigint {
  const format = FORMATS[type.format];
  const [field, significand] = fieldsOf(real, format);
  const width = significandBits(format);
  const sign = real.isNegative ? bit(floatingBits(type) - 1) : 0n;
  return sign | (BigInt(field) << BigInt(width)) | BigInt.asUintN(width, significand);
}

/** A value that rounds, in every format, as the quotient of two finite values does. The divisor is not zero. */
export function quotient(dividend: Finite, divisor: Finite): Finite {
  // The quotient gets more bits than any format keeps, and a last one that says whether there was a remainder.
  const scale = PAYLOAD_BITS + 3 + bitLength(divisor.significand);
  const scaled = dividend.significand << BigInt(scale);
  const stickyBit = scaled % divisor.significand === 0n ? 0n : 1n;
  return {
    kind: "finite",
    isNegative: dividend.isNegative !== divisor.isNegative,
    significand: ((scaled / divisor.significand) << 1n) | stickyBit,
    exponent: dividend.exponent - divisor.exponent - scale - 1,
  };
}
