import { divideValues, type Term } from "./term.js";

/** The values of a predicate's parameters, or of a clause's variables. Booleans are 0 and 1. */
export type State = readonly bigint[];

/** A function that gives terms their exact values in one state. Shared subterms are computed once. */
export function evaluator(state: State): (term: Term) => bigint {
  const known = new Map<Term, bigint>();
  const value = (term: Term): bigint => {
    if (term.kind === "constant") return term.value;
    if (term.kind === "variable") return state[term.index];
    const earlier = known.get(term);
    if (earlier !== undefined) return earlier;
    let result: bigint;
    const { args } = term;
    switch (term.kind) {
      case "add":
        result = 0n;
        for (const arg of args) result += value(arg);
        break;
      case "mul":
        result = 1n;
        for (const arg of args) result *= value(arg);
        break;
      case "ite":
        result = value(args[value(args[0]) ? 1 : 2]);
        break;
      case "eq":
        result = value(args[0]) === value(args[1]) ? 1n : 0n;
        break;
      case "le":
        return value(args[0]) <= value(args[1]) ? 1n : 0n;
      case "not":
        return value(args[0]) ? 0n : 1n;
      case "and":
        result = args.every(value) ? 1n : 0n;
        break;
      case "or":
        result = args.some(value) ? 1n : 0n;
        break;
      case "div":
      case "mod":
      case "quot":
      case "rem":
        result = divideValues(term.kind, value(args[0]), value(args[1]));
    }
    known.set(term, result);
    return result;
  };
  return value;
}

/** The exact value of a term in a state. */
export function evaluate(term: Term, state: State): bigint {
  return evaluator(state)(term);
}

/** Whether a formula is true in a state. */
export function holds(formula: Term, state: State): boolean {
  return evaluate(formula, state) !== 0n;
}
