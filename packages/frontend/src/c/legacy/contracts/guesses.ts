import { apply, distinctBy, type Head, isScalar, type Program, type Term, toInfix, variablesOf } from "@dtinv/core";
import { allStatements } from "../../../program/builder.js";
import { spell } from "../../../tokens.js";
import type { HeadScope, Lowering } from "../lower/lowering.js";
import { type Expression, operandsOf } from "../syntax.js";
import type { Entry } from "./entry.js";
import { pairGuesses } from "./pairs.js";
import { atomsOf, inBody, type Phrase, phrase, replaced, unfoldings, withFreshBinders } from "./wording.js";

/** Each guess is read and then evaluated on some states, so there can be thousands, but not many more. */
const MOST_GUESSES = 5000;
/** How many variables of each kind the guesses speak of. Those that were declared last are nearest to the loop. */
const MOST_VARIABLES = 6;
/** Predicates are unfolded this often, which gets through a chain of overloads that supply defaults. */
const MOST_UNFOLDINGS = 5;

/** The integers that have a name at a loop. */
export interface Cast {
  /** Those that the function changes. */
  readonly varying: readonly string[];
  /** Those of them that a loop tests. */
  readonly counters: readonly string[];
  readonly fixed: readonly string[];
  /** Those of the fixed ones that a loop or a range of the contract ends at. */
  readonly lengths: readonly string[];
  /** Where a range may end while the loop runs, such as `i`, `i + 1` or `n - i`. */
  readonly ends: readonly string[];
  /** The arrays that the function changes, and that had a value at the entry. */
  readonly written: readonly string[];
}

function namesIn(expression: Expression | undefined): string[] {
  if (!expression) return [];
  return expression.kind === "variable" ? [expression.symbol.name] : operandsOf(expression).flatMap(namesIn);
}

function castAt(lowering: Lowering, entry: Entry, { names, frame }: HeadScope): Cast {
  const { variables } = lowering.builder;
  const integers = [...names].filter(
    ([, index]) => variables[index].sort === "Int" && !variables[index].name.endsWith("$target"),
  );
  const [varying, fixed] = [false, true].map((isFixed) =>
    integers
      .filter(([, index]) => entry.isFixed(index) === isFixed)
      .map(([name]) => name)
      .slice(-MOST_VARIABLES),
  );
  const loops = [...lowering.scopes.values()].filter((scope) => scope.frame === frame);
  const tested = new Set(loops.flatMap(({ condition }) => namesIn(condition)));
  const isCounter = (name: string): boolean => tested.has(name) || name.startsWith("(");
  const counters = varying.some(isCounter) ? varying.filter(isCounter) : varying;
  const ranged = entry.clauses.filter(({ clause }) => clause.formula.some(({ text }) => text === ".."));
  const inRanges = ranged.flatMap(({ clause, contract }) =>
    inBody(lowering, clause.formula, contract).map(({ text }) => text),
  );
  const isLength = (name: string): boolean =>
    [...tested, ...inRanges].includes(/^\\at\((\w+),/.exec(name)?.[1] ?? name);
  const lengths = fixed.some(isLength) ? fixed.filter(isLength) : fixed.filter((name) => !name.startsWith("("));
  const ends = counters.flatMap((name) => [
    name,
    `${name} + 1`,
    `${name} - 1`,
    ...lengths.map((length) => `${length} - ${name}`),
  ]);
  const written = entry.pointers.filter(({ own }) => own.isIndexed && entry.changes(own)).map(({ path }) => path);
  const globals = entry.objects.filter(
    (object) => object.origin.symbol?.permanent && object.type.kind === "array" && entry.changes(object),
  );
  return { varying, counters, fixed, lengths, ends, written: [...written, ...globals.map(({ name }) => name)] };
}

/** The formulas that the contract is made of, in its own words first and then with its predicates unfolded. */
function claimsOf(lowering: Lowering, entry: Entry, taken: ReadonlySet<string>): Phrase[] {
  const own = entry.clauses.filter(({ clause }) => /^(ensures|assumes|requires)$/.test(clause.keyword));
  const phrases = [true, false].flatMap((keepsOld) =>
    own.map(({ clause, contract }) =>
      inBody(
        lowering,
        withFreshBinders(
          clause.formula.slice(0, -1),
          new Set([...taken].filter((name) => !contract.parameters.includes(name))),
        ),
        contract,
        keepsOld,
      ),
    ),
  );
  const found: Phrase[] = [];
  let layer = [
    ...phrases,
    ...lowering.assertions.map((tokens) => withFreshBinders(tokens.slice(0, -1), taken)),
  ].flatMap(atomsOf);
  for (let depth = 0; depth <= MOST_UNFOLDINGS; depth++) {
    layer = distinctBy(layer, (tokens) => spell(tokens));
    found.push(...layer);
    layer = layer.flatMap((tokens) => unfoldings(tokens, lowering.unit.definitions, taken)).flatMap(atomsOf);
  }
  const isAboutMemory = (tokens: Phrase): boolean => tokens.some(({ text }) => /^\\(valid|separated)/.test(text));
  return distinctBy(found, (tokens) => spell(tokens)).filter((tokens) => tokens.length > 1 && !isAboutMemory(tokens));
}

/** How many tokens from an index on name a result: `\result`, one of its members, or what an out-parameter points to. */
function resultLength(tokens: Phrase, index: number, outputs: readonly string[]): number {
  const [before, own, next] = [-1, 0, 1].map((offset) => tokens[index + offset]);
  if (own.text === "\\result") return next?.text === "." ? 3 : 1;
  const isPrefix = !before || (before.kind === "symbol" && !/^[)\]]$/.test(before.text));
  return own.text === "*" && isPrefix && outputs.includes(next?.text) ? 2 : 0;
}

/** A claim with a variable in place of each result, in every way. Until the function returns, a result lives in one. */
function withResults(tokens: Phrase, outputs: readonly string[], values: readonly string[]): Phrase[] {
  const start = tokens.findIndex((_, index) => resultLength(tokens, index, outputs) > 0);
  if (start < 0) return [tokens];
  const length = resultLength(tokens, start, outputs);
  const isSame = (index: number): boolean =>
    tokens.slice(start, start + length).every(({ text }, i) => tokens[index + i]?.text === text);
  const starts = [...tokens.keys()].filter((index) => resultLength(tokens, index, outputs) === length && isSame(index));
  const marked = tokens.flatMap((token, index) => {
    if (starts.includes(index)) return [{ ...token, kind: "name" as const, text: "" }];
    return starts.some((first) => first < index && index < first + length) ? [] : [token];
  });
  const others = outputs.filter((name) => name !== tokens[start + 1]?.text);
  return values.map(phrase).flatMap((value) =>
    withResults(
      replaced(marked, ({ text }) => (text === "" ? value : undefined)),
      others,
      values,
    ),
  );
}

/** A claim as it stands, and with one end of a range, or one name wherever it stands, moved to where the loop has come. */
function weakenings(tokens: Phrase, { fixed, ends }: Cast): Phrase[] {
  // `\at(n, Pre)` counts as one name.
  const folded = tokens.flatMap((token, index) => {
    const isEarlier = (first: number): boolean =>
      first >= 0 && fixed.includes(spell(tokens.slice(first, first + 6)).trim());
    if (token.text === "\\at" && isEarlier(index))
      return [{ ...token, text: spell(tokens.slice(index, index + 6)).trim() }];
    return [1, 2, 3, 4, 5].some((back) => tokens[index - back]?.text === "\\at" && isEarlier(index - back))
      ? []
      : [token];
  });
  const places = [...folded.keys()].filter((index) => fixed.includes(folded[index].text) || folded[index].text === "0");
  const everywhere = fixed
    .map((name) => places.filter((index) => folded[index].text === name))
    .filter(({ length }) => length > 1);
  const moved = [...everywhere, ...places.map((index) => [index])].flatMap((group) =>
    ends.map(phrase).map((end) => replaced(folded, (_, index) => (group.includes(index) ? end : undefined))),
  );
  return [tokens, ...moved];
}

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

/** That a variable is a logic function of another. */
function functionGuesses({ unit }: Lowering, { varying, ends }: Cast): string[] {
  const unary = unit.definitions.filter(
    ({ returns, parameters }) => returns.length > 0 && parameters.length === 1 && !parameters[0].isPointer,
  );
  return unary.flatMap(({ name }) => varying.flatMap((value) => ends.map((end) => `${value} == ${name}(${end})`)));
}

/** That the loop has not come to some cells yet. */
function untouchedGuesses({ written, lengths, ends }: Cast, taken: ReadonlySet<string>): string[] {
  const k = ["k", "l", "m"].find((name) => !taken.has(name)) ?? "k_";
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
export function definitionsAt({ body }: Program, { scope }: Head): string[] {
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

/**
 * What a person would try as the invariants of a loop, in ACSL and likeliest first: the contract's own claims, weakened to
 * the part of the work that is done. Most are false, and some do not even read.
 */
export function guessesAt(lowering: Lowering, head: Head): string[] {
  const { entry } = lowering;
  const scope = lowering.scopes.get(head);
  if (!entry || !scope || scope.frame?.caller) return [];
  lowering.frame = scope.frame;
  const cast = castAt(lowering, entry, scope);
  const taken = new Set([...scope.names.keys(), ...entry.pointers.map(({ path }) => path)]);
  const outputs = entry.pointers.filter(({ own }) => entry.changes(own)).map(({ path }) => path);
  const claims = claimsOf(lowering, entry, taken);
  const plain = claims.flatMap((claim) => withResults(claim, outputs, cast.varying));
  const shifted = claims.flatMap((claim) => withResults(claim, outputs, [...cast.varying, ...cast.ends]));
  const weakened = [...plain.flatMap((claim) => weakenings(claim, cast)), ...shifted].map((tokens) =>
    spell(tokens).trim(),
  );
  const texts = [
    ...scalarGuesses(cast),
    ...untouchedGuesses(cast, taken),
    ...weakened,
    ...plain.flatMap((claim) => pairGuesses(claim, cast)),
    ...functionGuesses(lowering, cast),
  ];
  return [...new Set(texts)].slice(0, MOST_GUESSES);
}
