import { InputError, type Position } from "@dtinv/core";
import { spell, type Token } from "../../../tokens.js";
import type { AcslClause } from "../annotations/clauses.js";
import type { Case, CStatement, Expression, Hint } from "../syntax.js";
import { readAttributes } from "./attributes.js";
import { parseDeclaration } from "./declaration.js";
import { parseExpression } from "./expression.js";
import type { Parser } from "./parser.js";
import { startsType } from "./type.js";

function bracketed(parser: Parser): Expression {
  parser.cursor.expect("(");
  const expression = parseExpression(parser);
  parser.cursor.expect(")");
  return expression;
}

function optional(parser: Parser, closer: string): Expression | undefined {
  const expression = parser.cursor.at(closer) ? undefined : parseExpression(parser);
  parser.cursor.expect(closer);
  return expression;
}

/** Reads CBMC's clauses after the head of a loop, and returns the invariants among them. */
function cbmcInvariants({ cursor }: Parser): Hint[] {
  const invariants: Hint[] = [];
  while (/^__CPROVER_(loop_invariant|assigns|decreases)$/.test(cursor.peek().text) && cursor.peek(1).text === "(") {
    const keyword = cursor.next();
    const formula = cursor.skipGroup();
    if (keyword.text.endsWith("invariant")) invariants.push([...formula, { ...keyword, kind: "end", text: "" }]);
  }
  return invariants;
}

function loop(parser: Parser, { text, position, hidden }: Token, annotations: readonly AcslClause[]): CStatement {
  const { cursor, scopes } = parser;
  const acslInvariants = annotations
    .filter(({ keyword }) => keyword === "loop invariant")
    .map(({ formula }) => formula);
  const clauses = annotations.filter(({ keyword }) => keyword !== "loop invariant");
  const common = { kind: "loop", position, fromMacro: hidden !== undefined, clauses } as const;
  const rest = (): { invariants: Hint[]; firstStatement?: Position; body: CStatement } => ({
    invariants: [...acslInvariants, ...cbmcInvariants(parser)],
    firstStatement: text === "do" ? parser.firstStatement() : undefined,
    body: substatement(parser),
  });
  if (text === "while")
    return { ...common, testFirst: true, scope: scopes.bindings, condition: bracketed(parser), ...rest() };
  if (text === "do") {
    const inner = rest();
    cursor.expect("while");
    const condition = bracketed(parser);
    cursor.expect(";");
    return { ...common, testFirst: false, scope: scopes.bindings, condition, ...inner };
  }
  return scopes.nested(() => {
    cursor.expect("(");
    const first = startsType(parser) ? parseDeclaration(parser) : [simple(parser)];
    const repeated: CStatement = {
      ...common,
      testFirst: true,
      scope: scopes.bindings,
      condition: optional(parser, ";"),
      step: optional(parser, ")"),
      ...rest(),
    };
    return { kind: "block", body: [...first, repeated], position };
  });
}

function simple(parser: Parser): CStatement {
  const { position } = parser.cursor.peek();
  const expression = optional(parser, ";");
  return expression ? { kind: "expression", expression, position } : { kind: "block", body: [], position };
}

/** What follows a label: a statement, a declaration, or the end of the block. */
function labelled(parser: Parser): CStatement {
  const { position } = parser.cursor.expect(":");
  const body = parser.cursor.at("}") ? [] : item(parser);
  return body.length === 1 ? body[0] : { kind: "block", body, position };
}

function caseLabel(parser: Parser, { text, position }: Token): CStatement {
  const least = text === "case" ? parser.constant() : undefined;
  const values =
    least === undefined ? undefined : ([least, parser.cursor.accept("...") ? parser.constant() : least] as const);
  const label: Case = { values, scope: parser.scopes.bindings };
  if (!parser.cases) throw new InputError(`"${text}" is outside any switch`, position);
  parser.cases.push(label);
  return { kind: "case", label, body: labelled(parser), position };
}

function statement(parser: Parser, annotations: readonly AcslClause[]): CStatement {
  const { cursor, scopes } = parser;
  const token = cursor.peek();
  const { text, position } = token;
  if (text === "{") return { kind: "block", body: parseBlock(parser), position };
  if (cursor.accept("while") || cursor.accept("do") || cursor.accept("for")) return loop(parser, token, annotations);
  if (cursor.accept("case") || cursor.accept("default")) return caseLabel(parser, token);
  if (cursor.accept("if")) {
    return {
      kind: "if",
      position,
      condition: bracketed(parser),
      whenTrue: substatement(parser),
      whenFalse: cursor.accept("else") ? substatement(parser) : undefined,
    };
  }
  if (cursor.accept("switch")) {
    const [value, outer, cases] = [bracketed(parser), parser.cases, []];
    parser.cases = cases;
    const body = substatement(parser);
    parser.cases = outer;
    return { kind: "switch", value, body, cases, scope: scopes.bindings, position };
  }
  if (cursor.accept("return")) return { kind: "return", value: optional(parser, ";"), position };
  if (cursor.accept("break") || cursor.accept("continue") || cursor.accept("goto")) {
    if (cursor.at("*")) throw new InputError("a computed goto is not supported", position);
    const jump: CStatement =
      text === "goto"
        ? { kind: "goto", name: cursor.name().text, scope: scopes.bindings, position }
        : { kind: text as "break", position };
    cursor.expect(";");
    return jump;
  }
  if (/^(__)?asm(__)?$/.test(text)) {
    while (!cursor.accept(";")) cursor.next();
    return {
      kind: "expression",
      expression: { kind: "unsupported", construct: "inline assembly", position },
      position,
    };
  }
  if (token.kind !== "name" || cursor.peek(1).text !== ":") return simple(parser);
  if (parser.labels.has(text)) throw new InputError(`the label "${text}" is defined twice`, position);
  parser.labels.set(cursor.next().text, scopes.bindings);
  return { kind: "label", name: text, scope: scopes.bindings, body: labelled(parser), position };
}

/** A statement or a declaration, with the annotations before it. */
function item(parser: Parser): CStatement[] {
  const { cursor } = parser;
  const items: CStatement[] = [];
  const annotations: AcslClause[] = [];
  const { position, text } = cursor.peek();
  const beforeLoop = /^(while|do|for)$/.test(text);
  for (const { clauses, span, end } of parser.takeAnnotations()) {
    const onLoop = clauses.filter(({ keyword }) => beforeLoop && keyword.startsWith("loop "));
    if (onLoop.length > 0 && span) {
      parser.loopAnnotations.set(position.offset, [...(parser.loopAnnotations.get(position.offset) ?? []), span]);
      const stated = onLoop.map(({ keyword, behaviours, formula }) => ({
        keyword,
        behaviours,
        text: spell(formula).trim(),
        start: formula[0].position.offset,
      }));
      const earlier = parser.loopClauses.get(position.offset)?.clauses ?? [];
      parser.loopClauses.set(position.offset, { clauses: [...earlier, ...stated], end });
    }
    for (const clause of clauses) {
      if (clause.keyword === "assert")
        items.push({ kind: "assert", clause, scope: parser.scopes.bindings, position: clause.formula[0].position });
      else if (!onLoop.includes(clause)) parser.setAside(clause);
      else if (/^loop (invariant|assigns|variant)$/.test(clause.keyword) && clause.behaviours.length === 0)
        annotations.push(clause);
      else parser.warn(`this ${clause.keyword} is not checked, and no proof uses it`, clause.position);
    }
  }
  if (text === "}") return items;
  if (text.startsWith("__attribute") && cursor.peek(3).text.includes("fallthrough")) readAttributes(parser);
  if ((startsType(parser) && cursor.peek(1).text !== ":") || text === "_Static_assert")
    return [...items, ...parseDeclaration(parser)];
  return [...items, cursor.depth.within(position, () => statement(parser, annotations))];
}

function substatement(parser: Parser): CStatement {
  const { position } = parser.cursor.peek();
  if (parser.cursor.at("}")) parser.cursor.fail("a statement");
  return { kind: "block", body: parser.scopes.nested(() => item(parser)), position };
}

/** Reads `{ ... }`. */
export function parseBlock(parser: Parser): CStatement[] {
  const { cursor } = parser;
  cursor.expect("{");
  return parser.scopes.nested(() => {
    const body: CStatement[] = [];
    while (!cursor.at("}") || parser.hasAnnotations) {
      if (cursor.done) cursor.fail('"}"');
      for (const each of item(parser)) body.push(each);
    }
    cursor.next();
    return body;
  });
}
