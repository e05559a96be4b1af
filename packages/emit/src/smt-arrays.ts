import {
  apply,
  asBool,
  asInt,
  basesOf,
  type Compound,
  SMT_TOTAL,
  subterms,
  type Term,
  toSmt,
  type Variable,
  withoutNonzeroFills,
} from "@dtinv/core";

/** What `total` means. A Horn problem cannot hold it, so only the proofs of programs have sums. */
export const TOTAL_DEFINITION = `(define-fun-rec ${SMT_TOTAL} ((a (Array Int Int)) (from Int) (to Int)) Int
  (ite (< from to) (+ (${SMT_TOTAL} a from (- to 1)) (select a (- to 1))) 0))`;

/** Whether some terms add up cells. */
export function hasTotals(terms: readonly Term[]): boolean {
  return subterms(terms).some(({ kind }) => kind === "total");
}

/**
 * A function that gives arrays of truth values their cells back, which are 0 and 1 inside dtinv. Its results are for
 * printing as SMT-LIB alone. `isBoolean` says that the term itself is such an array.
 */
export function withBooleanCells(variables: readonly Variable[]): (term: Term, isBoolean?: boolean) => Term {
  if (!variables.some(({ layout }) => layout?.boolean)) return (term) => term;
  const holdsTruths = (array: Term): boolean =>
    array.sort === "Array" &&
    basesOf(array).some((base) => base.kind === "variable" && variables[base.index].layout?.boolean);
  const done = [new Map<Term, Term>(), new Map<Term, Term>()];
  const convert = (term: Term, isBoolean = false): Term => {
    if (!("args" in term)) return term;
    const result = done[+isBoolean].get(term) ?? rebuild(term, isBoolean || term.args.some(holdsTruths));
    done[+isBoolean].set(term, result);
    return result;
  };
  const rebuild = (term: Compound, isBoolean: boolean): Term => {
    const args = term.args.map((arg) => convert(arg, isBoolean && arg.sort === "Array"));
    if (!isBoolean) return apply(term.kind, args);
    if (term.kind === "select") return asInt({ kind: "select", sort: "Bool", args });
    const setsCell = term.kind === "store" || term.kind === "fill";
    return { ...term, args: setsCell ? args.with(-1, asBool(args[args.length - 1])) : args };
  };
  return convert;
}

/** A formula over some variables in SMT-LIB. */
export function formulaToSmt(formula: Term, variables: readonly Variable[], names: readonly string[]): string {
  return toSmt(withBooleanCells(variables)(withoutNonzeroFills(formula)), names);
}
