import { type FeatureSet, featureColumns, thin } from "@dtinv/core";
import { covariance, EigenvalueDecomposition, Matrix } from "ml-matrix";
import { distinctSlopes, weighted } from "./slopes.js";

const LARGEST_COEFFICIENT = 12;
const MOST_VARIABLES = 24;

/** The small integer vector that points most nearly the same way. A larger one must be clearly closer to win. */
function rounded(direction: readonly number[]): bigint[] {
  const largest = Math.max(...direction.map(Math.abs));
  let best = { error: Number.POSITIVE_INFINITY, vector: direction.map(() => 0) };
  for (let scale = 1; scale <= LARGEST_COEFFICIENT; scale++) {
    const exact = direction.map((value) => (value / largest) * scale);
    const error = Math.max(...exact.map((value) => Math.abs(value - Math.round(value)))) + 0.02 * scale;
    if (error < best.error) best = { error, vector: exact.map(Math.round) };
  }
  return best.vector.map(BigInt);
}

/** The variables, and the principal components of the good states rounded to integer slopes, thinnest first. */
export const pca: FeatureSet = {
  name: "pca",
  terms: ({ variables, good }) => {
    const few = variables.slice(0, MOST_VARIABLES);
    const data = new Matrix(featureColumns(few, thin(good, 2000)).map(({ values }) => Array.from(values))).transpose();
    if (few.length < 2 || data.rows < 3 || Math.max(data.max(), -data.min()) > 1e15) return variables;
    const { eigenvectorMatrix } = new EigenvalueDecomposition(covariance(data), { assumeSymmetric: true });
    return distinctSlopes([...variables, ...few.map((_, i) => weighted(rounded(eigenvectorMatrix.getColumn(i)), few))]);
  },
};
