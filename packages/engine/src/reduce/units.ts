import {
  Algebra,
  abs,
  all,
  apply,
  bool,
  conjuncts,
  distinctBy,
  eq,
  FALSE,
  int,
  isComparison,
  mul,
  operands,
  rewriter,
  sub,
  substitution,
  type Term,
  TermIds,
  variablesOf,
} from "@dtinv/core";
import { eliminateLocals, mapDerived } from "./eliminate.js";
import type { Derived } from "./reduction.js";
import { isConnective } from "./truth.js";

/** A conjunct that is an atom or its negation, as the atom and its truth. */
function literalOf(part: Term): { atom: Term; truth: Term } | undefined {
  const atom = part.kind === "not" ? part.args[0] : part;
  return isConnective(atom) ? undefined : { atom, truth: bool(atom === part) };
}

/** A clause in which each atom that the constraint asserts or denies is a constant wherever else it stands. Nothing if none does. */
function propagateOnce(derived: Derived, ids: TermIds): Derived | undefined {
  const { constraint, head } = derived.clause;
  const truths = new Map<number, Term>();
  const parts = distinctBy(conjuncts(constraint), (part) => ids.of(part));
  for (const { atom, truth } of parts.flatMap((part) => literalOf(part) ?? [])) {
    if ((truths.get(ids.of(atom)) ?? truth) !== truth)
      return { ...derived, clause: { ...derived.clause, constraint: FALSE } };
    truths.set(ids.of(atom), truth);
  }
  const simplify = rewriter((term) => (term.sort === "Bool" && truths.get(ids.of(term))) || term);
  const within = (part: Term): Term => {
    const literal = literalOf(part);
    if (!literal) return simplify(part);
    const { atom, truth } = literal;
    const args = operands(atom).map(simplify);
    return "args" in atom && args.some((arg, i) => arg !== atom.args[i]) ? eq(apply(atom.kind, args), truth) : part;
  };
  const simpler = parts.map(within);
  const args = head?.args.map(simplify) ?? [];
  if (simpler.every((part, i) => part === parts[i]) && args.every((arg, i) => arg === head?.args[i])) return undefined;
  return { ...derived, clause: { ...derived.clause, constraint: all(simpler), head: head && { ...head, args } } };
}

/** A value for an integer local that makes a disequality or an inequality true. */
function witnessOf(part: Term, local: number, algebra: Algebra): Term | undefined {
  const atom = part.kind === "not" ? part.args[0] : part;
  const found = isComparison(atom) ? algebra.isolate(atom.args[0], atom.args[1], local) : undefined;
  if (!found || abs(found.coefficient) !== 1n) return undefined;
  // The left side then equals the right, or exceeds it by one.
  return mul(int(found.coefficient), sub(int(atom === part ? 0 : 1), found.rest));
}

/** A clause without a conjunct that some local, which nothing else mentions, can always make true. Nothing if there is none. */
function dropFreeTest(derived: Derived, arity: number): Derived | undefined {
  const { constraint, head, variables } = derived.clause;
  const parts = conjuncts(constraint);
  const passed = variablesOf(...(head?.args ?? []));
  const mentions = parts.map((part) => variablesOf(part));
  for (let local = arity; local < variables.length; local++) {
    const users = parts.filter((_, i) => mentions[i].has(local));
    const isFree =
      users.length === 1 && !passed.has(local) && variables[local].sort === "Int" && !variables[local].range;
    const images: (Term | undefined)[] = [];
    images[local] = isFree ? witnessOf(users[0], local, new Algebra()) : undefined;
    const rest = { ...derived.clause, constraint: all(parts.filter((part) => part !== users[0])) };
    if (images[local]) return mapDerived({ ...derived, clause: rest }, substitution(images));
  }
  return undefined;
}

/** An equivalent clause with all that its literals and its equations decide put in. */
export function propagate(derived: Derived, arity: number): Derived {
  const ids = new TermIds();
  let current = eliminateLocals(derived, arity);
  while (current.clause.constraint !== FALSE) {
    const next = propagateOnce(current, ids) ?? dropFreeTest(current, arity);
    if (!next) break;
    current = eliminateLocals(next, arity);
  }
  return current;
}
