import {
  bodyArity,
  bodyParameters,
  constant,
  type HornSystem,
  plainMove,
  substitution,
  type Term,
  variable,
  variablesOf,
} from "@dtinv/core";
import { compactLocals, mapDerived } from "./eliminate.js";
import { derive, keptArguments, type Reduction } from "./reduction.js";

/** Drops the parameters that no constraint depends on, now or later. */
export function slice(system: HornSystem): Reduction {
  const needed = system.predicates.map(() => new Set<number>());
  const sizeOf = (): number => needed.reduce((count, set) => count + set.size, 0);
  const reads = system.clauses
    .map((clause) => ({
      clause,
      guard: variablesOf(clause.constraint),
      args: clause.head?.args.map((arg) => variablesOf(arg)) ?? [],
    }))
    .reverse();
  for (let before = -1; before !== sizeOf(); ) {
    before = sizeOf();
    for (const { clause, guard, args } of reads) {
      const owners = bodyParameters(system, clause);
      for (const set of [guard, ...[...(needed[clause.head?.predicate ?? -1] ?? [])].map((index) => args[index])]) {
        for (const index of set) if (owners[index]) needed[owners[index].predicate].add(owners[index].parameter);
      }
    }
  }
  const kept = needed.map((set) => [...set].sort((a, b) => a - b));
  const derived = system.clauses.map((clause, index) => {
    const arity = bodyArity(system, clause);
    const own = keptArguments(system, clause, kept);
    const order = [...own, ...[...clause.variables.keys()].slice(arity)];
    const images: Term[] = clause.variables.map(({ sort }) => constant(0n, sort));
    order.forEach((old, i) => {
      images[old] = variable(i, clause.variables[old].sort);
    });
    const { head } = clause;
    const narrowed = {
      ...clause,
      variables: order.map((old) => clause.variables[old]),
      head: head && { ...head, args: kept[head.predicate].map((i) => head.args[i]) },
    };
    return compactLocals(
      mapDerived({ clause: narrowed, origin: plainMove(system, index) }, substitution(images)),
      own.length,
    );
  });
  return derive(system, derived, kept);
}
