import { limitsOf, openIn } from "./binders.js";
import { Cells } from "./cells.js";
import { ascending } from "./integers.js";
import { bitValue, type Compound, divideValues, numberOfBound, operands, type Term } from "./term.js";
import { compact } from "./value.js";
import { subterms } from "./walk.js";

/** The values of a predicate's parameters, or of a clause's variables. Booleans are 0 and 1. */
export type State = readonly bigint[];

/** The value of a term of any sort. */
export type Datum = bigint | Cells;

/** A state in which some variables may be arrays. */
export type Valuation = readonly Datum[];

/** A quantifier or a sum ranges over more values than can be tried. */
export class Unevaluable extends Error {}

/** Trying this many values takes some seconds. */
const WIDEST_RANGE = 5_000_000n;

function* between(least: bigint, greatest: bigint): Generator<bigint> {
  if (greatest - least > WIDEST_RANGE) throw new Unevaluable("a range is too wide to evaluate");
  for (let value = least; value <= greatest; value++) yield value;
}

/** The values of a quantifier's variable that decide it: those within its limits, or else those that its arrays tell apart. */
function decisiveValues(quantifier: Compound, datum: (term: Term) => Datum): Iterable<bigint> {
  const limits = limitsOf(quantifier);
  const [least, greatest] = [limits.least, limits.greatest].map((terms) =>
    terms.map((term) => datum(term) as bigint).sort(ascending),
  );
  if (least.length > 0 && greatest.length > 0) return between(least[least.length - 1], greatest[0]);
  const [binder, body] = quantifier.args;
  const isBinder = (term: Term): boolean => term.kind === "bound" && numberOfBound(term) === numberOfBound(binder);
  const users = subterms([body]).filter((term) => operands(term).some(isBinder));
  if (!users.every((term) => term.kind === "select" && openIn(term.args[0]).length === 0))
    throw new Unevaluable("a quantifier has no range to evaluate");
  return Cells.representatives(users.map((term) => datum(operands(term)[0]) as Cells)).map(BigInt);
}

/**
 * A function that gives terms of any sort their exact values. Shared subterms are computed once. `bounds` has the
 * values of open bound variables, by number. It throws an `Unevaluable` where it cannot tell.
 */
export function interpreter(state: Valuation, bounds: readonly bigint[] = []): (term: Term) => Datum {
  const known = new Map<Term, Datum>();
  const datum = (term: Term): Datum => {
    if (term.kind === "constant") return term.value;
    if (term.kind === "variable") return state[term.index];
    let result = known.get(term);
    if (result === undefined) {
      result = compute(term);
      known.set(term, result);
    }
    return result;
  };
  const value = datum as (term: Term) => bigint;
  const cells = datum as (term: Term) => Cells;
  const compute = (term: Compound): Datum => {
    const { args } = term;
    switch (term.kind) {
      case "add":
        return args.reduce((result, arg) => result + value(arg), 0n);
      case "mul":
        return args.reduce((result, arg) => result * value(arg), 1n);
      case "ite":
        return datum(args[value(args[0]) ? 1 : 2]);
      case "eq":
        if (args[0].sort === "Array") return cells(args[0]).equals(cells(args[1])) ? 1n : 0n;
        return value(args[0]) === value(args[1]) ? 1n : 0n;
      case "le":
        return value(args[0]) <= value(args[1]) ? 1n : 0n;
      case "not":
        return value(args[0]) ? 0n : 1n;
      case "and":
        return args.every(value) ? 1n : 0n;
      case "or":
        return args.some(value) ? 1n : 0n;
      case "div":
      case "mod":
      case "quot":
      case "rem":
        return divideValues(term.kind, value(args[0]), value(args[1]));
      case "bitand":
      case "bitor":
      case "bitxor":
      case "shl":
      case "shr":
        return bitValue(term.kind, args.map(value));
      case "select":
        return BigInt(cells(args[0]).at(compact(value(args[1]))));
      case "store":
        return cells(args[0]).with(compact(value(args[1])), compact(value(args[2])));
      case "fill":
        return Cells.repeating([compact(value(args[0]))]);
      case "total": {
        let result = 0n;
        for (const index of between(value(args[1]), value(args[2]) - 1n))
          result += BigInt(cells(args[0]).at(compact(index)));
        return result;
      }
      case "bound":
        return bounds[numberOfBound(term)];
      case "forall": {
        const inner = bounds.slice();
        for (const each of decisiveValues(term, datum)) {
          inner[numberOfBound(args[0])] = each;
          if (!interpreter(state, inner)(args[1])) return 0n;
        }
        return 1n;
      }
    }
  };
  return datum;
}

/** A function that gives integer terms and formulas their exact values in one state. */
export function evaluator(state: Valuation): (term: Term) => bigint {
  return interpreter(state) as (term: Term) => bigint;
}

/** The exact value of a term in a state. */
export function evaluate(term: Term, state: Valuation): bigint {
  return evaluator(state)(term);
}

/** Whether a formula is true in a state. */
export function holds(formula: Term, state: Valuation): boolean {
  return evaluate(formula, state) !== 0n;
}

/** The integers of a valuation, with 0 for each array. */
export function scalarsOf(valuation: Valuation): State {
  return valuation.map((datum) => (typeof datum === "bigint" ? datum : 0n));
}

/** The result of some evaluation; nothing if it meets what cannot be evaluated. */
export function ifEvaluable<Result>(evaluation: () => Result): Result | undefined {
  try {
    return evaluation();
  } catch (error) {
    if (error instanceof Unevaluable) return undefined;
    throw error;
  }
}
