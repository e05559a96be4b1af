// Inline assembly, which is taken to do no more than its operands and its list of clobbers say.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import type { Expression, Place } from "../typed/program.js";
import type { Context } from "./context.js";
import { elaborateValue } from "./expression.js";
import { type Operand, savedPlace, unordered } from "./operands.js";
import { pointersIn } from "./outside.js";
import { elaborateLvalue } from "./places.js";
import { approximate, decayed, discard, type Value } from "./values.js";

function outputOf(context: Context, { value }: Syntax.AssemblyOperand): Operand {
  const { statements, result } = context.capture(() => elaborateLvalue(context, value));
  if (!result) throw new InputError("the output of inline assembly must name an object", value.position);
  return { statements, result, isTarget: true };
}

function isPresent(value: Value): value is Expression | Place {
  return value.kind !== "nothing";
}

export function elaborateAssembly(context: Context, syntax: Syntax.Assembly): void {
  const { hasCode, outputs, inputs, clobbersMemory } = syntax;
  const values = unordered(context, [
    ...outputs.map((output) => outputOf(context, output)),
    ...inputs.map(({ value }) => context.capture(() => elaborateValue(context, value))),
  ]);
  const places = values.slice(0, outputs.length).map((place) => savedPlace(context, place as Place));
  const read = values.slice(outputs.length);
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
    const pointers = pointersIn(context, [...read, ...updated].filter(isPresent));
    if (pointers.length > 0 || writes === "everything")
      context.emit({ kind: "outside", name: "asm", pointers, writes, mayKeep: false });
  }
  for (const place of written) approximate(context, place, "depends on an output of inline assembly");
}
