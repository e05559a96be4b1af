import { InputError } from "@dtinv/core";
import { spell, type Token } from "../../../tokens.js";
import type { CType } from "../types.js";
import type { Parser } from "./parser.js";

/** The tokens that start an attribute. */
export const ATTRIBUTE = /^(__attribute(__)?|__declspec|_Alignas)$/;
const ASSEMBLER_NAME = /^(__)?asm(__)?$/;

/** Attributes that change nothing about what a program computes. */
const HARMLESS = new Set(
  `access aligned alloc_align alloc_size always_inline artificial assume_aligned cold common deprecated designated_init
  dllexport dllimport error externally_visible fallthrough flatten format format_arg gnu_inline hot leaf malloc may_alias
  no_instrument_function no_sanitize no_sanitize_address noclone nocommon noinline noipa nonnull nonstring nothrow optnone
  returns_nonnull section sentinel transparent_union unavailable unused used visibility warn_unused_result warning weak`.split(
    /\s+/,
  ),
);

/** Attributes that the declaration takes into account. */
const HEEDED = new Set("asm cleanup const mode noreturn packed pure returns_twice vector_size".split(" "));

/** Sections whose contents the loader runs, or does not zero. */
const SPECIAL_SECTION = /init|fini|ctors|dtors/;

function readAttributeList(tokens: readonly Token[], words: Set<string>): void {
  const outermost = tokens[0]?.text === "(" ? 1 : 0;
  let depth = 0;
  for (const [index, { kind, text, position }] of tokens.entries()) {
    depth += text === "(" ? 1 : text === ")" ? -1 : 0;
    if (kind !== "name" || depth !== outermost) continue;
    const name = text.replace(/^__|__$/g, "");
    const special = name === "section" && SPECIAL_SECTION.test(spell(tokens.slice(index + 1, index + 3)));
    if (special || !(HARMLESS.has(name) || HEEDED.has(name)))
      throw new InputError(`the attribute "${name}" is not supported${special ? " with this section" : ""}`, position);
    words.add(`@${name}`);
  }
}

/** Reads GNU attributes and assembler names, and adds each to `words` with `@` before it. One that is not known is refused. */
export function readAttributes(parser: Parser, words = new Set<string>()): void {
  const { cursor } = parser;
  while (ATTRIBUTE.test(cursor.peek().text) || ASSEMBLER_NAME.test(cursor.peek().text)) {
    const { text } = cursor.next();
    if (!cursor.at("(")) cursor.fail('"("');
    const group = cursor.skipGroup();
    if (ASSEMBLER_NAME.test(text)) words.add("@asm");
    else if (text !== "_Alignas") readAttributeList(group, words);
    parser.hasAlignments ||= text === "_Alignas" || words.has("@aligned");
  }
}

/** Applies the attributes that change what a variable is. It can then be declared, but not used. */
export function withAttributes(type: CType, words: ReadonlySet<string>): CType {
  const attribute = ["@mode", "@vector_size", "@cleanup", "@asm"].find((word) => words.has(word));
  return attribute && type.kind !== "function"
    ? { kind: "unsupported", name: type.name, construct: `the attribute "${attribute.slice(1)}"` }
    : type;
}
