import {
  add,
  and,
  ge,
  implies,
  int,
  isBitOperation,
  le,
  rewriter,
  type Term,
  TermIds,
  variable,
  within,
} from "@dtinv/core";

/** What holds of a bit operation's result, in terms of integers alone. */
function lemmaFor(term: Term & { args: readonly Term[] }, result: Term): Term {
  const [a, b, width] = term.args;
  const zero = int(0);
  if (term.kind === "shr") return implies(ge(a, zero), and(ge(result, zero), le(result, a)));
  if (term.kind === "shl") return implies(ge(a, zero), ge(result, zero));
  const half = 1n << ((width.kind === "constant" ? width.value : 1n) - 1n);
  const [isFirstNatural, isSecondNatural] = [a, b].map((operand) => within(operand, [0n, half - 1n]));
  const isAtMost = (limit: Term): Term => and(ge(result, zero), le(result, limit));
  const bounds =
    term.kind === "bitand"
      ? and(implies(isFirstNatural, isAtMost(a)), implies(isSecondNatural, isAtMost(b)))
      : implies(
          and(isFirstNatural, isSecondNatural),
          and(isAtMost(add(a, b)), ...(term.kind === "bitor" ? [ge(result, a), ge(result, b)] : [])),
        );
  return and(within(result, [-half, half - 1n]), bounds);
}

/** Weakens formulas over `count` variables: each bit operation becomes a new variable with some bounds. */
export function withoutBits(formulas: readonly Term[], count: number): { formulas: Term[]; added: Term[] } {
  const ids = new TermIds();
  const names = new Map<number, Term>();
  const lemmas: Term[] = [];
  const replace = rewriter((term) => {
    if (!isBitOperation(term)) return term;
    const known = names.get(ids.of(term));
    if (known) return known;
    const name = variable(count + names.size);
    names.set(ids.of(term), name);
    lemmas.push(lemmaFor(term, name));
    return name;
  });
  const weakened = formulas.map(replace);
  return { formulas: [...weakened, ...lemmas], added: [...names.values()] };
}
