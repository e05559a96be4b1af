import { InputError } from "@dtinv/core";
import { parseWholeFormula, tokenizeFormula } from "./index.js";

/** A formula's syntax tree without its positions and the spelling of its numbers, in a form that can be compared. */
function shapeOf(text: string): string {
  const tokens = tokenizeFormula(text);
  try {
    const tree = parseWholeFormula(tokens, () => false);
    return JSON.stringify(tree, (key, part) => {
      if (key === "position") return undefined;
      if (part?.kind === "integer") return `${part.value}`;
      // A member's or a label's name is a token, which knows its spacing too.
      return part?.text ?? part;
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A cast to a typedef cannot be parsed outside its file.
    return JSON.stringify(tokens.map((token) => token.text));
  }
}

/** Whether two ACSL formulas differ only in their layout, their spare brackets and the spelling of their numbers. */
export function isSameFormula(first: string, second: string): boolean {
  return shapeOf(first) === shapeOf(second);
}
