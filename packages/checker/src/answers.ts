import type { Answer } from "@dtinv/core";

/** An integer, a truth value or a bit-vector, as SMT-LIB writes it at the end of a pair. */
const LAST_VALUE = /(?:^|[\s)])(true|false|\d+|\(\s*-\s+\d+\s*\)|#x[\da-f]+|#b[01]+)\s*$/;

/** The pairs of an answer to `get-value`, without their brackets. */
function pairsIn(output: string): string[] {
  const pairs: string[] = [];
  let depth = 0;
  let start = 0;
  for (let index = 0; index < output.length; index++) {
    if (output[index] === "(" && ++depth === 2) start = index + 1;
    if (output[index] === ")" && --depth === 1) pairs.push(output.slice(start, index));
  }
  return pairs;
}

function numberOf(text: string): bigint {
  if (text === "true" || text === "false") return BigInt(text === "true");
  return BigInt(text.replace("#", "0").replace(/[()\s]/g, ""));
}

/** The values in an answer to `get-value`; nothing if one is no constant. A bit-vector counts as unsigned. */
export function valuesIn(output: string): bigint[] | undefined {
  const texts = pairsIn(output).map((pair) => LAST_VALUE.exec(pair)?.[1]);
  return texts.every((text) => text !== undefined) ? texts.map(numberOf) : undefined;
}

/** The answer to a `check-sat`, if it is the first line of some output. */
export function statusIn(output: string): Answer["status"] | undefined {
  return /^(sat|unsat|unknown)\r?$/.exec(output.split("\n", 1)[0])?.[1] as Answer["status"] | undefined;
}

/** The start of some output, for a message. */
export function excerptOf(output: string): string {
  return (/\(error.*/.exec(output)?.[0] ?? output.trim().split("\n")[0]).slice(0, 120);
}
