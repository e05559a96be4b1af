// Types, in casts and in the declarations of bound variables and parameters.
import { InputError } from "@dtinv/core";
import type { Token } from "../../../tokens.js";
import type { Reader } from "./reader.js";
import type { BaseType, Binder, Derivation, Formula, TypeSyntax } from "./syntax.js";

const KEYWORD = /^(void|char|short|int|long|signed|unsigned|float|double|_Bool|__int128)$/;
const QUALIFIER = /^(const|volatile|restrict|__restrict)$/;
const TAGGED = /^(struct|union|enum)$/;
/** The types that a formula can name without a declaration. A variable of the file may have such a name too. */
const PREDEFINED = /^(integer|boolean|size_t|ptrdiff_t|u?int(8|16|32|64)_t)$/;

/** Reads the length of an array. */
export type LengthReader = (reader: Reader) => Formula;

function isReserved({ text }: Token): boolean {
  return KEYWORD.test(text) || QUALIFIER.test(text) || TAGGED.test(text);
}

function startsOperand({ kind, text }: Token): boolean {
  return kind === "symbol" ? /^[-+~!*&(]$/.test(text) : kind !== "end";
}

/** Whether the bracket at the cursor holds a type. */
export function holdsType(reader: Reader): boolean {
  const first = reader.peek(1);
  if (!reader.at("(") || first.kind !== "name") return false;
  if (isReserved(first)) return true;
  // A bound variable or a parameter may hide a typedef, so what follows the name has a say.
  let ahead = 2;
  while (reader.peek(ahead).text === "*" || QUALIFIER.test(reader.peek(ahead).text)) ahead++;
  const [next, after] = [reader.peek(ahead).text, reader.peek(ahead + 1).text];
  if (!reader.isTypeName(first.text)) {
    const isSized = reader.peek(-1)?.text === "sizeof";
    return PREDEFINED.test(first.text) && next === ")" && (isSized || startsOperand(reader.peek(ahead + 1)));
  }
  return next === ")" || next === "[" || (next === "(" && after === "*");
}

function skipQualifiers(reader: Reader): void {
  while (QUALIFIER.test(reader.peek().text)) reader.next();
}

function parseBase(reader: Reader): BaseType {
  const words: string[] = [];
  for (skipQualifiers(reader); KEYWORD.test(reader.peek().text); skipQualifiers(reader)) words.push(reader.next().text);
  if (words.length > 0) return { kind: "keywords", words };
  if (reader.peek().kind !== "name") reader.fail("a type");
  const { text, position } = reader.next();
  if (reader.at("<")) throw new InputError(`the type ${text}<...> is not supported`, position);
  if (text !== "struct" && text !== "union" && text !== "enum") return { kind: "named", name: text };
  return { kind: "tagged", keyword: text, tag: reader.name().text };
}

interface Declarator {
  readonly name: string;
  readonly derivations: readonly Derivation[];
}

/** Reads the stars before a name. */
function parsePointers(reader: Reader): Derivation[] {
  const pointers: Derivation[] = [];
  for (skipQualifiers(reader); reader.accept("*"); skipQualifiers(reader)) pointers.push({ kind: "pointer" });
  return pointers;
}

function parseDeclarator(reader: Reader, hasName: boolean, readLength: LengthReader): Declarator {
  const pointers = parsePointers(reader);
  const { position } = reader.peek();
  let inner: Declarator;
  if (reader.accept("(")) {
    inner = reader.depth.within(position, () => parseDeclarator(reader, hasName, readLength));
    reader.expect(")");
  } else inner = { name: hasName ? reader.name().text : "", derivations: [] };
  const arrays: Derivation[] = [];
  while (reader.accept("[")) {
    arrays.unshift({ kind: "array", length: reader.at("]") ? undefined : readLength(reader) });
    reader.expect("]");
  }
  return { name: inner.name, derivations: [...pointers, ...arrays, ...inner.derivations] };
}

/** Reads a type between round brackets. */
export function parseBracketedType(reader: Reader, readLength: LengthReader): TypeSyntax {
  reader.expect("(");
  const { position } = reader.peek();
  const base = parseBase(reader);
  const { derivations } = parseDeclarator(reader, false, readLength);
  reader.expect(")");
  return { base, derivations, position };
}

/** Reads the type before the name of a logic function. */
export function parseResultType(reader: Reader): TypeSyntax {
  const { position } = reader.peek();
  return { base: parseBase(reader), derivations: parsePointers(reader), position };
}

/** Whether a type stands before the next variable of a list. */
function startsType(reader: Reader): boolean {
  const [first, second] = [reader.peek(), reader.peek(1)];
  return isReserved(first) || (first.kind === "name" && (second.kind === "name" || /^[*(<]$/.test(second.text)));
}

/** Reads `integer i, j, int *p`. A variable without a type of its own starts from the one before it. */
export function parseBinders(reader: Reader, readLength: LengthReader): Binder[] {
  let base: BaseType | undefined;
  return reader.list(() => {
    const { position } = reader.peek();
    if (startsType(reader)) base = parseBase(reader);
    if (!base) throw new InputError("a variable needs its type here, as in \\forall integer k; ...", position);
    const { name, derivations } = parseDeclarator(reader, true, readLength);
    return { name, type: { base, derivations, position } };
  });
}
