import { InputError } from "@dtinv/core";
import { Cursor, type Token } from "../../../tokens.js";
import { split } from "./clauses.js";

/** A parameter of a predicate or a logic function. */
export interface LogicParameter {
  readonly name: string;
  /** The words of its type, without any `*`. */
  readonly words: readonly string[];
  readonly isPointer: boolean;
}

/** A predicate or a logic function. */
export interface Definition {
  readonly name: string;
  readonly labels: readonly string[];
  readonly parameters: readonly LogicParameter[];
  /** The words of a function's result type. A predicate has none. */
  readonly returns: readonly string[];
  /** Ended by a token of kind `end`. Absent if only axioms or an inductive definition give its meaning. */
  readonly body?: readonly Token[];
}

/** Some tokens, divided at each separator that stands outside all brackets. */
export function divided(tokens: readonly Token[], separator = ","): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (/^[([{]$/.test(token.text)) depth++;
    if (/^[)\]}]$/.test(token.text)) depth--;
    if (depth === 0 && token.text === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts.filter(({ length }) => length > 0);
}

/** Reads the labels and the arguments after a name, as in `{Pre, Here}(a, n)`. Either may be missing. */
export function labelsAndArguments(cursor: Cursor): { labels: string[]; args: Token[][] } {
  const labels = cursor.at("{") ? divided(cursor.skipGroup()).map(([label]) => label.text) : [];
  return { labels, args: cursor.at("(") ? divided(cursor.skipGroup()) : [] };
}

/** Reads a declaration such as `const int *a`. */
function parameterOf(tokens: readonly Token[]): LogicParameter {
  const words = tokens.filter(({ kind, text }) => kind === "name" && text !== "const").map(({ text }) => text);
  const name = words.pop() ?? "";
  return { name, words, isPointer: tokens.some(({ text }) => text === "*" || text === "[") };
}

function definitionOf(tokens: readonly Token[]): Definition {
  const cursor = new Cursor(tokens, "definition");
  cursor.next();
  const heading: Token[] = [];
  while (cursor.peek().kind === "name" || cursor.at("*")) heading.push(cursor.next());
  const { name, words } = parameterOf(heading);
  const { labels, args } = labelsAndArguments(cursor);
  const body = cursor.accept("=") ? tokens.slice(cursor.index) : undefined;
  return { name, labels, parameters: args.map(parameterOf), returns: words, body };
}

/** The declarations of an ACSL comment, with those inside each `axiomatic`. */
function declarationsIn(tokens: readonly Token[]): Token[][] {
  return split(tokens).flatMap((clause) =>
    clause[0].text === "axiomatic"
      ? declarationsIn(clause.slice(clause.findIndex(({ text }) => text === "{") + 1))
      : [clause],
  );
}

/** The predicates and the logic functions that an ACSL comment defines. One that cannot be read is an error only where it is used. */
export function definitionsIn(tokens: readonly Token[]): Definition[] {
  return declarationsIn(tokens).flatMap((clause) => {
    const keyword = clause[0].text;
    if (keyword !== "predicate" && keyword !== "logic" && keyword !== "inductive") return [];
    try {
      return [definitionOf(clause)];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

/** A lemma `\forall parameters; body`, as a predicate that always holds. Nothing for one of another shape, or about several states. */
function lemmaOf(tokens: readonly Token[]): Definition[] {
  const colon = tokens.findIndex(({ text }) => text === ":");
  const semicolon = tokens.findIndex(({ text }) => text === ";");
  const labels = tokens.slice(2, colon).flatMap(({ kind, text }) => (kind === "name" ? text : []));
  if (tokens[colon + 1]?.text !== "\\forall" || labels.length > 1) return [];
  const parameters = divided(tokens.slice(colon + 2, semicolon)).map(parameterOf);
  const wordsAt = (index: number): readonly string[] =>
    parameters.findLast(({ words }, i) => i <= index && words.length > 0)?.words ?? [];
  const typedParameters = parameters.map((parameter, index) => ({ ...parameter, words: wordsAt(index) }));
  return [
    { name: tokens[1].text, labels, parameters: typedParameters, returns: [], body: tokens.slice(semicolon + 1) },
  ];
}

/** The lemmas and the axioms of an ACSL comment. */
export function lemmasIn(tokens: readonly Token[]): Definition[] {
  return declarationsIn(tokens)
    .filter(([{ text }]) => text === "lemma" || text === "axiom")
    .flatMap(lemmaOf);
}

/** The arguments of each call that a definition makes of itself, by name and number of arguments. */
export function ownCalls({ name, parameters, body = [] }: Definition): Token[][][] {
  return body.flatMap((token, index) => {
    if (token.text !== name) return [];
    const { args } = labelsAndArguments(new Cursor(body.slice(index + 1)));
    return args.length === parameters.length ? [args] : [];
  });
}
