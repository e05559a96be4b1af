import {
  Algebra,
  basesOf,
  bodyArity,
  type Candidate,
  type Clause,
  conjuncts,
  type HornSystem,
  int,
  isScalar,
  not,
  select,
  substitute,
  substitution,
  subterms,
  type Term,
  TermIds,
  termsOf,
  variable,
  variablesOf,
  variableTerms,
} from "@dtinv/core";
import type { Counters } from "./counters.js";
import { type Idiom, idiomsIn, idiomsOfUpdate, textOf } from "./mining.js";

/** A predicate with this many idioms takes no more from its neighbours. */
const MOST_IDIOMS = 400;

/** An idiom of this rank gives rise to no other. */
const LAST_RANK = 2;

type Images = readonly (Term | undefined)[];

/** For each of a clause's variables, the head's parameter that it becomes. An array stays the same one as it changes. */
function forwardImages({ head }: Clause): Images {
  const images: Term[] = [];
  for (const [index, arg] of head?.args.entries() ?? []) {
    for (const source of arg.sort === "Array" ? basesOf(arg) : [arg])
      if (source.kind === "variable") images[source.index] ??= variable(index, arg.sort);
  }
  return images;
}

/** For each of the head's parameters, the body's parameter that it comes from. */
function backwardImages({ head }: Clause, arity: number): Images {
  return (head?.args ?? []).map((arg) => {
    const [source] = arg.sort === "Array" ? basesOf(arg) : [arg];
    return source?.kind === "variable" && source.index < arity ? source : undefined;
  });
}

/** The ends of the next predicate, at the values that a clause gives its counters. An inner loop's first index is an end of the outer one. */
function endsAhead({ head }: Clause, idioms: readonly Idiom[]): Idiom[] {
  const algebra = new Algebra();
  const atHead = substitution(head?.args ?? []);
  const isStart = (term: Term): boolean =>
    [...variablesOf(term)].every((index) => head && !("args" in head.args[index]));
  return idioms.flatMap(({ role, term, rank }) => {
    const moved = role === "end" && rank < LAST_RANK ? atHead(term) : undefined;
    const isPlain =
      moved && isScalar([moved]) && !subterms([moved]).some(({ kind }) => kind === "ite" || kind === "mod");
    return isPlain
      ? [{ role, term: algebra.term(algebra.polynomial(moved)), rank: isStart(term) ? rank : rank + 1 }]
      : [];
  });
}

/** What each loop step does to each integer, and to each cell at a constant index. */
function updatesOf({ body, head }: Clause): Idiom[] {
  if (!head || head.predicate !== body[0]) return [];
  return head.args.flatMap((arg, index) => {
    if (arg.sort === "Int") return idiomsOfUpdate(variable(index), arg);
    const writes = subterms([arg]).flatMap((term) => (term.kind === "store" ? [term.args] : []));
    return writes.flatMap(([array, at, value]) =>
      at.kind === "constant" ? idiomsOfUpdate(select(array, at), value) : [],
    );
  });
}

/** Whether a system's arrays hold what it is given: some loop stores an arbitrary value, or none stores anything. */
function storesInputs(system: HornSystem): boolean {
  const stores = system.clauses.flatMap((clause) =>
    subterms(termsOf(clause)).flatMap((term) =>
      term.kind === "store" && term.args[1].kind !== "constant"
        ? [{ value: term.args[2], arity: bodyArity(system, clause) }]
        : [],
    ),
  );
  return (
    stores.length === 0 || stores.some(({ value, arity }) => [...variablesOf(value)].some((index) => index >= arity))
  );
}

/** The idioms of each predicate, best first: those of its own clauses and hints, and those that pass to it unchanged. */
export function idiomsOf(system: HornSystem, counters: readonly Counters[], hints: Candidate = []): Idiom[][] {
  const ids = new TermIds();
  const known = system.predicates.map(() => new Map<string, Idiom>());
  /** Says whether any of the idioms was news. */
  const give = (predicate: number, idioms: Iterable<Idiom>, images: Images): boolean => {
    let isNews = false;
    for (const idiom of idioms) {
      if (![...variablesOf(idiom.term)].every((index) => images[index])) continue;
      const term = substitute(idiom.term, images);
      const key = `${idiom.role}${ids.of(term)}`;
      const earlier = known[predicate].get(key);
      if (earlier ? earlier.rank <= idiom.rank : known[predicate].size >= MOST_IDIOMS) continue;
      known[predicate].set(key, { ...idiom, term });
      isNews = true;
    }
    return isNews;
  };
  const mine = (predicate: number, clause: Pick<Clause, "variables" | "constraint" | "head">): Idiom[] => {
    const arity = system.predicates[predicate]?.parameters.length ?? 0;
    const isCounter = (index: number): boolean => index >= arity || counters[predicate].moving.has(index);
    return idiomsIn(
      textOf(clause.variables, clause.constraint, clause.head?.args),
      isCounter,
      counters[predicate]?.followers,
    );
  };

  // Cells that the program computes mostly have a closed form, which says more than their sum does.
  const sumRank = storesInputs(system) ? 0 : 1;
  const ranked = (idiom: Idiom): Idiom => (idiom.role === "summand" ? { ...idiom, rank: sumRank } : idiom);
  const identities = system.predicates.map(({ parameters }) => variableTerms(parameters));
  for (const [predicate, { parameters }] of system.predicates.entries()) {
    give(predicate, [{ role: "end", term: int(0), rank: 0 }], []);
    for (const hint of hints[predicate] ? conjuncts(hints[predicate]) : [])
      give(predicate, mine(predicate, { variables: parameters, constraint: not(hint) }), identities[predicate]);
  }
  for (const clause of system.clauses) {
    const { body, head } = clause;
    const idioms = [...mine(body[0], clause), ...updatesOf(clause).map(ranked)];
    if (body.length > 0) give(body[0], idioms, identities[body[0]]);
    if (!head || head.predicate === body[0]) continue;
    const starts = head.args.filter((arg, index) => counters[head.predicate].own.has(index) && isScalar([arg]));
    const ends = starts.map((term): Idiom => ({ role: "end", term, rank: term.kind === "constant" ? 0 : 1 }));
    give(head.predicate, [...idioms, ...ends], forwardImages(clause));
  }
  const links = system.clauses.filter(({ body, head }) => head && body.length > 0 && head.predicate !== body[0]);
  for (let isNews = true; isNews; ) {
    isNews = false;
    for (const clause of links) {
      const [from, to] = [clause.body[0], clause.head?.predicate as number];
      isNews = give(to, [...known[from].values()], forwardImages(clause)) || isNews;
      isNews = give(from, [...known[to].values()], backwardImages(clause, bodyArity(system, clause))) || isNews;
      isNews = give(from, endsAhead(clause, [...known[to].values()]), identities[from]) || isNews;
    }
  }
  return known.map((idioms) => [...idioms.values()].sort((a, b) => a.rank - b.rank));
}
