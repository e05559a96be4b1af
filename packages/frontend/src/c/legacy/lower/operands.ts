import { asBool, int, type Statement, variablesOf } from "@dtinv/core";
import { allStatements, mayFail, readBy, targetsOf, writtenBy } from "../../../program/builder.js";
import type { Expression } from "../syntax.js";
import { BOOL, rangeOf } from "../types.js";
import { load, save } from "./access.js";
import { lowerValue } from "./expression.js";
import { type Lowering, refuse } from "./lowering.js";
import { componentsOf } from "./memory.js";
import { lowerPlace } from "./places.js";
import { isStruct, pointerInto, termsIn, type Value } from "./values.js";

const DEPENDS_ON_ORDER = "depends on an order of evaluation that C leaves open";

const WHOLE_OPERANDS =
  "The proof assumes that operands and arguments are evaluated one at a time, from left to right or from right to left.";

/** An operand, lowered. */
interface Part {
  readonly statements: readonly Statement[];
  readonly result: Value;
}

/** An expression that is evaluated for its value, or for the object that it names. */
export type Wanted = Expression | { readonly place: Expression };

function lowerWanted(lowering: Lowering, wanted: Wanted): Value {
  return "place" in wanted ? lowerPlace(lowering, wanted.place) : lowerValue(lowering, wanted);
}

/** Whether one operand writes what another reads or writes, or can end the run before another fails. */
function disturbs({ memory }: Lowering, first: readonly Statement[], second: Part): boolean {
  const others = allStatements(second.statements);
  if (others.some(mayFail) && first.some(canStop)) return true;
  const written = first.flatMap(targetsOf);
  if (written.length === 0) return false;
  const held = isStruct(second.result) ? second.result.at.targets.flatMap(({ pointee }) => pointee.leaves()) : [];
  const touched = new Set([
    ...writtenBy(second.statements),
    ...readBy(second.statements),
    ...variablesOf(...termsIn(second.result)),
    ...held.flatMap((leaf) => componentsOf(leaf).map((component) => memory.variable(leaf, component))),
  ]);
  return written.some((index) => touched.has(index));
}

/** A label with a head is the source's own, and may start a loop. */
function canStop(statement: Statement): boolean {
  return (
    (statement.kind === "assume" && !statement.certain) ||
    statement.kind === "loop" ||
    statement.kind === "call" ||
    (statement.kind === "label" && statement.head !== undefined)
  );
}

/** Whether the order of some operands matters, through the statements that `counts` picks. */
function interfere(lowering: Lowering, parts: readonly Part[], counts: (statement: Statement) => boolean): boolean {
  return parts.some((part) => {
    const own = allStatements(part.statements).filter(counts);
    return own.length > 0 && parts.some((other) => other !== part && disturbs(lowering, own, other));
  });
}

/**
 * Evaluates operands whose order C leaves open. Where they interfere, a proof must hold for first-to-last and for
 * last-to-first, and a run that depends on the choice is no counterexample.
 */
export function lowerOperands(lowering: Lowering, expressions: readonly Wanted[]): Value[] {
  const { builder } = lowering;
  const parts = expressions.map((expression) => builder.capture(() => lowerWanted(lowering, expression)));
  if (parts.length < 2 || !interfere(lowering, parts, () => true)) {
    for (const { statements } of parts) builder.release(statements);
    return parts.map(({ result }) => result);
  }
  const syntax = expressions.map((wanted) => ("place" in wanted ? wanted.place : wanted));
  const { position } = syntax[0];
  const ownLabels = new Set(lowering.frame?.labels.values());
  if (
    parts.some(({ statements }) =>
      allStatements(statements).some((each) => each.kind === "label" && ownLabels.has(each.label)),
    )
  )
    refuse("a label or a switch inside an operand whose order matters", position);
  // What a function without a body may write does not happen in a run that is a counterexample.
  const isReal = interfere(lowering, parts, (statement) => statement.kind !== "approximate" || !statement.usual);
  lowering.assumptions.add(WHOLE_OPERANDS);
  if (isReal) lowering.warn(position, "the result depends on an order of evaluation that C leaves open", position);
  const targets = parts.map(({ result }, i) => pointerInto(lowering.scratch(result.type, syntax[i], "operand")));
  const forwards = builder.statementsOf(() => {
    parts.forEach(({ statements, result }, i) => {
      builder.release(statements);
      save(lowering, targets[i], result, position);
    });
  });
  const backwards = builder.statementsOf(() => {
    for (let i = parts.length - 1; i >= 0; i--)
      save(lowering, targets[i], lowerWanted(lowering, expressions[i]), position);
  });
  const order = lowering.temporary(BOOL, "order");
  const usual = isReal ? undefined : int(1);
  builder.emit({ kind: "approximate", target: order, range: rangeOf(BOOL), usual, reason: DEPENDS_ON_ORDER, position });
  builder.emit({ kind: "if", condition: asBool(builder.term(order)), whenTrue: forwards, whenFalse: backwards });
  return targets.map((target) => load(lowering, target, position));
}
