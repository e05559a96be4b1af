/** The quantities of the paper's Theorem 1. */
export interface PacOptions {
  /** K, the cap on the tree's nodes. */
  readonly maxNodes: number;
  /** d, the number of features. */
  readonly features: number;
  /** ε, the true error to stay below. */
  readonly error: number;
  /** δ, the probability of missing that. */
  readonly failure: number;
}

/**
 * How many samples make a consistent tree probably approximately correct: max(4/ε log 2/δ, 8 VC/ε log 13/ε), with
 * logarithms to base 2. The paper bounds the VC dimension only as O(K d log K); its constant is taken to be 1.
 */
export function sampleSize({ maxNodes, features, error, failure }: PacOptions): number {
  if (!(error > 0 && error < 1 && failure > 0 && failure < 1))
    throw new RangeError("error and failure must lie strictly between 0 and 1");
  if (!(maxNodes >= 1 && features >= 1)) throw new RangeError("maxNodes and features must be at least 1");
  const dimension = maxNodes * features * Math.max(1, Math.log2(maxNodes));
  return Math.ceil(Math.max((4 / error) * Math.log2(2 / failure), ((8 * dimension) / error) * Math.log2(13 / error)));
}
