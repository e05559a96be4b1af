/** Doubles that enter compiled code are at most this large, so that short sums need no check. */
export const INPUT_LIMIT = 2 ** 48;

/** An exact integer: a double while it is small, and a bigint beyond. The two compare correctly with `<`. */
export type Value = number | bigint;

/** The cheapest exact form of an integer. */
export function compact(value: bigint): Value {
  return value <= INPUT_LIMIT && value >= -INPUT_LIMIT ? Number(value) : value;
}
