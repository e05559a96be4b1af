// Further arguments. A caller packs them into a local of its own, and a `va_list` holds the address of the next one.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { layOut } from "../typed/layout.js";
import { CHAR } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import { membersOf, type RecordType, type Variable } from "../typed/types.js";
import { argumentListOf } from "./basic-types.js";
import { addressOf, constant, convert, load, memberOf, move, placeOf, targetOf } from "./build.js";
import { evaluateArguments } from "./call.js";
import type { Context } from "./context.js";
import { elaborateTypeName } from "./declarators.js";
import { elaborateValue } from "./expression.js";
import { savedPlace, savedValue } from "./operands.js";
import { sizeExpression } from "./sizes.js";
import { areAlike, unqualified } from "./types.js";
import { asPointer, decayed, nothing, storeValue, type Value } from "./values.js";

/** The `char *` to some arguments, and the local that holds them until it is released. Null if there are none. */
export function packArguments(
  context: Context,
  values: readonly (Expression | Place)[],
  position: Position,
): { readonly pointer: Expression; readonly variable?: Variable } {
  const pointer = context.machine.pointerTo(CHAR);
  if (values.length === 0) return { pointer: constant(pointer, 0n, position) };
  const fields = values.map(({ type }, index) => ({
    name: `argument${index + 1}`,
    type: unqualified(type),
    isPacked: true,
  }));
  const layout = layOut(fields, { keyword: "struct" });
  const type: RecordType = { kind: "record", definition: { keyword: "struct", name: "struct arguments", layout } };
  const variable = context.unnamed("local", type, position);
  context.emit({ kind: "declare", variable, isInitialised: true });
  const pack = placeOf(variable, position);
  for (const [index, member] of layout.members.entries())
    storeValue(context, memberOf(pack, member), values[index], true);
  return { pointer: convert(addressOf(context.machine, pack), pointer), variable };
}

/** The pointer inside a `va_list`. */
function cursorOf(context: Context, list: Value): Place {
  const type = argumentListOf(context.machine);
  const place = targetOf(asPointer(context, list));
  if (!areAlike(place.type, type)) throw new InputError("a va_list is needed here", list.position);
  return memberOf(place, membersOf(type)[0]);
}

/** `va_arg`. */
export function elaborateNextArgument(context: Context, syntax: Syntax.Of<"nextArgument">): Value {
  const { position } = syntax;
  const cursor = savedPlace(context, cursorOf(context, elaborateValue(context, syntax.list)));
  const type = elaborateTypeName(context, syntax.type);
  const size = sizeExpression(context, type, position);
  const argument = targetOf(convert(load(cursor), context.machine.pointerTo(type)), position);
  const value = savedValue(context, decayed(context, argument));
  context.assign(cursor, move(load(cursor), "+", size, position));
  return value;
}

/** `va_start`. */
export function startArguments(context: Context, { args, position }: Syntax.Of<"call">): Value {
  const draft = context.body?.draft;
  const further = draft?.type.isVariadic ? draft.parameters.at(-1) : undefined;
  if (!further) throw new InputError("va_start needs a function with further arguments", position);
  context.assign(cursorOf(context, elaborateValue(context, args[0])), load(placeOf(further, position)));
  return nothing(position);
}

/** `va_copy`. */
export function copyArguments(context: Context, { args, position }: Syntax.Of<"call">): Value {
  const [to, from] = evaluateArguments(context, args).map((list) => cursorOf(context, list));
  context.assign(to, load(from));
  return nothing(position);
}
