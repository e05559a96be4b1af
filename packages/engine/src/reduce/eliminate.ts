import {
  Algebra,
  all,
  bool,
  conjuncts,
  constant,
  int,
  isComparison,
  ite,
  mul,
  not,
  rewriter,
  substitution,
  type Term,
  termsOf,
  type Variable,
  variable,
  variablesOf,
  within,
} from "@dtinv/core";
import { type Derived, mapMove } from "./reduction.js";

/** The values that a formula forces on locals, each as a term without that local. */
export function definitions(formula: Term, arity: number, algebra: Algebra): [number, Term][] {
  const positive = formula.kind !== "not";
  const atom = formula.kind === "not" ? formula.args[0] : formula;
  if (atom.kind === "variable") return atom.index >= arity ? [[atom.index, bool(positive)]] : [];
  if (atom.kind === "ite" && positive) {
    const [whenTrue, whenFalse] = atom.args
      .slice(1)
      .map((arm) => new Map(conjuncts(arm).flatMap((part) => definitions(part, arity, algebra))));
    return [...whenTrue].flatMap(([index, value]) =>
      whenFalse.has(index) ? [[index, ite(atom.args[0], value, whenFalse.get(index) as Term)]] : [],
    );
  }
  if (atom.kind !== "eq" || (!positive && atom.args[0].sort !== "Bool")) return [];
  const [left, right] = atom.args;
  const direct = [
    [left, right],
    [right, left],
  ].flatMap(([side, other]): [number, Term][] =>
    side.kind === "variable" && side.index >= arity ? [[side.index, positive ? other : not(other)]] : [],
  );
  if (direct.length > 0 || !isComparison(atom)) return direct;
  return [...variablesOf(atom)].flatMap((index): [number, Term][] => {
    const found = index >= arity ? algebra.isolate(left, right, index) : undefined;
    return found && found.coefficient * found.coefficient === 1n
      ? [[index, algebra.term(algebra.polynomial(mul(int(-found.coefficient), found.rest)))]]
      : [];
  });
}

/** Applies a function to all of a derived clause's terms. */
export function mapDerived({ clause, origin }: Derived, change: (term: Term) => Term): Derived {
  const head = clause.head && { predicate: clause.head.predicate, args: clause.head.args.map(change) };
  return { clause: { ...clause, constraint: change(clause.constraint), head }, origin: mapMove(origin, change) };
}

/** Substitutes for as many locals as can be without a cycle. Nothing if there are none. */
function substituteOnce(derived: Derived, arity: number, algebra: Algebra): Derived | undefined {
  const { clause } = derived;
  const chosen = new Map<number, { value: Term; needs: Set<number> }>();
  const reaches = (from: Iterable<number>, target: number): boolean => {
    const seen = new Set(from);
    for (const index of seen) for (const next of chosen.get(index)?.needs ?? []) seen.add(next);
    return seen.has(target);
  };
  const rest = conjuncts(clause.constraint).filter((part) => {
    for (const [index, value] of definitions(part, arity, algebra)) {
      const needs = variablesOf(value);
      if (chosen.has(index) || reaches(needs, index)) continue;
      chosen.set(index, { value, needs });
      // An `ite` may say more than the definitions drawn from it.
      if (part.kind !== "ite") return false;
    }
    return true;
  });
  if (chosen.size === 0) return undefined;
  const resolve: (term: Term) => Term = rewriter((term) =>
    term.kind === "variable" && chosen.has(term.index) ? resolve(chosen.get(term.index)?.value as Term) : term,
  );
  const ranges = [...chosen.keys()].map((index) => within(variable(index), clause.variables[index].range));
  const result = mapDerived({ ...derived, clause: { ...clause, constraint: all([...rest, ...ranges]) } }, resolve);
  return {
    ...result,
    clause: { ...result.clause, constraint: all(conjuncts(result.clause.constraint).map(withoutTautologies)) },
  };
}

/** Inside each arm of `ite(c, y = a, y = b)` with `y := ite(c, a, b)`, the equation is now trivial. */
function withoutTautologies(formula: Term): Term {
  if (formula.kind !== "ite") return formula;
  const [condition] = formula.args;
  const arms = [1, 2].map((arm) =>
    rewriter((term) => (term.kind === "ite" && term.args[0] === condition ? term.args[arm] : term))(formula.args[arm]),
  );
  return ite(condition, arms[0], arms[1]);
}

/** Drops the locals that nothing mentions, and renumbers the rest. */
export function compactLocals(derived: Derived, arity: number): Derived {
  const used = variablesOf(...termsOf(derived.clause));
  const variables: Variable[] = [];
  const images = derived.clause.variables.map((declaration, index) => {
    if (index < arity || used.has(index)) return variable(variables.push(declaration) - 1, declaration.sort);
    const [least, greatest] = declaration.range ?? [0n, 0n];
    return constant(least > 0n ? least : greatest < 0n ? greatest : 0n, declaration.sort);
  });
  return variables.length === images.length
    ? derived
    : mapDerived({ ...derived, clause: { ...derived.clause, variables } }, substitution(images));
}

/** An equivalent clause without the locals that its equations determine. */
export function eliminateLocals(derived: Derived, arity: number): Derived {
  const algebra = new Algebra();
  let current = derived;
  for (let next: Derived | undefined = derived; next; next = substituteOnce(current, arity, algebra)) current = next;
  return compactLocals(current, arity);
}
