import {
  type Answer,
  all,
  conjuncts,
  eq,
  int,
  isNonlinear,
  Random,
  type State,
  substitute,
  subterms,
  type Term,
  variable,
} from "@dtinv/core";
import { linearise } from "./linearise.js";

const MOST_QUERIES = 14;

/** The variables in products and in divisions by a variable, once for each that they occur in. */
export function factorsOf(premises: readonly Term[]): number[] {
  return subterms(premises)
    .filter((term) => term.sort === "Int" && term.kind !== "add" && isNonlinear([term]))
    .flatMap((term) =>
      subterms([term]).flatMap((part) => (part.kind === "variable" && part.sort === "Int" ? [part.index] : [])),
    );
}

/**
 * Looks for a model of nonlinear premises with linear queries. It gives one factor after another the value that it has in
 * `first`, a model of the linearised premises, or in the model after that, until no product is left.
 */
export function pinFactors(
  ask: (formulas: readonly Term[]) => Answer,
  premises: readonly Term[],
  first: State,
): Answer | undefined {
  const random = new Random(premises.length);
  let [current, model, misses] = [premises, first, 0];
  for (let query = 0; query < MOST_QUERIES; query++) {
    const index = random.pick(factorsOf(current));
    if (index === undefined) return undefined;
    const value = int(model[index] + BigInt(misses > 0 ? random.between(-1, 2) : 0));
    const images: Term[] = [];
    images[index] = value;
    const next = conjuncts(all([eq(variable(index), value), substitute(all(current), images)]));
    const answer = ask(linearise(next, first.length).formulas);
    if (answer.status === "unknown") return undefined;
    if (answer.status === "sat" && !isNonlinear(next)) return answer;
    if (answer.status === "sat") [current, model, misses] = [next, answer.values, 0];
    else if (++misses > 2) [current, model, misses] = [premises, first, 1];
  }
  return undefined;
}
