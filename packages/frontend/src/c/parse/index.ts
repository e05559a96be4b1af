import type { Token } from "../../tokens.js";
import { skipOuterAssembly } from "./assembly.js";
import { parseDeclaration } from "./declaration.js";
import { usualSpelling } from "./keywords.js";
import { Parser } from "./parser.js";
import type { Unit } from "./syntax.js";

/** Parses a preprocessed file. */
export function parseUnit(tokens: readonly Token[]): Unit {
  const parser = new Parser(tokens);
  const { cursor } = parser;
  const items: Unit["items"][number][] = [];
  const starts: number[] = [];
  for (;;) {
    const start = cursor.index;
    const { text, position } = cursor.peek();
    const annotations = parser.takeAnnotations();
    if (annotations.length > 0) items.push({ kind: "comments", annotations, position });
    if (cursor.done) {
      parser.requireCovered();
      const [misplaced, cbmcKeywords] = [parser.remainingAnnotations(), [...parser.cbmcKeywords]];
      return { items, tokens: cursor.tokens, starts, misplaced, cbmcKeywords, end: position };
    }
    if (usualSpelling(text) === "asm") skipOuterAssembly(parser);
    else if (!cursor.accept(";")) items.push(parseDeclaration(parser));
    while (starts.length < items.length) starts.push(start);
  }
}
