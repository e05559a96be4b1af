import {
  bitsFor,
  bitwise,
  divide,
  evaluator,
  type FeatureSet,
  indices,
  int,
  mod,
  shifted,
  sub,
  type Term,
  thin,
} from "@dtinv/core";
import { pairs } from "./slopes.js";

const MOST_VARIABLES = 8;
/** Wide enough for every unsigned word of 32 bits, and for one of 64 where the states need it. */
const [WORD, LONG_WORD] = [33, 65];
const LONGEST_SHIFT = 63n;

/**
 * The variables, and those quantities of their bits that are constant on the good states: `x & (x - 1)`, `x & y`,
 * `x & ~y`, `x ^ y`, `x - (1 << y)`, single bits, and the bits from some place up.
 */
export const bits: FeatureSet = {
  name: "bits",
  terms: ({ variables, good }) => {
    const few = variables.slice(0, MOST_VARIABLES);
    const states = thin(good, 200).map(evaluator);
    const valuesOf = (term: Term): bigint[] => states.map((value) => value(term));
    const isConstant = (term: Term): boolean => new Set(valuesOf(term)).size === 1;
    const sizeOf = (term: Term): number => Math.max(1, ...valuesOf(term).map(bitsFor));
    const moving = few.filter((term) => !isConstant(term));
    const width = moving.some((term) => sizeOf(term) > WORD) ? LONG_WORD : WORD;
    const above = (term: Term, place: number): Term => divide("div", term, int(1n << BigInt(place)));
    const singleBits = (term: Term): Term[] => indices(sizeOf(term) - 1).map((place) => mod(above(term, place), 2));
    const topBits = (term: Term): Term[] =>
      indices(sizeOf(term))
        .map((place) => above(term, place))
        .filter(isConstant)
        .slice(0, 1);
    const isDistance = (term: Term): boolean => valuesOf(term).every((value) => value >= 0n && value <= LONGEST_SHIFT);
    const ofOne = moving.flatMap((x) => [bitwise("bitand", x, sub(x, int(1)), width), ...singleBits(x)]);
    const ofTwo = pairs(moving).flatMap(([first, second]) => {
      const [both, differing] = (["bitand", "bitxor"] as const).map((kind) => bitwise(kind, first, second, width));
      const ordered = [
        [first, second],
        [second, first],
      ].flatMap(([x, y]) => [
        sub(x, both),
        ...(isDistance(y) ? [sub(x, shifted("shl", int(1), y)), shifted("shr", x, y)] : []),
      ]);
      const shared =
        sizeOf(differing) < Math.min(sizeOf(first), sizeOf(second)) ? topBits(differing) : singleBits(differing);
      return [both, ...ordered, ...shared];
    });
    return [...variables, ...[...ofOne, ...ofTwo].filter(isConstant)];
  },
};
