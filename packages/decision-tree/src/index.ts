export { cart } from "./cart.js";
export { type Costs, DEFAULT_COSTS } from "./fact-tree/costs.js";
export { type FactTreeOptions, factTree } from "./fact-tree/fact-tree.js";
export { FACT_KINDS } from "./fact-tree/kinds/index.js";
export type {
  Dimension,
  Fact,
  FactKind,
  GuardTest,
  Region,
  Space,
  Split,
  SplitSource,
  SplitTask,
} from "./fact-tree/parts.js";
export { SPLIT_SOURCES } from "./fact-tree/splits.js";
export { iceTree } from "./ice-tree.js";
export { type PacOptions, sampleSize } from "./sample-size.js";
export type { Criterion, Gap, Matrix } from "./split.js";
export { countErrors, countNodes, fitTree, predict, type Tree, type TreeOptions, toFormula, toView } from "./tree.js";
