import { InputError } from "@dtinv/core";
import { limitConstant } from "../../../limits.js";
import type { Token } from "../../../tokens.js";
import type { Formula } from "./syntax.js";

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ul]*$/i;
const CHARACTER = /^'(?:([ -[\]-~])|\\([0-7]{1,3})|\\x([\da-fA-F]{1,2})|\\(.))'$/;
const ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '"': 34, "'": 39, "?": 63, "\\": 92 }),
);

/** An integer. Its suffix means nothing, since it has no type of C's. */
export function integerLiteral({ text, position }: Token): Formula {
  const [, digits] = INTEGER.exec(text) ?? [];
  if (!digits)
    throw new InputError(`"${text.slice(0, 40)}" is not an integer; floating point is not supported`, position);
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  limitConstant(value, position);
  return { kind: "integer", value, position };
}

function codeOf(text: string): number | undefined {
  const [, plain, octal, hexadecimal, escaped] = CHARACTER.exec(text) ?? [];
  if (octal) return Number.parseInt(octal, 8);
  if (hexadecimal) return Number.parseInt(hexadecimal, 16);
  return plain?.charCodeAt(0) ?? ESCAPES.get(escaped);
}

/** A character, with the value that it has as a `char`. */
export function characterLiteral({ text, position }: Token): Formula {
  const code = codeOf(text);
  if (code === undefined) throw new InputError(`the character ${text} is not supported in a formula`, position);
  return { kind: "integer", value: BigInt.asIntN(8, BigInt(code)), text, position };
}
