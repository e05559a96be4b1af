import { compileValues } from "./compile.js";
import type { State } from "./evaluate.js";
import type { TreeView } from "./stages.js";
import { and, int, le, not, or, type Term } from "./term.js";

/** A column of numbers, together with the term that it stands for. */
export interface Feature {
  readonly term: Term;
  /** One value per row. Values beyond 2^53 are rounded; the checker never relies on them. */
  readonly values: Float64Array;
}

/** Labelled rows, stored by feature. */
export interface Table {
  readonly features: readonly Feature[];
  /** 1 for a good row and 0 for a bad one. */
  readonly labels: Uint8Array;
}

/** Evaluates terms on states. */
export function featureColumns(terms: readonly Term[], states: readonly State[]): Feature[] {
  const features = terms.map((term) => ({ term, values: new Float64Array(states.length) }));
  const valuesAt = compileValues(terms);
  states.forEach((state, row) => {
    const values = valuesAt(state);
    for (let column = 0; column < values.length; column++) features[column].values[row] = Number(values[column]);
  });
  return features;
}

/** The table of some features on good and bad states, good rows first. */
export function tabulate(terms: readonly Term[], good: readonly State[], bad: readonly State[]): Table {
  const labels = new Uint8Array(good.length + bad.length).fill(1, 0, good.length);
  return { features: featureColumns(terms, [...good, ...bad]), labels };
}

/** The formula `feature <= threshold`, for a feature of either sort. */
export function atMost(feature: Term, threshold: number | bigint): Term {
  if (feature.sort === "Int") return le(feature, int(threshold));
  return threshold >= 1 ? and() : threshold >= 0 ? not(feature) : or();
}

/** The paper's DTtoForm: the formula that holds exactly where a tree says good. */
export function treeToFormula({ facts, split }: TreeView): Term {
  if (!split) return facts;
  return and(
    facts,
    or(and(split.test, treeToFormula(split.whenTrue)), and(not(split.test), treeToFormula(split.whenFalse))),
  );
}
