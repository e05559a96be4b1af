/** Numbers stored by column, with a label for each row. */
export interface Matrix {
  readonly columns: readonly ArrayLike<number>[];
  /** 1 for a good row and 0 for a bad one. */
  readonly labels: ArrayLike<number>;
}

/** How a split is scored: by the Gini index or by conditional entropy. */
export type Criterion = "gini" | "entropy";

/** A place to split: no row has a value of the feature strictly between `below` and `above`. */
export interface Gap {
  readonly feature: number;
  readonly below: number;
  readonly above: number;
}

/** The impurity of a set of rows, times its size. */
type Impurity = (good: number, bad: number) => number;

const information = (count: number): number => (count > 0 ? count * Math.log2(count) : 0);

const IMPURITIES: Record<Criterion, Impurity> = {
  gini: (good, bad) => (2 * good * bad) / (good + bad),
  entropy: (good, bad) => information(good + bad) - information(good) - information(bad),
};

/** Scores that differ by less than this are a tie, which the earlier feature wins. */
const TIE = 1e-9;

/**
 * Finds the best split of some rows. A feature whose values are integers in a narrow range is counted in one pass;
 * any other is sorted. Either way, the score is updated as the threshold moves.
 */
export class SplitFinder {
  private readonly impurity: Impurity;
  private readonly values: Float64Array;
  private counts = new Int32Array(0);
  private best: Gap | undefined;
  private score = 0;
  private good = 0;
  private bad = 0;

  constructor(
    private readonly columns: Matrix["columns"],
    criterion: Criterion,
  ) {
    if (!Object.hasOwn(IMPURITIES, criterion))
      throw new RangeError(`the criterion must be "gini" or "entropy", not "${criterion}"`);
    this.impurity = IMPURITIES[criterion];
    this.values = new Float64Array(columns[0]?.length ?? 0);
  }

  /** The best gap for these good and bad rows; nothing if they agree on every feature. */
  find(goodRows: Int32Array, badRows: Int32Array): Gap | undefined {
    [this.best, this.score, this.good, this.bad] = [
      undefined,
      Number.POSITIVE_INFINITY,
      goodRows.length,
      badRows.length,
    ];
    const { values, good, bad } = this;
    for (let feature = 0; feature < this.columns.length && this.score > TIE; feature++) {
      const column = this.columns[feature];
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      let whole = true;
      for (let i = 0; i < good + bad; i++) {
        const value = column[i < good ? goodRows[i] : badRows[i - good]];
        values[i] = value;
        if (value < low) low = value;
        if (value > high) high = value;
        if ((value | 0) !== value) whole = false;
      }
      if (low === high) continue;
      if (whole && high - low <= 8 * (good + bad)) this.byCounting(feature, low, high - low + 1);
      else this.bySorting(feature);
    }
    return this.best;
  }

  private consider(feature: number, below: number, above: number, good: number, bad: number): void {
    const score = this.impurity(good, bad) + this.impurity(this.good - good, this.bad - bad);
    if (score >= this.score - TIE) return;
    this.score = score;
    this.best = { feature, below, above };
  }

  private byCounting(feature: number, low: number, width: number): void {
    if (this.counts.length < 2 * width) this.counts = new Int32Array(2 * width);
    const { counts, values, good, bad } = this;
    counts.fill(0, 0, 2 * width);
    for (let i = 0; i < good; i++) counts[2 * (values[i] - low)]++;
    for (let i = good; i < good + bad; i++) counts[2 * (values[i] - low) + 1]++;
    let goodBelow = counts[0];
    let badBelow = counts[1];
    for (let slot = 1, previous = 0; slot < width; slot++) {
      if (counts[2 * slot] === 0 && counts[2 * slot + 1] === 0) continue;
      this.consider(feature, low + previous, low + slot, goodBelow, badBelow);
      goodBelow += counts[2 * slot];
      badBelow += counts[2 * slot + 1];
      previous = slot;
    }
  }

  private bySorting(feature: number): void {
    const good = this.values.subarray(0, this.good).sort();
    const bad = this.values.subarray(this.good, this.good + this.bad).sort();
    let previous = Number.NaN;
    for (let g = 0, b = 0; g < good.length || b < bad.length; ) {
      const value = b === bad.length || (g < good.length && good[g] <= bad[b]) ? good[g] : bad[b];
      if (g + b > 0) this.consider(feature, previous, value, g, b);
      if (Number.isNaN(value)) throw new RangeError(`feature ${feature} has a value that is not a number`);
      while (g < good.length && good[g] === value) g++;
      while (b < bad.length && bad[b] === value) b++;
      previous = value;
    }
  }
}
