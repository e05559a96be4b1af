import { countNodes, fitTree, predict, sampleSize } from "@dtinv/decision-tree";

const tree = fitTree({ columns: [[-2, -1, 0, 1, 2]], labels: [1, 1, 0, 1, 1] }, { criterion: "gini", maxNodes: 9 });
console.log(countNodes(tree), predict(tree, [0]), predict(tree, [7])); //=> 5 false true
console.log(sampleSize({ maxNodes: 8, features: 2, error: 0.1, failure: 0.05 })); //=> 26966
