import {
  all,
  type Candidate,
  conjuncts,
  distinctTerms,
  type HornSystem,
  type LoopSite,
  some,
  substitute,
  type Term,
  type Variable,
  variable,
  variablesOf,
} from "@dtinv/core";

/** What can be said at one loop of the source, whichever call it runs in. */
export interface LoopInvariant {
  readonly site: LoopSite;
  /** The variables that have a name there. */
  readonly variables: readonly Variable[];
  readonly formula: Term;
  /** The variables without a name there that left-out conjuncts tie to named ones. */
  readonly lost: readonly string[];
}

/** Joins the invariants of each loop's inlined copies, and leaves out the conjuncts that need a name not in scope. */
export function invariantsByLoop({ predicates }: HornSystem, invariants: Candidate): LoopInvariant[] {
  const groups = new Map<string, number[]>();
  predicates.forEach(({ position, loop }, index) => {
    if (!loop) return;
    // The loops of one macro share a position, and are no copies of each other.
    const key =
      loop?.form === "macro" || loop?.form === "library" ? `${index}` : `${position?.offset}:${position?.file}`;
    groups.set(key, [...(groups.get(key) ?? []), index]);
  });
  return [...groups.values()].map((copies) => {
    const variables = predicates[copies[0]].parameters.filter(({ hidden }) => !hidden);
    const lost = new Set<string>();
    const formulas = copies.map((index) => {
      const { parameters } = predicates[index];
      const images = parameters.map(({ name, sort }) =>
        variable(
          variables.findIndex((each) => each.name === name),
          sort,
        ),
      );
      const named = conjuncts(invariants[index]).filter((part) => {
        const used = [...variablesOf(part)].map((i) => parameters[i]);
        const hidden = used.filter((each) => each.hidden);
        if (hidden.length < used.length) for (const { name } of hidden) lost.add(name);
        return hidden.length === 0;
      });
      return substitute(all(named), images);
    });
    return {
      site: predicates[copies[0]].loop as LoopSite,
      variables,
      formula: some(distinctTerms(formulas)),
      lost: [...lost],
    };
  });
}
