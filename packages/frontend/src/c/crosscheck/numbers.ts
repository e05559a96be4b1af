import type { ScalarType } from "../typed/types.js";

/** The most digits that it takes to tell one `float` from all others. */
const FLOAT_DIGITS = 9;

function shortestFloat(value: number): number {
  for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(FLOAT_DIGITS));
}

function floatingText(value: number): string {
  if (Number.isNaN(value)) return "NAN";
  if (!Number.isFinite(value)) return value > 0 ? "INFINITY" : "-INFINITY";
  return Object.is(value, -0) ? "-0.0" : `${value}`.replace(/^-?\d+$/, "$&.0");
}

/** An integer, or the floating-point number with these bits, as C writes it. One wider than a `double` is given by its bits. */
export function numberText(value: bigint, type: ScalarType): string {
  if (type.kind !== "floating") return `${value}`;
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setBigUint64(0, BigInt.asUintN(64, value), true);
  switch (type.format) {
    case "single":
      return floatingText(shortestFloat(bytes.getFloat32(0, true)));
    case "double":
      return floatingText(bytes.getFloat64(0, true));
    case "extended":
    case "quadruple":
      return `(bits 0x${value.toString(16)})`;
  }
}
