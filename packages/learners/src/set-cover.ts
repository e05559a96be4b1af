import { all, atMost, type Classifier, type Meter, not, some, type Table, type Term } from "@dtinv/core";

/** One side of a hyperplane, and which rows lie on it. */
interface HalfSpace {
  readonly term: Term;
  readonly contains: (row: number) => boolean;
}

/**
 * Greedy set cover over pairs of a good and a bad row. The candidates are one hyperplane for each feature and
 * sample value, and a hyperplane covers the pairs that it separates. Pairs that are still together share a cell
 * of the planes chosen so far, so the count is taken cell by cell and no pair is stored.
 */
function separatingPlanes({ features, labels }: Table, meter: Meter): HalfSpace[] | undefined {
  const rows = [...labels.keys()];
  const orders = features.map(({ values }) => rows.toSorted((a, b) => values[a] - values[b]));
  const planes: HalfSpace[] = [];
  let cells = rows.map(() => 0);
  while (!meter.exhausted) {
    const sizes = [0, 1].map(() => new Float64Array(rows.length));
    for (const row of rows) sizes[labels[row]][cells[row]]++;
    if (sizes[0].every((bad, cell) => bad * sizes[1][cell] === 0)) return planes;
    let best = { covered: 0, feature: -1, threshold: 0 };
    features.forEach(({ values }, feature) => {
      const below = [0, 1].map(() => new Float64Array(rows.length));
      let covered = 0;
      orders[feature].forEach((row, i) => {
        const [other, cell] = [1 - labels[row], cells[row]];
        covered += sizes[other][cell] - 2 * below[other][cell];
        below[labels[row]][cell]++;
        if (covered > best.covered && values[orders[feature][i + 1]] > values[row])
          best = { covered, feature, threshold: values[row] };
      });
    });
    meter.spend((features.length * rows.length) / 20);
    if (best.feature < 0 || !Number.isFinite(best.threshold)) return undefined;
    const { term, values } = features[best.feature];
    const contains = (row: number): boolean => values[row] <= best.threshold;
    planes.push({ term: atMost(term, best.threshold), contains });
    const numbers = new Map<number, number>();
    cells = cells.map((cell, row) => {
      const key = 2 * cell + Number(contains(row));
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key) as number;
    });
  }
  return undefined;
}

/** The union of the cells that hold good rows. Each is widened by dropping the planes that keep out no bad row. */
function goodCells(planes: readonly HalfSpace[], { labels }: Table, meter: Meter): Term {
  const rows = [...labels.keys()];
  const bad = rows.filter((row) => !labels[row]);
  const cells: Term[] = [];
  for (let open = rows.filter((row) => labels[row]); open.length > 0; ) {
    const [seed] = open;
    const inside = (sides: readonly HalfSpace[], row: number): boolean =>
      sides.every(({ contains }) => contains(row) === contains(seed));
    const sides = planes.reduceRight((kept, plane) => {
      const fewer = kept.filter((other) => other !== plane);
      return bad.some((row) => inside(fewer, row)) ? kept : fewer;
    }, planes);
    meter.spend((planes.length * bad.length) / 10);
    cells.push(all(sides.map(({ term, contains }) => (contains(seed) ? term : not(term)))));
    open = open.filter((row) => !inside(sides, row));
  }
  return some(cells);
}

/** SC (Sharma et al. 2013): hyperplanes chosen by greedy set cover, and the union of the good cells between them. */
export const setCover: Classifier = {
  name: "set-cover",
  learn: (table, { meter }) => {
    const planes = separatingPlanes(table, meter);
    return planes && goodCells(planes, table, meter);
  },
};
