import { add, divide, rewriter, type Term, type Variable } from "@dtinv/core";

/** Uses C's `/` and `%` where the variables' types show that they agree with Euclidean division, which is long to write in C. */
export function withPlainDivision(formula: Term, variables: readonly Variable[]): Term {
  const isNatural = (term: Term): boolean => {
    if (term.kind === "constant") return term.value >= 0n;
    if (term.kind === "variable") return (variables[term.index].range?.[0] ?? -1n) >= 0n;
    if (term.kind === "select" && term.args[0].kind === "variable")
      return (variables[term.args[0].index].storage?.[0] ?? -1n) >= 0n;
    return (
      (term.kind === "mod" && term.args[1].kind === "constant" && term.args[1].value > 0n) ||
      (/^(add|mul)$/.test(term.kind) && term.args.every(isNatural))
    );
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
  return rewriter((term) => plain(raised(term)))(formula);
}
