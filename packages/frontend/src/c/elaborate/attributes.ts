// What GNU attributes mean.
import { InputError } from "@dtinv/core";
import { spell } from "../../tokens.js";
import type { Attribute } from "../parse/syntax.js";
import { GREATEST_ALIGNMENT } from "../typed/layout.js";
import type { Machine } from "../typed/machine.js";
import { type CType, spellType } from "../typed/types.js";
import { requireConstant } from "./constants.js";
import type { Context } from "./context.js";
import { refusedType } from "./refusal.js";
import { qualified } from "./types.js";

/** Attributes that change nothing about what a program computes. */
const HARMLESS = new Set(
  `access alloc_align alloc_size always_inline artificial assume_aligned cdecl cold common counted_by deprecated
  designated_init dllexport dllimport error externally_visible fallthrough fastcall flatten format format_arg gcc_struct
  gnu_inline hot leaf malloc may_alias ms_abi no_icf no_instrument_function no_profile_instrument_function no_reorder
  no_sanitize no_sanitize_address no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_protector noclone
  nocommon noinline noipa nonnull nonstring noplt nothrow optimize optnone regparm retain returns_nonnull section sentinel
  stdcall sysv_abi target tls_model transparent_union unavailable unused used visibility warn_unused_result warning`.split(
    /\s+/,
  ),
);

/** Attributes that a declaration takes into account. */
const HEEDED = new Set("aligned asm cleanup const mode noreturn packed pure returns_twice weak".split(" "));

/** Sections whose contents the loader runs, or does not zero. */
const SPECIAL_SECTION = /init|fini|ctors|dtors/;

export function attributeNamed(attributes: readonly Attribute[], wanted: string): Attribute | undefined {
  return attributes.find(({ name }) => name === wanted);
}

/** Why what has some attributes cannot be used; nothing if it can. Throws for one that acts even without a use. */
export function refusalOfAttributes(attributes: readonly Attribute[]): string | undefined {
  for (const { name, tokens, position } of attributes) {
    const message = `the attribute "${name}" is not supported`;
    if (name === "constructor" || name === "destructor" || name === "ifunc") throw new InputError(message, position);
    if (name === "section" && SPECIAL_SECTION.test(spell(tokens)))
      throw new InputError(`${message} with this section`, position);
    const isMereTuning = name !== "optimize" || /^("-?O[0-3s]?"|[0-3])$/.test(spell(tokens));
    if (!isMereTuning || !(HARMLESS.has(name) || HEEDED.has(name))) return message;
  }
  return undefined;
}

/** The greatest alignment that some attributes ask for. */
export function alignmentAskedBy(context: Context, attributes: readonly Attribute[]): bigint | undefined {
  let greatest = 0n;
  for (const { name, value, position } of attributes) {
    if (name !== "aligned") continue;
    const asked = value ? requireConstant(context, value) : GREATEST_ALIGNMENT;
    if (asked < 0n || (asked & (asked - 1n)) !== 0n)
      throw new InputError("an alignment must be a power of two", position);
    if (asked > greatest) greatest = asked;
  }
  return greatest === 0n ? undefined : greatest;
}

function keywordOfMode({ model }: Machine, mode: string): Parameters<Machine["integer"]>[0] | undefined {
  if (mode === "QI" || mode === "byte") return "char";
  if (mode === "HI") return "short";
  if (mode === "SI") return "int";
  if (mode === "DI") return model === "LP64" ? "long" : "long long";
  if (mode === "word" || mode === "pointer") return model === "LP64" ? "long" : "int";
  return mode === "TI" ? "__int128" : undefined;
}

/** The type of what is declared with some attributes, unless that is a function. */
export function withAttributes({ machine }: Context, type: CType, attributes: readonly Attribute[]): CType {
  if (attributes.length === 0 || type.kind === "function") return type;
  const refusal = refusalOfAttributes(attributes);
  if (refusal) return refusedType(refusal, spellType(type));
  const mode = attributeNamed(attributes, "mode");
  if (!mode) return type;
  const keyword = keywordOfMode(machine, spell(mode.tokens).replace(/^__|__$/g, ""));
  if (keyword && type.kind === "integer") return qualified(machine.integer(keyword, type.signed), type);
  return refusedType('the attribute "mode" is not supported', spellType(type));
}
