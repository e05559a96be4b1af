import {
  Algebra,
  abs,
  all,
  and,
  binding,
  conjuncts,
  divide,
  eq,
  exists,
  int,
  isComparison,
  mod,
  neg,
  not,
  numberOfBound,
  openIn,
  type Term,
} from "@dtinv/core";

/** `exists binder. body`. If the body has an equation such as `x == 3 + 6 * binder`, that gives the value, and no quantifier is needed. */
export function existsValue(binder: Term, body: Term): Term {
  const algebra = new Algebra();
  const number = numberOfBound(binder);
  const [unknown] = algebra.polynomial(binder).keys();
  const parts = conjuncts(body);
  for (const part of parts) {
    if (part.kind !== "eq" || !isComparison(part)) continue;
    const difference = algebra.difference(part.args[0], part.args[1]);
    const coefficient = difference.get(unknown);
    const rest = algebra.term(new Map([...difference].filter(([monomial]) => monomial !== unknown)));
    if (coefficient === undefined || openIn(rest).includes(number)) continue;
    const others = all(parts.filter((other) => other !== part));
    return and(
      eq(mod(rest, abs(coefficient)), int(0)),
      binding(number, divide("div", neg(rest), int(coefficient)))(others),
    );
  }
  return exists(binder, body);
}

/** `forall binder. body`, in the same way. */
export function forAllValues(binder: Term, body: Term): Term {
  return not(existsValue(binder, not(body)));
}
