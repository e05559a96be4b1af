import {
  all,
  bodyArity,
  eq,
  fullConstraint,
  type HornSystem,
  implies,
  type Sort,
  some,
  substitution,
  type Term,
  TRUE,
  variable,
  variableTerms,
} from "@dtinv/core";
/** The variables that stand for one predicate in a body. The clauses of a head share them, so that each lemma is stated once. */
export interface Slot {
  readonly predicate: number;
  /** Holds if the clause that is taken has this premise. */
  readonly isUsed: Term;
  readonly variables: readonly Term[];
  /** Writes a formula over the predicate's parameters as one over these variables. */
  readonly place: (formula: Term) => Term;
}

/** One of the clauses of a head. */
export interface Rule {
  readonly clause: number;
  /** Holds if this is the clause that is taken. */
  readonly isTaken: Term;
  readonly slots: readonly Slot[];
  /** What stands for each of the clause's variables. */
  readonly variables: readonly Term[];
  /** Its constraint, and that the head's parameters have its arguments. */
  readonly formula: Term;
}

/** All the ways to derive one predicate, as one formula whose first variables are its parameters. */
export interface Rules {
  readonly rules: readonly Rule[];
  readonly slots: readonly Slot[];
  readonly background: Term;
  readonly variables: readonly Term[];
}

/** The rules of a predicate or, without one, the queries. */
export function rulesFor(system: HornSystem, head: number | undefined): Rules {
  const variables = head === undefined ? [] : variableTerms(system.predicates[head].parameters);
  const fresh = ({ sort }: { sort: Sort }): Term => {
    variables.push(variable(variables.length, sort));
    return variables[variables.length - 1];
  };
  const slots = new Map<string, Slot>();
  const slotFor = (predicate: number, occurrence: number): Slot => {
    const key = `${predicate} ${occurrence}`;
    if (!slots.has(key)) {
      const own = system.predicates[predicate].parameters.map(fresh);
      slots.set(key, { predicate, isUsed: fresh(TRUE), variables: own, place: substitution(own) });
    }
    return slots.get(key) as Slot;
  };
  const rules = system.clauses.flatMap((clause, index): Rule[] => {
    if (clause.head?.predicate !== head) return [];
    const own = clause.body.map((predicate, i) =>
      slotFor(predicate, clause.body.slice(0, i).filter((other) => other === predicate).length),
    );
    const terms = [
      ...own.flatMap((slot) => slot.variables),
      ...clause.variables.slice(bodyArity(system, clause)).map(fresh),
    ];
    const place = substitution(terms);
    const passed = (clause.head?.args ?? []).map((arg, i) => eq(variables[i], place(arg)));
    const formula = all([place(fullConstraint(clause)), ...passed]);
    return [{ clause: index, isTaken: fresh(TRUE), slots: own, variables: terms, formula }];
  });
  const meanings = rules.map(({ isTaken, formula, slots: own }) =>
    implies(isTaken, all([formula, ...own.map(({ isUsed }) => isUsed)])),
  );
  const background = all([some(rules.map(({ isTaken }) => isTaken)), ...meanings]);
  return { rules, slots: [...slots.values()], background, variables };
}
