// The types that formulas name.
import type { Position } from "@dtinv/core";
import type { BaseType, Binder, Derivation, TypeSyntax } from "../../parse/acsl/index.js";
import { BOOLEAN, INTEGER, type LogicType, type LogicVariable } from "../../typed/logic.js";
import type { Machine } from "../../typed/machine.js";
import { printLogicType } from "../../typed/print-logic.js";
import type { CType } from "../../typed/types.js";
import { type Context, fail } from "./context.js";
import { elaborateValue } from "./term.js";
import { constantOf } from "./values.js";

/** The types that a formula can name though the file includes no header for them. */
function predefinedType(machine: Machine, name: string): LogicType | undefined {
  if (name === "integer") return INTEGER;
  if (name === "boolean") return BOOLEAN;
  if (name === "size_t") return machine.size;
  if (name === "ptrdiff_t") return machine.difference;
  const [, sign, bits] = /^(u?)int(\d+)_t$/.exec(name) ?? [];
  const keywords = ["char", "short", "int", "long", "long long"] as const;
  return keywords.map((keyword) => machine.integer(keyword, sign === "")).find((type) => `${type.bits}` === bits);
}

function baseType({ machine, names, inner }: Context, base: BaseType, position: Position): LogicType {
  switch (base.kind) {
    case "keywords":
      return names.typeOfKeywords(base.words, position);
    case "tagged":
      return names.tag(base.keyword, base.tag) ?? fail(`"${base.keyword} ${base.tag}" is not a known type`, position);
    case "named": {
      if (inner.has(base.name)) fail(`"${base.name}" is a variable here, and no type`, position);
      const named = names.lookup(base.name);
      // ACSL's own words come first, since a typedef can have them too.
      if (named?.kind === "typedef" && base.name !== "integer") return named.type;
      if (base.name === "real") fail("the type real is not supported", position);
      return predefinedType(machine, base.name) ?? fail(`"${base.name}" is not a known type`, position);
    }
  }
}

function derived(context: Context, from: LogicType, derivation: Derivation, position: Position): CType {
  if (from.kind === "unbounded" || from.kind === "boolean")
    fail("only a type of C's can be pointed to, or be the element of an array", position);
  if (derivation.kind === "pointer") return context.machine.pointerTo(from);
  const written = derivation.length && elaborateValue(context, derivation.length);
  const length = written && (constantOf(written) ?? fail("expected an integer constant", written.position));
  return { kind: "array", element: from, length, alignment: from.alignment ?? 1n };
}

export function elaborateType(context: Context, { base, derivations, position }: TypeSyntax): LogicType {
  let type = baseType(context, base, position);
  for (const derivation of derivations) type = derived(context, type, derivation, position);
  return type;
}

/** Whether a formula can use the values of a type. */
export function hasValues(type: LogicType): boolean {
  const { kind } = type;
  if (kind === "record") return type.definition.layout !== undefined;
  return kind !== "floating" && kind !== "void" && kind !== "function";
}

/** The type of a bound variable, of a parameter or of a result. */
export function elaborateValueType(context: Context, syntax: TypeSyntax): LogicType {
  const type = elaborateType(context, syntax);
  if (hasValues(type)) return type;
  return fail(`the type ${printLogicType(type)} is not supported here`, syntax.position);
}

export function elaborateBinders(context: Context, binders: readonly Binder[]): LogicVariable[] {
  return binders.map(({ name, type }) => ({ name, type: elaborateValueType(context, type) }));
}
