// The typed program as compact text that reads like C. It is for messages and tests, and nothing parses it.
import type { Argument, CFunction, Expression, Place, Range, Statement } from "./program.js";
import { type CType, type FloatingType, rangeOf, spellType, type Variable } from "./types.js";
import { isPlace } from "./walk.js";

/** How tightly each form binds, as in C. */
const LEVEL = {
  conditional: 0,
  "||": 1,
  "&&": 2,
  "|": 3,
  "^": 4,
  "&": 5,
  "==": 6,
  "!=": 6,
  "<": 7,
  "<=": 7,
  ">": 7,
  ">=": 7,
  "<<": 8,
  ">>": 8,
  "+": 9,
  "-": 9,
  "*": 10,
  "/": 10,
  "%": 10,
  prefix: 11,
  postfix: 12,
} as const;

type Infix = Exclude<keyof typeof LEVEL, "conditional" | "prefix" | "postfix">;

/** Some text, and the level of its outermost operator. */
interface Phrase {
  readonly text: string;
  readonly level: number;
}

/** With `as written`, the conversions that change no value are left out, since a source seldom has them. */
type Detail = "all" | "as written";

function atom(text: string): Phrase {
  return { text, level: text.startsWith("-") ? LEVEL.prefix : LEVEL.postfix };
}

function bound({ text, level }: Phrase, least: number): string {
  return level < least ? `(${text})` : text;
}

function prefixed(operator: string, operand: Phrase): Phrase {
  const wouldFuse = operator === "-" && operand.text.startsWith("-");
  return { text: operator + bound(operand, wouldFuse ? LEVEL.postfix : LEVEL.prefix), level: LEVEL.prefix };
}

function suffixed(operand: Phrase, suffix: string): Phrase {
  return { text: bound(operand, LEVEL.postfix) + suffix, level: LEVEL.postfix };
}

function infixed(left: Phrase, operator: Infix, right: Phrase): Phrase {
  const level = LEVEL[operator];
  return { text: `${bound(left, level)} ${operator} ${bound(right, level + 1)}`, level };
}

/** A number of one of the formats that JavaScript has, in decimal, and any other as its bits. */
function spellFloating(bits: bigint, { format }: FloatingType): string {
  if (format === "extended" || format === "quadruple") return `${format}(0x${bits.toString(16)})`;
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, bits, true);
  const value = format === "single" ? view.getFloat32(0, true) : view.getFloat64(0, true);
  const digits = Object.is(value, -0) ? "-0" : String(value);
  if (!Number.isFinite(value)) return digits;
  const fraction = /[.e]/.test(digits) ? "" : ".0";
  return `${digits}${fraction}${format === "single" ? "f" : ""}`;
}

function dimensionsOf(type: CType): number {
  return type.kind === "array" ? 1 + dimensionsOf(type.element) : 0;
}

function keepsEveryValue(from: CType, to: CType): boolean {
  if (from.kind !== "integer" || to.kind !== "integer") return false;
  const [least, greatest] = rangeOf(from);
  const [lowest, highest] = rangeOf(to);
  return lowest <= least && greatest <= highest;
}

function phraseOfExpression(expression: Expression, detail: Detail): Phrase {
  const phrase = (operand: Expression): Phrase => phraseOfExpression(operand, detail);
  switch (expression.kind) {
    case "constant": {
      const { type, value } = expression;
      if (type.kind === "floating") return atom(spellFloating(value, type));
      return atom(type.kind === "pointer" ? "NULL" : String(value));
    }
    case "load":
      return phraseOfPlace(expression.place, detail);
    case "address": {
      const place = phraseOfPlace(expression.place, detail);
      const hasDecayed = dimensionsOf(expression.place.type) > dimensionsOf(expression.type.target);
      return hasDecayed ? place : prefixed("&", place);
    }
    case "function":
      return atom(expression.callee.name);
    case "unary":
      return prefixed(expression.operator, phrase(expression.operand));
    case "arithmetic":
    case "compare":
    case "logical":
      return infixed(phrase(expression.left), expression.operator, phrase(expression.right));
    case "conditional": {
      const condition = bound(phrase(expression.condition), LEVEL["||"]);
      const arms = `${phrase(expression.whenTrue).text} : ${phrase(expression.whenFalse).text}`;
      return { text: `${condition} ? ${arms}`, level: LEVEL.conditional };
    }
    case "move":
      return infixed(phrase(expression.pointer), expression.operator, phrase(expression.count));
    case "distance":
      return infixed(phrase(expression.left), "-", phrase(expression.right));
    case "convert": {
      const { operand, type } = expression;
      if (detail === "as written" && keepsEveryValue(operand.type, type)) return phrase(operand);
      return prefixed(`(${spellType(type)})`, phrase(operand));
    }
  }
}

function isSubscript(pointer: Expression): pointer is Expression & { readonly kind: "move" } {
  return pointer.kind === "move" && pointer.operator === "+";
}

/** The record that a member is named in: the members of an anonymous one belong to the record around it. */
function ownerOf(record: Place): Place {
  return record.kind === "member" && record.member.name === "" ? ownerOf(record.record) : record;
}

function phraseOfPlace(place: Place, detail: Detail): Phrase {
  const phrase = (operand: Expression): Phrase => phraseOfExpression(operand, detail);
  switch (place.kind) {
    case "variable":
      return atom(place.variable.name);
    case "target": {
      const { pointer } = place;
      if (!isSubscript(pointer)) return prefixed("*", phrase(pointer));
      return suffixed(phrase(pointer.pointer), `[${phrase(pointer.count).text}]`);
    }
    case "member": {
      const owner = ownerOf(place.record);
      const { name } = place.member;
      if (name === "") return phraseOfPlace(owner, detail);
      if (owner.kind === "target" && !isSubscript(owner.pointer)) return suffixed(phrase(owner.pointer), `->${name}`);
      return suffixed(phraseOfPlace(owner, detail), `.${name}`);
    }
    case "element":
      return suffixed(phraseOfPlace(place.array, detail), `[${phrase(place.index).text}]`);
  }
}

/** An expression, with each conversion as a cast, and only the brackets that C needs. */
export function printExpression(expression: Expression): string {
  return phraseOfExpression(expression, "all").text;
}

function printPart(part: Argument | Place): string {
  return isPlace(part) ? phraseOfPlace(part, "all").text : printExpression(part);
}

function printCall(name: string, parts: readonly (Argument | Place)[], result?: Variable): string {
  return `${result ? `${result.name} = ` : ""}${name}(${parts.map(printPart).join(", ")});`;
}

function printRange(range: Range | undefined): string {
  return range ? ` in ${range[0]}..${range[1]}` : "";
}

function printBlock(statements: readonly Statement[]): string {
  return statements.length === 0 ? "{}" : `{ ${printStatements(statements)} }`;
}

/** The statement for each kind of overlap that a copy allows. */
const COPIES = { never: "memcpy", exact: "copy", any: "memmove" } as const;

function printStatement(statement: Statement): string {
  switch (statement.kind) {
    case "declare":
      return `${spellType(statement.variable.type, statement.variable.name)};`;
    case "release":
      return `release ${statement.variables.map(({ name }) => name).join(", ")};`;
    case "assign":
      return `${printPart(statement.place)} = ${printExpression(statement.value)};`;
    case "copy":
      return printCall(COPIES[statement.overlap], [statement.to, statement.from, statement.size]);
    case "fill":
      return printCall("fill", [statement.to, statement.byte, statement.size]);
    case "scramble":
      return printCall("scramble", [statement.to, statement.size]);
    case "allocate":
      return printCall(statement.isZeroed ? "allocate_zeroed" : "allocate", [statement.size], statement.result);
    case "free":
      return printCall("free", [statement.pointer]);
    case "measure":
      return printCall("measure", [statement.pointer], statement.result);
    case "choose":
      return `${statement.result.name} = choose ${statement.name}${printRange(statement.range)};`;
    case "approximate": {
      const usual = statement.usual ? ` usually ${printExpression(statement.usual)}` : "";
      return `${statement.result.name} = approximate${printRange(statement.range)}${usual};`;
    }
    case "outside":
      return `outside ${statement.name}(${statement.pointers.map(printExpression).join(", ")}) writes ${statement.writes};`;
    case "call": {
      const callee = bound(phraseOfExpression(statement.callee, "all"), LEVEL.postfix);
      return printCall(callee, statement.args, statement.result);
    }
    case "unordered":
      return `unordered ${statement.parts.map(printBlock).join(" ")}`;
    case "assume":
    case "assert":
      return printCall(statement.kind, [statement.condition]);
    case "claim":
      return `${statement.clause.quote};`;
    case "check":
      return printCall(`check ${statement.check}`, [statement.condition]);
    case "doubt":
      return `doubt "${statement.reason}";`;
    case "note":
      return `note "${[statement.warning, statement.assumption].filter(Boolean).join(" ")}";`;
    case "exit":
      return `exit ${statement.name};`;
    case "if": {
      const otherwise = statement.whenFalse.length === 0 ? "" : ` else ${printBlock(statement.whenFalse)}`;
      return `if (${printExpression(statement.condition)}) ${printBlock(statement.whenTrue)}${otherwise}`;
    }
    case "loop": {
      const { invariants, assigns, variant } = statement.clauses;
      const clauses = [...invariants, ...assigns, ...(variant ? [variant] : [])];
      return [...clauses.map(({ quote }) => `${quote};`), "loop", printBlock(statement.body)].join(" ");
    }
    case "label":
      return `${statement.label.name}:`;
    case "goto":
      return `goto ${statement.label.name};`;
    case "mark":
      return `mark ${statement.state.name};`;
    case "refuse":
      return `refuse "${statement.error.message}";`;
  }
}

/** Statements on one line, such as `int i; i = 0; loop { if (i < n) {} else { goto end; } i = i + 1; } end:`. */
export function printStatements(statements: readonly Statement[]): string {
  return statements.map(printStatement).join(" ");
}

/** A function on one line: the clauses of its contract, its heading and its body. */
export function printFunction({ name, type, parameters, contract, body }: CFunction): string {
  const declared = parameters.map((parameter) => spellType(parameter.type, parameter.name));
  const heading = spellType(type.returns, `${name}(${declared.join(", ") || "void"})`);
  const clauses = contract ? [...contract.requires, ...contract.assigns, ...contract.ensures, ...contract.cases] : [];
  return [...clauses.map(({ quote }) => `${quote};`), heading, printBlock(body)].join(" ");
}
