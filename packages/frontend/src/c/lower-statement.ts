import {
  all,
  asInt,
  eq,
  FALSE,
  InputError,
  int,
  type Position,
  type Statement,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import { readFormula } from "../formula.js";
import { writtenBy } from "../program/builder.js";
import { convert } from "./arithmetic.js";
import { constantValue } from "./constants.js";
import { lowerReturn } from "./lower-call.js";
import { lowerAcslAssertion } from "./lower-contract.js";
import { lowerCondition, lowerEffects, lowerValue } from "./lower-expression.js";
import type { Lowering } from "./lowering.js";
import { type Bindings, type Case, type CStatement, startOf, visible } from "./syntax.js";
import { integerType, promoted, rangeOf } from "./types.js";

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
    if (symbol.kind !== "variable" || symbol.permanent || symbol.type.kind !== "integer") continue;
    const reason = `reads "${symbol.name}" after jumping over its declaration`;
    lowering.builder.emit({
      kind: "approximate",
      target: lowering.slot(symbol),
      range: rangeOf(symbol.type),
      reason,
      position,
    });
  }
  lowering.builder.emit({ kind: "goto", label: labelFor(lowering, key, position) });
}

function declaration(lowering: Lowering, { symbol, value, readsItself, end, position }: Of<"declare">): void {
  const { type, name } = symbol;
  if (type.kind !== "integer") {
    if (type.kind === "unsupported" && type.construct.includes("cleanup")) lowering.slot(symbol);
    if (value) lowerEffects(lowering, value);
    return;
  }
  const target = lowering.slot(symbol);
  if (readsItself)
    lowering.builder.emit({
      kind: "approximate",
      target,
      range: rangeOf(type),
      reason: `reads "${name}" in its own initialiser`,
      position,
    });
  if (value) lowering.assign(target, convert(lowerValue(lowering, value), type));
  else
    lowering.builder.emit({
      kind: "choose",
      target,
      range: rangeOf(type),
      site: { kind: "local", name, position, end, type: type.name },
    });
}

function readHints(lowering: Lowering, { invariants, scope }: Of<"loop">): Term {
  const readable = invariants.map((tokens) => {
    try {
      return readFormula(tokens, lowering.formulaScope(scope));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lowering.warn(tokens, `a loop invariant is ignored: ${error.message}`, error.position ?? tokens[0].position);
      return TRUE;
    }
  });
  return all(readable);
}

function loop(lowering: Lowering, statement: Of<"loop">): void {
  const { builder } = lowering;
  const { condition, step, testFirst, firstStatement, position, scope } = statement;
  const form = statement.fromMacro ? "macro" : "statement";
  const frame = lowering.frameAt(position);
  const { breakTo, continueTo } = frame;
  const [exit, next] = [builder.newLabel(), builder.newLabel()];
  const firstArrayWrite = lowering.arrayWrites.length;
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
    const head = lowering.head({ position, form, testsLast: !testFirst, firstStatement }, scope);
    if (statement.invariants.length > 0) lowering.hints.set(head, readHints(lowering, statement));
    const [written, symbols] = [writtenBy(body), visible(scope)];
    const arrays = [...new Set(lowering.arrayWrites.slice(firstArrayWrite))].filter(
      (array) => symbols.get(array.name) === array,
    );
    lowering.writes.set(position.offset, [
      ...[...head.scope].filter(([, index]) => written.has(index)).map(([name]) => name),
      ...arrays.map(({ name, type }) => name + "[..]".repeat(type.name.split("[").length - 1)),
    ]);
    builder.emit({ kind: "loop", head, body });
  }
  builder.emit({ kind: "label", label: exit });
}

function switchStatement(lowering: Lowering, { value, cases, body, scope, position }: Of<"switch">): void {
  const { builder } = lowering;
  const frame = lowering.frameAt(position);
  const [outer, exit] = [frame.breakTo, builder.newLabel()];
  const selector = lowerValue(lowering, value);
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
    head: lowering.head({ position, form: "goto" }, scope),
  });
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
      for (const inner of statement.body) lowerStatement(lowering, inner);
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
