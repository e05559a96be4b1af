import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { type Annotation, parseLoopHint } from "./acsl/index.js";
import { parseAssembly } from "./assembly.js";
import { parseDeclaration } from "./declaration.js";
import { parseConditional, parseExpression } from "./expression.js";
import { usualSpelling } from "./keywords.js";
import type { Parser } from "./parser.js";
import { startsType } from "./specifiers.js";
import type { FullExpression, Loop, Statement } from "./syntax.js";

const LOOP_WORDS = new Set(["while", "do", "for"]);

function fullExpression(parser: Parser): FullExpression {
  const start = parser.cursor.peek().position;
  return { expression: parseExpression(parser), start };
}

function condition(parser: Parser): FullExpression {
  return parser.bracketed(() => fullExpression(parser));
}

function optional(parser: Parser, closer: string): FullExpression | undefined {
  const expression = parser.cursor.at(closer) ? undefined : fullExpression(parser);
  parser.cursor.expect(closer);
  return expression;
}

function expressionStatement(parser: Parser): Statement {
  const { position } = parser.cursor.peek();
  const expression = optional(parser, ";")?.expression;
  return expression ? { kind: "expression", expression, position } : { kind: "block", body: [], position };
}

/** Reads CBMC's clauses after the head of a loop, and returns the invariants among them. */
function loopHints({ cursor, isTypeName, cbmcKeywords }: Parser): Annotation[] {
  const hints: Annotation[] = [];
  while (/^__CPROVER_(loop_invariant|assigns|decreases)$/.test(cursor.peek().text) && cursor.peek(1).text === "(") {
    const keyword = cursor.next();
    const formula = cursor.skipGroup();
    cbmcKeywords.add(keyword.text);
    if (keyword.text.endsWith("invariant")) hints.push(parseLoopHint(keyword, formula, isTypeName));
  }
  return hints;
}

function loop(parser: Parser, annotations: readonly Annotation[]): Loop {
  const { cursor } = parser;
  const { text, position, hidden } = cursor.next();
  const common = { kind: "loop", first: [], testsLast: false, isFromMacro: !!hidden, annotations, position } as const;
  if (text === "while")
    return { ...common, condition: condition(parser), hints: loopHints(parser), body: substatement(parser) };
  if (text === "do") {
    const inner = { hints: loopHints(parser), firstStatement: parser.firstStatement(), body: substatement(parser) };
    cursor.expect("while");
    const test = condition(parser);
    const hints = [...inner.hints, ...loopHints(parser)];
    cursor.expect(";");
    return { ...common, ...inner, hints, testsLast: true, condition: test };
  }
  return parser.nested(() => {
    cursor.expect("(");
    return {
      ...common,
      first: [startsType(parser) ? parseDeclaration(parser) : expressionStatement(parser)],
      condition: optional(parser, ";"),
      step: optional(parser, ")"),
      hints: loopHints(parser),
      body: substatement(parser),
    };
  });
}

function jump(parser: Parser, position: Position): Statement {
  const { cursor, survey } = parser;
  if (cursor.accept("*")) {
    optional(parser, ";");
    return { kind: "unsupported", construct: "a computed goto", position };
  }
  const name = parser.labelNamed(cursor.name().text);
  if (!survey.jumps.has(name)) survey.jumps.set(name, position);
  cursor.expect(";");
  return { kind: "goto", name, position };
}

function localLabels(parser: Parser, position: Position): Statement {
  do parser.declareLocalLabel(parser.cursor.name().text);
  while (parser.cursor.accept(","));
  parser.cursor.expect(";");
  return { kind: "block", body: [], position };
}

function statement(parser: Parser, annotations: readonly Annotation[]): Statement {
  const { cursor } = parser;
  const { text, position } = cursor.peek();
  if (text === "{") return { kind: "block", body: parseBlock(parser), position };
  if (LOOP_WORDS.has(text)) return loop(parser, annotations);
  if (cursor.accept("if")) {
    const [tested, whenTrue] = [condition(parser), substatement(parser)];
    const whenFalse = cursor.accept("else") ? substatement(parser) : [];
    return { kind: "if", condition: tested, whenTrue, whenFalse, position };
  }
  if (cursor.accept("switch"))
    return { kind: "switch", selector: condition(parser), body: substatement(parser), position };
  if (cursor.accept("return")) return { kind: "return", value: optional(parser, ";")?.expression, position };
  if (cursor.accept("goto")) return jump(parser, position);
  if (text === "break" || text === "continue") {
    cursor.next();
    cursor.expect(";");
    return { kind: text, position };
  }
  if (cursor.accept("__label__")) return localLabels(parser, position);
  if (usualSpelling(text) === "asm") return parseAssembly(parser);
  return startsType(parser) || text === "_Static_assert" ? parseDeclaration(parser) : expressionStatement(parser);
}

function namedLabel(parser: Parser, { text, position }: Token): Statement {
  const name = parser.labelNamed(text);
  if (parser.survey.labels.has(name)) throw new InputError(`the label "${text}" is defined twice`, position);
  parser.survey.labels.add(name);
  return { kind: "label", name, position };
}

/** Reads a label without its colon, if one is at the cursor. */
function label(parser: Parser): Statement | undefined {
  const { cursor } = parser;
  const { kind, position } = cursor.peek();
  if (cursor.accept("default")) return { kind: "case", position };
  if (cursor.accept("case")) {
    const first = parseConditional(parser);
    return { kind: "case", first, last: cursor.accept("...") ? parseConditional(parser) : undefined, position };
  }
  return kind === "name" && cursor.peek(1).text === ":" ? namedLabel(parser, cursor.next()) : undefined;
}

/** Adds a statement or a declaration to a list, with the labels and the annotations before it. At a `}` only those. */
function addItem(parser: Parser, items: Statement[]): void {
  const { cursor } = parser;
  for (;;) {
    const { text, position } = cursor.peek();
    const refused = parser.takeRefusal();
    if (refused) items.push({ kind: "unsupported", ...refused });
    const annotations = parser.takeAnnotations();
    if (annotations.length > 0 && !LOOP_WORDS.has(text)) items.push({ kind: "comments", annotations, position });
    if (text === "}") return;
    const found = label(parser);
    items.push(found ?? cursor.depth.within(position, () => statement(parser, annotations)));
    if (!found) return;
    cursor.expect(":");
  }
}

function substatement(parser: Parser): Statement[] {
  if (parser.cursor.at("}")) parser.cursor.fail("a statement");
  const items: Statement[] = [];
  parser.nested(() => addItem(parser, items));
  return items;
}

/** Reads `{ ... }`. */
export function parseBlock(parser: Parser): Statement[] {
  const { cursor } = parser;
  const items: Statement[] = [];
  cursor.expect("{");
  parser.nested(() => {
    for (let isLast = false; !isLast; addItem(parser, items)) {
      if (cursor.done) cursor.fail('"}"');
      isLast = cursor.at("}");
    }
  });
  cursor.next();
  return items;
}
