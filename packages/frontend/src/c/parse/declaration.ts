import { InputError } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { parseTrailingAttributes } from "./attributes.js";
import { parseDeclarator } from "./declarator.js";
import { parseConditional } from "./expression.js";
import { parseInitialiser } from "./initialiser.js";
import { type Parser, Survey } from "./parser.js";
import { parseSpecifiers, startsType } from "./specifiers.js";
import { parseBlock } from "./statement.js";
import type {
  Declaration,
  Declarator,
  FunctionDefinition,
  FunctionDerivation,
  InitDeclarator,
  Specifiers,
  StaticAssertion,
  TypeName,
} from "./syntax.js";

/** Reads `_Static_assert(...);`. */
export function parseStaticAssertion(parser: Parser): StaticAssertion {
  const { cursor } = parser;
  const { position } = cursor.next();
  const condition = parser.bracketed(() => {
    const tested = parseConditional(parser);
    if (cursor.accept(",")) while (cursor.peek().kind === "string") cursor.next();
    return tested;
  });
  cursor.expect(";");
  return { kind: "staticAssertion", condition, position };
}

/** Reads the declarations between an old-style list of names and the body, and gives those names their types. */
function withDeclaredParameters(parser: Parser, list: FunctionDerivation): FunctionDerivation {
  const { cursor } = parser;
  const declared = new Map<string | undefined, TypeName>();
  while (!cursor.at("{")) {
    if (list.hasPrototype || !startsType(parser)) cursor.fail('"{"');
    const specifiers = parseSpecifiers(parser);
    do {
      const declarator = parseDeclarator(parser, true);
      declared.set(declarator.name?.text, { kind: "type", specifiers, declarator });
    } while (cursor.accept(","));
    cursor.expect(";");
  }
  return { ...list, parameters: list.parameters.map((each) => declared.get(each.declarator.name?.text) ?? each) };
}

function requireDefined({ labels, jumps }: Survey): void {
  for (const [name, position] of jumps)
    if (!labels.has(name)) throw new InputError(`the label "${name}" is not defined`, position);
}

function definition(
  parser: Parser,
  name: Token,
  specifiers: Specifiers,
  head: Declarator,
  written: FunctionDerivation,
): FunctionDefinition {
  const { cursor, survey: outer } = parser;
  const list = withDeclaredParameters(parser, written);
  const declarator = { ...head, derivations: head.derivations.with(-1, list) };
  const [start, firstStatement] = [cursor.peek(1).position, parser.firstStatement()];
  const survey = new Survey();
  parser.survey = survey;
  const body = parser.nested(() => {
    for (const each of list.parameters) if (each.declarator.name) parser.declare(each.declarator.name.text, false);
    return cursor.depth.within(start, () => parseBlock(parser));
  });
  parser.survey = outer;
  requireDefined(survey);
  const { labels, addressed, assigned } = survey;
  const positions = { position: specifiers.position, start, end: cursor.peek(-1).position, firstStatement };
  return { kind: "definition", name, specifiers, declarator, body, labels, addressed, assigned, ...positions };
}

/** Reads a declaration or the definition of a function. */
export function parseDeclaration(parser: Parser): Declaration | FunctionDefinition | StaticAssertion {
  const { cursor } = parser;
  if (cursor.at("_Static_assert")) return parseStaticAssertion(parser);
  const specifiers = parseSpecifiers(parser);
  const { base, position } = specifiers;
  const lacksType = base.kind === "keywords" && base.words.length === 0;
  const declarators: InitDeclarator[] = [];
  if (cursor.accept(";")) return { kind: "declaration", specifiers, declarators, position };
  do {
    const bare = parseDeclarator(parser, true);
    const name = bare.name ?? cursor.fail("a name");
    const declarator = { ...bare, attributes: [...bare.attributes, ...parseTrailingAttributes(parser)] };
    const after = cursor.peek();
    if (lacksType && bare.derivations.length === 0 && (after.kind === "name" || after.text === "*"))
      throw new InputError(`"${name.text}" is not a known type`, name.position);
    parser.declare(name.text, specifiers.storage === "typedef");
    const last = declarator.derivations.at(-1);
    const mayDefine = last?.kind === "function" && declarators.length === 0 && specifiers.storage !== "typedef";
    if (mayDefine && !cursor.at(";") && !cursor.at(",")) return definition(parser, name, specifiers, declarator, last);
    const start = cursor.accept("=") ? cursor.peek().position : undefined;
    const initialiser = start && parseInitialiser(parser);
    declarators.push({ name, declarator, initialiser, start, end: after.hidden ? undefined : after.position });
  } while (cursor.accept(","));
  cursor.expect(";");
  return { kind: "declaration", specifiers, declarators, position };
}
