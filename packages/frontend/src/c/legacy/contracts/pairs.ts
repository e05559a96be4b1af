import { spell } from "../../../tokens.js";
import { divided } from "../annotations/definitions.js";
import type { Cast } from "./guesses.js";
import { type Phrase, phrase, replaced } from "./wording.js";

/** A claim `\forall integer first, second; premise ==> fact`. */
interface PairClaim {
  readonly binders: readonly [string, string];
  readonly premise: string;
  readonly fact: Phrase;
}

function pairClaimOf(tokens: Phrase): PairClaim | undefined {
  const [quantifier, , first, comma, second, semicolon, ...body] = tokens;
  if (quantifier.text !== "\\forall" || comma?.text !== "," || semicolon?.text !== ";") return undefined;
  const parts = divided(body, "==>");
  const fact = parts.pop() ?? [];
  const premise = parts.map((part) => spell(part).trim()).join(" ==> ");
  return parts.length > 0 ? { binders: [first.text, second.text], premise, fact } : undefined;
}

/** What an outer loop has done: the claim for the pairs of which one index lies on one side of a counter. */
function narrowings({ binders, premise, fact }: PairClaim, counters: readonly string[]): string[] {
  const sides = binders.flatMap((binder) =>
    counters.flatMap((counter) => ["<", "<=", ">", ">="].map((order) => `${binder} ${order} ${counter}`)),
  );
  return sides.map(
    (side) => `\\forall integer ${binders.join(", ")}; ${premise} ==> ${side} ==> ${spell(fact).trim()}`,
  );
}

/** What an inner loop has done: the fact with a variable for one index, and the other in a range that ends at a counter. */
function slices({ binders, fact }: PairClaim, { counters, varying, lengths }: Cast): string[] {
  const cuts = counters.flatMap((counter) => [counter, `${counter} + 1`]);
  const ranges = ["0", ...cuts].flatMap((from) => [...cuts, ...lengths].map((to) => [from, to]));
  return [binders, binders.toReversed()].flatMap(([fixed, free]) =>
    varying.flatMap((name) => {
      const slice = spell(replaced(fact, ({ text }) => (text === fixed ? phrase(name) : undefined))).trim();
      return ranges.map(([from, to]) => `\\forall integer ${free}; ${from} <= ${free} < ${to} ==> ${slice}`);
    }),
  );
}

/** The parts of a claim about pairs of indices, as of a sort or a matrix, that two nested loops establish. */
export function pairGuesses(tokens: Phrase, cast: Cast): string[] {
  const claim = pairClaimOf(tokens);
  return claim ? [...narrowings(claim, cast.counters), ...slices(claim, cast)] : [];
}
