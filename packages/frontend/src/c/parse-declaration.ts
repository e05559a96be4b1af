import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../tokens.js";
import { parseInitialiser } from "./parse-expression.js";
import { parseBlock } from "./parse-statement.js";
import {
  asParameter,
  parseDeclarator,
  parseSpecifiers,
  skipAttributes,
  startsType,
  withAttributes,
} from "./parse-type.js";
import type { Parser } from "./parser.js";
import type { CStatement, FunctionSymbol, VariableSymbol } from "./syntax.js";
import type { CType } from "./types.js";

type FunctionType = CType & { kind: "function" };

function declareFunction(
  parser: Parser,
  name: Token,
  type: FunctionType,
  words: ReadonlySet<string>,
  start: Position,
): FunctionSymbol {
  const refused = ["@constructor", "@destructor", "@alias"].find((word) => words.has(word));
  if (refused) throw new InputError(`the attribute "${refused.slice(1)}" is not supported`, name.position);
  const symbol = parser.functionNamed(name.text);
  if (!symbol.definition && (type.parameters || !symbol.type)) symbol.type = type;
  symbol.noReturn ||= words.has("@noreturn") || words.has("_Noreturn");
  if (start.file?.startsWith("<")) symbol.standard = true;
  else if (parser.scopes.atFileLevel) symbol.position ??= start;
  parser.scopes.bind(symbol);
  return symbol;
}

function defineFunction(parser: Parser, symbol: FunctionSymbol, type: FunctionType, start: Position): void {
  const { cursor, scopes } = parser;
  if (symbol.definition) throw new InputError(`the function "${symbol.name}" is defined twice`, start);
  const oldStyle = new Map<string | undefined, CType>();
  while (!cursor.at("{")) {
    if (!startsType(parser)) cursor.fail('"{"');
    const base = parseSpecifiers(parser).type;
    do {
      const declarator = parseDeclarator(parser, base);
      oldStyle.set(declarator.token?.text, asParameter(declarator.type));
    } while (cursor.accept(","));
    cursor.expect(";");
  }
  const declared = (type.parameters ?? []).map(({ token, type: own }) => ({
    token,
    type: oldStyle.get(token?.text) ?? own,
  }));
  symbol.type = { ...type, parameters: declared };
  symbol.position = start;
  scopes.nested(() => {
    const parameters = declared.map(({ token, type: own }): VariableSymbol => {
      return {
        kind: "variable",
        name: token?.text ?? "unnamed",
        position: token?.position ?? start,
        type: own,
        permanent: false,
        external: false,
      };
    });
    for (const parameter of parameters) scopes.bind(parameter);
    parser.labels = new Map();
    const [scope, entry] = [scopes.bindings, cursor.peek(1).position];
    symbol.definition = {
      parameters,
      scope,
      entry,
      labels: parser.labels,
      body: { kind: "block", body: parseBlock(parser), position: start },
    };
  });
}

function declareVariable(
  parser: Parser,
  { text: name, position }: Token,
  type: CType,
  words: ReadonlySet<string>,
): CStatement[] {
  const { cursor, scopes } = parser;
  const external = words.has("extern");
  const global = external || scopes.atFileLevel;
  if (!global && scopes.own(name)) throw new InputError(`"${name}" is declared twice in one block`, position);
  if (type.kind === "void") throw new InputError(`the variable "${name}" cannot be void`, position);
  let symbol = global ? parser.globals.get(name) : undefined;
  if (!symbol) {
    symbol = { kind: "variable", name, position, type, permanent: global || words.has("static"), external };
    if (global) parser.globals.set(name, symbol);
    if (symbol.permanent) parser.permanents.push(symbol);
  }
  if (words.has("volatile") && type.kind === "integer")
    parser.warn(`"${name}" is volatile, but is taken to change only when the program writes it`, position);
  scopes.bind(symbol);
  const after = cursor.peek();
  const value = cursor.accept("=") ? parseInitialiser(parser) : undefined;
  symbol.external &&= external && !value;
  if (!external) symbol.type = type;
  if (
    type.kind === "array" &&
    type.length === undefined &&
    value?.kind === "list" &&
    type.element.kind === "integer" &&
    value.items.every((item) => item.kind !== "unsupported")
  ) {
    symbol.type = { ...type, length: BigInt(value.items.length) };
  }
  if (symbol.permanent) {
    symbol.initialiser ??= value;
    return [];
  }
  return [
    {
      kind: "declare",
      symbol,
      value,
      readsItself: symbol.mentioned === true,
      end: after.hidden ? undefined : after.position,
      position,
    },
  ];
}

/** Reads a declaration or a function definition, and returns the statements that it stands for inside a function. */
export function parseDeclaration(parser: Parser): CStatement[] {
  const { cursor, scopes } = parser;
  const start = cursor.peek().position;
  if (cursor.accept("_Static_assert")) {
    cursor.expect("(");
    if (parser.constant() === 0n)
      throw new InputError("this static assertion fails, so the file does not compile", start);
    while (!cursor.accept(";")) cursor.next();
    return [];
  }
  const specifiers = parseSpecifiers(parser);
  const statements: CStatement[] = [];
  if (cursor.accept(";")) return statements;
  do {
    parser.variableSizes = [];
    const words = new Set(specifiers.words);
    const declarator = parseDeclarator(parser, specifiers.type);
    const token = declarator.token ?? cursor.fail("a name");
    skipAttributes(parser, words);
    const type = withAttributes(declarator.type, words);
    if (type.kind !== "function")
      for (const expression of parser.variableSizes)
        statements.push({ kind: "expression", expression, position: start });
    if (words.has("typedef")) scopes.bind({ kind: "typedef", name: token.text, type });
    else if (type.kind !== "function") {
      if (cursor.peek().kind === "name" && cursor.tokens[cursor.index - 1].position === start)
        throw new InputError(`"${token.text}" is not a known type`, start);
      statements.push(...declareVariable(parser, token, type, words));
    } else {
      const symbol = declareFunction(parser, token, type, words, start);
      if (cursor.at(";") || cursor.at(",")) continue;
      if (!scopes.atFileLevel) throw new InputError("a nested function is not supported", start);
      defineFunction(parser, symbol, type, start);
      return [];
    }
  } while (cursor.accept(","));
  cursor.expect(";");
  return statements;
}
