import { describe, expect, it } from "vitest";
import {
  floatingConversion,
  floatingLiteral,
  floatingOfInteger,
  floatingOperation,
  floatingOrder,
  floatingToInteger,
} from "./floating.js";
import type { FloatingType } from "./types.js";

const typeOf = (format: FloatingType["format"], size: bigint): FloatingType => ({
  kind: "floating",
  name: format,
  format,
  size,
  alignment: size,
});
const [SINGLE, DOUBLE] = [typeOf("single", 4n), typeOf("double", 8n)];
const [EXTENDED, QUADRUPLE] = [typeOf("extended", 16n), typeOf("quadruple", 16n)];

const doubleBits = (value: number) => new BigUint64Array(Float64Array.of(value).buffer)[0];
const singleBits = (value: number) => BigInt(new Uint32Array(Float32Array.of(value).buffer)[0]);

const SIZES = [0, 1, 0.1, 1 / 3, 3, 2 ** 53, 2 ** 53 - 1, 2 ** -53, 5e-324, 2 ** -1022, 1e-40, 3.4028235e38, 1e39];
const VALUES = [...SIZES, Number.MAX_VALUE, Number.POSITIVE_INFINITY].flatMap((size) => [size, -size]);

describe("floating point", () => {
  it("computes with doubles as the processor does", () => {
    for (const a of VALUES)
      for (const b of VALUES) {
        const [left, right] = [doubleBits(a), doubleBits(b)];
        for (const [operator, value] of [
          ["+", a + b],
          ["-", a - b],
          ["*", a * b],
          ["/", a / b],
        ] as const) {
          const expected = Number.isNaN(value) ? 0xfff8000000000000n : doubleBits(value);
          expect(floatingOperation(operator, left, right, DOUBLE), `${a} ${operator} ${b}`).toBe(expected);
        }
        expect(floatingOrder(left, right, DOUBLE)).toBe(a < b ? -1 : a > b ? 1 : 0);
      }
  });

  it("rounds a double to the nearest float", () => {
    for (const value of VALUES) expect(floatingConversion(doubleBits(value), DOUBLE, SINGLE)).toBe(singleBits(value));
  });

  it("rounds a literal once, in its own format", () => {
    for (const text of ["0.1", "1.", ".5e1", "1e23", "2.4703282292062328e-324", "1e999999999999", "1e-999999999999"])
      expect(floatingLiteral(text, DOUBLE), text).toBe(doubleBits(Number(text)));
    expect(floatingLiteral("0x1.8p1", DOUBLE)).toBe(doubleBits(3));
    expect(floatingLiteral("0x.8p0", DOUBLE)).toBe(doubleBits(0.5));
    expect(floatingLiteral("1.00000005960464477539062501", SINGLE)).toBe(0x3f800001n);
    expect(floatingLiteral("0.1", EXTENDED)).toBe(0x3ffbcccccccccccccccdn);
    expect(floatingLiteral("0.1", QUADRUPLE)).toBe(0x3ffb999999999999999999999999999an);
  });

  it("converts integers both ways", () => {
    expect(floatingOfInteger(2n ** 24n + 1n, SINGLE)).toBe(singleBits(2 ** 24));
    expect(floatingToInteger(floatingOfInteger(2n ** 64n - 1n, EXTENDED), EXTENDED)).toBe(2n ** 64n - 1n);
    expect(floatingToInteger(doubleBits(-2.9), DOUBLE)).toBe(-2n);
    expect(floatingToInteger(doubleBits(Number.POSITIVE_INFINITY), DOUBLE)).toBeUndefined();
  });

  it("leaves a NaN unordered", () => {
    expect(floatingOrder(0x7fc00000n, 0x7fc00000n, SINGLE)).toBeUndefined();
  });
});
