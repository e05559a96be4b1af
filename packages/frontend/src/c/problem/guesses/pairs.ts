// The parts of a claim about pairs of indices, as of a sort or a matrix, that two nested loops establish.
import type { LogicVariable, Term } from "../../typed/logic.js";
import { printTerm } from "../../typed/print-logic.js";
import type { Cast } from "./cast.js";
import { phrase, replaced } from "./phrases.js";

/** A claim `\forall integer first, second; premise ==> fact`. */
interface PairClaim {
  readonly binders: readonly LogicVariable[];
  readonly premise: string;
  readonly fact: Term;
}

function pairClaimOf(claim: Term): PairClaim | undefined {
  if (claim.kind !== "quantifier" || claim.quantifier !== "\\forall" || claim.variables.length !== 2) return undefined;
  const premises: string[] = [];
  let fact = claim.body;
  for (; fact.kind === "connective" && fact.operator === "==>"; fact = fact.right) premises.push(printTerm(fact.left));
  return premises.length > 0 ? { binders: claim.variables, premise: premises.join(" ==> "), fact } : undefined;
}

/** What an outer loop has done: the claim for the pairs of which one index lies on one side of a counter. */
function narrowings({ binders, premise, fact }: PairClaim, counters: readonly string[]): string[] {
  const names = binders.map(({ name }) => name);
  const sides = names.flatMap((name) =>
    counters.flatMap((counter) => ["<", "<=", ">", ">="].map((order) => `${name} ${order} ${counter}`)),
  );
  return sides.map((side) => `\\forall integer ${names.join(", ")}; ${premise} ==> ${side} ==> ${printTerm(fact)}`);
}

/** What an inner loop has done: the fact with a variable for one index, and the other in a range that ends at a counter. */
function slices({ binders, fact }: PairClaim, { counters, varying, lengths }: Cast): string[] {
  const cuts = counters.flatMap((counter) => [counter, `${counter} + 1`]);
  const ranges = ["0", ...cuts].flatMap((from) => [...cuts, ...lengths].map((to) => [from, to]));
  return [binders, binders.toReversed()].flatMap(([fixed, { name: free }]) =>
    varying.flatMap((name) => {
      const slice = printTerm(
        replaced(fact, (term) => (term.kind === "bound" && term.variable === fixed ? phrase(name, term) : undefined)),
      );
      return ranges.map(([from, to]) => `\\forall integer ${free}; ${from} <= ${free} < ${to} ==> ${slice}`);
    }),
  );
}

export function pairGuesses(claim: Term, cast: Cast): string[] {
  const pair = pairClaimOf(claim);
  return pair ? [...narrowings(pair, cast.counters), ...slices(pair, cast)] : [];
}
