import { ge, int, le, type Value } from "@dtinv/core";
import type { Fact, FactKind, Region } from "../parts.js";
import { isConstantFeature } from "./constant.js";

/** A bound that keeps failing is following a counter. It is dropped after this many tries at the states' own extreme. */
const EXACT_TRIES = 3;
/** The same for tries at landmarks. */
const LANDMARK_TRIES = 4;

/** The bound on a feature that rules out a value beyond the region's. It sits at a landmark between them if there is one. */
function boundFact(region: Region, feature: number, value: Value): Fact[] {
  const { space } = region;
  const { costs } = space;
  const { term, cost: base } = space.dimensions[feature];
  // A lower bound is an upper bound on the negated feature, and the landmarks are symmetric.
  const isUpper = value > region.high[feature];
  const extreme = isUpper ? region.high[feature] : -region.low[feature];
  const outlier = isUpper ? value : -value;
  const key = `${feature}${isUpper ? "<" : ">"}`;
  const strikes = region.strikes(key);
  const landmark = space.landmarkFrom(extreme);
  const atLandmark = landmark !== undefined && landmark < outlier && strikes < LANDMARK_TRIES;
  if (!atLandmark && strikes >= EXACT_TRIES) return [];
  const limit = atLandmark ? landmark : extreme;
  let surcharge = 0;
  if (!atLandmark) surcharge = costs.arbitraryBound;
  else if (limit > extreme) surcharge = costs.looseBound;
  const cost = base + surcharge + costs.strike * strikes;
  return isUpper
    ? [{ key, cost, term: le(term, int(limit)), holds: (point) => space.valuesOf(point)[feature] <= limit }]
    : [{ key, cost, term: ge(term, int(-limit)), holds: (point) => space.valuesOf(point)[feature] >= -limit }];
}

function canBound(region: Region, feature: number, limit: number): boolean {
  const { cost, term } = region.space.dimensions[feature];
  return cost < limit && term.sort === "Int" && !isConstantFeature(region, feature);
}

/** An upper or a lower bound on a feature. */
export const bound: FactKind = {
  name: "bound",
  against: (region, point, limit) => {
    const { low, high } = region;
    const values = region.space.valuesOf(point);
    const facts: Fact[] = [];
    let cheapest = limit;
    for (let feature = 0; feature < low.length; feature++) {
      const value = values[feature];
      if ((value >= low[feature] && value <= high[feature]) || !canBound(region, feature, cheapest)) continue;
      for (const fact of boundFact(region, feature, value)) {
        facts.push(fact);
        cheapest = Math.min(cheapest, fact.cost);
      }
    }
    return facts;
  },
  guesses: (region, limit) =>
    region.low.flatMap((least, feature) => {
      const justOutside = [BigInt(least) - 1n, BigInt(region.high[feature]) + 1n];
      return canBound(region, feature, limit) ? justOutside.flatMap((value) => boundFact(region, feature, value)) : [];
    }),
};
