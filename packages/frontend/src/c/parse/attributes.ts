import type { Token } from "../../tokens.js";
import { parseAssignment } from "./expression.js";
import { ATTRIBUTE_WORDS, usualSpelling } from "./keywords.js";
import type { Parser } from "./parser.js";
import { parseTypeName, startsType } from "./specifiers.js";
import type { Attribute, Expression } from "./syntax.js";

function alignment(parser: Parser, { position }: Token): Attribute {
  const value = parser.bracketed(
    (): Expression =>
      startsType(parser)
        ? { kind: "alignof", operand: parseTypeName(parser), isPreferred: false, position }
        : parseAssignment(parser),
  );
  return { name: "aligned", position, tokens: [], value };
}

/** Reads the attributes up to a closing bracket. */
function attributeList(parser: Parser): Attribute[] {
  const { cursor } = parser;
  const attributes: Attribute[] = [];
  while (!cursor.at(")")) {
    if (cursor.accept(",")) continue;
    const token = cursor.name();
    const name = token.text.replace(/^__|__$/g, "");
    const hasArguments = cursor.at("(");
    if (name === "aligned" && hasArguments && cursor.peek(1).text !== ")") attributes.push(alignment(parser, token));
    else attributes.push({ name, position: token.position, tokens: hasArguments ? cursor.skipGroup() : [] });
  }
  return attributes;
}

/** Reads any attributes at the cursor. */
export function parseAttributes(parser: Parser): Attribute[] {
  const { cursor } = parser;
  const attributes: Attribute[] = [];
  while (ATTRIBUTE_WORDS.has(usualSpelling(cursor.peek().text))) {
    const token = cursor.next();
    const { text, position } = token;
    if (text === "_Noreturn") attributes.push({ name: "noreturn", position, tokens: [] });
    else if (text === "_Alignas") attributes.push(cursor.depth.within(position, () => alignment(parser, token)));
    else if (text === "__declspec") attributes.push(...parser.bracketed(() => attributeList(parser)));
    else attributes.push(...parser.bracketed(() => parser.bracketed(() => attributeList(parser))));
  }
  return attributes;
}

/** Reads the attributes and the assembler name that may follow a declarator. */
export function parseTrailingAttributes(parser: Parser): Attribute[] {
  const { cursor } = parser;
  const attributes = parseAttributes(parser);
  if (usualSpelling(cursor.peek().text) !== "asm") return attributes;
  const { position } = cursor.next();
  if (!cursor.at("(")) cursor.fail('"("');
  return [...attributes, { name: "asm", position, tokens: cursor.skipGroup() }, ...parseAttributes(parser)];
}
