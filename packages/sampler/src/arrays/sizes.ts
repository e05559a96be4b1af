import {
  accessesIn,
  bodyParameters,
  type HornSystem,
  isComparison,
  isScalar,
  subterms,
  termsOf,
  variablesOf,
} from "@dtinv/core";

/**
 * For each clause, the variables that may be lengths or indices: those that reach an index, or a comparison that has no
 * cell in it. The others are only ever compared with cells, so they should be drawn as cells are.
 */
export function sizeLikeVariables(system: HornSystem): Set<number>[] {
  const byClause = system.clauses.map((clause) => {
    const terms = termsOf(clause);
    const tests = subterms(terms).filter((term) => isComparison(term) && isScalar([term]));
    return variablesOf(...tests, ...accessesIn(terms).map(({ index }) => index));
  });
  const byPredicate = system.predicates.map(() => new Set<number>());
  const count = (): number => byClause.reduce((total, { size }) => total + size, 0);
  for (let before = -1; before !== count(); ) {
    before = count();
    for (const [index, clause] of system.clauses.entries())
      for (const [each, { predicate, parameter }] of bodyParameters(system, clause).entries())
        if (byClause[index].has(each)) byPredicate[predicate].add(parameter);
    for (const [index, { head }] of system.clauses.entries()) {
      const passed = head?.args.filter(({ sort }, i) => sort === "Int" && byPredicate[head.predicate].has(i)) ?? [];
      for (const each of variablesOf(...passed)) byClause[index].add(each);
    }
  }
  return byClause;
}
