import { Cursor, type Token, tokenize } from "../../../tokens.js";
import { type Definition, labelsAndArguments } from "../annotations/definitions.js";
import type { Lowering } from "../lower/lowering.js";
import type { Contract } from "../syntax.js";

/** Some text of a formula, without the token that ends it. */
export type Phrase = readonly Token[];

/** A sum needs no brackets between these. */
const LOOSE = /^(|[(,[;?:)\]]|\.\.|[<>]=?|[=!]=|&&|\|\||<?==>)$/;
const CONNECTIVE = /^(<==>|==>|\|\||&&)$/;
const BINDER = /^\\(forall|exists|let)$/;

/** The tokens of a text. */
export function phrase(text: string): Phrase {
  return tokenize(text).slice(0, -1);
}

function isOneOperand(tokens: Phrase): boolean {
  let depth = 0;
  return tokens.every(({ kind, text }) => {
    depth += Number(/^[([]$/.test(text)) - Number(/^[)\]]$/.test(text));
    return depth > 0 || kind !== "symbol" || /^([)\].]|->)$/.test(text);
  });
}

/** A phrase with some tokens replaced, in brackets where the neighbours need them. An empty phrase deletes a token. */
export function replaced(tokens: Phrase, replacement: (token: Token, index: number) => Phrase | undefined): Phrase {
  return tokens.flatMap((token, index) => {
    const found = /^(\.|->)$/.test(tokens[index - 1]?.text ?? "") ? undefined : replacement(token, index);
    if (!found) return [token];
    const [before, after] = [tokens[index - 1]?.text ?? "", tokens[index + 1]?.text ?? ""];
    const isBare = isOneOperand(found) || (LOOSE.test(before) && LOOSE.test(after) && after !== "[");
    const [open, close] = ["(", ")"].map((text): Token => ({ ...token, kind: "symbol", text, spaced: false }));
    const bracketed = isBare
      ? found
      : [open, ...found.map((each, i) => (i === 0 ? { ...each, spaced: false } : each)), close];
    return bracketed.map((each, i) => (i === 0 ? { ...each, spaced: token.spaced } : each));
  });
}

/** `\old(e)` as `\at(e, Pre)`, or without `isKept` as `e`. */
function withoutOld(tokens: Phrase, isKept: boolean): Phrase {
  const start = tokens.findIndex(({ text }) => text === "\\old");
  if (start < 0) return tokens;
  const cursor = new Cursor([...tokens.slice(start + 1), ...tokenize("")]);
  const inner = cursor.skipGroup();
  const rest = tokens.slice(start + 1 + cursor.index);
  const meaning = isKept ? [...phrase("\\at("), ...inner, ...phrase(", Pre)")] : inner;
  return withoutOld(
    replaced([...tokens.slice(0, start + 1), ...rest], (_, index) => (index === start ? meaning : undefined)),
    isKept,
  );
}

/** Part of a contract in the words of the function's body, where a parameter may have another name and may have changed. */
export function inBody(lowering: Lowering, tokens: Phrase, contract: Contract, keepsOld = true): Phrase {
  const { entry } = lowering;
  const parameters = entry?.symbol.definition?.parameters ?? [];
  return replaced(withoutOld(tokens, keepsOld), ({ text }) => {
    if (text === "Old" || text === "Post") return phrase(text === "Old" ? "Pre" : "Here");
    const symbol = parameters[contract.parameters.indexOf(text)];
    if (!symbol) return undefined;
    return phrase(entry?.changes(lowering.objectOf(symbol)) ? `\\at(${symbol.name}, Pre)` : symbol.name);
  });
}

/** The same phrase with other names for its quantifiers' variables, where they have one of `taken`. */
export function withFreshBinders(tokens: Phrase, taken: ReadonlySet<string>): Phrase {
  const used = new Set([...taken, ...tokens.map(({ text }) => text)]);
  const names = new Map<string, Phrase>();
  let isBinding = false;
  for (const [index, { text }] of tokens.entries()) {
    isBinding = BINDER.test(text) || (isBinding && text !== ";" && text !== "=");
    if (!isBinding || !/^[,;=]$/.test(tokens[index + 1]?.text ?? "") || !taken.has(text) || names.has(text)) continue;
    const fresh = ["k", "l", "m"].find((name) => !used.has(name)) ?? `k${used.size}`;
    used.add(fresh);
    names.set(text, phrase(fresh));
  }
  return replaced(tokens, ({ text }) => names.get(text));
}

/** The smallest formulas that a phrase is made of by connectives. A quantifier stays whole. */
export function atomsOf(tokens: Phrase): Phrase[] {
  let depth = 0;
  let firstClose = -1;
  for (const [index, { text }] of tokens.entries()) {
    if (depth === 0 && BINDER.test(text)) break;
    if (depth === 0 && CONNECTIVE.test(text))
      return [...atomsOf(tokens.slice(0, index)), ...atomsOf(tokens.slice(index + 1))];
    depth += Number(/^[([{]$/.test(text)) - Number(/^[)\]}]$/.test(text));
    if (depth === 0 && firstClose < 0) firstClose = index;
  }
  if (tokens[0]?.text === "!") return atomsOf(tokens.slice(1));
  const isBracketed = tokens[0]?.text === "(" && firstClose === tokens.length - 1;
  return isBracketed ? atomsOf(tokens.slice(1, -1)) : [tokens];
}

/** What a phrase may stand for, if it is one use of a predicate: the body of each overload that has its number of arguments. */
export function unfoldings(tokens: Phrase, definitions: readonly Definition[], taken: ReadonlySet<string>): Phrase[] {
  const own = definitions.filter(({ name, returns }) => name === tokens[0]?.text && returns.length === 0);
  if (own.length === 0) return [];
  const cursor = new Cursor([...tokens.slice(1), ...tokenize("")]);
  const { labels, args } = labelsAndArguments(cursor);
  const matching = own.filter(({ parameters }) => cursor.done && parameters.length === args.length);
  return matching.map((definition) => {
    const names = definition.parameters.map(({ name }) => name);
    const inUse = new Set([...taken, ...args.flat().map(({ text }) => text)]);
    const body = withFreshBinders(definition.body?.slice(0, -1) ?? [], inUse);
    return replaced(body, ({ text }) =>
      definition.labels.includes(text)
        ? phrase(labels[definition.labels.indexOf(text)] ?? "Here")
        : args[names.indexOf(text)],
    );
  });
}
