import {
  Algebra,
  add,
  all,
  and,
  type Candidate,
  conjuncts,
  distinctTerms,
  type HornSystem,
  int,
  isComparison,
  isQuantified,
  isScalar,
  ite,
  le,
  lt,
  neg,
  not,
  openIn,
  operands,
  sub,
  substitute,
  subterms,
  type Term,
  variable,
  variablesOf,
  variableTerms,
} from "@dtinv/core";
import { certify } from "./certify.js";
import { cyclesThrough, steadyParameters } from "./cycles.js";
import { inductivePart } from "./houdini.js";
import type { Setting } from "./search.js";

/** At most this many terms are tried for one loop. */
const MOST_TRIED = 24;

/** The integer parameters of a loop that have a name there, and those of them that an iteration may change. */
function integersOf(system: HornSystem, loop: number): { named: Term[]; moving: Term[] } {
  const { parameters } = system.predicates[loop];
  const named = variableTerms(parameters).filter(
    (_, i) => parameters[i].sort === "Int" && !parameters[i].hidden && !parameters[i].pointer,
  );
  const steady = steadyParameters(system, loop);
  return { named, moving: named.filter((term) => [...variablesOf(term)].some((index) => !steady.has(index))) };
}

/** Terms that may fall in each iteration: the slack of each of the loop's tests, and then any variable or difference. */
function candidatesFor(system: HornSystem, loop: number): Term[] {
  const algebra = new Algebra();
  const { named, moving } = integersOf(system, loop);
  const [known, changing] = [named, moving].map((terms) => variablesOf(...terms));
  const own = cyclesThrough(system, loop).filter(({ body }) => body[0] === loop);
  const tests = own.flatMap(({ constraint, branches = [] }) => [
    ...branches.map(({ condition }) => condition),
    constraint,
  ]);
  const slacks = subterms(tests)
    .filter(
      (atom) => isComparison(atom) && operands(atom)[0].sort === "Int" && isScalar([atom]) && openIn(atom).length === 0,
    )
    .map((atom) => algebra.term(algebra.difference(operands(atom)[1], operands(atom)[0])))
    .filter(
      (slack) =>
        [...variablesOf(slack)].every((i) => known.has(i)) && [...variablesOf(slack)].some((i) => changing.has(i)),
    )
    .filter((slack) =>
      subterms([slack]).every(
        (part) => part.kind !== "mod" && (part.kind !== "constant" || part.value * part.value < 2n ** 60n),
      ),
    );
  const plain = (term: Term): Term => algebra.term(algebra.polynomial(term));
  const both = slacks.slice(0, 3).flatMap((slack) => [slack, plain(neg(slack))]);
  const differences = moving.flatMap((term) => [
    term,
    ...named.filter((other) => other !== term).map((other) => sub(other, term)),
  ]);
  const distances = slacks.slice(0, 1).map((slack) => ite(lt(slack, int(0)), plain(neg(slack)), slack));
  const shifted = both.slice(0, 2).map((slack) => plain(add(slack, int(1))));
  return distinctTerms([...both, ...distances, ...shifted, ...differences]).slice(0, MOST_TRIED);
}

/** Queries that no state reaches if a term is a variant. It has to fall on each step out of the loop's head, or else on each step into it. */
function obligations(system: HornSystem, loop: number, term: Term, falls: "out" | "in"): HornSystem | undefined {
  const { predicates } = system;
  const at = (predicate: number): Term | undefined => {
    const images = predicates[loop].parameters.map(({ name }) =>
      predicates[predicate].parameters.findIndex((other) => other.name === name && other.sort === "Int"),
    );
    return [...variablesOf(term)].every((i) => images[i] >= 0)
      ? substitute(
          term,
          images.map((i) => variable(Math.max(i, 0))),
        )
      : undefined;
  };
  const clauses = cyclesThrough(system, loop).map(({ variables, body, head, constraint }) => {
    const [before, next] = [at(body[0]), head && at(head.predicate)];
    if (!before || !next || !head) return undefined;
    const after = substitute(next, head.args);
    const isStrict = falls === "out" ? body[0] === loop : head.predicate === loop;
    const goals = [(isStrict ? lt : le)(after, before), ...(body[0] === loop ? [le(int(0), before)] : [])];
    return { variables, body, constraint: and(withoutQuantifiers(constraint), not(all(goals))) };
  });
  return clauses.every((clause) => clause !== undefined) ? { predicates, clauses } : undefined;
}

function withoutQuantifiers(formula: Term): Term {
  return all(conjuncts(formula).filter((part) => !isQuantified([part])));
}

/** Bounds that a variant may need and that the proof did not. */
function boundsFor(system: HornSystem, loop: number): Term {
  const { named, moving } = integersOf(system, loop);
  const signs = named.flatMap((term) => [le(int(0), term), le(int(1), term)]);
  return all([
    ...signs,
    ...moving.flatMap((term) =>
      named.filter((other) => other !== term).flatMap((other) => [le(term, other), le(other, term)]),
    ),
  ]);
}

/** A variant for each loop that has one among the usual suspects, and the invariants with any bounds that those need. All are certified. */
export async function findVariants(
  setting: Setting,
  system: HornSystem,
  invariants: Candidate,
): Promise<{ invariants: Candidate; variants: (Term | undefined)[] }> {
  const { stages, solvers, supervisor } = setting;
  const solver = await solvers.of("search");
  const tools = { solver: await solvers.of("certifier"), createChecker: stages.createChecker };
  const shows = (queries: HornSystem, facts: Candidate): boolean =>
    stages.createChecker(queries, solver).check(facts, { effort: 0.3 }).status === "valid";
  const find = (loop: number, facts: Candidate): { term: Term; queries: HornSystem } | undefined => {
    const isNested = cyclesThrough(system, loop).some(({ body }) => body[0] !== loop);
    for (const term of cyclesThrough(system, loop).length > 0 ? candidatesFor(system, loop) : [int(0)]) {
      for (const falls of isNested ? (["in", "out"] as const) : (["in"] as const)) {
        const queries = obligations(system, loop, term, falls);
        if (queries && shows(queries, facts)) return { term, queries };
      }
    }
    return undefined;
  };
  const scalar = invariants.map(withoutQuantifiers);
  let found = system.predicates.map((_, loop) => find(loop, scalar));
  let proof = invariants;
  if (found.includes(undefined)) {
    const steps = {
      ...system,
      clauses: system.clauses
        .filter(({ head }) => head)
        .map((clause) => ({ ...clause, constraint: withoutQuantifiers(clause.constraint) })),
    };
    const checker = stages.createChecker(steps, solver);
    const guesses = scalar.map((own, loop) => and(own, boundsFor(system, loop)));
    let support = inductivePart(
      steps,
      checker,
      supervisor.meter,
      scalar.map(() => all([])),
      guesses,
    ).map((own, loop) => distinctTerms([...conjuncts(scalar[loop]), ...conjuncts(own)]));
    found = found.map((known, loop) => known ?? find(loop, support.map(all)));
    const whole = stages.createChecker(system, solver);
    const joined = (lists: readonly (readonly Term[])[]): Candidate =>
      invariants.map((own, loop) => all(distinctTerms([...lists[loop], ...conjuncts(own)])));
    for (const [loop, own] of support.entries()) {
      for (const bound of own.slice(conjuncts(scalar[loop]).length).toReversed()) {
        const without = support.with(
          loop,
          support[loop].filter((other) => other !== bound),
        );
        const isEnough = found.every((each) => !each || shows(each.queries, without.map(all)));
        if (isEnough && whole.check(joined(without), { effort: 0.3 }).status === "valid") support = without;
      }
    }
    if (certify(system, joined(support), tools).status === "certified") proof = joined(support);
  }
  const premises = proof.map(withoutQuantifiers);
  const variants = found.map((each) =>
    each && certify(each.queries, premises, tools).status === "certified" ? each.term : undefined,
  );
  return { invariants: proof, variants };
}
