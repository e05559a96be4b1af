import { type FarCells, farIndices, farValue, withFarValue } from "./far-cells.js";
import { ascending, gcd } from "./integers.js";
import { type Outline, Outliner } from "./outline.js";
import { indicesIn, keyOf, type Page, WIDTH, written } from "./pages.js";
import { compact, type Value } from "./value.js";

/** What the cells hold that were never written: a pattern that repeats, or another array whose reads are noted. */
type Ground = { readonly pattern: readonly Value[] } | { readonly array: Cells; readonly reads: Set<Value> };

const NO_READS = new Set<Value>();
const outliners = new WeakMap<Set<Value>, Outliner>();

/** The states of a run share one set of reads. It only grows, so its size tells whether it has changed. */
function outlinerOf(reads: Set<Value>): Outliner {
  const known = outliners.get(reads);
  const outliner = known?.ofReads.count === reads.size ? known : new Outliner(reads);
  outliners.set(reads, outliner);
  return outliner;
}

/**
 * The contents of an array, at every integer. It never changes: `with` gives a new one that shares most of its memory.
 * Indices and values must be in the form that `compact` gives.
 */
export class Cells {
  private constructor(
    private readonly ground: Ground,
    private readonly root: Page = [],
    private readonly span = 1,
    /** The written cells whose indices are too large for doubles. */
    private readonly far?: FarCells,
  ) {}

  /** The array that has `pattern[0]` at index 0, and repeats the pattern in both directions. */
  static repeating(pattern: readonly Value[]): Cells {
    if (pattern.length === 0) throw new RangeError("a pattern needs a value");
    return new Cells({ pattern });
  }

  /** The same contents. Each index at which they are read, and not a later write, is added to `reads`. */
  noting(reads: Set<Value>): Cells {
    return new Cells({ array: this, reads });
  }

  at(index: Value): Value {
    return this.read(index, true);
  }

  private read(index: Value, isNoted: boolean): Value {
    const own = typeof index === "number" ? this.lookUp(keyOf(index)) : farValue(this.far, index);
    if (own !== undefined) return own;
    const { ground } = this;
    if ("array" in ground) {
      if (isNoted) ground.reads.add(index);
      return ground.array.read(index, isNoted);
    }
    const { length } = ground.pattern;
    const rest = typeof index === "number" ? index % length : Number(index % BigInt(length));
    return ground.pattern[rest < 0 ? rest + length : rest];
  }

  private lookUp(key: number): Value | undefined {
    if (key >= this.span * WIDTH) return undefined;
    let entry: Page[number] = this.root;
    let rest = key;
    for (let span = this.span; typeof entry === "object"; span /= WIDTH) {
      const slot = Math.floor(rest / span);
      entry = entry[slot];
      rest -= slot * span;
    }
    return entry;
  }

  with(index: Value, value: Value): Cells {
    if (typeof index === "bigint")
      return new Cells(this.ground, this.root, this.span, withFarValue(this.far, index, value));
    const key = keyOf(index);
    let { root, span } = this;
    for (; key >= span * WIDTH; span *= WIDTH) root = [root];
    return new Cells(this.ground, written(root, span, key, value), span, this.far);
  }

  /** The values that repeat wherever `exceptions` has no index. */
  get pattern(): readonly Value[] {
    return "array" in this.ground ? this.ground.array.pattern : this.ground.pattern;
  }

  private writes(): Value[] {
    return [...indicesIn(this.root, this.span, 0), ...farIndices(this.far)];
  }

  /** The indices at which the array may differ from its pattern. */
  exceptions(): Value[] {
    return "array" in this.ground ? [...this.ground.array.exceptions(), ...this.writes()] : this.writes();
  }

  /** The indices that were written, or whose reads were noted, ascending. */
  touched(): Value[] {
    const reads = "array" in this.ground ? this.ground.reads : [];
    return [...new Set([...reads, ...this.writes()])].sort(ascending);
  }

  /** The first and the last 32 of `touched`, and their number. On a long array it is far cheaper. */
  outline(): Outline {
    const reads = "array" in this.ground ? this.ground.reads : NO_READS;
    return outlinerOf(reads).withWrites(this.root, this.span, farIndices(this.far));
  }

  /** Indices at which some arrays take every combination of values that they take anywhere. */
  static representatives(arrays: readonly Cells[]): Value[] {
    const found = [...new Set(arrays.flatMap((array) => array.exceptions()))].sort(ascending);
    const lengths = arrays.map(({ pattern }) => BigInt(pattern.length));
    const period = lengths.reduce((common, length) => (common * length) / gcd(common, length), 1n);
    const last = BigInt(found.at(-1) ?? -1);
    for (let offset = 1n; offset <= period; offset++) found.push(compact(last + offset));
    return found;
  }

  /** Comparing reads no cell, as far as `noting` goes. */
  equals(other: Cells): boolean {
    return (
      this === other ||
      Cells.representatives([this, other]).every((index) => this.read(index, false) === other.read(index, false))
    );
  }
}
