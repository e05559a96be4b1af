import {
  Algebra,
  add,
  conjuncts,
  divide,
  int,
  isComparison,
  isDivision,
  rewriter,
  sub,
  subterms,
  type Term,
  type Variable,
} from "@dtinv/core";

/** The terms that a formula's comparisons show not to be negative. None has a division, so none rests on its own rewriting. */
function slacksOf(formula: Term): Term[] {
  return conjuncts(formula).flatMap((part) => {
    const atom = part.kind === "not" ? part.args[0] : part;
    if (!isComparison(atom) || subterms([atom]).some(isDivision)) return [];
    const [left, right] = atom.args;
    if (atom.kind === "le") return [atom === part ? sub(right, left) : sub(sub(left, right), int(1))];
    return atom === part ? [sub(right, left), sub(left, right)] : [];
  });
}

/**
 * Uses C's `/` and `%` where they agree with Euclidean division, which is long to write in C. The signs come from the
 * variables' types, and from the conjuncts of `known`, which holds wherever the term is read.
 */
export function withPlainDivision(root: Term, variables: readonly Variable[], known: Term = root): Term {
  const algebra = new Algebra();
  let slacks: Term[] | undefined;
  const isNaturalByForm = (term: Term, isNaturalPart: (part: Term) => boolean): boolean => {
    if (term.kind === "constant") return term.value >= 0n;
    if (term.kind === "variable") return (variables[term.index].range?.[0] ?? -1n) >= 0n;
    const [first, second] = term.args;
    if (term.kind === "select") return first.kind === "variable" && (variables[first.index].storage?.[0] ?? -1n) >= 0n;
    if (term.kind === "add" || term.kind === "mul") return term.args.every(isNaturalPart);
    const dividesByPositive = isDivision(term) && second.kind === "constant" && second.value > 0n;
    return dividesByPositive && (term.kind === "mod" || isNaturalPart(first));
  };
  const isNaturalByTypes = (term: Term): boolean => isNaturalByForm(term, isNaturalByTypes);
  const isNatural = (term: Term): boolean => {
    if (isNaturalByForm(term, isNatural)) return true;
    slacks ??= slacksOf(known);
    return slacks.some((slack) => isNaturalByTypes(algebra.term(algebra.difference(term, slack))));
  };
  /** `(n - 1) mod m` is `(n + m - 1) mod m`, whose dividend is not negative. */
  const raised = (term: Term): Term => {
    if (term.kind !== "mod" || term.args[0].kind !== "add" || term.args[1].kind !== "constant") return term;
    const [dividend, modulus] = term.args;
    const higher = add(dividend, modulus);
    return !isNatural(dividend) && isNatural(higher) ? divide("mod", higher, modulus) : term;
  };
  const plain = (term: Term): Term =>
    (term.kind === "div" || term.kind === "mod") && term.args.every(isNatural)
      ? divide(term.kind === "div" ? "quot" : "rem", term.args[0], term.args[1])
      : term;
  return rewriter((term) => plain(raised(term)))(root);
}
