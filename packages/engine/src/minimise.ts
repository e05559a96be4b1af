import {
  all,
  apply,
  type Candidate,
  type Checker,
  conjuncts,
  countAtoms,
  FALSE,
  type HornSystem,
  holds,
  isScalar,
  type Refutation,
  type Sample,
  type Simplifier,
  type State,
  sizeOf,
  type Term,
  TRUE,
  thin,
} from "@dtinv/core";
import { withoutOneWrap } from "./wraps.js";

/** What minimising needs. */
export interface Minimising {
  readonly system: HornSystem;
  readonly sample: Sample;
  readonly checker: Checker;
  readonly simplify: Simplifier;
  /** Earlier refutations, which rule out many changes without a query. */
  readonly refutations: Refutation[];
  /** Whether a predicate is one of rows. Its facts are kept or dropped whole, so that each keeps its range. */
  readonly isRow?: (predicate: number) => boolean;
  /** Whether there is budget for another query. */
  readonly mayContinue: () => boolean;
}

/** From this many conjuncts on, unsat cores are cheaper than trying to drop each. */
const CORES_FROM = 6;
/** A longer list of values is there because a shorter one has failed. */
const LONGEST_LIST = 14;

/** Every formula that has one part of this one replaced by a truth value, large parts first. */
function* shortenings(formula: Term): Generator<Term> {
  if (formula.kind !== "and" && formula.kind !== "or") return;
  const { kind, args } = formula;
  if (kind === "or" && args.length > LONGEST_LIST && args.every((arg) => countAtoms(arg) <= 2)) return;
  const withPart = (i: number, part: Term): Term => apply(kind, args.with(i, part));
  for (let i = args.length - 1; i >= 0; i--) yield withPart(i, kind === "and" ? TRUE : FALSE);
  for (let i = args.length - 1; i >= 0; i--) for (const part of shortenings(args[i])) yield withPart(i, part);
}

/** Shortens a valid candidate while its proof stands: drops conjuncts, needless wrap-around, and then tests and facts inside the tree. */
export function minimise(
  valid: Candidate,
  { system, sample, checker, simplify, refutations, isRow, mayContinue }: Minimising,
): Candidate {
  const good: (readonly State[])[] = [];
  const isRefuted = (candidate: Candidate, changed: number): boolean => {
    // The states that are kept have no cells.
    if (!isScalar(candidate)) return false;
    good[changed] ??= thin(sample.states(changed, "good"), 60);
    const fails = ({ clause, before, after, premises = before ? [before] : [] }: Refutation): boolean => {
      const { body, head } = system.clauses[clause];
      if (!body.includes(changed) && head?.predicate !== changed) return false;
      return (
        premises.every((state, i) => holds(candidate[body[i]], state)) &&
        !(head && after && holds(candidate[head.predicate], after))
      );
    };
    return refutations.slice(-200).some(fails) || good[changed].some((state) => !holds(candidate[changed], state));
  };
  let current =
    valid.flatMap(conjuncts).length >= CORES_FROM && mayContinue()
      ? checker.needed(valid)
      : valid.map((formula) => all(conjuncts(formula)));
  const accept = (predicate: number, formula: Term): boolean => {
    const candidate = current.with(predicate, formula);
    const result =
      mayContinue() && !isRefuted(candidate, predicate) ? checker.check(candidate, { effort: 0.3 }) : undefined;
    if (result?.status === "refuted") refutations.push(result);
    if (result?.status === "valid") current = candidate;
    return result?.status === "valid";
  };
  /** Tries to drop conjuncts, large ones first. A long list is halved, so that a run of needless ones costs one query. */
  const drop = (predicate: number, parts: readonly Term[]): void => {
    const without = (some: readonly Term[]): boolean =>
      accept(predicate, all(conjuncts(current[predicate]).filter((other) => !some.includes(other))));
    if (parts.length <= 6) for (const part of parts) without([part]);
    else
      for (const half of [parts.slice(0, parts.length >> 1), parts.slice(parts.length >> 1)])
        if (!without(half)) drop(predicate, half);
  };
  /** Takes the first variant that keeps the proof, again and again until none does. */
  const improve = (predicate: number, variantsOf: (formula: Term) => Iterable<Term>): void => {
    for (let improved = true; improved && mayContinue(); ) {
      improved = false;
      for (const formula of variantsOf(current[predicate])) {
        improved = accept(predicate, formula);
        if (improved || !mayContinue()) break;
      }
    }
  };
  const size = (): number => current.reduce((count, formula) => count + countAtoms(formula), 0);
  const backwards = [...current.keys()].reverse();
  for (let before = Number.POSITIVE_INFINITY; size() < before && mayContinue(); ) {
    before = size();
    for (const predicate of backwards)
      drop(
        predicate,
        conjuncts(current[predicate])
          .reverse()
          .sort((a, b) => sizeOf(b) - sizeOf(a)),
      );
    current = current.map((formula, predicate) => (isRow?.(predicate) ? formula : simplify(formula)));
    for (const predicate of backwards.filter((each) => !isRow?.(each))) {
      improve(predicate, withoutOneWrap);
      improve(predicate, shortenings);
    }
  }
  return current;
}
