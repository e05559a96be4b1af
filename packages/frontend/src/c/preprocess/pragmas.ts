import { InputError } from "@dtinv/core";
import { spell, type Token, tokenize } from "../../tokens.js";

/** Pragmas that change nothing about what a program computes. */
const HARMLESS =
  /^(|(message|warning|region|endregion|mark|unroll|nounroll|ivdep|CPROVER check|(GCC|clang) (diagnostic|system_header|warning|unroll|ivdep|novector|loop|visibility))\b.*)$/;

/** Refuses a pragma unless it is known to have no effect. */
export function requireHarmless(words: readonly Token[], at: Token): void {
  const text = spell(words).trim();
  if (!HARMLESS.test(text)) throw new InputError(`the pragma "${text.slice(0, 40)}" is not supported`, at.position);
}

/** The tokens without their `_Pragma("...")` operators, each of which must be harmless. */
export function withoutPragmaOperators(tokens: readonly Token[]): Token[] {
  const kept: Token[] = [];
  for (let i = 0; i < tokens.length; i++) {
    if (tokens[i].text !== "_Pragma") {
      kept.push(tokens[i]);
      continue;
    }
    const [open, operand, close] = tokens.slice(i + 1, i + 4);
    if (open?.text !== "(" || operand?.kind !== "string" || close?.text !== ")")
      throw new InputError("_Pragma needs a string in parentheses", tokens[i].position);
    requireHarmless(tokenize(operand.text.slice(1, -1)), tokens[i]);
    i += 3;
  }
  return kept;
}
