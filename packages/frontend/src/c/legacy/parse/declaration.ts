import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../../../tokens.js";
import type { AcslClause } from "../annotations/clauses.js";
import { isLibrary } from "../roles.js";
import type { CStatement, Expression, FunctionSymbol, VariableSymbol } from "../syntax.js";
import type { CType } from "../types.js";
import { decayed } from "../typing.js";
import { readAttributes, withAttributes } from "./attributes.js";
import { parseInitialiser } from "./initialiser.js";
import type { AcslComment, Parser } from "./parser.js";
import { isVolatile } from "./record.js";
import { parseBlock } from "./statement.js";
import { parseDeclarator, parseSpecifiers, startsType } from "./type.js";

type FunctionType = CType & { kind: "function" };

function declareFunction(
  parser: Parser,
  name: Token,
  type: FunctionType,
  words: ReadonlySet<string>,
  start: Position,
): FunctionSymbol {
  const symbol = parser.functionNamed(name.text);
  if (!symbol.definition && (type.parameters || !symbol.type)) symbol.type = type;
  symbol.noReturn ||= words.has("@noreturn") || words.has("_Noreturn");
  symbol.pure ||= words.has("@pure") || words.has("@const");
  if (words.has("@returns_twice")) symbol.uncallable = "a function that returns twice";
  // glibc's headers give many of its functions a second name, which changes nothing.
  if (words.has("@asm") && !isLibrary(symbol)) symbol.uncallable = "a function with an assembler name";
  if (parser.scopes.atFileLevel) symbol.position ??= start;
  parser.scopes.bind(symbol);
  return symbol;
}

/** Names each variable of a function after it, and after its line too where the function has two of that name. */
function giveFullNames(owner: string, locals: readonly VariableSymbol[]): void {
  const counts = new Map<string, number>();
  for (const { name } of locals) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const symbol of locals)
    symbol.fullName = `${owner}::${symbol.name}${counts.get(symbol.name) === 1 ? "" : `@${symbol.position.line}`}`;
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
      oldStyle.set(declarator.token?.text, decayed(declarator.type));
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
    parser.locals = [...parameters];
    const [scope, entry] = [scopes.bindings, cursor.peek(1).position];
    symbol.definition = {
      parameters,
      scope,
      entry,
      firstStatement: parser.firstStatement(),
      labels: parser.labels,
      body: { kind: "block", body: parseBlock(parser), position: start },
    };
    giveFullNames(symbol.name, parser.locals);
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
  const isConstant = ["const", "__const", "__const__"].some((word) => words.has(word));
  let symbol = global ? parser.globals.get(name) : undefined;
  if (!symbol) {
    symbol = { kind: "variable", name, position, type, permanent: global || words.has("static"), external };
    if (global) {
      parser.globals.set(name, symbol);
      symbol.fullName = `::${name}`;
      symbol.shared = !words.has("static") && !isConstant;
    } else parser.locals.push(symbol);
    if (symbol.permanent) parser.permanents.push(symbol);
  }
  symbol.volatile ||= isVolatile(words);
  scopes.bind(symbol);
  const after = cursor.peek();
  symbol.constant ||= isConstant;
  const valueStart = cursor.peek(1).position;
  const initialiser = cursor.accept("=")
    ? parseInitialiser(
        parser,
        symbol.type.kind === "array" && type.kind === "array" && type.length === undefined ? symbol.type : type,
      )
    : undefined;
  const value = initialiser?.value;
  symbol.external &&= external && !value;
  const isLessComplete = type.kind === "array" && type.length === undefined && symbol.type.kind === "array";
  if (initialiser || (!external && !isLessComplete)) symbol.type = initialiser?.type ?? type;
  if (symbol.permanent) {
    symbol.initialiser ??= value;
    return [];
  }
  return [
    {
      kind: "declare",
      symbol,
      value,
      valueStart,
      readsItself: symbol.mentioned === true,
      end: after.hidden ? undefined : after.position,
      position,
    },
  ];
}

/** Makes the comments before a declaration the contract of a function that it declares. */
function attachContracts(parser: Parser, symbol: FunctionSymbol, type: FunctionType, comments: AcslComment[]): void {
  const parameters = (type.parameters ?? []).map(({ token }) => token?.text);
  for (const { clauses, span } of comments.splice(0)) {
    const isForeign = ({ keyword }: AcslClause): boolean => /^assert$|^loop |invariant$/.test(keyword);
    clauses.filter(isForeign).forEach(parser.setAside, parser);
    const own = clauses.filter((clause) => !isForeign(clause));
    if (own.length > 0) symbol.contracts.push({ clauses: own, parameters, scope: parser.scopes.bindings, span });
  }
}

/**
 * Reads a declaration or a function definition, and returns the statements that it stands for inside a function.
 * `comments` are the ACSL comments before it.
 */
export function parseDeclaration(parser: Parser, comments: readonly AcslComment[] = []): CStatement[] {
  const unused = [...comments];
  const statements = declaration(parser, unused);
  for (const { clauses } of unused) clauses.forEach(parser.setAside, parser);
  return statements;
}

function hasDimension(type: CType, size: Expression): boolean {
  return type.kind === "array" && (type.size === size || hasDimension(type.element, size));
}

function defineType(parser: Parser, name: string, declared: CType, words: ReadonlySet<string>): void {
  const isVariable = parser.variableSizes.some((size) => hasDimension(declared, size));
  const type: CType = isVariable ? { kind: "unsupported", name, construct: "a typedef of variable length" } : declared;
  // Generated code can then spell a struct that has no tag.
  if ((type.kind === "struct" || type.kind === "union") && type.name === `${type.kind} `) type.name = name;
  parser.scopes.bind({ kind: "typedef", name, type, volatile: isVolatile(words) });
}

function declaration(parser: Parser, comments: AcslComment[]): CStatement[] {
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
  let declarators = 0;
  do {
    declarators++;
    parser.variableSizes = [];
    const words = new Set(specifiers.words);
    const declarator = parseDeclarator(parser, specifiers.type, words);
    const token = declarator.token ?? cursor.fail("a name");
    readAttributes(parser, words);
    const type = withAttributes(declarator.type, words);
    // A variable evaluates the lengths of its own dimensions. Those behind a pointer have only their effects.
    if (type.kind !== "function")
      for (const expression of parser.variableSizes.filter((size) => words.has("typedef") || !hasDimension(type, size)))
        statements.push({ kind: "expression", expression, position: start });
    if (words.has("typedef")) defineType(parser, token.text, type, words);
    else if (type.kind !== "function") {
      if (cursor.peek().kind === "name" && cursor.tokens[cursor.index - 1].position === start)
        throw new InputError(`"${token.text}" is not a known type`, start);
      statements.push(...declareVariable(parser, token, type, words));
    } else {
      const symbol = declareFunction(parser, token, type, words, start);
      const last = comments.at(-1);
      attachContracts(parser, symbol, type, comments);
      if (symbol.position === start) symbol.sharesDeclaration = declarators > 1 || cursor.at(",");
      if (cursor.at(";") || cursor.at(",")) continue;
      symbol.sharesDeclaration = false;
      if (last?.span && symbol.contracts.at(-1)?.span === last.span) symbol.contractEnd = last.generalEnd;
      if (!scopes.atFileLevel) throw new InputError("a nested function is not supported", start);
      defineFunction(parser, symbol, type, start);
      return [];
    }
  } while (cursor.accept(","));
  cursor.expect(";");
  return statements;
}
