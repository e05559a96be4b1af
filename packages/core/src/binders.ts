import { Algebra } from "./polynomial.js";
import { add, apply, divide, int, neg, not, numberOfBound, operands, type Term } from "./term.js";
import { conjuncts, subterms } from "./walk.js";

const ARRAY_OPERATORS: ReadonlySet<Term["kind"]> = new Set(["select", "total", "forall", "bound"]);

/** Whether some terms are free of arrays and quantifiers. */
export function isScalar(roots: readonly Term[]): boolean {
  return !subterms(roots).some(({ kind, sort }) => sort === "Array" || ARRAY_OPERATORS.has(kind));
}

/** Whether some terms have a quantifier. */
export function isQuantified(roots: readonly Term[]): boolean {
  return subterms(roots).some(({ kind }) => kind === "forall");
}

const NONE: readonly number[] = [];
const OPEN = new WeakMap<Term, readonly number[]>();

/** The numbers of the bound variables in a term that no quantifier inside it binds. A term without any is closed. */
export function openIn(term: Term): readonly number[] {
  if (!("args" in term)) return NONE;
  let open = OPEN.get(term);
  if (open) return open;
  const inner = term.kind === "bound" ? [numberOfBound(term)] : term.args.flatMap(openIn);
  const own = term.kind === "forall" ? numberOfBound(term.args[0]) : undefined;
  open = inner.length === 0 ? NONE : [...new Set(inner)].filter((number) => number !== own);
  OPEN.set(term, open);
  return open;
}

/** A function that puts `value` for one bound variable. No quantifier on the way may bind one that is open in `value`. */
export function binding(number: number, value: Term): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const replace = (term: Term): Term => {
    if (!("args" in term) || !openIn(term).includes(number)) return term;
    const result = term.kind === "bound" ? value : (done.get(term) ?? apply(term.kind, term.args.map(replace)));
    done.set(term, result);
    return result;
  };
  return replace;
}

/** A quantifier's body, with a closed term for its variable. */
export function instanceOf(quantifier: Term, value: Term): Term {
  const [binder, body] = operands(quantifier);
  return binding(numberOfBound(binder), value)(body);
}

/** Limits on a quantifier's variable, both included. Its body holds wherever the variable breaks one of them. */
export interface Limits {
  readonly least: readonly Term[];
  readonly greatest: readonly Term[];
}

/** The comparisons that hold wherever a body is false, through further quantifiers, as terms that are at most zero. */
function slacksOf(body: Term): Term[] {
  return conjuncts(not(body)).flatMap((part): Term[] => {
    const atom = part.kind === "not" ? part.args[0] : part;
    const [left, right] = operands(atom);
    if (atom !== part && atom.kind === "forall") return slacksOf(right);
    if (atom.kind === "le") return [atom === part ? add(left, neg(right)) : add(right, neg(left), int(1))];
    const isEquation = atom === part && atom.kind === "eq" && left.sort === "Int";
    return isEquation ? [add(left, neg(right)), add(right, neg(left))] : [];
  });
}

function findLimits(quantifier: Term): Limits {
  const [binder, body] = operands(quantifier);
  const algebra = new Algebra();
  const outer = openIn(quantifier);
  const inner = subterms([body]).filter(({ kind }) => kind === "forall");
  const innerNumbers = inner.map((each) => numberOfBound(operands(each)[0]));
  // A name that is bound twice could be taken for the wrong variable.
  if (innerNumbers.some((number) => number === numberOfBound(binder) || outer.includes(number)))
    return { least: [], greatest: [] };
  const coefficientOf = (slack: Term, variable: Term): bigint => {
    const [unknown] = algebra.polynomial(variable).keys();
    return algebra.polynomial(slack).get(unknown) ?? 0n;
  };
  let slacks = slacksOf(body);
  // `k < l` and `l < n` limit `k`, too.
  for (const [other] of inner.map(operands)) {
    const [below, above] = [1n, -1n].map((sign) => slacks.filter((slack) => coefficientOf(slack, other) === sign));
    slacks = [...slacks, ...below.flatMap((first) => above.map((second) => add(first, second)))];
  }
  const least: Term[] = [];
  const greatest: Term[] = [];
  const [unknown] = algebra.polynomial(binder).keys();
  for (const slack of slacks) {
    const coefficient = coefficientOf(slack, binder);
    const rest = algebra.term(new Map([...algebra.polynomial(slack)].filter(([monomial]) => monomial !== unknown)));
    if (coefficient === 0n || !openIn(rest).every((number) => outer.includes(number))) continue;
    const floor = divide("div", neg(rest), int(coefficient > 0n ? coefficient : -coefficient));
    if (coefficient > 0n) greatest.push(algebra.term(algebra.polynomial(floor)));
    else least.push(algebra.term(algebra.polynomial(neg(floor))));
  }
  return { least, greatest };
}

const LIMITS = new WeakMap<Term, Limits>();

/** The range of `forall k. lo <= k < hi ==> ...`, in whatever way its premise is written. */
export function limitsOf(quantifier: Term): Limits {
  const limits = LIMITS.get(quantifier) ?? findLimits(quantifier);
  LIMITS.set(quantifier, limits);
  return limits;
}

/** The array variables that an array term is made from. */
export function basesOf(array: Term): Term[] {
  const parts = new Set([array]);
  for (const part of parts) for (const operand of operands(part)) if (operand.sort === "Array") parts.add(operand);
  return [...parts].filter(({ kind }) => kind === "variable");
}
