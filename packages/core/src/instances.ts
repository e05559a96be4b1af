import { basesOf, instanceOf, limitsOf, openIn } from "./binders.js";
import { abs } from "./integers.js";
import { Algebra, combine, type Polynomial } from "./polynomial.js";
import {
  all,
  and,
  apply,
  bound,
  type Compound,
  divide,
  eq,
  forall,
  int,
  not,
  numberOfBound,
  operands,
  or,
  type Sort,
  select,
  some,
  type Term,
  variable,
} from "./term.js";
import { distinctBy, subterms, TermIds } from "./walk.js";

/** A place where a formula reads or writes an array: the array variables behind it, and the index. */
export interface Access {
  readonly bases: readonly number[];
  readonly index: Term;
}

/** The reads and the writes in some terms. */
export function accessesIn(roots: readonly Term[]): Access[] {
  return subterms(roots).flatMap((term) => {
    if (term.kind !== "select" && term.kind !== "store") return [];
    const bases = basesOf(term.args[0]).flatMap((base) => (base.kind === "variable" ? base.index : []));
    return [{ bases, index: term.args[1] }];
  });
}

/**
 * The value of a bound variable at which an index that mentions it, such as `2 * k + 1`, meets a closed one. It is a guess:
 * any instance of a premise is sound, and a good one only makes a proof possible.
 */
export function meetingPoint(pattern: Term, number: number, target: Term, algebra: Algebra): Term | undefined {
  const [unknown] = algebra.polynomial(bound(number)).keys();
  const entries = [...algebra.polynomial(pattern)];
  const coefficient = algebra.polynomial(pattern).get(unknown);
  if (coefficient === undefined) return undefined;
  const isOpen = (monomial: string): boolean => algebra.factors(monomial).some((factor) => openIn(factor).length > 0);
  const offset = new Map(entries.filter(([monomial]) => !isOpen(monomial)));
  const others = entries
    .filter(([monomial]) => isOpen(monomial) && monomial !== unknown)
    .map(([, value]) => abs(value));
  // In `stride * k + l`, the multiples of the stride go to `k`, and the rest to `l`.
  const isMine = ([, value]: [string, bigint]): boolean =>
    others.every((other) => (other > abs(coefficient) ? value % other !== 0n : value % coefficient === 0n));
  const gap: Polynomial = new Map([...combine(algebra.polynomial(target), 1n, offset, -1n)].filter(isMine));
  const variables = [...gap].filter(([monomial]) => monomial !== "");
  if (variables.some(([, value]) => value % coefficient !== 0n))
    return divide("div", algebra.term(gap), int(coefficient));
  if ((gap.get("") ?? 0n) % coefficient !== 0n) return undefined;
  return algebra.term(new Map([...gap].map(([monomial, value]) => [monomial, value / coefficient])));
}

/** How hard `Instantiator.instantiate` tries. */
export interface Thoroughness {
  /** How often the reads of instances give rise to further ones. With 0, no quantifier is instantiated. */
  readonly rounds: number;
  /** Whether each quantifier is also taken at both ends of its range. */
  readonly ends?: boolean;
  /** Further values to take every quantifier at. */
  readonly values?: readonly Term[];
}

/** A quantifier with more instances than this makes the query larger than it makes it useful. */
const MOST_INSTANCES = 80;
/** Nested quantifiers multiply their instances, so one round has a limit too. */
const MOST_PER_ROUND = 2000;

/** Removes quantifiers from formulas that are to hold together. If the result has no model, neither have they. */
export class Instantiator {
  /** For each quantifier that was instantiated, by its number in `ids`, the values that it was taken at. */
  private readonly taken = new Map<number, Term[]>();
  private readonly witnesses = new Map<number, Term>();
  private readonly ids = new TermIds();
  private readonly algebra = new Algebra();
  private readonly quantified = new WeakMap<Term, boolean>();

  /** `fresh` gives a variable that occurs nowhere yet. */
  constructor(private readonly fresh: (sort: Sort) => Term) {}

  /** An instantiator whose new variables are numbered from `sorts.length` on, and added to that list. */
  static over(sorts: Sort[]): Instantiator {
    return new Instantiator((sort) => variable(sorts.push(sort) - 1, sort));
  }

  /** An equation of arrays counts as a quantifier over their cells. */
  hasQuantifier(term: Term): boolean {
    if (!("args" in term)) return false;
    let found = this.quantified.get(term);
    if (found === undefined) {
      const isOne = term.kind === "forall" || (term.kind === "eq" && term.args[0].sort === "Array");
      found = isOne || term.args.some((arg) => this.hasQuantifier(arg));
      this.quantified.set(term, found);
    }
    return found;
  }

  /** The variable that stands for a counterexample to a closed quantifier. */
  witnessOf(quantifier: Term): Term {
    const witness = this.witnesses.get(this.ids.of(quantifier)) ?? this.fresh("Int");
    this.witnesses.set(this.ids.of(quantifier), witness);
    return witness;
  }

  /** The values that the last call of `instantiate` took a closed quantifier at. */
  valuesOf(quantifier: Term): readonly Term[] {
    return this.taken.get(this.ids.of(quantifier)) ?? [];
  }

  /** A function that gives each quantifier that must fail a witness, and replaces each that must hold by `universal`. */
  private replacer(universal: (quantifier: Compound, recur: (body: Term) => Term) => Term): (formula: Term) => Term {
    const done = [new Map<Term, Term>(), new Map<Term, Term>()];
    const holding = (term: Term): Term => signed(term, true);
    const failing = (term: Term): Term => signed(term, false);
    /** A formula that follows from `term` having this truth value, once the witnesses have theirs. */
    const signed = (term: Term, truth: boolean): Term => {
      if (!("args" in term) || !this.hasQuantifier(term)) return truth ? term : not(term);
      const result = done[+truth].get(term) ?? expand(term, truth);
      done[+truth].set(term, result);
      return result;
    };
    const expand = (term: Compound, truth: boolean): Term => {
      const [a, b, c] = term.args;
      const same = (part: Term): Term => signed(part, truth);
      const cases = (condition: Term, whenTrue: Term, whenFalse: Term): Term =>
        or(and(holding(condition), whenTrue), and(failing(condition), whenFalse));
      if (term.kind === "not") return signed(a, !truth);
      if (term.kind === "and" || term.kind === "or")
        return ((term.kind === "and") === truth ? all : some)(term.args.map(same));
      if (term.kind === "ite") return cases(a, same(b), same(c));
      if (term.kind === "forall")
        return truth ? universal(term, holding) : failing(instanceOf(term, this.witnessOf(term)));
      if (term.kind === "eq" && a.sort === "Bool") return cases(a, same(b), signed(b, !truth));
      // What is left compares integers or arrays. A quantifier inside those stands in the condition of an `ite`.
      const inner = term.args.map((arg) => this.firstCondition(arg)).find(Boolean);
      if (inner) return cases(inner, same(decided(term, inner, 1)), same(decided(term, inner, 2)));
      return same(forall(bound(0), eq(select(a, bound(0)), select(b, bound(0)))));
    };
    return holding;
  }

  private firstCondition(term: Term): Term | undefined {
    if (!this.hasQuantifier(term)) return undefined;
    if (term.sort === "Bool") return term;
    return operands(term)
      .map((arg) => this.firstCondition(arg))
      .find(Boolean);
  }

  /** A formula in which only quantifiers that must hold are left. It can hold exactly when the given one can. */
  skolemise(formula: Term): Term {
    return this.replacer((quantifier) => quantifier)(formula);
  }

  private valuesFor(quantifier: Compound, accesses: readonly Access[], { ends, values = [] }: Thoroughness): Term[] {
    const number = numberOfBound(quantifier.args[0]);
    const patterns = accessesIn([quantifier]).filter(({ index }) => openIn(index).includes(number));
    const matches = patterns.flatMap(({ bases, index }) =>
      accesses
        .filter((access) => access.bases.some((base) => bases.includes(base)))
        .flatMap((access) => meetingPoint(index, number, access.index, this.algebra) ?? []),
    );
    // Without a cell to go by, the witnesses of other quantifiers are the best guess.
    const blind = matches.length === 0 || ends ? [...this.witnesses.values()] : [];
    const { least, greatest } = limitsOf(quantifier);
    const found = [...values, ...matches, ...(ends ? [...least, ...greatest] : []), ...blind];
    return distinctBy(found, (value) => this.ids.of(value)).slice(0, MOST_INSTANCES);
  }

  /** Formulas without quantifiers that follow from the given ones. Each quantifier is taken where the others touch its arrays. */
  instantiate(formulas: readonly Term[], thoroughness: Thoroughness): Term[] {
    const skolemised = formulas.map((formula) => this.skolemise(formula));
    let current = skolemised;
    const accesses: Access[] = [];
    for (let round = 1; round <= Math.max(1, thoroughness.rounds); round++) {
      const closed = accessesIn(current).filter(({ index }) => openIn(index).length === 0);
      const known = distinctBy([...accesses, ...closed], ({ bases, index }) => `${bases}:${this.ids.of(index)}`);
      accesses.splice(0, accesses.length, ...known);
      let room = MOST_PER_ROUND;
      const replace = this.replacer((quantifier, recur) => {
        const values = thoroughness.rounds > 0 && room > 0 ? this.valuesFor(quantifier, accesses, thoroughness) : [];
        room -= values.length;
        this.taken.set(this.ids.of(quantifier), values);
        return all(values.map((value) => recur(instanceOf(quantifier, value))));
      });
      current = skolemised.map(replace);
    }
    return current;
  }
}

/** A term in which each `ite` on one condition has become one of its arms. */
function decided(root: Term, condition: Term, arm: 1 | 2): Term {
  const done = new Map<Term, Term>();
  const replace = (term: Term): Term => {
    if (!("args" in term)) return term;
    const isDecided = term.kind === "ite" && term.args[0] === condition;
    const result = done.get(term) ?? (isDecided ? replace(term.args[arm]) : apply(term.kind, term.args.map(replace)));
    done.set(term, result);
    return result;
  };
  return replace(root);
}
