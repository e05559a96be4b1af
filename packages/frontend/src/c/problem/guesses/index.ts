// What a person would try as the invariants of a loop, likeliest first. Most are false, and some do not even read.
import {
  apply,
  type Head,
  InputError,
  isQuantified,
  isScalar,
  not,
  type Program,
  type Term,
  toInfix,
  variablesOf,
  type Wording,
} from "@dtinv/core";
import { allStatements } from "../../../program/builder.js";
import type { Code, Station } from "../../lower/code/code.js";
import type { Term as Formula } from "../../typed/logic.js";
import { printTerm } from "../../typed/print-logic.js";
import { subtermsOf } from "../../typed/walk-logic.js";
import type { Vocabulary } from "../formulas.js";
import { type Cast, castAt } from "./cast.js";
import { claimsOf, weakenings, withResults } from "./claims.js";
import { pairGuesses } from "./pairs.js";
import { freshName } from "./phrases.js";

/** Each guess is read and then evaluated on some states, so there can be thousands, but not many more. */
const MOST_GUESSES = 5000;

function scalarGuesses({ varying, fixed }: Cast): string[] {
  const bounds = varying.flatMap((name) => [
    `0 <= ${name}`,
    `1 <= ${name}`,
    `-1 <= ${name}`,
    `${name} <= 0`,
    `${name} <= 1`,
  ]);
  const orders = varying.flatMap((name) =>
    [...varying, ...fixed]
      .filter((other) => other !== name)
      .flatMap((other) => [
        `${name} == ${other}`,
        `${name} <= ${other}`,
        `${name} < ${other}`,
        `${other} <= ${name}`,
        `${name} <= ${other} + 1`,
      ]),
  );
  const sums = varying.flatMap((first, i) =>
    varying.slice(i + 1).flatMap((second) => fixed.map((sum) => `${first} + ${second} == ${sum}`)),
  );
  return [...bounds, ...orders, ...sums];
}

/** That a variable is a logic function of another, for each such function that some claims lead to. */
function functionGuesses(claims: readonly Formula[], { varying, ends }: Cast): string[] {
  const usedIn = (term: Formula | undefined) =>
    (term ? subtermsOf(term) : []).flatMap((part) => (part.kind === "apply" ? part.definition : []));
  const definitions = new Set(claims.flatMap(usedIn));
  for (const { body } of definitions) for (const inner of usedIn(body)) definitions.add(inner);
  const unary = [...definitions].filter(
    ({ returns, parameters }) =>
      returns.kind !== "boolean" && parameters.length === 1 && parameters[0].type.kind !== "pointer",
  );
  return unary.flatMap(({ name }) => varying.flatMap((value) => ends.map((end) => `${value} == ${name}(${end})`)));
}

/** That the loop has not come to some cells yet. */
function untouchedGuesses({ written, lengths, ends }: Cast, taken: ReadonlySet<string>): string[] {
  const k = freshName(taken);
  const ranges = ["0", ...ends].flatMap((from) => [...lengths, ...ends].map((to) => `${from} <= ${k} < ${to}`));
  return written.flatMap((array) =>
    ranges.map((range) => `\\forall integer ${k}; ${range} ==> ${array}[${k}] == \\at(${array}[${k}], Pre)`),
  );
}

/** A term with C's own division, which is what the source wrote. */
function truncating(term: Term): Term {
  if (!("args" in term)) return term;
  return apply(term.kind === "div" ? "quot" : term.kind, term.args.map(truncating));
}

/** That a variable still has the value that some assignment gives it, as in `half == n / 2`. */
function definitionsAt({ body }: Program, { scope }: Head): string[] {
  const names: string[] = [];
  for (const [name, index] of scope) names[index] = name;
  return allStatements(body).flatMap((statement) => {
    if (statement.kind !== "assign" || !isScalar([statement.value])) return [];
    const read = [...variablesOf(statement.value)];
    const isNamed = [statement.target, ...read].every((index) => names[index]);
    const isDefinition = isNamed && read.length > 0 && !read.includes(statement.target);
    return isDefinition
      ? `${names[statement.target]} == (${toInfix(truncating(statement.value), names)})`.replace(
          /== \(([^?<>=&|]*)\)$/,
          "== $1",
        )
      : [];
  });
}

/** The guesses that the entry's contract suggests at one of its own loops. */
function suggestedAt(code: Code, station: Station): string[] {
  const { activation, scope } = station;
  if (!activation.isEntry || !scope) return [];
  const cast = castAt(code, station);
  const taken = new Set(scope.variables().keys());
  const claims = claimsOf(activation, taken);
  const plain = claims.flatMap((claim) => withResults(claim, cast.outputs, cast.varying));
  const shifted = claims.flatMap((claim) => withResults(claim, cast.outputs, [...cast.varying, ...cast.ends]));
  const weakened = [...plain.flatMap((claim) => weakenings(claim, cast)), ...shifted];
  const texts = [
    ...scalarGuesses(cast),
    ...untouchedGuesses(cast, taken),
    ...weakened.map((claim) => printTerm(claim)),
    ...plain.flatMap((claim) => pairGuesses(claim, cast)),
    ...functionGuesses(claims, cast),
  ];
  return [...new Set(texts)].slice(0, MOST_GUESSES);
}

/** The guesses at a loop that can be read there. Each claim that has a quantifier is tried negated too. */
export function guessesAt(code: Code, program: Program, vocabulary: Vocabulary): Wording[] {
  const { station } = vocabulary;
  return [...definitionsAt(program, station.head), ...suggestedAt(code, station)].flatMap((text) => {
    try {
      const formula = vocabulary.read(text);
      if (variablesOf(formula).size === 0) return [];
      const negation = { formula: not(formula), text: /^\w/.test(text) ? `!${text}` : `!(${text})` };
      const isClaim = isQuantified([formula]) && /^(\\exists|\\forall|\w+[({].*\)$)/.test(text);
      return [{ formula, text }, ...(isClaim ? [negation] : [])];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}
