import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { INT, type Machine, UNSIGNED } from "../typed/machine.js";
import { type CType, type IntegerType, rangeOf } from "../typed/types.js";
import { attributeNamed, withAttributes } from "./attributes.js";
import { requireConstant } from "./constants.js";
import type { Context } from "./context.js";

function fits(value: bigint, type: IntegerType): boolean {
  const [least, greatest] = rangeOf(type);
  return least <= value && value <= greatest;
}

/** The type that gcc chooses for some values. It is unsigned unless one is negative. */
function typeFor(machine: Machine, values: readonly bigint[], isPacked: boolean): IntegerType {
  const signed = values.some((value) => value < 0n);
  const keywords = (["char", "short", "int", "long"] as const).slice(isPacked ? 0 : 2);
  const types = keywords.map((keyword) => machine.integer(keyword, signed));
  return types.find((type) => values.every((value) => fits(value, type))) ?? machine.integer("long long", signed);
}

/** The integer type that `enum ...` names or defines. Declares its enumerators. */
export function elaborateEnumeration(context: Context, { tag, enumerators, attributes }: Syntax.EnumSpecifier): CType {
  const { machine } = context;
  // gcc lets a tag be used before its list.
  if (!enumerators) return context.names.tag("enum", tag ?? "") ?? UNSIGNED;
  const values: bigint[] = [];
  for (const { name, value: written } of enumerators) {
    const value = written ? requireConstant(context, written) : (values.at(-1) ?? -1n) + 1n;
    if (context.names.own(name.text))
      throw new InputError(`"${name.text}" is declared twice in one block`, name.position);
    context.bind(name.text, {
      kind: "enumerator",
      value,
      type: fits(value, INT) ? INT : typeFor(machine, [value], false),
    });
    values.push(value);
  }
  const type = typeFor(machine, values, attributeNamed(attributes, "packed") !== undefined);
  for (const [index, value] of values.entries())
    if (!fits(value, INT)) context.bind(enumerators[index].name.text, { kind: "enumerator", value, type });
  const declared = withAttributes(context, type, attributes);
  if (tag !== undefined) context.bind(`enum ${tag}`, { kind: "typedef", type: declared });
  return declared;
}
