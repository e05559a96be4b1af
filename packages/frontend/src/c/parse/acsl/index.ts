import { InputError } from "@dtinv/core";
import { type Token, tokenize } from "../../../tokens.js";
import { CLAUSE, parseClause } from "./clauses.js";
import { addDeclaration, DECLARES } from "./declarations.js";
import { parseFormula } from "./formula.js";
import { Reader, type TypeNames } from "./reader.js";
import { split } from "./split.js";
import type { Annotation, ClauseSyntax, Declarations, Formula } from "./syntax.js";

export { orError } from "./reader.js";
export type * from "./syntax.js";

/** Words that would change what the program does or what is taken for granted. */
const REFUSED = /^(admit|ghost|assume)$/;
/** The keywords before which `check` is a modifier. By itself it is `assert`. */
const CHECKABLE = /^(loop|requires|ensures|lemma|invariant)$/;
/** Such as `::total`, `main::i` or `main::i@7`. */
const FULL_NAME = /[\p{L}\p{N}_$]*::[\p{L}\p{N}_$]+(@\d+)?/gu;

/** Whether a comment that starts with a word changes what a program does, in a way that nothing covers. */
export function isRefusedKeyword(word: string): boolean {
  return REFUSED.test(word);
}

/** A `behavior b:` or a `for a, b:`. */
interface Prefix {
  readonly opensBehaviour: boolean;
  readonly names: readonly string[];
}

/** Takes the prefixes off the tokens of a clause. */
function withoutPrefixes(tokens: readonly Token[]): { prefixes: Prefix[]; rest: readonly Token[] } {
  const prefixes: Prefix[] = [];
  let start = 0;
  while (/^(behaviou?r|for)$/.test(tokens[start].text)) {
    const colon = tokens.findIndex(({ text }, index) => index > start && text === ":");
    if (colon < 0) break;
    const names = tokens.slice(start + 1, colon).flatMap(({ kind, text }) => (kind === "name" ? text : []));
    prefixes.push({ opensBehaviour: tokens[start].text !== "for", names });
    start = colon + 1;
  }
  return { prefixes, rest: tokens.slice(start) };
}

/** The keyword of a clause or a declaration, and how many tokens it takes. */
function keywordOf(tokens: readonly Token[]): { keyword: string; length: number } {
  const modifiers = tokens[0].text === "check" && CHECKABLE.test(tokens[1].text) ? 1 : 0;
  const [first, second] = tokens.slice(modifiers, modifiers + 2).map(({ text }) => text);
  if (CLAUSE.test(`${first} ${second}`)) return { keyword: `${first} ${second}`, length: modifiers + 2 };
  return { keyword: first === "check" ? "assert" : first, length: modifiers + 1 };
}

/**
 * Parses an ACSL comment. One in another notation, such as Doxygen's, gives nothing. One that has the shape of ACSL but not
 * its words is refused, since it may be a misspelt assertion.
 */
export function parseAnnotation(
  { inner = [], position: start, end }: Token,
  isTypeName: TypeNames,
): Annotation | undefined {
  const hasShapeOfAcsl = inner[0]?.kind === "name" && inner.at(-2)?.text === ";";
  const clauses: ClauseSyntax[] = [];
  const declarations: Declarations = { definitions: [], lemmas: [] };
  const opened: string[] = [];
  let enclosing: readonly string[] = [];
  let generalEnd = start.offset + "/*@".length;
  for (const whole of split(inner)) {
    const { prefixes, rest } = withoutPrefixes(whole);
    for (const { names } of prefixes.filter(({ opensBehaviour }) => opensBehaviour)) {
      opened.push(...names);
      enclosing = names;
    }
    if (opened.length === 0) generalEnd = Math.min(whole[whole.length - 1].end, inner[inner.length - 2].end);
    if (rest[0].kind === "end") continue;
    const { keyword, length } = keywordOf(rest);
    const opening = { keyword, behaviours: prefixes.at(-1)?.names ?? enclosing, position: rest[0].position };
    const modifier = rest[0].text === "check" ? { isCheck: true } : {};
    if (CLAUSE.test(keyword)) clauses.push(parseClause({ ...opening, ...modifier }, rest.slice(length), isTypeName));
    else if (DECLARES.test(keyword)) addDeclaration(declarations, rest, isTypeName);
    else if (REFUSED.test(keyword) || hasShapeOfAcsl || clauses.length > 0)
      throw new InputError(`ACSL's "${keyword}" is not supported`, opening.position);
  }
  if (clauses.length + declarations.definitions.length + declarations.lemmas.length === 0) return undefined;
  const comment = { span: [start.offset, end], clausesEnd: inner[inner.length - 2].end, file: start.file } as const;
  return { ...declarations, clauses, behaviours: opened, comment, generalEnd };
}

/** Parses what stands in the brackets of CBMC's `__CPROVER_loop_invariant`, as a `loop invariant`. */
export function parseLoopHint(keyword: Token, formula: readonly Token[], isTypeName: TypeNames): Annotation {
  const opening = { keyword: "loop invariant", behaviours: [], position: keyword.position };
  const clause = parseClause(opening, [...formula, { ...keyword, kind: "end", text: "" }], isTypeName);
  return { clauses: [clause], behaviours: [], definitions: [], lemmas: [] };
}

/** The tokens of a formula that is part of no file. A full name is one of them. */
export function tokenizeFormula(text: string): Token[] {
  const masked = text.replace(FULL_NAME, (name) => name.replace(/[:@]/g, "$"));
  return tokenize(masked).map((token) => {
    const isMasked = token.kind === "name" && token.text.includes("$$");
    return isMasked ? { ...token, text: text.slice(token.position.offset, token.end) } : token;
  });
}

/** Parses tokens that hold one formula and nothing else, or throws an `InputError`. */
export function parseWholeFormula(tokens: readonly Token[], isTypeName: TypeNames): Formula {
  const reader = new Reader(tokens, isTypeName);
  const formula = parseFormula(reader);
  reader.accept(";");
  return reader.done ? formula : reader.fail("an operator");
}
