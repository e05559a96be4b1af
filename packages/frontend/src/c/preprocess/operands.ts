// The operands of directives, and of the macros that ask about the compiler.
import { InputError } from "@dtinv/core";
import { spell, type Token } from "../../tokens.js";
import type { Expansion } from "./macros.js";
import type { HeaderName } from "./search.js";

export function expect(owner: Token, token: Token, text: string): void {
  if (token.text !== text) throw new InputError(`${owner.text} needs its operand in parentheses`, owner.position);
}

/** Reads the operand of something like `__has_include`, between its parentheses. */
export function bracketed<Operand>(owner: Token, rest: Expansion, read: () => Operand): Operand {
  expect(owner, rest.next(), "(");
  const operand = read();
  expect(owner, rest.next(), ")");
  return operand;
}

export function macroName(owner: Token, token: Token | undefined): Token {
  const what = /^(defined|__has_\w+)$/.test(owner.text) ? owner.text : `#${owner.text}`;
  if (token?.kind !== "name") throw new InputError(`${what} needs the name of a macro`, owner.position);
  return token;
}

/** The name after `defined`. */
export function definedOperand(owner: Token, rest: Expansion): Token {
  const first = rest.nextRaw();
  if (first.text !== "(") return macroName(owner, first);
  const name = macroName(owner, rest.nextRaw());
  expect(owner, rest.nextRaw(), ")");
  return name;
}

/** `"name"` or `<name>`. Macros count between the angle brackets only if a macro has produced those. */
export function headerName(owner: Token, rest: Expansion): HeaderName {
  const first = rest.next();
  if (/^".+"$/.test(first.text)) return { name: first.text.slice(1, -1), isQuoted: true };
  const parts: Token[] = [];
  while (first.text === "<" && parts.at(-1)?.kind !== "end") {
    const token = first.hidden ? rest.next() : rest.nextRaw();
    if (token.text === ">" && parts.length > 0) return { name: spell(parts), isQuoted: false };
    parts.push(token);
  }
  throw new InputError('#include needs "a file" or <a header>', owner.position);
}

/** The text of a string literal, as `_Pragma` and `#line` read it. */
export function unquoted({ text }: Token): string {
  return text.slice(text.indexOf('"') + 1, -1).replace(/\\(["\\])/g, "$1");
}
