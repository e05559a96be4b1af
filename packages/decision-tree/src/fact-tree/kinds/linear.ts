import {
  abs,
  divideValues,
  dot,
  eq,
  int,
  type LinearRelation,
  mod,
  mul,
  type Point,
  sum,
  type Term,
} from "@dtinv/core";
import type { Fact, FactKind, Region, Space } from "../parts.js";
import { coordinatesOf } from "../region.js";
import { exactFactPenalty } from "./penalty.js";

/** A coefficient above this is suspect, unless the program mentions it. */
const LARGEST_PLAIN_COEFFICIENT = 12n;
/** The primes and prime powers below ten. */
const SMALL_MODULI = [2n, 3n, 4n, 5n, 7n, 8n, 9n];

/** A weighted sum of a space's coordinates. */
export function slopeOf({ dimensions, coordinates }: Space, coefficients: readonly bigint[]): Term {
  return sum(coefficients.map((value, i) => mul(int(value), dimensions[coordinates[i]].term)));
}

function linearFact(region: Region, { coefficients, value, modulus }: LinearRelation, surcharge: number): Fact {
  const { space } = region;
  const { costs, constants } = space;
  const used = coefficients.filter((each) => each !== 0n).map(abs);
  const odd = used.filter((each) => each > LARGEST_PLAIN_COEFFICIENT && !constants.includes(each));
  const key = `${coefficients}=${value}%${modulus}`;
  const slope = slopeOf(space, coefficients);
  // The constant counts as a term too.
  const size = costs.equalityTerm * (used.length + 1) + costs.oddCoefficient * odd.length;
  return {
    key,
    cost: size + surcharge + exactFactPenalty(region, key),
    family: modulus === 0n ? "affine" : undefined,
    term: eq(modulus === 0n ? slope : mod(slope, modulus), int(value)),
    holds: (point) => divideValues("mod", dot(coefficients, coordinatesOf(space, point)) - value, modulus) === 0n,
  };
}

/** The relations that a point breaks, each with the amount by which it does. */
function broken(region: Region, point: Point, congruences: boolean): { relation: LinearRelation; excess: bigint }[] {
  const relations = region.relations().filter(({ modulus }) => (modulus !== 0n) === congruences);
  if (relations.length === 0) return [];
  const coordinates = coordinatesOf(region.space, point);
  return relations
    .map((relation) => ({ relation, excess: dot(relation.coefficients, coordinates) - relation.value }))
    .filter(({ relation, excess }) => divideValues("mod", excess, relation.modulus) !== 0n);
}

/** The linear equalities that the states share: their affine hull. */
export const affine: FactKind = {
  name: "affine",
  against: (region, point) => broken(region, point, false).map(({ relation }) => linearFact(region, relation, 0)),
  guesses: (region) =>
    region
      .relations()
      .filter(({ modulus }) => modulus === 0n)
      .map((relation) => linearFact(region, relation, 0)),
};

/** A congruence that a point misses by `excess`, under the most natural divisor of its modulus that still shows that. */
function congruenceFact(region: Region, relation: LinearRelation, excess: bigint): Fact {
  const { costs, constants } = region.space;
  const shows = (divisor: bigint): boolean =>
    divisor > 1n && relation.modulus % divisor === 0n && excess % divisor !== 0n;
  const natural = constants.findLast(shows) ?? SMALL_MODULI.find(shows);
  const modulus = natural ?? relation.modulus;
  const half = (modulus - 1n) / 2n;
  const coefficients = relation.coefficients.map((value) => divideValues("mod", value + half, modulus) - half);
  const value = divideValues("mod", relation.value, modulus);
  return linearFact(region, { coefficients, value, modulus }, costs.congruence);
}

/** The linear congruences that the states share, such as `(x + y) % 2 == 1`. */
export const congruence: FactKind = {
  name: "congruence",
  against: (region, point, limit) =>
    region.space.costs.congruence < limit
      ? broken(region, point, true).map(({ relation, excess }) => congruenceFact(region, relation, excess))
      : [],
  guesses: (region) =>
    region
      .relations()
      .filter(({ modulus }) => modulus !== 0n)
      .map((relation) => congruenceFact(region, relation, 1n)),
};
