// Predicates, logic functions, lemmas, axiomatics and inductive predicates.
import { InputError } from "@dtinv/core";
import { Depth, LIMITS } from "../../../limits.js";
import type { Token } from "../../../tokens.js";
import { parseFormula, parseRest } from "./formula.js";
import { orError, Reader, type TypeNames } from "./reader.js";
import { split } from "./split.js";
import type { Binder, Declarations, DefinitionSyntax, LemmaSyntax, Signature } from "./syntax.js";
import { parseBinders, parseResultType } from "./types.js";

/** The keywords that define something and claim nothing about the program. */
export const DECLARES = /^(predicate|logic|lemma|axiom|axiomatic|inductive|type)$/;

function labelNames(reader: Reader): string[] {
  return reader.labels().map(({ text }) => text);
}

function parseParameters(reader: Reader): Binder[] {
  if (!reader.accept("(")) return [];
  const parameters = reader.at(")") ? [] : parseBinders(reader, parseFormula);
  reader.expect(")");
  return parameters;
}

/** Reads from a definition's keyword to the end of its parameters. */
function parseSignature(reader: Reader): Signature {
  const keyword = reader.next().text;
  const returns = keyword === "logic" ? parseResultType(reader) : undefined;
  const { text, position } = reader.name();
  const hasCases = keyword === "inductive" && reader.peek(1).text === "case";
  const labels = hasCases ? [] : labelNames(reader);
  if (reader.at("<")) throw new InputError(`"${text}" is polymorphic, which is not supported`, position);
  const parameters = parseParameters(reader);
  const isWhole = keyword === "inductive" ? reader.at("{") : reader.done || reader.at("=") || reader.at("reads");
  return isWhole ? { labels, parameters, returns } : reader.fail(keyword === "inductive" ? '"{"' : '"="');
}

/** The name of a definition, even if its signature cannot be read: the last before its labels, parameters or body. */
function nameIn(tokens: readonly Token[]): Token {
  const after = tokens.findIndex(({ kind, text }) => kind === "end" || /^([({=]|reads)$/.test(text));
  const heading = tokens.slice(0, after);
  const typeVariables = heading.at(-1)?.text === ">" ? heading.findLastIndex(({ text }) => text === "<") : after;
  return heading.slice(0, typeVariables).at(-1) ?? tokens[0];
}

function parseDefinition(reader: Reader): DefinitionSyntax {
  const { text: name, position } = nameIn(reader.tokens);
  const signature = orError(() => parseSignature(reader));
  const hasBody = !(signature instanceof InputError) && reader.accept("=");
  return { name, signature, body: hasBody ? parseRest(reader) : undefined, position };
}

function parseLemma(reader: Reader): LemmaSyntax {
  const isAxiom = reader.next().text !== "lemma";
  const name = reader.peek().text;
  let labels: string[] = [];
  const formula = parseRest(reader, () => {
    reader.name();
    labels = labelNames(reader);
    reader.expect(":");
    return parseFormula(reader);
  });
  return { name, isAxiom, labels, formula };
}

/** Adds what one declaration defines. A `type` defines nothing that can be used, and a `check lemma` is not to be. */
export function addDeclaration(
  into: Declarations,
  tokens: readonly Token[],
  isTypeName: TypeNames,
  depth = new Depth(LIMITS.formulaNesting),
): void {
  const { text: keyword, position } = tokens[0];
  const reader = new Reader(tokens, isTypeName, "definition");
  const addFrom = (start: number): void => {
    const inner = start < 0 ? [] : split(tokens.slice(start));
    for (const each of inner) depth.within(position, () => addDeclaration(into, each, isTypeName, depth));
  };
  if (/^(predicate|logic|inductive)$/.test(keyword)) into.definitions.push(parseDefinition(reader));
  if (/^(lemma|axiom|case)$/.test(keyword)) into.lemmas.push(parseLemma(reader));
  if (keyword === "inductive") addFrom(tokens.findIndex(({ text }) => text === "case"));
  if (keyword !== "axiomatic") return;
  const brace = tokens.findIndex(({ text }) => text === "{");
  if (brace >= 0) addFrom(brace + 1);
}
