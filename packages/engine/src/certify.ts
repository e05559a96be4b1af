import {
  type Answer,
  type Candidate,
  type Certificate,
  type Checker,
  type Clause,
  checkedTerm,
  type HornSystem,
  hasBits,
  isNonlinear,
  isScalar,
  longestChain,
  type Solver,
  type Term,
  type Variable,
} from "@dtinv/core";

/** What the certifier may use. Both must be new, so that nothing that the search did can reach the proof. */
export interface CertifierTools {
  readonly solver: Solver;
  /** Makes a checker that rewrites what the solver cannot decide as it stands. Without it, only plain questions count. */
  readonly createChecker?: (system: HornSystem, solver: Solver) => Checker;
}

/** A certificate, or the clause that stands in its way. */
export type Certification =
  | { readonly status: "certified"; readonly certificate: Certificate }
  | { readonly status: "refuted" | "undecided"; readonly clause: number };

/** Solver steps for the first try. It is small because a product that is not decided at once seldom is later. */
const FIRST_BUDGET = 400_000;
/** Past this many branches in a row, each step of the solver takes longer, so the first try gets fewer. */
const USUAL_CHAIN = 16;
/** So does each step with products under a quantifier. */
const SLOWNESS_OF_PRODUCTS = 10;
/** Solver steps for the last try, after rewriting has not helped either. */
const LAST_BUDGET = 10_000_000;
/** The checker gets this multiple of what it has in the search, since here it has no earlier proofs to build on. */
const REWRITING_EFFORT = 5;

// The questions are built from bare nodes. The constructors of `core` fold and merge, and would have to be trusted too.

function node(kind: "and" | "not" | "le", ...args: Term[]): Term {
  return { kind, sort: "Bool", args };
}

function withinRange(value: Term, { range }: Variable): Term[] {
  if (!range) return [];
  const [least, greatest] = range.map((bound): Term => ({ kind: "constant", sort: "Int", value: bound }));
  return [node("le", least, value), node("le", value, greatest)];
}

/** A predicate's formula, with an argument in place of each parameter. */
function applied(formula: Term, args: readonly Term[]): Term {
  const done = new Map<Term, Term>();
  const copy = (term: Term): Term => {
    if (term.kind === "constant") return term;
    if (term.kind === "variable") return args[term.index];
    const result = done.get(term) ?? { ...term, args: term.args.map(copy) };
    done.set(term, result);
    return result;
  };
  return copy(formula);
}

/** Formulas that can all hold exactly when the invariants break a clause, or its head leaves its parameters' ranges. */
function violation({ predicates }: HornSystem, clause: Clause, invariants: Candidate): Term[] {
  const variables = clause.variables.map(({ sort }, index): Term => ({ kind: "variable", sort, index }));
  const formulas = [clause.constraint, ...variables.flatMap((term, i) => withinRange(term, clause.variables[i]))];
  let first = 0;
  for (const predicate of clause.body) {
    const next = first + predicates[predicate].parameters.length;
    formulas.push(applied(invariants[predicate], variables.slice(first, next)));
    first = next;
  }
  if (!clause.head) return formulas;
  const { predicate, args } = clause.head;
  const invariant = applied(invariants[predicate], args);
  const ranges = predicates[predicate].parameters.flatMap((parameter, i) => withinRange(args[i], parameter));
  const goal = ranges.length > 0 ? node("and", invariant, ...ranges) : invariant;
  return [...formulas, node("not", goal)];
}

/** Throws a `TypeError` unless there is one well-sorted formula for each predicate, over that predicate's parameters. */
function requireWellFormed({ predicates }: HornSystem, invariants: Candidate): void {
  if (invariants.length !== predicates.length)
    throw new TypeError(`there are ${invariants.length} formula(s) for ${predicates.length} predicate(s)`);
  for (const [index, { name, parameters }] of predicates.entries()) {
    if (checkedTerm(invariants[index], parameters).sort !== "Bool")
      throw new TypeError(`the invariant of "${name}" is not a formula`);
  }
}

/**
 * Proves that invariants satisfy every clause of a system. Each clause goes to the solver as it stands. Only one that
 * the solver leaves undecided goes to a checker, and the certificate lists it.
 */
export function certify(system: HornSystem, invariants: Candidate, tools: CertifierTools): Certification {
  requireWellFormed(system, invariants);
  const { solver, createChecker } = tools;
  const rewritten: number[] = [];
  let checker: Checker | undefined;
  for (const [index, clause] of system.clauses.entries()) {
    const formulas = violation(system, clause, invariants);
    const mayAsk = (solver.arrays || isScalar(formulas)) && (solver.bits || !hasBits(formulas));
    const ask = (budget: number): Answer => (mayAsk ? solver.check({ formulas, budget }) : { status: "unknown" });
    const slowness = Math.max(1, longestChain(formulas) / USUAL_CHAIN) ** 2;
    const first = ask(FIRST_BUDGET / (!isScalar(formulas) && isNonlinear(formulas) ? SLOWNESS_OF_PRODUCTS : slowness));
    if (first.status === "unsat") continue;
    if (first.status === "sat") return { status: "refuted", clause: index };

    checker ??= createChecker?.(system, solver);
    const mayRewrite = checker?.arrays || (isScalar(formulas) && !hasBits(formulas));
    const second = !mayRewrite ? undefined : checker?.check(invariants, { clauses: [index], effort: REWRITING_EFFORT });
    if (second?.status === "refuted") return { status: "refuted", clause: index };
    if (second?.status === "valid") {
      rewritten.push(index);
      continue;
    }

    const last = ask(LAST_BUDGET);
    if (last.status !== "unsat") return { status: last.status === "sat" ? "refuted" : "undecided", clause: index };
  }
  return { status: "certified", certificate: { rewritten } };
}
