/** The absolute value. */
export function abs(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** The greatest common divisor, never negative. */
export function gcd(left: bigint, right: bigint): bigint {
  let [a, b] = [left, right];
  while (b !== 0n) [a, b] = [b, a % b];
  return abs(a);
}

/** Orders integers for `Array.prototype.sort`. */
export function ascending(left: bigint | number, right: bigint | number): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

/** The numbers from 0 up to `length - 1`. */
export function indices(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** At most `count` items, evenly spaced and in order. */
export function thin<Item>(items: readonly Item[], count: number): readonly Item[] {
  return items.length <= count ? items : indices(count).map((i) => items[Math.floor((i * items.length) / count)]);
}

/** How many bits two's complement needs for a value, the sign included. */
export function bitsFor(value: bigint): number {
  const size = value < 0n ? -value - 1n : value;
  return size === 0n ? 1 : size.toString(2).length + 1;
}
