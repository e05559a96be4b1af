import {
  Algebra,
  all,
  and,
  conjuncts,
  disjuncts,
  ite,
  not,
  some,
  substitution,
  type Term,
  TRUE,
  variable,
  variablesOf,
  within,
} from "@dtinv/core";
import { definitions, eliminateLocals, mapDerived } from "./eliminate.js";
import type { Derived } from "./reduction.js";
import { isTautology } from "./truth.js";

/** Where a constraint holds and `guard` does, a local has this value. */
interface Source {
  readonly guard: Term;
  readonly value: Term;
  /** The other variables of both. */
  readonly needs: readonly number[];
  /** The conjunct, if it says nothing else. */
  readonly conjunct?: Term;
}

/** How much of a constraint is searched. */
const MOST_VISITS = 20_000;

/** By local, the values that a constraint gives it under conditions, as in `(or c (= x a))`. */
function sourcesIn(parts: readonly Term[], arity: number): Map<number, Source[]> {
  const algebra = new Algebra();
  const sources = new Map<number, Source[]>();
  let visits = 0;
  const collect = (formula: Term, guard: Term, conjunct?: Term): void => {
    if (++visits > MOST_VISITS) return;
    const [all, any] = [conjuncts(formula), disjuncts(formula)];
    if (all.length > 1) for (const part of all) collect(part, guard);
    else if (any.length > 1)
      for (const [i, arm] of any.entries()) collect(arm, and(guard, ...any.toSpliced(i, 1).map(not)), conjunct);
    else if (formula.kind === "ite") {
      collect(formula.args[1], and(guard, formula.args[0]));
      collect(formula.args[2], and(guard, not(formula.args[0])));
    } else {
      for (const [local, value] of definitions(formula, arity, algebra)) {
        const needs = [...variablesOf(guard, value)];
        if (!needs.includes(local))
          sources.set(local, [...(sources.get(local) ?? []), { guard, value, needs, conjunct }]);
      }
    }
  };
  for (const part of parts) collect(part, TRUE, part);
  return sources;
}

/** Whether some source applies in every case. */
function covers(sources: readonly Source[]): boolean {
  return sources.length > 0 && isTautology(some(sources.map(({ guard }) => guard)));
}

/** Definitions in an order in which each needs only earlier ones, and locals that stay. */
function chosenAmong(sources: ReadonlyMap<number, Source[]>): Map<number, Source[]> {
  const open = new Set([...sources.keys()].filter((local) => covers(sources.get(local) ?? [])));
  const chosen = new Map<number, Source[]>();
  /** How many of each local's sources were ready when it was last looked at. */
  const tried = new Map<number, number>();
  while (open.size > 0) {
    const before = open.size;
    for (const local of open) {
      const ready = (sources.get(local) ?? []).filter(({ needs }) => !needs.some((index) => open.has(index)));
      const isNews = ready.length !== tried.get(local);
      tried.set(local, ready.length);
      if (!isNews || !covers(ready)) continue;
      const count = ready.findIndex((_, i) => covers(ready.slice(0, i + 1))) + 1;
      chosen.set(local, ready.slice(0, count));
      open.delete(local);
    }
    // What is left is defined in circles, so one local has to stay.
    if (open.size === before) open.delete([...open][0]);
  }
  return chosen;
}

/**
 * An equivalent clause without the locals that its constraint defines case by case. Compilers write `x = c ? a : b` as
 * `(or (not c) (= x a))` and `(or c (= x b))`, and this finds the assignment again.
 */
export function eliminateGuarded(derived: Derived, arity: number): Derived {
  const { clause } = derived;
  const parts = conjuncts(clause.constraint);
  const chosen = chosenAmong(sourcesIn(parts, arity));
  if (chosen.size === 0) return derived;
  const values: Term[] = [];
  const resolve = substitution(values);
  const spent = new Set<Term | undefined>();
  for (const [local, sources] of chosen) {
    const last = sources[sources.length - 1].value;
    values[local] = resolve(
      sources.slice(0, -1).reduceRight((rest, { guard, value }) => ite(guard, value, rest), last),
    );
    for (const [i, { guard, conjunct }] of sources.entries()) {
      const earlier = some(sources.slice(0, i).map((source) => source.guard));
      if (isTautology(not(and(guard, earlier)))) spent.add(conjunct);
    }
  }
  const ranges = [...chosen.keys()].map((local) => within(variable(local), clause.variables[local].range));
  const constraint = all([...parts.filter((part) => !spent.has(part)), ...ranges]);
  return eliminateLocals(mapDerived({ ...derived, clause: { ...clause, constraint } }, resolve), arity);
}
