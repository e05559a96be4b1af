import { add, and, int, rewriter, subterms, type Term, TermIds, within } from "@dtinv/core";

/** Moduli from here up come from machine integers. */
const SMALLEST_WRAP = 256n;

function modulusOf(term: Term): bigint | undefined {
  if (term.kind !== "mod" || term.args[1].kind !== "constant") return undefined;
  const modulus = term.args[1].value;
  return modulus >= SMALLEST_WRAP && (modulus & (modulus - 1n)) === 0n ? modulus : undefined;
}

/**
 * Guesses at a formula without one of its wrap-arounds, best first. Each wrapped term is taken as it is, as it is with
 * the bounds that keep it from wrapping, and as having wrapped below zero. Only a proof can tell whether a guess will do.
 */
export function* withoutOneWrap(formula: Term): Generator<Term> {
  const ids = new TermIds();
  for (const wrap of subterms([formula])) {
    const modulus = modulusOf(wrap);
    if (!modulus || !("args" in wrap)) continue;
    const [plain] = wrap.args;
    const replacedBy = (value: Term): Term =>
      rewriter((term) => (ids.of(term) === ids.of(wrap) ? value : term))(formula);
    yield replacedBy(plain);
    yield and(replacedBy(plain), within(plain, [0n, modulus - 1n]));
    yield replacedBy(add(plain, int(modulus)));
  }
}
