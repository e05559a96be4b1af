import { InputError } from "@dtinv/core";
import type { Token } from "../../../tokens.js";
import { constantValue } from "../constants.js";
import { type CSymbol, type Expression, mayHaveEffects, operandsOf } from "../syntax.js";
import {
  arrayOf,
  BOOL,
  type CType,
  INT,
  type IntegerType,
  integerType,
  type Parameter,
  pointerTo,
  rangeOf,
  typeOfKeywords,
  UNSIGNED,
} from "../types.js";
import { decayed, typeOf } from "../typing.js";
import { ATTRIBUTE, readAttributes, withAttributes } from "./attributes.js";
import { parseAssignment, parseConditional, parseExpression } from "./expression.js";
import type { Parser } from "./parser.js";
import { parseRecord } from "./record.js";

const TYPE_WORD =
  /^(void|char|short|int|long|unsigned|(__)?signed(__)?|_Bool|float|double|_Complex|__int128|_Float\d+x?|__float128)$/;
const QUALIFIER =
  /^(typedef|extern|static|auto|register|_Noreturn|_Thread_local|__thread|(__)?(const|volatile|restrict|inline)(__)?)$/;
const COMPOUND = /^(struct|union|enum|(__)?typeof(__)?|__builtin_va_list)$/;

/** What precedes the declarators. */
export interface Specifiers {
  readonly type: CType;
  /** Storage classes, qualifiers and the words of attributes. */
  readonly words: Set<string>;
}

/** A declared name with its whole type. */
export interface Declarator {
  readonly token?: Token;
  readonly type: CType;
}

/** Whether a declaration or a type name starts at a token ahead. */
export function startsType(parser: Parser, ahead = 0): boolean {
  const { kind, text } = parser.cursor.peek(ahead);
  if (kind !== "name") return false;
  if (text === "__extension__") return ahead < 8 && startsType(parser, ahead + 1);
  const symbol = parser.scopes.lookup(text);
  return symbol
    ? symbol.kind === "typedef"
    : text === "bool" || [TYPE_WORD, QUALIFIER, ATTRIBUTE, COMPOUND].some((pattern) => pattern.test(text));
}

/**
 * As in gcc for C17, an enumeration is unsigned unless one of its values is negative. An enumerator is an `int` if it
 * fits. Otherwise it has its initialiser's type up to the closing brace, and the enumeration's after that.
 */
function enumeration(parser: Parser): CType {
  const { cursor, scopes } = parser;
  const fits = (type: IntegerType, value: bigint): boolean => value >= rangeOf(type)[0] && value <= rangeOf(type)[1];
  const members: (CSymbol & { kind: "enumerator" })[] = [];
  while (!cursor.at("}")) {
    const { text: name, position } = cursor.name();
    readAttributes(parser);
    const previous = members.at(-1) ?? { value: -1n, type: INT };
    const initialiser = cursor.accept("=") ? parseConditional(parser) : undefined;
    const value = initialiser ? constantValue(initialiser) : previous.value + 1n;
    const own = initialiser ? typeOf(initialiser) : previous.type;
    if (value === undefined || own?.kind !== "integer" || !fits(own, value))
      throw new InputError(`the value of "${name}" is no integer constant of its type`, position);
    members.push({ kind: "enumerator", name, value, type: fits(INT, value) ? INT : own });
    scopes.bind(members[members.length - 1]);
    if (!cursor.accept(",")) break;
  }
  const { position } = cursor.expect("}");
  const type = [UNSIGNED, INT, integerType("long long", 64, false), integerType("long long", 64, true)].find((each) =>
    members.every(({ value }) => fits(each, value)),
  );
  if (!type) throw new InputError("no type holds all the values of this enumeration", position);
  for (const member of members) if (member.type !== INT) scopes.bind({ ...member, type });
  return type;
}

/** Reads a type in which the lengths of arrays are never evaluated, and refuses a length that has an effect. */
export function withoutSideEffects<Result>(parser: Parser, read: () => Result): Result {
  const outer = parser.variableSizes;
  parser.variableSizes = [];
  const result = read();
  const acting = parser.variableSizes.find(mayHaveEffects);
  if (acting) throw new InputError("a side effect in the length of this array is not supported", acting.position);
  parser.variableSizes = outer;
  return result;
}

function isVolatileObject(expression: Expression): boolean {
  return expression.kind === "variable"
    ? expression.symbol.volatile === true
    : operandsOf(expression).some(isVolatileObject);
}

function compound(parser: Parser): CType {
  const { cursor, scopes } = parser;
  const { text, position } = cursor.next();
  if (text === "__builtin_va_list") return { kind: "unsupported", name: text, construct: "a variable argument list" };
  if (text.includes("typeof")) {
    cursor.expect("(");
    const operand = startsType(parser) ? undefined : parseExpression(parser);
    const type = operand ? typeOf(operand) : parseTypeName(parser);
    if (operand && isVolatileObject(operand))
      throw new InputError("typeof of a volatile variable is not supported", position);
    cursor.expect(")");
    return type ?? { kind: "unsupported", name: text, construct: "this use of typeof" };
  }
  const words = new Set<string>();
  readAttributes(parser, words);
  const tag = cursor.peek().kind === "name" ? cursor.next().text : "";
  if (text === "struct" || text === "union") return parseRecord(parser, text, tag, words);
  if (cursor.accept("{")) {
    let type = enumeration(parser);
    readAttributes(parser, words);
    type = withAttributes(type, words);
    if (words.has("@packed")) type = { kind: "unsupported", name: "int", construct: "a packed enumeration" };
    scopes.bind({ kind: "typedef", name: `enum ${tag}`, type });
  }
  const known = scopes.lookup(`enum ${tag}`);
  if (known?.kind !== "typedef") throw new InputError(`"enum ${tag}" is not declared`, position);
  return known.type;
}

/** Reads storage classes, qualifiers and the base type. Without a type, it is `int`. */
export function parseSpecifiers(parser: Parser): Specifiers {
  const { cursor } = parser;
  const words = new Set<string>();
  const keywords: string[] = [];
  let type: CType | undefined;
  for (;;) {
    const { text, kind, position } = cursor.peek();
    const symbol =
      kind === "name" && !type && keywords.length === 0
        ? (parser.scopes.lookup(text) ?? (text === "bool" ? { kind: "typedef", type: BOOL } : undefined))
        : undefined;
    if (ATTRIBUTE.test(text)) readAttributes(parser, words);
    else if (QUALIFIER.test(text) || text === "__extension__") words.add(cursor.next().text);
    else if (TYPE_WORD.test(text)) keywords.push(cursor.next().text);
    else if (COMPOUND.test(text)) type = cursor.depth.within(position, () => compound(parser));
    else if (symbol?.kind === "typedef") {
      cursor.next();
      type = symbol.type;
      if ("volatile" in symbol && symbol.volatile) words.add("volatile");
    } else return { type: type ?? typeOfKeywords(keywords, parser.model), words };
  }
}

function parameterList(parser: Parser): Parameter[] | undefined {
  const { cursor } = parser;
  if (cursor.accept(")")) return undefined;
  const parameters: Parameter[] = [];
  parser.scopes.nested(() => {
    do {
      if (cursor.accept("...")) break;
      if (cursor.peek().kind !== "name") cursor.fail("a parameter");
      const { type: base, words } = parseSpecifiers(parser);
      const { token, type } = withoutSideEffects(parser, () => parseDeclarator(parser, base, words));
      readAttributes(parser, words);
      if (type.kind === "void") continue;
      parameters.push({ token, type: decayed(withAttributes(type, words)) });
      if (token)
        parser.scopes.bind({
          kind: "variable",
          name: token.text,
          position: token.position,
          type: decayed(type),
          permanent: false,
          external: false,
        });
    } while (cursor.accept(","));
  });
  cursor.expect(")");
  return parameters;
}

/** Reads a declarator as its name and a function that wraps the base type. */
function shape(parser: Parser, words: Set<string>): { token?: Token; wrap: (base: CType) => CType } {
  const { cursor } = parser;
  let pointers = 0;
  for (
    readAttributes(parser, words);
    cursor.at("*") || (pointers > 0 && QUALIFIER.test(cursor.peek().text));
    readAttributes(parser, words)
  ) {
    const { text } = cursor.next();
    if (text === "*") pointers++;
    // What qualifies the target does not qualify the pointer.
    if (text === "*") for (const word of words) if (/^(__)?(const|volatile)/.test(word)) words.delete(word);
    if (text !== "*") words.add(text);
  }
  let inner: ReturnType<typeof shape> = { wrap: (type) => type };
  if (cursor.peek().kind === "name") inner.token = cursor.next();
  else if (cursor.at("(") && cursor.peek(1).text !== ")" && !startsType(parser, 1)) {
    inner = cursor.depth.within(cursor.next().position, () => shape(parser, words));
    cursor.expect(")");
  }
  const suffixes: ((type: CType) => CType)[] = [];
  while (cursor.at("(") || cursor.at("[")) {
    const { text, position } = cursor.next();
    if (text === "(") {
      const parameters = cursor.depth.within(position, () => parameterList(parser));
      suffixes.push((returns) => ({ kind: "function", name: returns.name, returns, parameters }));
      continue;
    }
    while (QUALIFIER.test(cursor.peek().text)) cursor.next();
    if (cursor.at("*") && cursor.peek(1).text === "]") cursor.next();
    const size = cursor.at("]") ? undefined : parseAssignment(parser);
    const length = size && constantValue(size);
    if (size && length === undefined) parser.variableSizes.push(size);
    cursor.expect("]");
    suffixes.push((element) => arrayOf(element, length, length === undefined ? size : undefined));
  }
  const wrap = (base: CType): CType => {
    let type = base;
    for (let level = 0; level < pointers; level++) type = pointerTo(type);
    return inner.wrap(suffixes.reduceRight((built, suffix) => suffix(built), type));
  };
  return { token: inner.token, wrap };
}

/** Reads a declarator, with or without a name. The attributes inside it are added to `words`. */
export function parseDeclarator(parser: Parser, base: CType, words = new Set<string>()): Declarator {
  const { token, wrap } = shape(parser, words);
  return { token, type: wrap(base) };
}

/** Reads the type of a cast or of `sizeof`. */
export function parseTypeName(parser: Parser): CType {
  const { type, words } = parseSpecifiers(parser);
  return withAttributes(withoutSideEffects(parser, () => parseDeclarator(parser, type, words)).type, words);
}
