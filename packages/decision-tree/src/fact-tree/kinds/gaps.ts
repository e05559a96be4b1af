import { ascending, eq, int, ne, some } from "@dtinv/core";
import type { Fact, FactKind } from "../parts.js";
import { exactFactPenalty } from "./penalty.js";

/** With fewer states, many features miss zero by chance. */
const POINTS_FOR_DISEQUALITY = 30;
/** A list is credible once its values recur this often on average. */
const POINTS_PER_VALUE = 4;

/** That a feature is never zero, though it takes both signs. */
export const disequality: FactKind = {
  name: "disequality",
  against: (region, point, limit) => {
    const { space, low, high, hasZero, points } = region;
    const { costs, dimensions } = space;
    const values = space.valuesOf(point);
    const surcharge = costs.disequality + (points.length > POINTS_FOR_DISEQUALITY ? 0 : costs.fewPoints);
    const facts: Fact[] = [];
    for (let feature = 0; feature < low.length && surcharge < limit; feature++) {
      if (values[feature] !== 0 || hasZero[feature] || low[feature] > 0 || high[feature] < 0) continue;
      const { term, cost } = dimensions[feature];
      const key = `${feature}!`;
      facts.push({
        key,
        cost: cost + surcharge + exactFactPenalty(region, key),
        term: ne(term, int(0)),
        holds: (other) => space.valuesOf(other)[feature] !== 0,
      });
    }
    return facts;
  },
};

/** That a variable takes only some values, such as the powers of two up to a limit. */
export const list: FactKind = {
  name: "list",
  against: (region, point, limit) => {
    const { space, low, high, fewValues, points } = region;
    const { costs, dimensions } = space;
    if (costs.list >= limit) return [];
    return [...fewValues].flatMap(([feature, seen]): Fact[] => {
      const value = space.valuesOf(point)[feature];
      if (seen.has(value) || value < low[feature] || value > high[feature]) return [];
      const listed = new Set(seen);
      const key = `${feature}∈`;
      const doubt = points.length > POINTS_PER_VALUE * listed.size ? 0 : costs.fewPoints;
      // A list grows by one value at a time, so each refutation counts for less than a bound's.
      const cost = costs.list + doubt + (costs.strike * region.strikes(key)) / 2;
      const term = some([...listed].sort(ascending).map((each) => eq(dimensions[feature].term, int(each))));
      return [{ key, cost, term, holds: (other) => listed.has(space.valuesOf(other)[feature]) }];
    });
  },
};
