// The arithmetic of `#if`, in which every integer has 64 bits.
import { InputError } from "@dtinv/core";
import { Cursor, type Token } from "../../tokens.js";

interface Integer {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

const WIDTH = 64;
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(" ").map((each) => [each, rank] as const)));
const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const CHARACTER = /\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\(u[\da-fA-F]{4}|U[\da-fA-F]{8})|\\(.)|(.)/gsu;
const ESCAPES = new Map(Object.entries({ n: 10, t: 9, r: 13, a: 7, b: 8, f: 12, v: 11, e: 27, E: 27 }));

function integer(value: bigint, isUnsigned: boolean): Integer {
  return { value: isUnsigned ? BigInt.asUintN(WIDTH, value) : BigInt.asIntN(WIDTH, value), isUnsigned };
}

function truth(holds: boolean): Integer {
  return integer(holds ? 1n : 0n, false);
}

function numberOf({ text, position }: Token): Integer {
  const [, digits, suffix] = INTEGER.exec(text) ?? [];
  if (!digits) throw new InputError(`"${text.slice(0, 40)}" is not an integer`, position);
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (value !== BigInt.asUintN(WIDTH, value)) throw new InputError("this integer is too large for any type", position);
  return integer(value, /u/i.test(suffix) || value !== BigInt.asIntN(WIDTH, value));
}

/** As in gcc, several plain characters are the digits of one `int`, and of several wide ones the last counts. */
function characterOf({ text, position }: Token): Integer {
  const prefix = text.slice(0, text.indexOf("'"));
  const pieces = [...text.slice(prefix.length + 1, -1).matchAll(CHARACTER)];
  const units = pieces.flatMap(([, hex, octal, universal, escaped, plain]) => {
    if (hex ?? octal) return [BigInt(hex ? `0x${hex}` : `0o${octal}`)];
    const named = universal ? Number.parseInt(universal.slice(1), 16) : ESCAPES.get(escaped);
    const point = named ?? (escaped ?? plain).codePointAt(0) ?? 0;
    if (point > 0x10ffff) throw new InputError(`"\\${universal}" names no character`, position);
    return prefix ? [BigInt(point)] : Array.from(new TextEncoder().encode(String.fromCodePoint(point)), BigInt);
  });
  const last = units[units.length - 1];
  if (prefix === "L") return integer(BigInt.asIntN(32, last), false);
  if (prefix) return integer(BigInt.asUintN(prefix === "u" ? 16 : 32, last), true);
  const digits = units.reduce((high, unit) => (high << 8n) | (unit & 0xffn), 0n);
  return integer(BigInt.asIntN(units.length === 1 ? 8 : 32, digits), false);
}

/** As in gcc, a negative count shifts the other way. */
function shifted({ value, isUnsigned }: Integer, count: bigint): Integer {
  const limit = BigInt(WIDTH);
  const bounded = count > limit ? limit : count < -limit ? -limit : count;
  return integer(value << bounded, isUnsigned);
}

const ARITHMETIC: Readonly<Record<string, (left: bigint, right: bigint) => bigint | boolean>> = {
  "||": (left, right) => left !== 0n || right !== 0n,
  "&&": (left, right) => left !== 0n && right !== 0n,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "&": (left, right) => left & right,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
};

/** `isEvaluated` is false in an operand that `&&`, `||` or `?:` skips, where a division by zero is no error. */
function operate({ text, position }: Token, left: Integer, right: Integer, isEvaluated: boolean): Integer {
  if (text === "<<" || text === ">>") return shifted(left, text === "<<" ? right.value : -right.value);
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  if ((text === "/" || text === "%") && right.value === 0n) {
    if (isEvaluated) throw new InputError("this condition divides by zero", position);
    return integer(0n, isUnsigned);
  }
  const result = ARITHMETIC[text](integer(left.value, isUnsigned).value, integer(right.value, isUnsigned).value);
  return typeof result === "boolean" ? truth(result) : integer(result, isUnsigned);
}

function readOperand(cursor: Cursor, isEvaluated: boolean): Integer {
  const { kind, text, position } = cursor.peek();
  if (kind === "number") return numberOf(cursor.next());
  if (kind === "character") return characterOf(cursor.next());
  if (kind === "name") {
    cursor.next();
    return truth(false);
  }
  if (!/^[-+~!(]$/.test(text)) cursor.fail("an expression");
  cursor.next();
  const read = text === "(" ? readSequence : readOperand;
  const { value, isUnsigned } = cursor.depth.within(position, () => read(cursor, isEvaluated));
  if (text === "(") cursor.expect(")");
  if (text === "!") return truth(value === 0n);
  return integer(text === "-" ? -value : text === "~" ? ~value : value, isUnsigned);
}

function readBinary(cursor: Cursor, lowest: number, isEvaluated: boolean): Integer {
  let left = readOperand(cursor, isEvaluated);
  for (;;) {
    const rank = PRECEDENCE.get(cursor.peek().text) ?? -1;
    if (rank < lowest) return left;
    const operator = cursor.next();
    const isSkipped = operator.text === (left.value === 0n ? "&&" : "||");
    left = operate(operator, left, readBinary(cursor, rank + 1, isEvaluated && !isSkipped), isEvaluated);
  }
}

function readConditional(cursor: Cursor, isEvaluated: boolean): Integer {
  const condition = readBinary(cursor, 0, isEvaluated);
  if (!cursor.at("?")) return condition;
  return cursor.depth.within(cursor.next().position, () => {
    const isTrue = condition.value !== 0n;
    const whenTrue = readSequence(cursor, isEvaluated && isTrue);
    cursor.expect(":");
    const whenFalse = readConditional(cursor, isEvaluated && !isTrue);
    return integer((isTrue ? whenTrue : whenFalse).value, whenTrue.isUnsigned || whenFalse.isUnsigned);
  });
}

function readSequence(cursor: Cursor, isEvaluated: boolean): Integer {
  let last = readConditional(cursor, isEvaluated);
  while (cursor.accept(",")) last = readConditional(cursor, isEvaluated);
  return last;
}

/** A single plain character, as the number that it is where `char` is unsigned. */
function asUnsigned(token: Token): Token {
  if (token.kind !== "character" || !token.text.startsWith("'")) return token;
  const isSingle = [...token.text.slice(1, -1).matchAll(CHARACTER)].length === 1;
  const { value } = characterOf(token);
  return isSingle && value < 0x80n && value >= -0x80n ? { ...token, kind: "number", text: `${value & 0xffn}u` } : token;
}

/** Whether the condition of a directive holds. Its macros have been expanded, and any name that is left is 0. */
export function holds(directive: Token, condition: readonly Token[], isCharUnsigned = false): boolean {
  const tokens = isCharUnsigned ? condition.map(asUnsigned) : condition;
  const cursor = new Cursor([...tokens, { ...directive, kind: "end", text: "" }], "condition");
  const { value } = readSequence(cursor, true);
  return cursor.done ? value !== 0n : cursor.fail("an operator");
}
