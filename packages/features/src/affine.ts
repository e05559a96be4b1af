import {
  distinctBy,
  evaluator,
  type FeatureContext,
  type FeatureSet,
  Lattice,
  type State,
  type Term,
  thin,
} from "@dtinv/core";
import { distinctSlopes, guardSlopes, isModest, pairs, weighted } from "./slopes.js";

const MOST_VARIABLES = 40;
const LARGEST_COEFFICIENT = 10_000n;
const MOST_DIRECTIONS = 3;

/** The slopes that are constant over some points. */
function nullSpace(points: readonly State[], variables: readonly Term[]): Term[] {
  const lattice = new Lattice();
  for (const point of points) lattice.add(point);
  return lattice
    .relations()
    .filter(({ modulus, coefficients }) => modulus === 0n && isModest(coefficients, LARGEST_COEFFICIENT))
    .map(({ coefficients }) => weighted(coefficients, variables));
}

/** Combinations of variables and guards that the commonest kinds of iteration leave unchanged. */
function conserved({ variables, guards, iterations }: FeatureContext): Term[] {
  const quantities = distinctSlopes([...variables.slice(0, 10), ...guardSlopes(guards).slice(0, 8)]);
  const changes = thin(iterations, 100).map(([before, after]) => {
    const [old, next] = [evaluator(before), evaluator(after)];
    return quantities.map((term) => next(term) - old(term));
  });
  const counts = new Map<string, number>();
  for (const change of changes) counts.set(change.join(), (counts.get(change.join()) ?? 0) + 1);
  const countOf = (change: State): number => counts.get(change.join()) ?? 0;
  const common = distinctBy(changes, String)
    .filter((change) => countOf(change) > 1)
    .sort((a, b) => countOf(b) - countOf(a));
  const balanced = common.slice(0, MOST_DIRECTIONS).flatMap((change) =>
    pairs([...quantities.keys()].filter((i) => change[i] !== 0n))
      .filter(([i, j]) => isModest([change[i], change[j]], LARGEST_COEFFICIENT) && quantities[i].kind === "variable")
      .map(([i, j]) => weighted([change[j], -change[i]], [quantities[i], quantities[j]])),
  );
  const plain = variables.slice(0, 10);
  return [
    ...(changes.length > 0
      ? nullSpace([plain.map(() => 0n), ...changes.map((change) => change.slice(0, plain.length))], plain)
      : []),
    ...balanced,
  ];
}

/** The variables, the exact null space of the good states, and the quantities that iterations conserve. */
export const affine: FeatureSet = {
  name: "affine",
  terms: (context) => {
    const variables = context.variables.slice(0, MOST_VARIABLES);
    const points = thin(context.good, 300).map((state) => variables.map(evaluator(state)));
    return distinctSlopes([...context.variables, ...nullSpace(points, variables), ...conserved(context)]);
  },
};
