// gcc's `asm`. Its instructions are not read, only what it says of them.
import { InputError } from "@dtinv/core";
import { spell } from "../../tokens.js";
import { parseExpression, rootsOf } from "./expression.js";
import type { Parser } from "./parser.js";
import type { AssemblyOperand, Statement } from "./syntax.js";

/** Directives that make the loader run some code, or that give one object two names. */
const FAR_REACHING = /\.(preinit|init|fini|ctors|dtors|set|equ|equiv|eqv|weakref|macro|include)|=/;

/** Reads adjacent string literals, and returns what stands between their quotes. */
function quoted({ cursor }: Parser): string {
  if (cursor.peek().kind !== "string") cursor.fail("a string");
  let text = "";
  while (cursor.peek().kind === "string") text += cursor.next().text.slice(1, -1);
  return text;
}

function operand(parser: Parser): AssemblyOperand {
  if (parser.cursor.at("[")) parser.cursor.skipGroup();
  const constraint = quoted(parser);
  const value = parser.bracketed(() => parseExpression(parser));
  for (const name of rootsOf(value)) parser.survey.assigned.add(name);
  return { constraint, value };
}

/** Reads the items after a colon, if there is one. */
function section<Item>(parser: Parser, read: (parser: Parser) => Item): Item[] {
  const { cursor } = parser;
  const items: Item[] = [];
  if (!cursor.accept(":") || cursor.at(":") || cursor.at(")")) return items;
  do items.push(read(parser));
  while (cursor.accept(","));
  return items;
}

/** Reads an `asm` statement. */
export function parseAssembly(parser: Parser): Statement {
  const { cursor } = parser;
  const { position } = cursor.peek();
  while (cursor.peek().kind === "name") cursor.next();
  cursor.expect("(");
  const hasCode = !/^(\s|\\[nt])*$/.test(quoted(parser));
  const [outputs, inputs] = [section(parser, operand), section(parser, operand)];
  const clobbersMemory = section(parser, quoted).includes("memory");
  const labels = section(parser, () => cursor.name());
  cursor.expect(")");
  cursor.expect(";");
  if (labels.length > 0) return { kind: "unsupported", construct: "inline assembly that jumps", position };
  return { kind: "assembly", hasCode, outputs, inputs, clobbersMemory, position };
}

/** Passes an `asm` outside any function. What it defines is the same to the file as what another file does. */
export function skipOuterAssembly({ cursor }: Parser): void {
  const { position } = cursor.next();
  if (!cursor.at("(")) cursor.fail('"("');
  if (FAR_REACHING.test(spell(cursor.skipGroup())))
    throw new InputError("this assembly outside a function is not supported", position);
  cursor.expect(";");
}
