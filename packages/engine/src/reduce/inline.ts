import {
  Algebra,
  all,
  and,
  bodyArity,
  type Candidate,
  type Clause,
  eq,
  FALSE,
  fullConstraint,
  type HornSystem,
  implies,
  int,
  mul,
  plainMove,
  some,
  substitute,
  substitution,
  type Term,
  TRUE,
  variable,
  variablesOf,
  variableTerms,
  within,
} from "@dtinv/core";
import { eliminateLocals, mapDerived } from "./eliminate.js";
import { type Derived, derive, everyParameter, type Reduction } from "./reduction.js";
import { splitClause } from "./split.js";

/** Inlining a predicate may add this many clauses. */
const MOST_GROWTH = 6;

/** The predicates that depth-first search finds cycles closing at, and those that the source marks as loops. */
function loopHeads(system: HornSystem, clauses: readonly Clause[]): Set<number> {
  const heads = new Set(system.predicates.flatMap(({ loop, procedure }, index) => (loop || procedure ? [index] : [])));
  const successors = new Map<number | undefined, number[]>();
  for (const { body, head } of clauses)
    for (const from of body.length > 0 ? body : [undefined])
      if (head) successors.set(from, [...(successors.get(from) ?? []), head.predicate]);
  const [open, seen] = [new Set<number>(), new Set<number>()];
  const visit = (predicate: number): void => {
    if (open.has(predicate)) heads.add(predicate);
    if (seen.has(predicate)) return;
    seen.add(predicate);
    open.add(predicate);
    successors.get(predicate)?.forEach(visit);
    open.delete(predicate);
  };
  successors.get(undefined)?.forEach(visit);
  return heads;
}

/** The predicates that some derivation may give. */
function derivable(clauses: readonly Clause[]): Set<number> {
  const found = new Set<number>();
  for (let before = -1; before !== found.size; ) {
    before = found.size;
    for (const { body, head } of clauses)
      if (head && body.every((predicate) => found.has(predicate))) found.add(head.predicate);
  }
  return found;
}

/** The predicates that a query depends on. A query itself counts as `undefined`. */
function queried(clauses: readonly Clause[]): Set<number | undefined> {
  const found = new Set<number | undefined>([undefined]);
  const premises = new Map<number | undefined, number[]>();
  for (const { body, head } of clauses)
    premises.set(head?.predicate, [...(premises.get(head?.predicate) ?? []), ...body]);
  for (const predicate of found) for (const other of premises.get(predicate) ?? []) found.add(other);
  return found;
}

function compose(first: Derived, second: Derived, arity: number): Derived {
  const args = first.clause.head?.args ?? [];
  const locals = second.clause.variables.slice(args.length);
  const moved = mapDerived(second, substitution([...args, ...variableTerms(locals, first.clause.variables.length)]));
  const constraint = all([
    first.clause.constraint,
    ...args.map((arg, i) => within(arg, second.clause.variables[i].range)),
    moved.clause.constraint,
  ]);
  const clause = {
    ...moved.clause,
    body: first.clause.body,
    variables: [...first.clause.variables, ...locals],
    constraint,
  };
  return eliminateLocals({ clause, origin: [...first.origin, ...moved.origin] }, arity);
}

/** Each of a clause's variables as a term over its head's parameters, if the head determines them all. */
function inverse({ variables, head }: Clause): Term[] | undefined {
  const algebra = new Algebra();
  const values: Term[] = [];
  head?.args.forEach((arg, i) => {
    const [index, ...others] = variablesOf(arg);
    const found =
      arg.sort === "Int" && index !== undefined && others.length === 0
        ? algebra.isolate(arg, variable(variables.length), index)
        : undefined;
    if (arg.kind === "variable") values[index] = variable(i, arg.sort);
    else if (found && found.coefficient * found.coefficient === 1n)
      values[index] ??= substitute(mul(int(-found.coefficient), found.rest), [
        ...variables.map(() => undefined),
        variable(i),
      ]);
  });
  return variables.every((_, index) => values[index]) ? values : undefined;
}

/**
 * How to define a predicate once its neighbours have invariants, without quantifiers: as the weakest precondition
 * of the clauses that leave it, or else as the strongest postcondition of those that enter it.
 */
function definition(
  incoming: readonly Clause[],
  outgoing: readonly Clause[],
  arity: number,
  eitherWay: boolean,
): ((invariants: Candidate) => Term) | undefined {
  if (outgoing.every(({ variables }) => variables.length === arity)) {
    return (invariants) =>
      all(
        outgoing.map((clause) =>
          implies(
            fullConstraint(clause),
            clause.head ? substitute(invariants[clause.head.predicate], clause.head.args) : FALSE,
          ),
        ),
      );
  }
  const inverses = eitherWay && incoming.every(({ body }) => body.length <= 1) ? incoming.map(inverse) : [undefined];
  if (!inverses.every((values) => values !== undefined)) return undefined;
  return (invariants) =>
    some(
      incoming.map((clause, i) => {
        const back = substitution(inverses[i]);
        const passed = (clause.head?.args ?? []).map((arg, j) => eq(variable(j, arg.sort), back(arg)));
        return and(
          back(and(fullConstraint(clause), ...clause.body.map((predicate) => invariants[predicate]))),
          all(passed),
        );
      }),
    );
}

/** Simplifies each clause, drops those off every path from a start to a query, and inlines what is not a loop head. */
export function inline(system: HornSystem): Reduction {
  const split = system.clauses.flatMap((source, index) => {
    const { variables, body, constraint, head, assertion, position } = source;
    return splitClause(
      { clause: { variables, body, constraint, head, assertion, position }, origin: plainMove(system, index) },
      bodyArity(system, source),
    );
  });
  const reachable = derivable(split.map(({ clause }) => clause));
  const relevant = queried(split.map(({ clause }) => clause));
  let clauses = split.filter(
    ({ clause }) => clause.body.every((predicate) => reachable.has(predicate)) && relevant.has(clause.head?.predicate),
  );
  const heads = loopHeads(
    system,
    clauses.map(({ clause }) => clause),
  );
  const removed = new Map<number, (invariants: Candidate) => Term>();
  for (const predicate of system.predicates.keys()) {
    if (!reachable.has(predicate) || !relevant.has(predicate))
      removed.set(predicate, () => (reachable.has(predicate) ? TRUE : FALSE));
  }
  const settled = new Map(removed);
  for (const eitherWay of [false, false, true, true]) {
    for (const [predicate, { parameters }] of system.predicates.entries()) {
      if (heads.has(predicate) || removed.has(predicate)) continue;
      const incoming = clauses.filter(({ clause }) => clause.head?.predicate === predicate);
      const outgoing = clauses.filter(({ clause }) => clause.body.includes(predicate));
      if (
        incoming.length * outgoing.length > incoming.length + outgoing.length + MOST_GROWTH ||
        incoming.some((each) => outgoing.includes(each)) ||
        outgoing.some(({ clause }) => clause.body.length > 1)
      )
        continue;
      const define = definition(
        incoming.map(({ clause }) => clause),
        outgoing.map(({ clause }) => clause),
        parameters.length,
        eitherWay,
      );
      if (!define) continue;
      removed.set(predicate, define);
      const composed = incoming.flatMap((first) =>
        outgoing.map((second) => compose(first, second, bodyArity(system, first.clause))),
      );
      clauses = [
        ...clauses.filter((each) => !incoming.includes(each) && !outgoing.includes(each)),
        ...composed.filter(({ clause }) => clause.constraint !== FALSE),
      ];
    }
  }
  return derive(system, clauses, everyParameter(system), (invariants) => {
    const lifted = [...invariants];
    for (const [predicate, define] of [...settled, ...[...removed].reverse()]) lifted[predicate] = define(lifted);
    return lifted;
  });
}
