import { atMost, bool, type Term, TRUE, type TreeView, treeToFormula } from "@dtinv/core";
import { type Criterion, type Gap, type Matrix, SplitFinder } from "./split.js";

/** A decision tree. Rows with `feature <= threshold` go left. A leaf's label is that of most of its rows. */
export interface Tree {
  readonly good: number;
  readonly bad: number;
  readonly split?: { readonly feature: number; readonly threshold: number; readonly left: Tree; readonly right: Tree };
}

/** Options of `fitTree`. */
export interface TreeOptions {
  /** Gini by default, as in the paper. */
  readonly criterion?: Criterion;
  /** The paper's cap K: the tree stops growing before it has more nodes than this. */
  readonly maxNodes?: number;
  /** Picks a threshold that is at least `below` and less than `above`. By default the middle, rounded down. */
  readonly threshold?: (gap: Gap) => number;
}

/** The middle of a gap: an integer if the gap holds one. */
export function middle({ below, above }: Gap): number {
  const integer = Math.floor(below / 2 + above / 2);
  return integer >= below && integer < above ? integer : below;
}

/** Reorders rows so that those at or below a threshold come first, each side staying in order. */
function partition(
  rows: Int32Array,
  column: ArrayLike<number>,
  threshold: number,
  spare: Int32Array,
): [Int32Array, Int32Array] {
  let left = 0;
  let right = 0;
  for (let i = 0; i < rows.length; i++) {
    if (column[rows[i]] <= threshold) rows[left++] = rows[i];
    else spare[right++] = rows[i];
  }
  rows.set(spare.subarray(0, right), left);
  return [rows.subarray(0, left), rows.subarray(left)];
}

/** CART: grows a tree greedily, level by level, until every leaf is pure or cannot be split. A level takes O(m n log n). */
export function fitTree(
  { columns, labels }: Matrix,
  { criterion = "gini", maxNodes = Number.POSITIVE_INFINITY, threshold: choose = middle }: TreeOptions = {},
): Tree {
  if (!(maxNodes >= 1)) throw new RangeError(`maxNodes must be at least 1, not ${maxNodes}`);
  if (columns.some(({ length }) => length !== labels.length))
    throw new RangeError("every column must have one value per label");
  const finder = new SplitFinder(columns, criterion);
  const [rows, spare] = [new Int32Array(labels.length), new Int32Array(labels.length)];
  let [goodCount, badCount] = [0, 0];
  for (let row = 0; row < labels.length; row++) {
    if (labels[row]) rows[goodCount++] = row;
    else spare[badCount++] = row;
  }
  rows.set(spare.subarray(0, badCount), goodCount);
  const queue: { node: { -readonly [Key in keyof Tree]: Tree[Key] }; good: Int32Array; bad: Int32Array }[] = [];
  const open = (good: Int32Array, bad: Int32Array): Tree =>
    queue[queue.push({ node: { good: good.length, bad: bad.length }, good, bad }) - 1].node;
  const root = open(rows.subarray(0, goodCount), rows.subarray(goodCount));
  for (const { node, good, bad } of queue) {
    const gap = good.length > 0 && bad.length > 0 && queue.length + 2 <= maxNodes ? finder.find(good, bad) : undefined;
    if (!gap) continue;
    const wish = choose(gap);
    const threshold = wish >= gap.below && wish < gap.above ? wish : gap.below;
    const [goodSides, badSides] = [good, bad].map((side) => partition(side, columns[gap.feature], threshold, spare));
    node.split = {
      feature: gap.feature,
      threshold,
      left: open(goodSides[0], badSides[0]),
      right: open(goodSides[1], badSides[1]),
    };
  }
  return root;
}

/** Whether a tree calls a row good. */
export function predict(tree: Tree, row: ArrayLike<number>): boolean {
  let node = tree;
  while (node.split) node = row[node.split.feature] <= node.split.threshold ? node.split.left : node.split.right;
  return node.good > node.bad;
}

/** The number of nodes, leaves included. */
export function countNodes({ split }: Tree): number {
  return split ? 1 + countNodes(split.left) + countNodes(split.right) : 1;
}

/** How many of the rows that a tree was fitted to it gets wrong. */
export function countErrors({ good, bad, split }: Tree): number {
  return split ? countErrors(split.left) + countErrors(split.right) : Math.min(good, bad);
}

/** A tree with its tests written as formulas, given the term that each feature stands for. */
export function toView({ good, bad, split }: Tree, terms: readonly Term[]): TreeView {
  if (!split) return { good, bad, facts: bool(good > bad) };
  const test = atMost(terms[split.feature], Math.floor(split.threshold));
  return {
    good,
    bad,
    facts: TRUE,
    split: { test, whenTrue: toView(split.left, terms), whenFalse: toView(split.right, terms) },
  };
}

/** The paper's DTtoForm: the formula that holds exactly where the tree says good. */
export function toFormula(tree: Tree, terms: readonly Term[]): Term {
  return treeToFormula(toView(tree, terms));
}
