import { ascending } from "./integers.js";
import type { Value } from "./value.js";

/** How many entries a page has. A write copies one page at each level, so wider pages make it slower. */
export const WIDTH = 16;

export type Page = readonly (Page | Value | undefined)[];

/** Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3. */
export function keyOf(index: number): number {
  return index >= 0 ? 2 * index : -2 * index - 1;
}

/** `span` is the number of keys below each of the page's entries. */
export function written(page: Page | undefined, span: number, key: number, value: Value): Page {
  const copy = page ? page.slice() : new Array<Page[number]>(WIDTH).fill(undefined);
  const slot = Math.floor(key / span);
  copy[slot] = span === 1 ? value : written(copy[slot] as Page | undefined, span / WIDTH, key - slot * span, value);
  return copy;
}

function collectKeys(page: Page, span: number, first: number, into: number[]): number[] {
  for (const [slot, entry] of page.entries()) {
    if (typeof entry === "object") collectKeys(entry, span / WIDTH, first + slot * span, into);
    else if (entry !== undefined) into.push(first + slot);
  }
  return into;
}

/** The indices that have a value in a page whose first key is `first`. */
export function indicesIn(page: Page, span: number, first: number): number[] {
  return collectKeys(page, span, first, []).map((key) => (key % 2 === 0 ? key / 2 : -(key + 1) / 2));
}

/** An outline keeps this many indices at each end. */
const END_LENGTH = 32;

/** Of a set of indices, the least and the greatest in ascending order, and how many there are in all. */
export interface Outline {
  readonly ends: readonly Value[];
  readonly count: number;
}

/** The outline of some indices in ascending order. */
export function outlineOf(sorted: readonly Value[]): Outline {
  const isShort = sorted.length <= 2 * END_LENGTH;
  return {
    ends: isShort ? sorted : [...sorted.slice(0, END_LENGTH), ...sorted.slice(-END_LENGTH)],
    count: sorted.length,
  };
}

/** The outline of the union of some disjoint sets. */
export function merged(outlines: readonly Outline[]): Outline {
  const { ends } = outlineOf(outlines.flatMap((each) => each.ends).sort(ascending));
  return { ends, count: outlines.reduce((total, { count }) => total + count, 0) };
}

/** The states of a run share most of their pages, so each page is read once. */
const outlines = new WeakMap<Page, Outline>();

/** The outline of `indicesIn`. */
export function pageOutline(page: Page, span: number, first: number): Outline {
  const known = outlines.get(page);
  if (known) return known;
  const below = (entry: Page[number], slot: number): Outline[] =>
    typeof entry === "object" ? [pageOutline(entry, span / WIDTH, first + slot * span)] : [];
  const outline = span <= WIDTH ? outlineOf(indicesIn(page, span, first).sort(ascending)) : merged(page.flatMap(below));
  outlines.set(page, outline);
  return outline;
}
