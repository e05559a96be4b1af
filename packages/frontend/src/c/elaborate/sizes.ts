// `sizeof`, `_Alignof` and `offsetof`.
import { InputError, type Position } from "@dtinv/core";
import type { Of, TypeName } from "../parse/syntax.js";
import { alignmentOf } from "../typed/layout.js";
import type { Expression } from "../typed/program.js";
import { type CType, innermost, isScalar, sizeOf } from "../typed/types.js";
import { partOfComplex } from "./basic-types.js";
import { arithmetic, constant, convert, load, placeOf } from "./build.js";
import type { Captured, Context } from "./context.js";
import { elaborateTypeName } from "./declarators.js";
import { elaborateExpression, elaborateValue } from "./expression.js";
import { membersTo } from "./places.js";
import { isEmptyArray } from "./records.js";
import { requireSupported } from "./refusal.js";
import { isVariablyModified, requireComplete } from "./types.js";
import { asInteger, isObject, type Value } from "./values.js";

/** The size of a type, as a `size_t`. */
export function sizeExpression(context: Context, type: CType, position: Position): Expression {
  const { size } = context.machine;
  const known = isEmptyArray(type) ? 0n : sizeOf(type);
  if (known !== undefined) return constant(size, known, position);
  requireComplete(type, position);
  const { length = 0n, element } = type as CType & { kind: "array" };
  const count = typeof length === "bigint" ? constant(size, length, position) : load(placeOf(length, position));
  const each = sizeExpression(context, element, position);
  if (each.kind === "constant" && each.value === 1n) return convert(count, size);
  return arithmetic("*", convert(count, size), each, position);
}

/** Elaborates the operand of `sizeof`, `_Alignof` or `typeof`, without emitting anything. */
export function measured(
  context: Context,
  operand: Of<"sizeof">["operand"],
): Captured<{ readonly type: CType; readonly value?: Value }> {
  const run = (): { type: CType; value?: Value } => {
    if (operand.kind === "type") return { type: elaborateTypeName(context, operand) };
    const value = elaborateExpression(context, operand);
    return { type: value.kind === "member" && isEmptyArray(value.member.type) ? value.member.type : value.type, value };
  };
  const trial = context.unevaluated(run);
  // Only its type tells whether the operand is evaluated after all.
  const isEvaluated = context.isEvaluated && trial.statements.length > 0 && isVariablyModified(trial.result.type);
  return isEvaluated ? context.capture(run) : trial;
}

export function elaborateSizeOf(context: Context, { operand, position }: Of<"sizeof">): Expression {
  const { statements, result } = measured(context, operand);
  if (result.value?.kind === "member" && result.value.member.shift !== undefined)
    throw new InputError("a bit-field has no size", position);
  const size = sizeExpression(context, result.type, position);
  // The operand is evaluated if it is an array of variable length.
  if (size.kind !== "constant") context.emitAll(statements);
  return size;
}

/** Outside a struct, gcc aligns a scalar of 8 bytes to its size even under ILP32. */
function preferredAlignment(context: Context, type: CType): bigint {
  const inner = partOfComplex(innermost(type)) ?? innermost(type);
  const needed = alignmentOf(type);
  return context.machine.model === "ILP32" && isScalar(inner) && inner.size === 8n && needed === 4n ? 8n : needed;
}

export function elaborateAlignOf(context: Context, { operand, isPreferred, position }: Of<"alignof">): Expression {
  const { type, value } = measured(context, operand).result;
  const { alignments } = context.linker;
  requireComplete(innermost(type), position);
  let alignment = isPreferred || value ? preferredAlignment(context, type) : alignmentOf(type);
  if (value && isObject(value) && value.kind === "variable") alignment = alignments.get(value.variable) ?? alignment;
  if (value?.kind === "member") alignment = alignments.get(value.member) ?? alignmentOf(type);
  return constant(context.machine.size, alignment, position);
}

export function elaborateOffsetOf(context: Context, { type: name, path, position }: Of<"offsetof">): Expression {
  const { size } = context.machine;
  let type = elaborateTypeName(context, name satisfies TypeName);
  let offset = constant(size, 0n, position);
  for (const step of path) {
    requireSupported(type, position);
    if (step.kind === "member") {
      for (const member of membersTo(type, step.name)) {
        offset = arithmetic("+", offset, constant(size, member.offset, position), position);
        type = member.type;
      }
    } else if (type.kind === "array") {
      type = type.element;
      const index = convert(asInteger(context, elaborateValue(context, step.first)), size);
      offset = arithmetic(
        "+",
        offset,
        arithmetic("*", index, sizeExpression(context, type, position), position),
        position,
      );
    } else throw new InputError("only an array has elements", step.first.position);
  }
  return offset;
}
