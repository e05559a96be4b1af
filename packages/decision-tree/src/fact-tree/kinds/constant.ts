import { eq, int, not, type Point } from "@dtinv/core";
import type { Fact, FactKind, Region } from "../parts.js";
import { exactFactPenalty } from "./penalty.js";

/** Makes one fact win over another that would cost the same. */
const TIE_BREAK = 0.1;

/** Whether a feature has one value in a region, and no linear relation says so. */
export function isConstantFeature({ space, low, high }: Region, feature: number): boolean {
  return low[feature] === high[feature] && !(space.dimensions[feature].linear && space.coordinates.length > 0);
}

/** The kind of fact that says that a feature of one sort keeps its only value. */
function constantKind(
  name: string,
  sort: "Int" | "Bool",
  describe: (region: Region, feature: number) => Omit<Fact, "key" | "holds">,
): FactKind {
  const factsOf = (region: Region, point?: Point): Fact[] => {
    const { space, low } = region;
    const values = point && space.valuesOf(point);
    const facts: Fact[] = [];
    for (let feature = 0; feature < low.length; feature++) {
      const value = low[feature];
      if (values?.[feature] === value || !isConstantFeature(region, feature)) continue;
      const dimension = space.dimensions[feature];
      if (dimension.term.sort !== sort || dimension.cost === Number.POSITIVE_INFINITY) continue;
      const key = `${feature}=`;
      const { cost, term, family } = describe(region, feature);
      const holds = (other: Point): boolean => space.valuesOf(other)[feature] === value;
      facts.push({ key, cost: cost + exactFactPenalty(region, key), term, family, holds });
    }
    return facts;
  };
  return { name, against: (region, point) => factsOf(region, point), guesses: (region) => factsOf(region) };
}

/** A formula that is true on all the states, or false on all: the program's own claim, a flag or a feature. */
export const claim = constantKind("claim", "Bool", ({ space, low }, feature) => {
  const { term, cost, family } = space.dimensions[feature];
  // Cells that are not set yet break every claim, and that says nothing.
  return low[feature]
    ? { cost, term, family }
    : { cost: space.cells ? Math.max(cost, space.costs.shortFormula) : cost, term: not(term) };
});

/** A polynomial or a remainder that has one value. */
export const polynomial = constantKind("polynomial", "Int", ({ space, low }, feature) => {
  const { term, cost, family } = space.dimensions[feature];
  const equation = eq(term, int(low[feature]));
  // Where arithmetic wraps, algebra alone keeps the wrapped equality, and the exact one needs bounds too.
  if (family === "wrapped") return { cost: space.costs.polynomial - TIE_BREAK, term: equation, family };
  return { cost: term.kind === "mod" ? cost - TIE_BREAK : space.costs.polynomial, term: equation, family };
});
