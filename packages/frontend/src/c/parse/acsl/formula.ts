// The grammar of formulas, terms and sets.
import { InputError } from "@dtinv/core";
import { characterLiteral, integerLiteral } from "./literals.js";
import { orError, type Reader } from "./reader.js";
import type { Connective, Formula, Link, Of, Operator, Relation } from "./syntax.js";
import { holdsType, parseBinders, parseBracketedType } from "./types.js";

const CONNECTIVES = ["<==>", "==>", "||", "^^", "&&"];
const RELATIONS = "== = != < <= > >=";
/** The binary operators, loosest first. */
const LEVELS = [...CONNECTIVES, "<-->", "-->", "|", "^", "&", "\\in", RELATIONS, "<< >>", "+ -", "* / %"];
const LEVEL_OF = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index])));
const RIGHT_TO_LEFT = new Set(["==>", "-->"]);

function levelAt(reader: Reader): number {
  return LEVEL_OF.get(reader.peek().text) ?? -1;
}

/** Reads what stands in brackets, which may be a range. */
function parseEnclosed(reader: Reader): Formula {
  const { position } = reader.peek();
  const first = reader.at("..") ? undefined : parseFormula(reader);
  if (first && !reader.at("..")) return first;
  reader.next();
  const isOpen = /^[)\],}]$/.test(reader.peek().text);
  return { kind: "range", first, last: isOpen ? undefined : parseFormula(reader), position };
}

function parseBetween(reader: Reader, opener: string, closer: string): Formula {
  reader.expect(opener);
  const inner = reader.awaiting(false, () => parseEnclosed(reader));
  reader.expect(closer);
  return inner;
}

function parseAt(reader: Reader): Formula {
  const { text, position } = reader.next();
  reader.expect("(");
  const operand = reader.awaiting(false, () => parseEnclosed(reader));
  if (text === "\\at") reader.expect(",");
  const label = text === "\\at" ? reader.name() : { text: "Old", position };
  reader.expect(")");
  return { kind: "at", operand, label, position };
}

function parseNamed(reader: Reader): Formula {
  const { text: name, position } = reader.next();
  if (name === "\\empty" || name === "\\nothing") return { kind: "set", members: [], position };
  if (!reader.at("(") && !reader.at("{")) return { kind: "name", name, position };
  const labels = reader.labels();
  const args = reader.at("(") ? reader.bracketed("(", ")", () => parseEnclosed(reader)) : [];
  return name === "\\union" ? { kind: "set", members: args, position } : { kind: "call", name, labels, args, position };
}

function parseSet(reader: Reader): Formula {
  const { position } = reader.peek();
  const start = reader.index;
  const inner = reader.skipGroup();
  if (inner.some(({ text }) => text === "\\with")) throw new InputError("ACSL's \\with is not supported", position);
  if (inner.some(({ text }) => text === ";")) throw new InputError("a set comprehension is not supported", position);
  reader.index = start;
  return { kind: "set", members: reader.bracketed("{", "}", () => parseEnclosed(reader)), position };
}

function parsePrimary(reader: Reader): Formula {
  const { kind, text, position } = reader.peek();
  if (text === "(") return parseBetween(reader, "(", ")");
  if (text === "{") return parseSet(reader);
  if (text === "\\old" || text === "\\at") return parseAt(reader);
  if (kind === "number") return integerLiteral(reader.next());
  if (kind === "character") return characterLiteral(reader.next());
  if (kind === "string") throw new InputError("a string is not supported in a formula", position);
  return kind === "name" ? parseNamed(reader) : reader.fail("an expression");
}

function parsePostfixed(reader: Reader): Formula {
  let operand = parsePrimary(reader);
  for (;;) {
    const { text, position } = reader.peek();
    if (text === "[") operand = { kind: "subscript", array: operand, index: parseBetween(reader, "[", "]"), position };
    else if (reader.accept(".") || reader.accept("->")) {
      const record: Formula = text === "." ? operand : { kind: "unary", operator: "*", operand, position };
      operand = { kind: "member", record, name: reader.name(), position };
    } else return operand;
  }
}

function parseBinder(reader: Reader, binder: Of<"binder">["binder"]): Formula {
  const { position } = reader.next();
  const variables = parseBinders(reader, parseFormula);
  reader.expect(";");
  return { kind: "binder", binder, variables, body: parseFormula(reader), position };
}

function parseLet(reader: Reader): Formula {
  const { position } = reader.next();
  const name = reader.name().text;
  reader.expect("=");
  const value = reader.awaiting(false, () => parseFormula(reader));
  reader.expect(";");
  return { kind: "let", name, value, body: parseFormula(reader), position };
}

function parseSizeOf(reader: Reader): Formula {
  const { position } = reader.next();
  if (holdsType(reader)) return { kind: "sizeOfType", type: parseBracketedType(reader, parseFormula), position };
  return { kind: "sizeOfTerm", operand: parseOperand(reader), position };
}

/** Reads an operand with its prefix operators. A binder, or the name of a formula, reaches as far as it can. */
function parsePrefixed(reader: Reader): Formula {
  const { kind, text, position } = reader.peek();
  if (text === "+" || text === "-" || text === "~" || text === "!" || text === "*" || text === "&") {
    reader.next();
    return { kind: "unary", operator: text, operand: parseOperand(reader), position };
  }
  if (text === "\\forall" || text === "\\exists" || text === "\\lambda") return parseBinder(reader, text);
  if (text === "\\let") return parseLet(reader);
  if (text === "sizeof") return parseSizeOf(reader);
  if (holdsType(reader))
    return { kind: "cast", type: parseBracketedType(reader, parseFormula), operand: parseOperand(reader), position };
  const isNamed = (kind === "name" || kind === "string") && reader.peek(1).text === ":" && !reader.awaitsColon;
  if (!isNamed) return parsePostfixed(reader);
  reader.index += 2;
  return parseFormula(reader);
}

function parseOperand(reader: Reader): Formula {
  return reader.depth.within(reader.peek().position, () => parsePrefixed(reader));
}

function parseChain(reader: Reader, first: Formula, level: number): Formula {
  const operands = [first];
  const relations: Link[] = [];
  while (levelAt(reader) === level) {
    const { text, position } = reader.next();
    relations.push({ relation: (text === "=" ? "==" : text) as Relation, position });
    operands.push(parseBinary(reader, level + 1));
  }
  return { kind: "chain", operands, relations, position: relations[0].position };
}

function parseOperation(reader: Reader, left: Formula, level: number): Formula {
  const { text, position } = reader.next();
  const right = reader.depth.within(position, () => parseBinary(reader, RIGHT_TO_LEFT.has(text) ? level : level + 1));
  if (text === "\\in") return { kind: "in", element: left, set: right, position };
  if (CONNECTIVES.includes(text)) return { kind: "connective", operator: text as Connective, left, right, position };
  return { kind: "binary", operator: text as Operator, left, right, position };
}

/** Reads the operators of one level and of all that bind more tightly. */
function parseBinary(reader: Reader, lowest: number): Formula {
  let left = parseOperand(reader);
  for (let level = levelAt(reader); level >= lowest; level = levelAt(reader))
    left = LEVELS[level] === RELATIONS ? parseChain(reader, left, level) : parseOperation(reader, left, level);
  return left;
}

/** Reads a formula, a term or a set. */
export function parseFormula(reader: Reader): Formula {
  return reader.depth.within(reader.peek().position, () => {
    const condition = parseBinary(reader, 0);
    const { position } = reader.peek();
    if (!reader.accept("?")) return condition;
    const whenTrue = reader.awaiting(true, () => parseFormula(reader));
    reader.expect(":");
    return { kind: "conditional", condition, whenTrue, whenFalse: parseFormula(reader), position };
  });
}

/** Reads all that is left, in one way. If that fails, the formula is `malformed`. */
export function parseRest(reader: Reader, read: (reader: Reader) => Formula = parseFormula): Formula {
  const { position } = reader.peek();
  const outcome = orError(() => {
    const formula = read(reader);
    return reader.done ? formula : reader.fail("an operator");
  });
  return outcome instanceof InputError ? { kind: "malformed", error: outcome, position } : outcome;
}
