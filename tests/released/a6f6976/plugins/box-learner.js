// A learner: the smallest box around the good states that keeps out every bad one.
export default ({ all, ge, int, le }) => ({
  name: "box",

  // `features` holds a term and a column of values for each feature; `labels` is 1 for a good row.
  learn({ features, labels }) {
    const rows = [...labels.keys()];
    const good = rows.filter((row) => labels[row]);
    let bad = rows.filter((row) => !labels[row]);
    const walls = features
      .filter(({ term }) => term.sort === "Int")
      .flatMap(({ term, values }) => {
        const low = good.reduce((least, row) => Math.min(least, values[row]), Infinity);
        const high = good.reduce((most, row) => Math.max(most, values[row]), -Infinity);
        return [
          { formula: ge(term, int(low)), excludes: (row) => values[row] < low },
          { formula: le(term, int(high)), excludes: (row) => values[row] > high },
        ];
      });
    const chosen = [];
    while (bad.length > 0) {
      const score = (wall) => bad.filter(wall.excludes).length;
      const [best] = walls.toSorted((a, b) => score(b) - score(a));
      if (!best || score(best) === 0) return undefined; // No box fits: give up.
      chosen.push(best.formula);
      bad = bad.filter((row) => !best.excludes(row));
    }
    return all(chosen);
  },
});
