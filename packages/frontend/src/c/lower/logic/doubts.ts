// The parts of a formula whose value is not known, such as a cell outside its array. Each stands in the term as a variable of
// no program, and the functions here take those out again.
import {
  all,
  and,
  apply,
  constant,
  FALSE,
  forall,
  implies,
  ite,
  not,
  operands,
  or,
  type Sort,
  some,
  subterms,
  type Term,
  TRUE,
  variable,
} from "@dtinv/core";

/** Why a value is not known. */
export interface Doubt {
  /** Completes "the run ...". */
  readonly reason: string;
  /**
   * - `harmless`: the encoding's own value is arbitrary there, so a proof may use it. A counterexample may not.
   * - `incidental`: the formula has left the memory that it is about. A candidate for an invariant may ignore that.
   * - `absence`: whether memory from outside is valid, though `requires` does not say so.
   * - `grave`: any other.
   */
  readonly kind: "harmless" | "incidental" | "absence" | "grave";
}

const DOUBTS = new WeakMap<Term, Doubt>();

/** These variables have negative numbers, below the one that a congruence uses. */
let lastNumber = -1;

/** A value that is not known. */
export function unknown(sort: Sort, doubt: Doubt): Term {
  const term = variable(--lastNumber, sort);
  DOUBTS.set(term, doubt);
  return term;
}

/** A value that is known only under a condition. */
export function provided(condition: Term, value: Term, doubt: Doubt): Term {
  if (condition === TRUE) return value;
  // `ite` would fold a constant truth value into a connective, from which the value could not be told.
  const args = [condition, value, unknown(value.sort, doubt)];
  return condition === FALSE && doubt.kind !== "harmless" ? args[2] : { kind: "ite", sort: value.sort, args };
}

export function doubtsIn(...terms: Term[]): Doubt[] {
  return subterms(terms).flatMap((term) => DOUBTS.get(term) ?? []);
}

/** A function that is worked out once for each node. */
function remembered<Result>(compute: (term: Term) => Result): (term: Term) => Result {
  const known = new WeakMap<Term, Result>();
  return (term) => {
    if (!known.has(term)) known.set(term, compute(term));
    return known.get(term) as Result;
  };
}

const hasDoubt: (term: Term) => boolean = remembered((term) => DOUBTS.has(term) || operands(term).some(hasDoubt));

/** A term in which some kinds of doubt are ignored: each value that is provided stands without its condition. `instead` stands for an unknown that has no value beside it. */
function ignoring(isIgnored: (doubt: Doubt) => boolean, instead: (unknown: Term) => Term): (term: Term) => Term {
  const isDropped = (term: Term): boolean => DOUBTS.has(term) && isIgnored(DOUBTS.get(term) as Doubt);
  const strip: (term: Term) => Term = remembered((term) => {
    if (!("args" in term)) return isDropped(term) ? instead(term) : term;
    if (!hasDoubt(term)) return term;
    const [, whenTrue, whenFalse] = term.args;
    if (term.kind === "ite" && isDropped(whenFalse)) return strip(whenTrue);
    if (term.kind === "ite" && isDropped(whenTrue)) return strip(whenFalse);
    const args = term.args.map(strip);
    return term.kind === "ite" && DOUBTS.has(whenFalse) ? { ...term, args } : apply(term.kind, args);
  });
  return strip;
}

/** A term's value wherever that is known. */
export const clean = ignoring(
  () => true,
  ({ sort }) => constant(0n, sort),
);

/** A term as a proof sees it. */
export const withoutHarmless = ignoring(
  ({ kind }) => kind === "harmless",
  (term) => term,
);

/** A condition under which a term's value is known. A part that is known may make the others needless. */
export const whenKnown: (term: Term) => Term = remembered((term) => {
  if (!hasDoubt(term)) return TRUE;
  if (!("args" in term)) return FALSE;
  const { kind, args } = term;
  if (kind === "forall") return forall(args[0], whenKnown(args[1]));
  if (kind === "ite") return and(whenKnown(args[0]), ite(clean(args[0]), whenKnown(args[1]), whenKnown(args[2])));
  if (kind !== "and" && kind !== "or") return all(args.map(whenKnown));
  const inOrder = [...args.filter((arg) => !hasDoubt(arg)), ...args.filter(hasDoubt)];
  const leavesOpen = (arg: Term): Term => (kind === "and" ? clean(arg) : not(clean(arg)));
  return inOrder.reduceRight((rest, arg) => and(whenKnown(arg), implies(leavesOpen(arg), rest)), TRUE);
});

/** A formula that holds wherever the given one may, whatever its unknown parts are. */
export const possibly: (formula: Term) => Term = remembered((formula) => {
  if (!hasDoubt(formula)) return formula;
  if (!("args" in formula)) return TRUE;
  const { kind, args } = formula;
  if (kind === "not") return not(surely(args[0]));
  if (kind === "forall") return forall(args[0], possibly(args[1]));
  if (kind === "and" || kind === "or") return (kind === "and" ? all : some)(args.map(possibly));
  return or(not(whenKnown(formula)), clean(formula));
});

/** A formula that holds only where the given one is sure to. */
export const surely: (formula: Term) => Term = remembered((formula) => {
  if (!hasDoubt(formula)) return formula;
  if (!("args" in formula)) return FALSE;
  const { kind, args } = formula;
  if (kind === "not") return not(possibly(args[0]));
  if (kind === "forall") return forall(args[0], surely(args[1]));
  if (kind === "and" || kind === "or") return (kind === "and" ? all : some)(args.map(surely));
  return and(whenKnown(formula), clean(formula));
});

/** A formula with a truth value for each absence that it asks for. One that it denies stays unknown. */
export function withAbsences(formula: Term, value: Term, isAsked = true): Term {
  if (!hasDoubt(formula)) return formula;
  if (!("args" in formula)) return isAsked && DOUBTS.get(formula)?.kind === "absence" ? value : formula;
  const { kind, args } = formula;
  const settled = (arg: Term): Term => withAbsences(arg, value, kind === "not" ? !isAsked : isAsked);
  if (kind === "ite" && formula.sort === "Bool")
    return { ...formula, args: [args[0], settled(args[1]), settled(args[2])] };
  return kind === "not" || kind === "and" || kind === "or" || kind === "forall"
    ? apply(kind, args.map(settled))
    : formula;
}

/** A value that is made of all the values of a term in a range. `everywhere` says that a formula holds in all of that. */
export function madeOfAll(term: Term, everywhere: (formula: Term) => Term, value: Term): Term {
  const doubts = doubtsIn(term);
  const worst = doubts.find(({ kind }) => kind === "grave") ?? doubts.find(({ kind }) => kind !== "harmless");
  const harmless = doubts.find(({ kind }) => kind === "harmless");
  const forRuns = harmless ? provided(everywhere(whenKnown(term)), value, harmless) : value;
  return worst ? provided(everywhere(whenKnown(withoutHarmless(term))), forRuns, worst) : forRuns;
}
