import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { wrap } from "../typed/arithmetic.js";
import { floatingLiteral } from "../typed/floating.js";
import { INT, type Machine, UNSIGNED } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import { type IntegerType, isCharacter, rangeOf, type Variable } from "../typed/types.js";
import { floatingNamed } from "./basic-types.js";
import { constant, placeOf } from "./build.js";
import type { Context } from "./context.js";
import { refuse } from "./refusal.js";
import { arrayOf } from "./types.js";

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const DECIMAL = /^((?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+)(\w*)$/i;
const HEXADECIMAL = /^(0x(?:[\da-f]+(?:\.[\da-f]*)?|\.[\da-f]+)p[-+]?\d+)(\w*)$/i;
const FLOATING_SUFFIXES = new Map([
  ["", "double"],
  ["d", "double"],
  ["f", "float"],
  ["l", "long double"],
  ["w", "long double"],
  ["q", "_Float128"],
]);

function integerLiteral(machine: Machine, digits: string, suffix: string, position: Position): Expression {
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (suffix === "" && value < 1n << 31n) return constant(INT, value, position);
  const signs = /u/i.test(suffix) ? [false] : digits.startsWith("0") ? [true, false] : [true];
  const keywords = (["int", "long", "long long"] as const).slice(suffix.replace(/u/i, "").length);
  const ladder = keywords.flatMap((keyword) => signs.map((signed) => machine.integer(keyword, signed)));
  // As in gcc, a decimal too large for `long long` gets the widest type that there is.
  const last = machine.model === "LP64" ? machine.integer("__int128", true) : machine.integer("long long", false);
  if (value >= 1n << 64n) throw new InputError("this integer is too large for any type", position);
  return constant(ladder.find((each) => value <= rangeOf(each)[1]) ?? last, value, position);
}

/** A literal without its `i` or `j`, if it is imaginary. */
export function withoutImaginaryUnit(text: string): string | undefined {
  const match = /^(.*)[ij]([ulf]{0,3})$/i.exec(text);
  return match ? match[1] + match[2] : undefined;
}

/** An integer or floating-point literal. */
export function numberLiteral(machine: Machine, text: string, position: Position): Expression {
  const integer = INTEGER.exec(text);
  if (integer) return integerLiteral(machine, integer[1], integer[2], position);
  const [, digits, written] = DECIMAL.exec(text) ?? HEXADECIMAL.exec(text) ?? [];
  const suffix = written?.toLowerCase();
  if (/^(f16|d[fdl])$/.test(suffix)) refuse(`the suffix "${written}"`, position);
  const type = digits && floatingNamed(machine, FLOATING_SUFFIXES.get(suffix) ?? suffix.replace(/^f/, "_Float"));
  if (!type) throw new InputError(`"${text.slice(0, 40)}" is not a number`, position);
  return constant(type, floatingLiteral(digits, type), position);
}

const ESCAPES = new Map(Object.entries({ n: 10, t: 9, r: 13, a: 7, b: 8, f: 12, v: 11, e: 27, E: 27 }));
const PIECE = /\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\(u[\da-fA-F]{4}|U[\da-fA-F]{8})|\\(.)|(.)/gsu;
const LAST_CODE_POINT = 0x10ffff;

/** The type of the characters of a literal with some prefix. */
function unitOf(machine: Machine, prefix: string): IntegerType {
  if (prefix === "L") return machine.model === "LP64" ? INT : machine.integer("long", true);
  if (prefix === "u") return machine.integer("short", false);
  return prefix === "U" ? UNSIGNED : machine.char;
}

/** A character in UTF-8, UTF-16 or UTF-32. */
function encoded(point: number, { size }: IntegerType): number[] {
  if (point < 0x80 || size === 4n) return [point];
  const text = String.fromCodePoint(point);
  return size === 1n ? [...new TextEncoder().encode(text)] : text.split("").map((half) => half.charCodeAt(0));
}

/** The code units between the quotes of a literal. */
function unitsOf(text: string, type: IntegerType, position: Position): bigint[] {
  const units: bigint[] = [];
  for (const [, hex, octal, universal, escaped, plain] of text.slice(prefixOf(text).length + 1, -1).matchAll(PIECE)) {
    if (hex ?? octal) {
      units.push(wrap(BigInt(hex ? `0x${hex}` : `0o${octal}`), type));
      continue;
    }
    const named = universal ? Number.parseInt(universal.slice(1), 16) : ESCAPES.get(escaped);
    const point = named ?? (escaped ?? plain).codePointAt(0) ?? 0;
    if (point > LAST_CODE_POINT) throw new InputError(`"\\${universal}" names no character`, position);
    for (const unit of encoded(point, type)) units.push(wrap(BigInt(unit), type));
  }
  return units;
}

function prefixOf(text: string): string {
  return text.slice(0, text.search(/["']/));
}

/** As in gcc, several plain characters are the digits of one `int`, and of several wide ones the last counts. */
export function characterLiteral(machine: Machine, text: string, position: Position): Expression {
  const type = unitOf(machine, prefixOf(text));
  const units = unitsOf(text, type, position);
  if (type !== machine.char) return constant(type, units.at(-1) ?? 0n, position);
  const digits = units.reduce((high, unit) => (high << 8n) | (unit & 0xffn), 0n);
  return constant(INT, units.length === 1 ? units[0] : wrap(digits, INT), position);
}

/** The characters of a string literal, without the last zero. */
export interface Text {
  readonly type: IntegerType;
  readonly units: readonly bigint[];
}

/** Joins adjacent string literals. */
export function textOf(machine: Machine, parts: readonly Token[]): Text {
  const type = unitOf(machine, parts.map(({ text }) => prefixOf(text)).find((prefix) => prefix !== "") ?? "");
  return { type, units: parts.flatMap(({ text, position }) => unitsOf(text, type, position)) };
}

/** A name shows no more of a literal than this many characters. */
const LONGEST_NAME = 40;

/** The object of a string literal. `spelling` is the literal as the source has it. */
export function stringObject({ linker }: Context, { type, units }: Text, spelling: string, position: Position): Place {
  const name = spelling.length > LONGEST_NAME ? `${spelling.slice(0, LONGEST_NAME)}..."` : spelling;
  const length = BigInt(units.length + 1);
  const own = arrayOf({ ...type, isConst: true }, length);
  const variable: Variable = { name, fullName: name, type: own, position, storage: "literal" };
  linker.strings.set(variable, units);
  // Nothing may write it, yet C does not make its type `const`.
  return { ...placeOf(variable, position), type: arrayOf(type, length) };
}

/** The text of the narrow string literal that a pointer leads to, up to its first zero and with a character for each byte. */
export function constantText({ linker }: Context, pointer: Expression | Place | undefined): string | undefined {
  const place = pointer?.kind === "address" ? pointer.place : undefined;
  const isNarrow = place?.type.kind === "array" && isCharacter(place.type.element);
  const units = isNarrow && place.kind === "variable" ? linker.strings.get(place.variable) : undefined;
  const characters = units?.map((unit) => String.fromCharCode(Number(unit & 0xffn)));
  return characters?.join("").split("\0")[0];
}
