// Inline assembly, which is taken to do no more than its operands and its list of clobbers say.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import type { Expression, Place } from "../typed/program.js";
import { addressOf } from "./build.js";
import type { Context } from "./context.js";
import { elaborateExpression } from "./expression.js";
import { type Operand, savedPlace, unordered } from "./operands.js";
import { pointersIn } from "./outside.js";
import { elaborateLvalue, isLvalue } from "./places.js";
import { approximate, decayed, discard, isObject, type Value } from "./values.js";

function outputOf(context: Context, { value }: Syntax.AssemblyOperand): Operand {
  const { statements, result } = context.capture(() => elaborateLvalue(context, value));
  if (!result) throw new InputError("the output of inline assembly must name an object", value.position);
  return { statements, result, isTarget: true };
}

/** Whether the code may be given the address of an operand. */
function isInMemory({ constraint }: Syntax.AssemblyOperand, value: Value): value is Place {
  const isField = value.kind === "member" && value.member.shift !== undefined;
  return /[moVgX<>]/.test(constraint) && isObject(value) && !isField;
}

function inputOf(context: Context, input: Syntax.AssemblyOperand): Operand {
  const { statements, result } = context.capture(() => elaborateExpression(context, input.value));
  const isTarget = isInMemory(input, result) && isLvalue(input.value);
  return { statements, result: isTarget ? result : decayed(context, result), isTarget };
}

function isPresent(value: Value): value is Expression | Place {
  return value.kind !== "nothing";
}

export function elaborateAssembly(context: Context, syntax: Syntax.Assembly): void {
  const { hasCode, outputs, inputs, clobbersMemory } = syntax;
  const operands = [...outputs.map((each) => outputOf(context, each)), ...inputs.map((each) => inputOf(context, each))];
  const values = unordered(context, operands);
  const places = values.slice(0, outputs.length).map((place) => savedPlace(context, place as Place));
  const read = values.slice(outputs.length).map((value) => decayed(context, value));
  for (const value of read) discard(context, value);
  // Without an instruction, what is both read and written stays as it is.
  const written = places.filter((_, index) => hasCode || !outputs[index].constraint.includes("+"));
  if (hasCode) {
    context.emit({ kind: "doubt", reason: "depends on what inline assembly does" });
    context.emit({ kind: "note", assumption: "The proof assumes that inline assembly writes only what it declares." });
  }
  if (hasCode || written.length > 0) {
    const writes = hasCode && clobbersMemory ? "everything" : "nothing";
    const updated = places
      .filter((_, index) => outputs[index].constraint.includes("+"))
      .map((place) => decayed(context, place));
    const addresses = [...outputs, ...inputs].flatMap((operand, index) => {
      const value = places.at(index) ?? values[index];
      return operands[index].isTarget && isInMemory(operand, value) ? addressOf(context.machine, value) : [];
    });
    const pointers = pointersIn(context, [...read, ...updated, ...addresses].filter(isPresent));
    if (pointers.length > 0 || writes === "everything")
      context.emit({ kind: "outside", name: "asm", pointers, writes, mayKeep: false });
  }
  for (const place of written) approximate(context, place, "depends on an output of inline assembly");
}
