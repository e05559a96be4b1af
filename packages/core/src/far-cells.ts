import { WIDTH } from "./pages.js";
import type { Value } from "./value.js";

/** A tree over the lowest digits of an index. A leaf has the few cells that agree in all of those. */
export type FarCells = readonly (FarCells | undefined)[] | ReadonlyMap<bigint, Value>;

/** With this many levels, a row of 65,536 cells has a leaf for each. */
const LEVELS = 4;

function digitsOf(index: bigint): number {
  return Number(BigInt.asUintN(16, index));
}

function isLeaf(node: FarCells): node is ReadonlyMap<bigint, Value> {
  return node instanceof Map;
}

export function farValue(root: FarCells | undefined, index: bigint): Value | undefined {
  let node = root;
  for (let digits = digitsOf(index); node && !isLeaf(node); digits = Math.floor(digits / WIDTH))
    node = node[digits % WIDTH];
  return node?.get(index);
}

/** The same cells with one written. It shares all but one path with them. */
export function withFarValue(
  node: FarCells | undefined,
  index: bigint,
  value: Value,
  digits = digitsOf(index),
  level = 0,
): FarCells {
  if (level === LEVELS) return new Map(node as ReadonlyMap<bigint, Value> | undefined).set(index, value);
  const copy = node && !isLeaf(node) ? node.slice() : [];
  copy[digits % WIDTH] = withFarValue(copy[digits % WIDTH], index, value, Math.floor(digits / WIDTH), level + 1);
  return copy;
}

export function farIndices(node: FarCells | undefined): bigint[] {
  if (!node) return [];
  return isLeaf(node) ? [...node.keys()] : node.flatMap(farIndices);
}
