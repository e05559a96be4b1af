import { InputError } from "@dtinv/core";
import type { Token } from "../tokens.js";
import { constantValue, typeOf } from "./constants.js";
import { parseAssignment, parseExpression } from "./parse-expression.js";
import type { Parser } from "./parser.js";
import {
  BOOL,
  type CType,
  INT,
  integerType,
  type Parameter,
  pointerTo,
  rangeOf,
  typeOfKeywords,
  UNSIGNED,
} from "./types.js";

const TYPE_WORD =
  /^(void|char|short|int|long|unsigned|(__)?signed(__)?|_Bool|float|double|_Complex|__int128|_Float\d+x?|__float128)$/;
const QUALIFIER =
  /^(typedef|extern|static|auto|register|_Noreturn|_Thread_local|__thread|(__)?(const|volatile|restrict|inline)(__)?)$/;
const ATTRIBUTE = /^(__attribute(__)?|__declspec|_Alignas)$/;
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

/** Skips GNU attributes and assembler names, collecting their words. */
export function skipAttributes({ cursor }: Parser, words = new Set<string>()): void {
  while (ATTRIBUTE.test(cursor.peek().text) || /^(__)?asm(__)?$/.test(cursor.peek().text)) {
    cursor.next();
    if (!cursor.at("(")) cursor.fail('"("');
    for (const { text } of cursor.skipGroup()) words.add(`@${text.replace(/^__|__$/g, "")}`);
  }
}

/** Applies the attributes that change a type, which no file can use here, since their meaning would be lost. */
export function withAttributes(type: CType, words: ReadonlySet<string>): CType {
  const attribute = ["@mode", "@vector_size", "@cleanup", "@alias"].find((word) => words.has(word));
  return attribute && type.kind !== "function"
    ? { kind: "unsupported", name: type.name, construct: `the attribute "${attribute.slice(1)}"` }
    : type;
}

/** As in gcc, an enumeration is unsigned unless one of its values is negative. */
function enumeration(parser: Parser): CType {
  const { cursor } = parser;
  const values: bigint[] = [];
  const fits = (type: typeof INT, value: bigint): boolean => value >= rangeOf(type)[0] && value <= rangeOf(type)[1];
  const holding = (list: bigint[], types: (typeof INT)[]): typeof INT =>
    types.find((type) => list.every((value) => fits(type, value))) ??
    integerType(
      "long long",
      64,
      list.some((value) => value < 0n),
    );
  while (!cursor.at("}")) {
    const { text } = cursor.name();
    skipAttributes(parser);
    const value = cursor.accept("=") ? parser.constant() : (values.at(-1) ?? -1n) + 1n;
    values.push(value);
    parser.scopes.bind({ kind: "enumerator", name: text, value, type: holding([value], [INT, UNSIGNED]) });
    if (!cursor.accept(",")) break;
  }
  cursor.expect("}");
  return holding(values, [UNSIGNED, INT]);
}

function compound(parser: Parser): CType {
  const { cursor, scopes } = parser;
  const { text, position } = cursor.next();
  if (text === "__builtin_va_list") return { kind: "unsupported", name: text, construct: "a variable argument list" };
  if (text.includes("typeof")) {
    cursor.expect("(");
    const type = startsType(parser) ? parseTypeName(parser) : typeOf(parseExpression(parser));
    cursor.expect(")");
    return type ?? { kind: "unsupported", name: text, construct: "this use of typeof" };
  }
  const words = new Set<string>();
  skipAttributes(parser, words);
  const tag = cursor.peek().kind === "name" ? cursor.next().text : "";
  if (text !== "enum") {
    if (cursor.at("{")) cursor.skipGroup();
    return { kind: "unsupported", name: `${text} ${tag}`, construct: `a ${text}` };
  }
  if (cursor.accept("{")) {
    let type = enumeration(parser);
    skipAttributes(parser, words);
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
    if (ATTRIBUTE.test(text)) skipAttributes(parser, words);
    else if (QUALIFIER.test(text) || text === "__extension__") words.add(cursor.next().text);
    else if (TYPE_WORD.test(text)) keywords.push(cursor.next().text);
    else if (COMPOUND.test(text)) type = cursor.depth.within(position, () => compound(parser));
    else if (symbol?.kind === "typedef") {
      cursor.next();
      type = symbol.type;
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
      const { token, type } = parseDeclarator(parser, base);
      skipAttributes(parser, words);
      if (type.kind === "void") continue;
      parameters.push({ token, type: asParameter(withAttributes(type, words)) });
      if (token)
        parser.scopes.bind({
          kind: "variable",
          name: token.text,
          position: token.position,
          type,
          permanent: false,
          external: false,
        });
    } while (cursor.accept(","));
  });
  cursor.expect(")");
  return parameters;
}

/** A parameter of array or function type is a pointer. */
export function asParameter(type: CType): CType {
  return type.kind === "array" ? pointerTo(type.element) : type.kind === "function" ? pointerTo(type) : type;
}

/** Reads a declarator as its name and a function that wraps the base type. */
function shape(parser: Parser): { token?: Token; wrap: (base: CType) => CType } {
  const { cursor } = parser;
  let pointers = 0;
  for (
    skipAttributes(parser);
    cursor.at("*") || (pointers > 0 && QUALIFIER.test(cursor.peek().text));
    skipAttributes(parser)
  ) {
    if (cursor.next().text === "*") pointers++;
  }
  let inner: ReturnType<typeof shape> = { wrap: (type) => type };
  if (cursor.peek().kind === "name") inner.token = cursor.next();
  else if (cursor.at("(") && cursor.peek(1).text !== ")" && !startsType(parser, 1)) {
    inner = cursor.depth.within(cursor.next().position, () => shape(parser));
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
    const size = cursor.at("]") ? undefined : parseAssignment(parser);
    const length = size && constantValue(size);
    if (size && length === undefined) parser.variableSizes.push(size);
    cursor.expect("]");
    suffixes.push((element) => ({ kind: "array", name: `${element.name}[]`, element, length }));
  }
  const wrap = (base: CType): CType => {
    let type = base;
    for (let level = 0; level < pointers; level++) type = pointerTo(type);
    return inner.wrap(suffixes.reduceRight((built, suffix) => suffix(built), type));
  };
  return { token: inner.token, wrap };
}

/** Reads a declarator, with or without a name. */
export function parseDeclarator(parser: Parser, base: CType): Declarator {
  const { token, wrap } = shape(parser);
  return { token, type: wrap(base) };
}

/** Reads the type of a cast or of `sizeof`. */
export function parseTypeName(parser: Parser): CType {
  const { type, words } = parseSpecifiers(parser);
  return withAttributes(parseDeclarator(parser, type).type, words);
}
