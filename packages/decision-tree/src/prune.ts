import type { Matrix } from "./split.js";
import type { Tree } from "./tree.js";

function fits(tree: Tree, { columns, labels }: Matrix, rows: readonly number[]): boolean {
  return rows.every((row) => {
    let node = tree;
    while (node.split)
      node = columns[node.split.feature][row] <= node.split.threshold ? node.split.left : node.split.right;
    return node.good > node.bad === Boolean(labels[row]);
  });
}

function prunedOn(tree: Tree, matrix: Matrix, rows: readonly number[]): Tree {
  const good = rows.reduce((count, row) => count + matrix.labels[row], 0);
  const counts = { good, bad: rows.length - good };
  const { split } = tree;
  if (!split) return counts;
  const goesLeft = (row: number): boolean => matrix.columns[split.feature][row] <= split.threshold;
  const left = prunedOn(split.left, matrix, rows.filter(goesLeft));
  const right = prunedOn(
    split.right,
    matrix,
    rows.filter((row) => !goesLeft(row)),
  );
  const raised = [left, right].find((subtree) => fits(subtree, matrix, rows));
  return raised ? prunedOn(raised, matrix, rows) : { ...counts, split: { ...split, left, right } };
}

/**
 * Subtree raising (Quinlan 1993): removes each test that the tests below it make needless. A greedy learner often starts
 * with one that only thins the rows out, and such a test is seldom inductive. The tree must fit the rows, and still does.
 */
export function prune(tree: Tree, matrix: Matrix): Tree {
  return prunedOn(
    tree,
    matrix,
    Array.from({ length: matrix.labels.length }, (_, row) => row),
  );
}
