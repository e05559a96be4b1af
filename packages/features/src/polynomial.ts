import {
  distinctBy,
  evaluator,
  type FeatureContext,
  type FeatureSet,
  isNonlinear,
  mul,
  Random,
  type State,
  type Term,
  wrapped,
} from "@dtinv/core";
import { distinctSlopes, guardSlopes, isModest, weighted } from "./slopes.js";
import { vanishingPolynomials } from "./vanishing.js";

const HIGHEST_DEGREE = 6;
const MOST_VARIABLES = 16;
const MOST_EQUALITIES = 12;
const MOST_TERMS = 14;

function equalities({ variables, degree, level }: FeatureContext, states: readonly State[]): Term[] {
  const few = variables.slice(0, MOST_VARIABLES);
  const random = new Random(level);
  // States come run by run. Shuffled, the first rows cover all the runs.
  const points = distinctBy(
    states.map((state) => few.map(evaluator(state))),
    String,
  ).map((point) => ({ point, key: random.next() }));
  const shuffled = points.sort((a, b) => a.key - b.key).map(({ point }) => point);
  return vanishingPolynomials(
    shuffled.slice(0, 1000),
    Math.min(HIGHEST_DEGREE, Math.max(degree, 1) + 1 + level),
    Math.min(120 * (level + 1), 480),
  )
    .filter(({ coefficients }) => coefficients.length <= MOST_TERMS && isModest(coefficients, 5000n))
    .slice(0, MOST_EQUALITIES + few.length)
    .map(({ products, coefficients }) =>
      weighted(
        coefficients,
        products.map((product) => mul(...product.map((axis) => few[axis]))),
      ),
    );
}

/**
 * The variables, the polynomials that are constant on the good states, and those that the program compares.
 * The degree starts just above the program's own and rises with the level, up to 6.
 */
export const polynomial: FeatureSet = {
  name: "polynomial",
  terms: (context) => {
    // A narrow range of inputs makes many equalities true by accident, so the relaxed states come first.
    const general = equalities(context, context.relaxed());
    const found = distinctSlopes([
      ...general,
      ...(general.length === 0 || context.level > 0 ? equalities(context, context.good) : []),
    ]);
    // With machine integers, an equality may survive only as a congruence.
    const wraps = context.moduli.filter((value) => value >= 256n && (value & (value - 1n)) === 0n);
    const congruences = wraps.flatMap((size) => found.map((term) => wrapped(term, size)));
    return [
      ...context.variables,
      ...found,
      ...congruences,
      ...guardSlopes(context.guards).filter((term) => isNonlinear([term])),
    ];
  },
};
