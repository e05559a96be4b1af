import {
  all,
  and,
  forall,
  implies,
  int,
  isDivision,
  ite,
  ne,
  not,
  operands,
  subterms,
  type Term,
  TRUE,
} from "@dtinv/core";

/** Completes "the run ...". */
export const DIVIDES_BY_ZERO = "divides by zero";

/** When evaluating some terms from left to right, skipping what cannot matter, divides by no zero. */
export function divisionsDefined(roots: readonly Term[]): Term {
  const defined = new Map<Term, Term>();
  const of = (term: Term): Term => defined.get(term) ?? TRUE;
  for (const term of subterms(roots)) {
    const args = operands(term);
    const needed = isDivision(term) ? ne(args[1], int(0)) : TRUE;
    if (needed !== TRUE) defined.set(term, and(needed, ...args.map(of)));
    else if (args.every((arg) => of(arg) === TRUE)) continue;
    else if (term.kind === "forall") defined.set(term, forall(args[0], of(args[1])));
    else if (term.kind === "ite") defined.set(term, and(of(args[0]), ite(args[0], of(args[1]), of(args[2]))));
    else if (term.kind === "and" || term.kind === "or") {
      defined.set(
        term,
        args.reduceRight((rest, arg) => and(of(arg), implies(term.kind === "and" ? arg : not(arg), rest)), TRUE),
      );
    } else defined.set(term, all(args.map(of)));
  }
  return all(roots.map(of));
}
