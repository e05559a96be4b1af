import type { Token } from "../../../tokens.js";
import { plainText } from "./reader.js";

/** Each of these has a `;` of its own. */
const BINDER = /^\\(forall|exists|let|lambda)$/;
/** The declarations that a closing brace ends. */
const BLOCK = /^(axiomatic|inductive)$/;

/**
 * Divides tokens into clauses and declarations before any is parsed, so that a malformed one costs only itself. Each gets
 * a token of kind `end` in place of its `;`, or of the brace that closes its block.
 */
export function split(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [];
  let current: Token[] = [];
  let binders = 0;
  let braces = 0;
  for (const [index, token] of tokens.entries()) {
    const text = plainText(token);
    if (text === "{") braces++;
    if (text === "}") braces--;
    if (braces === 0 && BINDER.test(text)) binders++;
    // Braces around labels hold neither a `;` nor another brace, and are not empty.
    const closesBlock = text === "}" && BLOCK.test(current[0]?.text) && /^[;{}]$/.test(tokens[index - 1].text);
    const isEnd = braces === 0 && (closesBlock || (text === ";" && binders === 0));
    if (token.kind !== "end" && !isEnd) {
      if (braces === 0 && text === ";") binders--;
      current.push(token);
      continue;
    }
    if (current.length > 0) parts.push([...current, { ...token, kind: "end", text: "" }]);
    current = [];
    binders = 0;
  }
  return parts;
}
