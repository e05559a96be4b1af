import { compact, thin } from "@dtinv/core";
import { SplitFinder } from "../split.js";
import { simplestThreshold } from "../thresholds.js";
import type { Split, SplitSource } from "./parts.js";

/** How many of a leaf's states a split is judged on. */
export const MOST_POINTS = 250;
/** Only features below this cost, which are sums of at most two terms, are split on unless the program tests them. */
const PLAIN_FEATURE = 2;
/** With more features than this, trying the sign of each takes too long. */
const MOST_SIGNS = 80;
/** An integer with at most this many values acts as a flag. */
const FLAG_VALUES = 3;
/** Makes an equation win over the two inequalities that it stands for. */
const TIE_BREAK = 0.25;

/** The tests that the program makes, and its Boolean variables. */
const guards: SplitSource = {
  name: "guards",
  splits: ({ space }) => {
    const { costs, dimensions } = space;
    const tests = space.guards.flatMap(({ feature, bound, equation, steers, distance }): Split[] => {
      const cost = (steers ? 0 : costs.idleGuard) + costs.guardDistance * distance;
      if (!equation) return [{ feature, threshold: compact(bound), cost }];
      const sides = [bound - 1n, bound].map((value) => ({
        feature,
        threshold: compact(value),
        cost: cost + TIE_BREAK,
      }));
      return equation.formula === undefined ? sides : [{ feature: equation.formula, threshold: 0, cost }, ...sides];
    });
    const flags = dimensions.flatMap(({ term }, feature) =>
      term.kind === "variable" && term.sort === "Bool" ? [{ feature, threshold: 0, cost: costs.flag }] : [],
    );
    return [...tests, ...flags];
  },
};

/** What the states suggest: a remainder, a sign, a variable of few values, and a variable beside the culprit's own value. */
const data: SplitSource = {
  name: "data",
  splits: ({ space, culprit, inside }) => {
    const { costs, dimensions } = space;
    const some = thin(inside, MOST_POINTS);
    return dimensions.flatMap(({ term, cost }, feature): Split[] => {
      if (term.sort === "Bool") return [];
      if (term.kind === "mod") return [{ feature, threshold: 0, cost: cost + costs.sign / 2 }];
      const hasSign = cost < PLAIN_FEATURE && dimensions.length < MOST_SIGNS;
      const signs = hasSign ? [-1, 0].map((threshold) => ({ feature, threshold, cost: cost + costs.sign })) : [];
      if (term.kind !== "variable") return signs;
      const own = culprit.state[term.index];
      const isFlag = new Set(some.map(({ state }) => state[term.index])).size <= FLAG_VALUES;
      const beside = [own - 1n, own].map((value) => ({
        feature,
        threshold: compact(value),
        cost: isFlag ? costs.flag : costs.besideState,
      }));
      return [...signs, ...beside];
    });
  },
};

/** CART's split between the leaf's states and the bad ones that it lets in. */
const gini: SplitSource = {
  name: "gini",
  splits: ({ space, culprit, inside, otherCulprits }) => {
    const good = thin(inside, MOST_POINTS);
    const rows = [...good, culprit, ...otherCulprits()].map((point) => space.valuesOf(point));
    const features = [...space.dimensions.keys()].filter((feature) => space.dimensions[feature].cost <= PLAIN_FEATURE);
    const columns = features.map((feature) => Float64Array.from(rows, (row) => Number(row[feature])));
    const numbers = Int32Array.from(rows.keys());
    const gap = new SplitFinder(columns, "gini").find(numbers.subarray(0, good.length), numbers.subarray(good.length));
    if (!gap) return [];
    const threshold = simplestThreshold(gap, space.constants);
    return Number.isSafeInteger(threshold)
      ? [{ feature: features[gap.feature], threshold, cost: space.costs.gini }]
      : [];
  },
};

/** The built-in sources of splits. */
export const SPLIT_SOURCES: readonly SplitSource[] = [guards, data, gini];
