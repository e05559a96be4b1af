import { InputError } from "@dtinv/core";
import { LIMITS } from "../../limits.js";
import { parseAttributes } from "./attributes.js";
import { parseAssignment } from "./expression.js";
import { ATTRIBUTE_WORDS, IDLE_WORDS, STATEMENT_WORDS, usualSpelling } from "./keywords.js";
import type { Parser } from "./parser.js";
import { parseSpecifiers, startsType } from "./specifiers.js";
import type { Attribute, Declarator, Derivation, FunctionDerivation, Qualifiers, TypeName } from "./syntax.js";

/** Reads the qualifiers after `*` or `[`, and adds the attributes among them to a list. */
function qualifiers(parser: Parser, attributes: Attribute[]): Qualifiers {
  const { cursor } = parser;
  let [isConst, isVolatile] = [false, false];
  for (;;) {
    attributes.push(...parseAttributes(parser));
    const word = usualSpelling(cursor.peek().text);
    if (word === "const") isConst = true;
    else if (word === "volatile") isVolatile = true;
    else if (word !== "static" && !IDLE_WORDS.has(word)) return { isConst, isVolatile };
    cursor.next();
  }
}

function parameter(parser: Parser): TypeName {
  const { cursor } = parser;
  const [first, second] = [cursor.peek(), cursor.peek(1)];
  if (first.kind !== "name") cursor.fail("a parameter");
  if (!startsType(parser) && (second.kind === "name" || second.text === "*"))
    throw new InputError(`"${first.text}" is not a known type`, first.position);
  const specifiers = parseSpecifiers(parser);
  const declarator = parseDeclarator(parser);
  const attributes = [...declarator.attributes, ...parseAttributes(parser)];
  if (declarator.name) parser.declare(declarator.name.text, false);
  return { kind: "type", specifiers, declarator: { ...declarator, attributes } };
}

function parameterList(parser: Parser): FunctionDerivation {
  const { cursor } = parser;
  const parameters: TypeName[] = [];
  const hasPrototype = startsType(parser);
  let isVariadic = false;
  if (!cursor.at(")")) {
    do {
      isVariadic = cursor.accept("...");
      if (!isVariadic) parameters.push(parameter(parser));
    } while (!isVariadic && cursor.accept(","));
  }
  cursor.expect(")");
  return { kind: "function", parameters, hasPrototype, isVariadic };
}

function arraySuffix(parser: Parser, attributes: Attribute[]): Derivation {
  const { cursor } = parser;
  const own = qualifiers(parser, attributes);
  const isUnspecified = cursor.peek(1).text === "]" && cursor.accept("*");
  const length = cursor.at("]") ? undefined : parseAssignment(parser);
  cursor.expect("]");
  return { kind: "array", length, isUnspecified, ...own };
}

/** Whether the bracket at the cursor holds a declarator, and not the parameters of a function without a name. */
function groupFollows(parser: Parser, needsName: boolean): boolean {
  const { cursor } = parser;
  if (!cursor.at("(")) return false;
  if (needsName) return true;
  const start = cursor.index;
  cursor.next();
  while (ATTRIBUTE_WORDS.has(usualSpelling(cursor.peek().text)) && cursor.peek(1).text === "(") {
    cursor.next();
    cursor.skipGroup();
  }
  const isGroup = !cursor.at(")") && !cursor.at("...") && !startsType(parser);
  cursor.index = start;
  return isGroup;
}

/** Reads a declarator. Unless it `needsName`, it may have none. */
export function parseDeclarator(parser: Parser, needsName = false): Declarator {
  const { cursor } = parser;
  const attributes = parseAttributes(parser);
  const pointers: Derivation[] = [];
  while (cursor.accept("*")) pointers.push({ kind: "pointer", ...qualifiers(parser, attributes) });

  const { kind, text, position } = cursor.peek();
  let inner: Declarator = { derivations: [], attributes: [], position };
  if (kind === "name" && !STATEMENT_WORDS.has(text)) inner = { ...inner, name: cursor.next() };
  else if (groupFollows(parser, needsName))
    inner = cursor.depth.within(position, () => parser.bracketed(() => parseDeclarator(parser, needsName)));

  const suffixes: Derivation[] = [];
  for (;;) {
    if (cursor.accept("[")) suffixes.push(arraySuffix(parser, attributes));
    else if (!cursor.accept("(")) break;
    else suffixes.push(cursor.depth.within(position, () => parser.nested(() => parameterList(parser))));
  }
  const derivations = [...pointers, ...suffixes.reverse(), ...inner.derivations];
  if (derivations.length > LIMITS.nesting)
    throw new InputError(`the input nests more than ${LIMITS.nesting} levels deep`, position);
  return { ...inner, derivations, attributes: [...attributes, ...inner.attributes] };
}
