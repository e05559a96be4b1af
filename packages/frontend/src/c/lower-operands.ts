import { asBool, type Statement, variablesOf } from "@dtinv/core";
import { readBy, writtenBy } from "../program/builder.js";
import type { Operand } from "./arithmetic.js";
import { lowerValue } from "./lower-expression.js";
import type { Lowering } from "./lowering.js";
import type { Expression } from "./syntax.js";
import { BOOL } from "./types.js";

const DEPENDS_ON_ORDER = "depends on an order of evaluation that C leaves open";

/** Whether one operand writes what another reads or writes. */
function interfere(parts: readonly { statements: readonly Statement[]; result: Operand }[]): boolean {
  return parts.some(({ statements }, i) => {
    const written = [...writtenBy(statements)];
    const touches = (other: (typeof parts)[number]): Set<number> =>
      writtenBy(other.statements, readBy(other.statements, variablesOf(other.result.term)));
    return (
      written.length > 0 &&
      parts
        .filter((_, j) => j !== i)
        .map(touches)
        .some((touched) => written.some((index) => touched.has(index)))
    );
  });
}

/**
 * Evaluates operands whose order C leaves open. Where they interfere, a proof must hold for first-to-last and for
 * last-to-first, and a run that depends on the choice is no counterexample.
 */
export function lowerOperands(lowering: Lowering, expressions: readonly Expression[]): Operand[] {
  const { builder } = lowering;
  const parts = expressions.map((expression) => builder.capture(() => lowerValue(lowering, expression)));
  if (!interfere(parts)) {
    for (const { statements } of parts) builder.release(statements);
    return parts.map(({ result }) => result);
  }
  const { position } = expressions[0];
  lowering.dependsOnOrder = true;
  lowering.warn(position, "the result depends on an order of evaluation that C leaves open", position);
  const targets = parts.map(({ result }) => lowering.temporary(result.type));
  const forwards = builder.statementsOf(() => {
    parts.forEach(({ statements, result }, i) => {
      builder.release(statements);
      lowering.assign(targets[i], result);
    });
  });
  const backwards = builder.statementsOf(() => {
    for (let i = parts.length - 1; i >= 0; i--) lowering.assign(targets[i], lowerValue(lowering, expressions[i]));
  });
  builder.emit({
    kind: "if",
    condition: asBool(lowering.effects(position).approximate(BOOL, DEPENDS_ON_ORDER).term),
    whenTrue: forwards,
    whenFalse: backwards,
  });
  return parts.map(({ result }, i) => ({ term: builder.term(targets[i]), type: result.type }));
}
