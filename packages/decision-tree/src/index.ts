export { cart } from "./cart.js";
export { type FactTreeOptions, factTree } from "./facts/fact-tree.js";
export { iceTree } from "./ice-tree.js";
export { type PacOptions, sampleSize } from "./sample-size.js";
export type { Criterion, Gap, Matrix } from "./split.js";
export { countErrors, countNodes, fitTree, predict, type Tree, type TreeOptions, toFormula, toView } from "./tree.js";
