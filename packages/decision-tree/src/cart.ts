import type { Classifier } from "@dtinv/core";
import { countErrors, countNodes, fitTree, type TreeOptions, toView } from "./tree.js";

/** The paper's learner: CART on the good and bad states. It gives up if no tree within the cap fits them. */
export function cart(options: TreeOptions = {}): Classifier {
  return {
    name: "cart",
    learn: ({ features, labels }, { meter }) => {
      const tree = fitTree({ columns: features.map(({ values }) => values), labels }, options);
      meter.spend((features.length * labels.length * Math.log2(1 + countNodes(tree))) / 30);
      return countErrors(tree) === 0
        ? toView(
            tree,
            features.map(({ term }) => term),
          )
        : undefined;
    },
  };
}
