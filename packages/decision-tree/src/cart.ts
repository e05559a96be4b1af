import { type Classifier, type Feature, type Meter, type TreeView, variablesOf } from "@dtinv/core";
import { prune } from "./prune.js";
import { countErrors, countNodes, fitTree, type TreeOptions, toView } from "./tree.js";

/** How many variables a tree's tests mention, with repeats. */
function lengthOf({ split }: TreeView): number {
  return split ? variablesOf(split.test).size + lengthOf(split.whenTrue) + lengthOf(split.whenFalse) : 0;
}

/** Whether a feature is of one variable, or lies in the null space of the good rows. */
function isPlain({ term, values }: Feature, labels: Uint8Array): boolean {
  const first = values[labels.indexOf(1)];
  return variablesOf(term).size <= 1 || values.every((value, row) => !labels[row] || value === first);
}

function fit(
  features: readonly Feature[],
  labels: Uint8Array,
  options: TreeOptions,
  meter: Meter,
): TreeView | undefined {
  const matrix = { columns: features.map(({ values }) => values), labels };
  const tree = fitTree(matrix, options);
  meter.spend((features.length * labels.length * Math.log2(1 + countNodes(tree))) / 30);
  const terms = features.map(({ term }) => term);
  return countErrors(tree) === 0 ? toView(prune(tree, matrix), terms) : undefined;
}

/**
 * The paper's learner: CART on the good and bad states, pruned. It gives up if no tree within the cap fits them.
 *
 * The Gini index prefers `x + y > 0` to `x > 0 && y >= 0`, since it does in one test nearly what those do in two, and yet
 * only those may be inductive. So on every other call, at random, a tree over the plain features alone is taken if it is no longer.
 */
export function cart(options: TreeOptions = {}): Classifier {
  return {
    name: "cart",
    learn: ({ features, labels }, { meter, random }) => {
      const tree = fit(features, labels, options, meter);
      const plain = features.filter((feature) => isPlain(feature, labels));
      if (!tree || plain.length === features.length || random.chance(0.5)) return tree;
      // A tree that is no longer has at most this many nodes before it is pruned, or is not worth the wait.
      const maxNodes = Math.min(options.maxNodes ?? Number.POSITIVE_INFINITY, 8 * lengthOf(tree) + 1);
      const rival = fit(plain, labels, { ...options, maxNodes }, meter);
      return rival && lengthOf(rival) <= lengthOf(tree) ? rival : tree;
    },
  };
}
