import { InputError } from "@dtinv/core";
import { parseAttributes } from "./attributes.js";
import { parseStaticAssertion } from "./declaration.js";
import { parseDeclarator } from "./declarator.js";
import { parseConditional, parseExpression } from "./expression.js";
import { ATTRIBUTE_WORDS, FLOATING_WORDS, IDLE_WORDS, SPECIFIER_WORDS, TYPE_WORDS, usualSpelling } from "./keywords.js";
import type { Parser } from "./parser.js";
import type {
  Attribute,
  BaseType,
  EnumSpecifier,
  MemberDeclaration,
  RecordSpecifier,
  Specifiers,
  StaticAssertion,
  TypeName,
} from "./syntax.js";

/** Whether a declaration or a type name starts at a token ahead. */
export function startsType(parser: Parser, ahead = 0): boolean {
  let first = ahead;
  while (parser.cursor.peek(first).text === "__extension__") first++;
  const { kind, text } = parser.cursor.peek(first);
  return kind === "name" && (SPECIFIER_WORDS.has(usualSpelling(text)) || parser.isTypeName(text));
}

function memberDeclaration(parser: Parser): MemberDeclaration {
  const { cursor } = parser;
  const [first, second] = [cursor.peek(), cursor.peek(1)];
  if (!startsType(parser)) {
    if (first.kind === "name" && (second.kind === "name" || second.text === "*"))
      throw new InputError(`"${first.text}" is not a known type`, first.position);
    cursor.fail("a member");
  }
  const specifiers = parseSpecifiers(parser);
  const declarators: MemberDeclaration["declarators"][number][] = [];
  while (!cursor.at(";") && !cursor.at("}")) {
    if (declarators.length > 0 && !cursor.accept(",")) cursor.fail('";"');
    const declarator = parseDeclarator(parser);
    const width = cursor.accept(":") ? parseConditional(parser) : undefined;
    if (!width && !declarator.name) cursor.fail("a name");
    const attributes = [...declarator.attributes, ...parseAttributes(parser)];
    declarators.push({ declarator: { ...declarator, attributes }, width });
  }
  return { kind: "members", specifiers, declarators };
}

function record(parser: Parser): RecordSpecifier {
  const { cursor } = parser;
  const keyword = cursor.next().text === "struct" ? "struct" : "union";
  const attributes = parseAttributes(parser);
  const tag = cursor.at("{") ? undefined : cursor.name().text;
  const { position } = cursor.peek();
  const head = { kind: "record", keyword, tag, attributes, position, standsAlone: cursor.at(";") } as const;
  if (!cursor.accept("{")) return head;
  const members: (MemberDeclaration | StaticAssertion)[] = [];
  while (!cursor.at("}")) {
    if (cursor.done) cursor.fail('"}"');
    if (cursor.at("_Static_assert")) members.push(parseStaticAssertion(parser));
    else if (!cursor.accept(";")) members.push(memberDeclaration(parser));
  }
  const { pack } = parser;
  cursor.next();
  return { ...head, members, pack, attributes: [...attributes, ...attributesOfType(parser)] };
}

/** The attributes after a closing brace that belong to the type. `_Alignas` there belongs to what is declared. */
function attributesOfType(parser: Parser): Attribute[] {
  return usualSpelling(parser.cursor.peek().text) === "__attribute__" ? parseAttributes(parser) : [];
}

function enumeration(parser: Parser): EnumSpecifier {
  const { cursor } = parser;
  const { position } = cursor.next();
  const attributes = parseAttributes(parser);
  const tag = cursor.at("{") ? undefined : cursor.name().text;
  if (!cursor.accept("{")) return { kind: "enum", tag, attributes, position };
  const enumerators: NonNullable<EnumSpecifier["enumerators"]>[number][] = [];
  while (!cursor.at("}")) {
    const name = cursor.name();
    parseAttributes(parser);
    enumerators.push({ name, value: cursor.accept("=") ? parseConditional(parser) : undefined });
    parser.declare(name.text, false);
    if (!cursor.accept(",")) break;
  }
  cursor.expect("}");
  return { kind: "enum", tag, enumerators, attributes: [...attributes, ...attributesOfType(parser)], position };
}

function typeOfOperand(parser: Parser): BaseType {
  parser.cursor.next();
  const operand = parser.bracketed(() => (startsType(parser) ? parseTypeName(parser) : parseExpression(parser)));
  return { kind: "typeof", operand };
}

/** The reader of the base type that starts at the cursor, if that takes more than a word. */
function compoundReader({ cursor }: Parser, word: string): ((parser: Parser) => BaseType) | undefined {
  if (word === "struct" || word === "union") return record;
  if (word === "enum") return enumeration;
  return word === "typeof" || (word === "_Atomic" && cursor.peek(1).text === "(") ? typeOfOperand : undefined;
}

/** Reads storage classes, qualifiers, attributes and the base type. */
export function parseSpecifiers(parser: Parser): Specifiers {
  const { cursor } = parser;
  const { position } = cursor.peek();
  const words: string[] = [];
  const attributes: Attribute[] = [];
  let base: BaseType | undefined;
  let storage: Specifiers["storage"];
  let [isConst, isVolatile, isInline] = [false, false, false];
  while (cursor.peek().kind === "name") {
    const word = usualSpelling(cursor.peek().text);
    const hasType = base !== undefined || words.length > 0;
    const readCompound = compoundReader(parser, word);
    if ((readCompound && hasType) || (base && TYPE_WORDS.has(word))) cursor.fail("a name");
    if (readCompound) {
      base = cursor.depth.within(position, () => readCompound(parser));
      continue;
    }
    if (ATTRIBUTE_WORDS.has(word)) {
      attributes.push(...parseAttributes(parser));
      continue;
    }
    if (word === "typedef" || word === "extern" || word === "static") {
      if (storage) throw new InputError(`"${word}" cannot follow "${storage}"`, cursor.peek().position);
      storage = word;
    } else if (word === "const") isConst = true;
    else if (word === "volatile") isVolatile = true;
    else if (word === "inline") isInline = true;
    else if (word === "__auto_type") base = { kind: "inferred" };
    else if (TYPE_WORDS.has(word)) words.push(word);
    else if (!hasType && parser.isTypeName(word)) base = { kind: "typedef", name: word };
    else if (FLOATING_WORDS.has(word) && !base && /^(_Complex)?$/.test(words.join(""))) words.push(word);
    else if (!IDLE_WORDS.has(word)) break;
    cursor.next();
  }
  return { base: base ?? { kind: "keywords", words }, storage, isConst, isVolatile, isInline, attributes, position };
}

/** Reads the type of a cast or of `sizeof`. */
export function parseTypeName(parser: Parser): TypeName {
  if (!startsType(parser)) parser.cursor.fail("a type");
  const specifiers = parseSpecifiers(parser);
  const declarator = parseDeclarator(parser);
  if (declarator.name) throw new InputError(`expected ")", but found "${declarator.name.text}"`, declarator.position);
  return { kind: "type", specifiers, declarator };
}
