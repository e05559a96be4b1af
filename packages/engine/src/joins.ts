import {
  abs,
  all,
  argumentsOf,
  type Clause,
  conjuncts,
  type HornSystem,
  hasJoins,
  renumbering,
  type Term,
  variablesOf,
} from "@dtinv/core";
import { eliminateLocals, mapDerived } from "./reduce/eliminate.js";
/** A clause in which the arguments of one of the body's predicates are the first variables, and those of the others are terms. */
export interface Solved {
  readonly clause: Clause;
  /** For each of the body's predicates, in their old order. */
  readonly args: readonly (readonly Term[])[];
}

/** Takes one of a body's predicates as given, and solves the clause's equations for the arguments of the others. */
export function solvedFrom(system: HornSystem, clause: Clause, position: number): Solved {
  const given = argumentsOf(system, clause);
  if (clause.body.length <= 1) return { clause, args: given };
  const own = [...variablesOf(...given[position])];
  const order = [...own, ...[...clause.variables.keys()].filter((index) => !own.includes(index))];
  // As arguments of the head, those of the body take part in every substitution, and keep their variables.
  const passed = [...(clause.head?.args ?? []), ...given.flat()];
  const widened = {
    variables: order.map((old) => clause.variables[old]),
    body: [clause.body[position]],
    constraint: clause.constraint,
    head: { predicate: 0, args: passed },
  };
  const solved = eliminateLocals(
    mapDerived({ clause: widened, origin: [] }, renumbering(clause.variables, order)),
    own.length,
  ).clause;
  const terms = [...(solved.head?.args ?? [])];
  const head = clause.head && { ...clause.head, args: terms.splice(0, clause.head.args.length) };
  return {
    clause: { ...solved, head, position: clause.position },
    args: given.map(({ length }) => terms.splice(0, length)),
  };
}

/** From here up, a bound on a variable is the range of its type. */
const TYPE_LIMIT = 2n ** 31n - 1n;

/** A value that is chosen for a call keeps its range as a constraint on the summary. That is none of the program's words. */
function withoutTypeLimits(clause: Clause): Clause {
  const isLimit = (part: Term): boolean =>
    part.kind === "le" && part.args.some((side) => side.kind === "constant" && abs(side.value) >= TYPE_LIMIT);
  return { ...clause, constraint: all(conjuncts(clause.constraint).filter((part) => !isLimit(part))) };
}

/**
 * A system without joins that has the same words: each predicate of a body leads to the head by itself, and the first leads
 * to the others. It is for finding guards, counters and idioms, and proves nothing.
 */
export function withoutJoins(system: HornSystem): HornSystem {
  if (!hasJoins(system)) return system;
  const clauses = system.clauses.flatMap((source): Clause[] => {
    if (source.body.length <= 1) return [source];
    const solved = source.body.map((_, position) => solvedFrom(system, source, position));
    const [{ clause: first, args }] = solved;
    const across = source.body.map((predicate, i) => ({ ...first, head: { predicate, args: args[i] } }));
    return [...solved.map(({ clause }) => clause), ...across.slice(1)];
  });
  return { predicates: system.predicates, clauses: clauses.map(withoutTypeLimits) };
}
