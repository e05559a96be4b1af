import { apply, FALSE, operands, type Term, TermIds, TRUE } from "@dtinv/core";

/** A formula that takes more cases than this is taken not to be a tautology. */
const MOST_CASES = 400;

/** Whether a formula is made of others by `and`, `or`, `not` or `ite`. */
export function isConnective({ kind, sort }: Term): boolean {
  return kind === "and" || kind === "or" || kind === "not" || (kind === "ite" && sort === "Bool");
}

function firstAtom(formula: Term): Term {
  return isConnective(formula) ? firstAtom(operands(formula)[0]) : formula;
}

/** Whether a formula is found to hold whatever the truth of each of its atoms. */
export function isTautology(formula: Term): boolean {
  const ids = new TermIds();
  let cases = 0;
  const given = (root: Term, atom: number, truth: Term): Term => {
    const done = new Map<Term, Term>();
    const put = (term: Term): Term => {
      if (!isConnective(term) || !("args" in term)) return ids.of(term) === atom ? truth : term;
      const result = done.get(term) ?? apply(term.kind, term.args.map(put));
      done.set(term, result);
      return result;
    };
    return put(root);
  };
  const holdsAlways = (rest: Term): boolean => {
    if (rest.kind === "constant") return rest.value !== 0n;
    const atom = ids.of(firstAtom(rest));
    return ++cases <= MOST_CASES && [FALSE, TRUE].every((truth) => holdsAlways(given(rest, atom, truth)));
  };
  return holdsAlways(formula);
}
