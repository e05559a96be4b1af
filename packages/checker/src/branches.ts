import {
  Algebra,
  add,
  all,
  apply,
  Bounds,
  conjuncts,
  FALSE,
  ge,
  int,
  isComparison,
  le,
  longestChain,
  operands,
  sub,
  subterms,
  type Term,
  TRUE,
} from "@dtinv/core";

/** A solver tries the ways through fewer choices in a row than this one by one, and is quick about it. */
const LONG_CHAIN = 12;

/** Whether some integer is the result of many choices, each made on the result of the one before. */
export function hasLongChain(roots: readonly Term[]): boolean {
  return longestChain(roots) >= LONG_CHAIN;
}

/** Whether intervals alone show that some formulas cannot all hold. That takes time in proportion to their size. */
export function isRefutedByIntervals(formulas: readonly Term[]): boolean {
  const bounds = new Bounds(conjuncts(all(formulas)), new Algebra());
  const decide = (formula: Term): Term => {
    if (formula.kind === "not" || formula.kind === "and" || formula.kind === "or")
      return apply(formula.kind, formula.args.map(decided));
    if (!isComparison(formula)) return formula;
    const [least, greatest] = bounds.of(sub(formula.args[0], formula.args[1]));
    const isAbove = least !== undefined && least > 0n;
    if (formula.kind === "eq") return isAbove || (greatest !== undefined && greatest < 0n) ? FALSE : formula;
    return isAbove ? FALSE : greatest !== undefined && greatest <= 0n ? TRUE : formula;
  };
  const done = new Map<Term, Term>();
  const decided = (formula: Term): Term => {
    const result = done.get(formula) ?? decide(formula);
    done.set(formula, result);
    return result;
  };
  return all(formulas.map(decided)) === FALSE;
}

/** A term as another plus a constant. */
function offsetOf(term: Term): { base: Term; offset: bigint } {
  const last = term.kind === "add" && term.args.length === 2 ? term.args[1] : undefined;
  return last?.kind === "constant" ? { base: operands(term)[0], offset: last.value } : { base: term, offset: 0n };
}

/**
 * Truths that let a solver pass a long row of branches without trying each way through: the interval of each choice
 * under the formulas' own bounds, and how far it lies from the value that both its arms start from.
 */
export function branchLemmas(formulas: readonly Term[]): Term[] {
  const bounds = new Bounds(conjuncts(all(formulas)), new Algebra());
  const choices = subterms(formulas).filter((term) => term.kind === "ite" && term.sort === "Int");
  return choices.flatMap((choice) => {
    const [least, greatest] = bounds.of(choice);
    const [first, second] = operands(choice).slice(1).map(offsetOf);
    const [low, high] = first.offset < second.offset ? [first, second] : [second, first];
    const steps =
      first.base === second.base
        ? [ge(choice, add(low.base, int(low.offset))), le(choice, add(high.base, int(high.offset)))]
        : [];
    return [
      ...(least === undefined ? [] : [ge(choice, int(least))]),
      ...(greatest === undefined ? [] : [le(choice, int(greatest))]),
      ...steps,
    ];
  });
}
