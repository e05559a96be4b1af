import { Algebra } from "./polynomial.js";
import { divide, int, not, some, type Term } from "./term.js";
import { disjuncts, negationNormalForm, subterms } from "./walk.js";

/** The source's indices for one index into an array that has these strides. */
export function splitIndex(index: Term, strides: readonly bigint[]): Term[] {
  const [stride, ...inner] = strides;
  if (inner.length === 0) return [index];
  if (index.kind === "constant")
    return [divide("quot", index, int(stride)), ...splitIndex(divide("rem", index, int(stride)), inner)];
  const algebra = new Algebra();
  const entries = [...algebra.polynomial(index)];
  const whole = entries.filter(([, value]) => value % stride === 0n);
  const rest = algebra.term(new Map(entries.filter(([, value]) => value % stride !== 0n)));
  // A lone bound variable runs over all the rows.
  if (whole.length === 0 && index.kind === "bound")
    return [divide("quot", index, int(stride)), ...splitIndex(divide("rem", index, int(stride)), inner)];
  return [
    algebra.term(new Map(whole.map(([monomial, value]) => [monomial, value / stride]))),
    ...splitIndex(rest, inner),
  ];
}

/** An array's name with its indices, each in place of a `[]` or else at the end. */
export function subscripted(name: string, indices: readonly string[]): string {
  return indices.reduce(
    (text, index) => (text.includes("[]") ? text.replace("[]", () => `[${index}]`) : `${text}[${index}]`),
    name,
  );
}

/** A formula as `left <= right` or `left < right`, if it is one. */
export function orderOf(formula: Term): { left: Term; symbol: string; right: Term } | undefined {
  if (formula.kind === "le") return { left: formula.args[0], symbol: "<=", right: formula.args[1] };
  if (formula.kind !== "not" || formula.args[0].kind !== "le") return undefined;
  const [right, left] = formula.args[0].args;
  return { left, symbol: "<", right };
}

/** A quantifier as a person writes it: its variables, the premises that choose the cells, and what holds of those. */
export function takeApart(quantifier: Term): { binders: Term[]; premises: Term[]; conclusion: Term } {
  const binders: Term[] = [];
  let body = quantifier;
  for (; body.kind === "forall"; body = body.args[1]) binders.push(body.args[0]);
  const parts = disjuncts(body);
  const reads = parts.filter((part) => subterms([part]).some(({ kind }) => kind === "select"));
  const concluded = reads.length > 0 ? reads : parts.slice(-1);
  const premises = parts.filter((part) => !concluded.includes(part));
  return { binders, premises: premises.map((part) => negationNormalForm(not(part))), conclusion: some(concluded) };
}

/** An ACSL range that is as wide as any index. WP takes the open range `..` only of an array whose length is constant. */
export const ANY_INDEX = "-(1 << 64) .. 1 << 64";
