// What follows `#define`.
import { InputError } from "@dtinv/core";
import type { Token } from "../../tokens.js";

export interface Definition {
  /** Absent for a macro without arguments. */
  readonly parameters?: readonly string[];
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

/** The index of the bracket that closes the one at `open`, or -1. */
export function closingBracket(tokens: readonly Token[], open: number): number {
  if (tokens[open]?.text !== "(") return -1;
  for (let [at, depth] = [open, 0]; at < tokens.length; at++) {
    if (tokens[at].text === "(") depth++;
    if (tokens[at].text === ")" && --depth === 0) return at;
  }
  return -1;
}

function requireOperands(name: Token, { parameters, isVariadic, body }: Definition): void {
  for (const [at, { text, position }] of body.entries()) {
    const next = body[at + 1]?.text;
    if (text === "##" && (at === 0 || next === undefined))
      throw new InputError(`"##" stands at an end of the macro "${name.text}"`, position);
    if (text === "#" && parameters && !parameters.includes(next) && !(isVariadic && next === "__VA_OPT__"))
      throw new InputError(`"#" needs a parameter of the macro "${name.text}"`, position);
    if (text === "__VA_OPT__" && isVariadic && closingBracket(body, at + 1) < 0)
      throw new InputError("__VA_OPT__ needs its tokens in parentheses", position);
  }
}

function withParameters(name: Token, rest: readonly Token[]): Definition {
  const close = closingBracket(rest, 0);
  const inside = rest.slice(1, close);
  const shape = inside.map(({ kind, text }) => (kind === "name" ? "n" : text)).join("");
  const parameters = inside.filter(({ kind }) => kind === "name").map(({ text }) => text);
  if (close < 0 || !/^((n,)*(n|n?\.\.\.))?$/.test(shape) || new Set(parameters).size < parameters.length)
    throw new InputError(`the parameters of the macro "${name.text}" are malformed`, name.position);
  const isVariadic = shape.endsWith("...");
  if (isVariadic && !shape.endsWith("n...")) parameters.push("__VA_ARGS__");
  return { parameters, isVariadic, body: rest.slice(close + 1) };
}

/** Reads the tokens after a macro's name. */
export function readDefinition(name: Token, rest: readonly Token[]): Definition {
  const hasParameters = rest[0]?.text === "(" && !rest[0].spaced;
  const definition = hasParameters ? withParameters(name, rest) : { isVariadic: false, body: rest };
  requireOperands(name, definition);
  return definition;
}
