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
