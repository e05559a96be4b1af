import {
  asInt,
  eq,
  FALSE,
  InputError,
  int,
  type Position,
  type Statement,
  TRUE,
  type Wording,
  within,
} from "@dtinv/core";
import { readFormula } from "../../../formula.js";
import { spell } from "../../../tokens.js";
import { formulaScope } from "../annotations/scope.js";
import { convert } from "../arithmetic.js";
import { constantValue } from "../constants.js";
import { withLoopClauses } from "../contracts/loop-clauses.js";
import { keepState } from "../contracts/snapshots.js";
import { type Bindings, type Case, type CStatement, operandsOf, startOf } from "../syntax.js";
import { integerType, promoted } from "../types.js";
import { lowerReturn } from "./call.js";
import { lowerAcslAssertion } from "./contract.js";
import { integerOf } from "./convert.js";
import { lowerCondition, lowerEffects, lowerValue } from "./expression.js";
import { initialise, leaveUnset, measure } from "./initialise.js";
import { type Lowering, refuse } from "./lowering.js";
import { headAt } from "./names.js";
import { havoc } from "./outside.js";
import { STRAY } from "./regions.js";
import { unnamedWriteOf, writesOf } from "./writes.js";

type Of<Kind> = CStatement & { kind: Kind };

function labelFor(lowering: Lowering, key: string | Case, position: Position): number {
  const { labels } = lowering.frameAt(position);
  const label = labels.get(key) ?? lowering.builder.newLabel();
  labels.set(key, label);
  return label;
}

/** A jump leaves the variables whose declarations it skips without a value. */
function jump(lowering: Lowering, key: string | Case, from: Bindings, to: Bindings, position: Position): void {
  const known = new Set<unknown>();
  for (let link = from; link; link = link.outer) known.add(link.symbol);
  for (let link = to; link && !known.has(link.symbol); link = link.outer) {
    const { symbol } = link;
    if (symbol.kind !== "variable" || symbol.permanent) continue;
    const reason = (name: string): string => `reads "${name}" after jumping over its declaration`;
    havoc(lowering, lowering.objectOf(symbol), { reason, position, pointee: STRAY });
  }
  lowering.builder.emit({ kind: "goto", label: labelFor(lowering, key, position) });
}

function declaration(
  lowering: Lowering,
  { symbol, value, valueStart, readsItself, end, position }: Of<"declare">,
): void {
  const { type } = symbol;
  if (type.kind === "unsupported" && type.construct.includes("cleanup")) refuse(type.construct, position);
  const object = lowering.objectOf(symbol);
  lowering.inScope.add(object);
  measure(lowering, object, position);
  if (type.kind === "unsupported" || type.kind === "union") {
    for (const part of value?.kind === "list" ? operandsOf(value) : value ? [value] : []) lowerEffects(lowering, part);
    return;
  }
  if (readsItself)
    havoc(lowering, object, { reason: (name) => `reads "${name}" in its own initialiser`, position, pointee: STRAY });
  if (value) lowering.builder.position = valueStart;
  if (value) initialise(lowering, object, value);
  else leaveUnset(lowering, object, { kind: "local", position, end });
}

function block(lowering: Lowering, { body }: Of<"block">): void {
  for (const inner of body) lowerStatement(lowering, inner);
  for (const inner of body) if (inner.kind === "declare") lowering.inScope.delete(lowering.objectOf(inner.symbol));
}

function readHints(lowering: Lowering, { invariants, scope }: Of<"loop">): Wording[] {
  return invariants.flatMap((tokens) => {
    try {
      const formula = readFormula(tokens, formulaScope(lowering, scope));
      if (lowering.logic.whenUnfolded(formula) !== TRUE) return [];
      return [{ formula, text: spell(tokens).trim(), position: tokens[0].position }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lowering.warn(tokens, `a loop invariant is ignored: ${error.message}`, error.position ?? tokens[0].position);
      return [];
    }
  });
}

function loop(lowering: Lowering, statement: Of<"loop">): void {
  const { builder } = lowering;
  const { condition, step, testFirst, firstStatement, position, scope } = statement;
  const form = statement.fromMacro ? "macro" : "statement";
  const frame = lowering.frameAt(position);
  const { breakTo, continueTo } = frame;
  const [exit, next] = [builder.newLabel(), builder.newLabel()];
  const once = !testFirst && condition && constantValue(condition) === 0n;
  const test = (): void => {
    if (condition) builder.position = startOf(condition);
    const holds = condition ? lowerCondition(lowering, condition) : TRUE;
    if (holds !== TRUE)
      builder.emit({
        kind: "if",
        condition: holds,
        whenTrue: [],
        whenFalse: [{ kind: "goto", label: exit }],
        position,
      });
  };
  const outerEntry = frame.moments.get("LoopEntry");
  keepState(lowering, "LoopEntry");
  const earlierFloats = lowering.floatWrites.length;
  const body = builder.statementsOf(() => {
    if (testFirst) test();
    Object.assign(frame, { breakTo: exit, continueTo: next });
    lowerStatement(lowering, statement.body);
    Object.assign(frame, { breakTo, continueTo });
    builder.emit({ kind: "label", label: next });
    if (step) {
      builder.position = startOf(step);
      lowerEffects(lowering, step);
    }
    if (!testFirst && !once) test();
  });
  if (once) builder.release(body);
  else {
    const head = headAt(lowering, { position, form, testsLast: !testFirst, firstStatement }, scope, condition);
    if (statement.invariants.length > 0) lowering.annotations.set(head, readHints(lowering, statement));
    lowering.writes.set(position.offset, writesOf(lowering, head, body, lowering.floatWrites.slice(earlierFloats)));
    const unnamed = unnamedWriteOf(lowering, head, body);
    if (unnamed) lowering.unnamedWrites.set(position.offset, unnamed);
    builder.emit({ kind: "loop", head, body: withLoopClauses(lowering, statement, body) });
  }
  if (outerEntry) frame.moments.set("LoopEntry", outerEntry);
  else frame.moments.delete("LoopEntry");
  builder.emit({ kind: "label", label: exit });
}

function switchStatement(lowering: Lowering, { value, cases, body, scope, position }: Of<"switch">): void {
  const { builder } = lowering;
  const frame = lowering.frameAt(position);
  const [outer, exit] = [frame.breakTo, builder.newLabel()];
  const selector = integerOf(lowerValue(lowering, value), position);
  const term = asInt(selector.term);
  const converted = (bound: bigint): bigint =>
    (
      convert({ term: int(bound), type: integerType("__int128", 128, true) }, promoted(selector.type)).term as {
        value: bigint;
      }
    ).value;
  const enter = (label: Case): Statement[] =>
    builder.statementsOf(() => jump(lowering, label, scope, label.scope, position));
  for (const label of cases) {
    const [least, greatest] = label.values?.map(converted) ?? [];
    if (label.values)
      builder.emit({
        kind: "if",
        condition: least === greatest ? eq(term, int(least)) : within(term, [least, greatest]),
        whenTrue: enter(label),
        whenFalse: [],
      });
  }
  const fallback = cases.find((label) => !label.values);
  builder.release(fallback ? enter(fallback) : [{ kind: "goto", label: exit }]);
  frame.breakTo = exit;
  lowerStatement(lowering, body);
  frame.breakTo = outer;
  builder.emit({ kind: "label", label: exit });
}

function labelled(lowering: Lowering, { name, body, scope, position }: Of<"label">): void {
  const { builder } = lowering;
  builder.emit({
    kind: "label",
    label: labelFor(lowering, name, position),
    head: headAt(lowering, { position, form: "goto" }, scope),
  });
  keepState(lowering, name);
  let first = body;
  while (first.kind === "block" && first.body.length === 1) first = first.body[0];
  const { property, errorLabelFails } = lowering.rules;
  if (name === "ERROR" && !property && (errorLabelFails || (first.kind === "goto" && first.name === name))) {
    builder.emit({
      kind: "assert",
      condition: FALSE,
      assertion: {
        ...(lowering.frameAt(position).blame ?? { position, text: "ERROR:" }),
        kind: "label",
        label: position,
      },
    });
  }
  lowerStatement(lowering, body);
}

/** Emits the statements for one C statement. */
export function lowerStatement(lowering: Lowering, statement: CStatement): void {
  const { builder } = lowering;
  const { position } = statement;
  const frame = lowering.frameAt(position);
  builder.position = position;
  switch (statement.kind) {
    case "expression":
      lowerEffects(lowering, statement.expression);
      break;
    case "declare":
      declaration(lowering, statement);
      break;
    case "block":
      block(lowering, statement);
      break;
    case "if": {
      const condition = lowerCondition(lowering, statement.condition);
      const [whenTrue, whenFalse] = [statement.whenTrue, statement.whenFalse].map((arm) =>
        builder.statementsOf(() => arm && lowerStatement(lowering, arm)),
      );
      builder.emit({ kind: "if", condition, whenTrue, whenFalse, position: frame.blame ? undefined : position });
      break;
    }
    case "loop":
      loop(lowering, statement);
      break;
    case "switch":
      switchStatement(lowering, statement);
      break;
    case "case":
      builder.emit({ kind: "label", label: labelFor(lowering, statement.label, position) });
      lowerStatement(lowering, statement.body);
      break;
    case "label":
      labelled(lowering, statement);
      break;
    case "goto": {
      const labels = frame.callee.definition?.labels;
      if (!labels?.has(statement.name)) throw new InputError(`the label "${statement.name}" is not defined`, position);
      jump(lowering, statement.name, statement.scope, labels.get(statement.name), position);
      break;
    }
    case "break":
    case "continue": {
      const label = statement.kind === "break" ? frame.breakTo : frame.continueTo;
      if (label === undefined) throw new InputError(`"${statement.kind}" is outside any loop`, position);
      builder.emit({ kind: "goto", label });
      break;
    }
    case "return":
      lowerReturn(lowering, statement.value, position);
      break;
    case "assert":
      lowerAcslAssertion(lowering, statement.clause, statement.scope, position);
  }
}
