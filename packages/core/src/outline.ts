import { ascending } from "./integers.js";
import { indicesIn, type Page, WIDTH } from "./pages.js";
import type { Value } from "./value.js";

/** An outline keeps this many indices at each end. */
const END_LENGTH = 32;

/** Of a set of indices, the least and the greatest in ascending order, and how many there are in all. */
export interface Outline {
  readonly ends: readonly Value[];
  readonly count: number;
}

/** The outline of some indices, in any order. */
function outlineOf(indices: readonly Value[]): Outline {
  const sorted = indices.toSorted(ascending);
  const isShort = sorted.length <= 2 * END_LENGTH;
  return {
    ends: isShort ? sorted : [...sorted.slice(0, END_LENGTH), ...sorted.slice(-END_LENGTH)],
    count: sorted.length,
  };
}

/** The outline of the union of some disjoint sets. */
function merged(outlines: readonly Outline[]): Outline {
  const { ends } = outlineOf(outlines.flatMap((each) => each.ends));
  return { ends, count: outlines.reduce((total, { count }) => total + count, 0) };
}

/** Outlines one set of reads together with the writes of each state of a run. Those share most of their pages, and each is read once. */
export class Outliner {
  readonly ofReads: Outline;
  private readonly ofPages = new WeakMap<Page, Outline>();

  constructor(private readonly reads: ReadonlySet<Value>) {
    this.ofReads = outlineOf([...reads]);
  }

  /** `far` are the written indices that no page holds. */
  withWrites(root: Page, span: number, far: readonly Value[]): Outline {
    return merged([this.ofReads, this.ofPage(root, span, 0), this.unread(far)]);
  }

  private unread(indices: readonly Value[]): Outline {
    return outlineOf(indices.filter((index) => !this.reads.has(index)));
  }

  private ofPage(page: Page, span: number, first: number): Outline {
    const known = this.ofPages.get(page);
    if (known) return known;
    const below = (entry: Page[number], slot: number): Outline[] =>
      typeof entry === "object" ? [this.ofPage(entry, span / WIDTH, first + slot * span)] : [];
    const outline = span <= WIDTH ? this.unread(indicesIn(page, span, first)) : merged(page.flatMap(below));
    this.ofPages.set(page, outline);
    return outline;
  }
}
