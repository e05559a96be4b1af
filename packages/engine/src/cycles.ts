import {
  all,
  type Candidate,
  type Clause,
  conjuncts,
  distinctTerms,
  eq,
  type HornSystem,
  isQuantified,
  some,
  substitution,
  type Term,
  TRUE,
  variable,
  variablesOf,
} from "@dtinv/core";
/** The clauses on the cycles through a predicate that pass no earlier one. Every cycle is among those of its first predicate. */
export function cyclesThrough({ clauses }: HornSystem, loop: number): Clause[] {
  const steps = clauses.filter(({ body, head }) => head && body[0] >= loop && head.predicate >= loop);
  const closure = (next: (predicate: number) => number[]): Set<number> => {
    const found = new Set([loop]);
    for (const predicate of found) for (const other of next(predicate)) found.add(other);
    return found;
  };
  const reached = closure((from) =>
    steps.flatMap(({ body, head }) => (body[0] === from && head ? head.predicate : [])),
  );
  const reaching = closure((to) => steps.flatMap(({ body, head }) => (head?.predicate === to ? body : [])));
  return steps.filter(({ body, head }) => reached.has(body[0]) && reaching.has(head?.predicate as number));
}

/** The parameters of a loop that no iteration changes. A variable has the same name at each loop inside. */
export function steadyParameters(system: HornSystem, loop: number): Set<number> {
  const { parameters } = system.predicates[loop];
  const keeps = ({ body, head }: Clause, name: string): boolean => {
    const [from, to] = [body[0], head?.predicate as number].map((each) =>
      system.predicates[each].parameters.findIndex((other) => other.name === name),
    );
    const value = head?.args[to];
    return value?.kind === "variable" && value.index === from;
  };
  const cycles = cyclesThrough(system, loop);
  return new Set([...parameters.keys()].filter((i) => cycles.every((clause) => keeps(clause, parameters[i].name))));
}

/** What a clause that enters a loop says about its steady parameters, given a formula for the clause's body. */
function factsOnEntry({ constraint, head }: Clause, before: Term, steady: ReadonlySet<number>): Term {
  const args = head?.args ?? [];
  const images: Term[] = [];
  for (const index of steady) {
    const arg = args[index];
    if (arg.kind === "variable") images[arg.index] ??= variable(index, arg.sort);
  }
  const isCarried = (term: Term): boolean => [...variablesOf(term)].every((index) => images[index]);
  const carry = substitution(images);
  const tests = conjuncts(constraint).filter((part) => !isQuantified([part]));
  const values = [...steady]
    .filter((index) => args[index].sort !== "Array" && isCarried(args[index]))
    .map((index) => eq(variable(index, args[index].sort), carry(args[index])));
  return all([...[...conjuncts(before), ...tests].filter(isCarried).map(carry), ...values]);
}

/**
 * Adds to each loop's formula what is known before the loop about the variables that it leaves alone. A tool that knows
 * what a loop assigns, such as WP, takes that for granted, so people do not write it.
 */
export function withFactsOnEntry(system: HornSystem, candidate: Candidate): Candidate {
  const completed = [...candidate];
  for (const loop of system.predicates.keys()) {
    const steady = steadyParameters(system, loop);
    const entries = system.clauses.filter(
      ({ body, head }) => head?.predicate === loop && body.every((from) => from < loop),
    );
    const facts = entries.map((clause) => factsOnEntry(clause, completed[clause.body[0]] ?? TRUE, steady));
    if (entries.length > 0)
      completed[loop] = all(distinctTerms([...conjuncts(completed[loop]), ...conjuncts(some(facts))]));
  }
  return completed;
}
