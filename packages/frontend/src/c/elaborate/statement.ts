// Statements.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import type { Expression, Statement } from "../typed/program.js";
import type { Site } from "./acsl/index.js";
import { elaborateAssembly } from "./assembly.js";
import type { Body, LoopStates, Target } from "./body.js";
import { boolean, placeOf } from "./build.js";
import type { Context } from "./context.js";
import { elaborateDeclaration } from "./declarations.js";
import { elaborateCondition, elaborateEffects, elaborateValue } from "./expression.js";
import { inBlock, jump } from "./jumps.js";
import { elaborateLoop } from "./loops.js";
import { savedValue } from "./operands.js";
import { elaborateStaticAssertion } from "./records.js";
import { refuse } from "./refusal.js";
import { elaborateCase, elaborateSwitch } from "./switch.js";
import { approximate, converted, isExpression, nothing, storeValue, type Value } from "./values.js";

type Of<Kind> = Syntax.Statement & { readonly kind: Kind };

/** The present place, as annotations see it. */
export function siteOf({ names }: Context, body: Body, loop?: LoopStates): Site {
  return { owner: body.draft, names, states: body.states(loop) };
}

/** The test of an `if` or of a loop. */
export function elaborateTest(context: Context, syntax: Syntax.Expression, position: Position): Expression {
  // No run comes past a refusal, so any value will do.
  return (
    context.guarded(position, () => context.lasting(elaborateCondition(context, syntax))) ?? boolean(false, position)
  );
}

/** Elaborates statements as a block of their own, and returns what they become. */
export function captureBlock(context: Context, body: Body, statements: readonly Syntax.Statement[]): Statement[] {
  return context.capture(() => inBlock(context, body, () => elaborateStatements(context, body, statements))).statements;
}

/** Says that a function that should return a value returns none. */
export function returnNothing(context: Context, { draft: { name, result } }: Body): void {
  if (!result) return;
  const reason = `uses the result of "${name}", which returns none`;
  if (result.type.kind === "record") approximate(context, placeOf(result, context.position), reason);
  else context.emit({ kind: "approximate", result, reason });
}

function elaborateReturn(context: Context, body: Body, { value, position }: Of<"return">): void {
  const { result } = body.draft;
  context.guarded(position, () => {
    if (!value) returnNothing(context, body);
    else if (!result) elaborateEffects(context, value);
    else
      storeValue(context, placeOf(result, position), converted(context, elaborateValue(context, value), result.type));
  });
  jump(context, body, body.end);
}

function jumpsTo(name: string, statement: Syntax.Statement | undefined): boolean {
  if (statement?.kind === "block") return statement.body.length === 1 && jumpsTo(name, statement.body[0]);
  return statement?.kind === "goto" && statement.name === name;
}

function elaborateLabel(context: Context, body: Body, { name, position }: Of<"label">, next?: Syntax.Statement): void {
  const { target, state } = body.label(name);
  target.point = body.point;
  context.emit({ kind: "label", label: target.label, scope: context.file.annotations.scope(siteOf(context, body)) });
  body.mark(context, state);
  if (name !== "ERROR" || context.rules.property) return;
  const assertion = { kind: "label", position, label: position, text: "ERROR:" } as const;
  const fail = (): void => context.emit({ kind: "assert", condition: boolean(false, position), assertion });
  if (jumpsTo(name, next)) fail();
  else body.postpone(context, () => body.isErrorFatal && fail());
}

function elaborateIf(context: Context, body: Body, statement: Of<"if">): void {
  const { position } = statement;
  const condition = elaborateTest(context, statement.condition.expression, position);
  const whenTrue = captureBlock(context, body, statement.whenTrue);
  const whenFalse = captureBlock(context, body, statement.whenFalse);
  context.emit({ kind: "if", condition, whenTrue, whenFalse, test: position });
}

function targetOfLoopJump({ around }: Body, kind: "break" | "continue", position: Position): Target {
  const target = kind === "break" ? around.breakTo : around.continueTo;
  if (!target) throw new InputError(`"${kind}" is outside any loop`, position);
  return target;
}

function elaborateStatement(context: Context, body: Body, statement: Syntax.Statement, next?: Syntax.Statement): void {
  const { position } = statement;
  context.position = position;
  switch (statement.kind) {
    case "declaration":
      elaborateDeclaration(context, statement);
      break;
    case "definition":
      context.bind(statement.name.text, { kind: "function" });
      context.guarded(position, () => refuse("a nested function", position));
      break;
    case "staticAssertion":
      elaborateStaticAssertion(context, statement);
      break;
    case "comments":
      context.emitAll(context.file.annotations.statements(statement.annotations, siteOf(context, body)));
      break;
    case "expression":
      context.guarded(position, () => elaborateEffects(context, statement.expression));
      break;
    case "block":
      inBlock(context, body, () => elaborateStatements(context, body, statement.body));
      break;
    case "if":
      inBlock(context, body, () => elaborateIf(context, body, statement));
      break;
    case "loop":
      elaborateLoop(context, body, statement);
      break;
    case "switch":
      inBlock(context, body, () => elaborateSwitch(context, body, statement));
      break;
    case "case":
      elaborateCase(context, body, statement);
      break;
    case "label":
      elaborateLabel(context, body, statement as Of<"label">, next);
      break;
    case "goto":
      jump(context, body, body.label(statement.name).target);
      break;
    case "break":
    case "continue":
      jump(context, body, targetOfLoopJump(body, statement.kind, position));
      break;
    case "return":
      elaborateReturn(context, body, statement);
      break;
    case "assembly":
      context.guarded(position, () => elaborateAssembly(context, statement));
      break;
    case "unsupported":
      context.guarded(position, () => refuse(statement.construct, position));
      break;
    default:
      statement satisfies never;
  }
}

/** Elaborates statements in the present block. */
export function elaborateStatements(context: Context, body: Body, statements: readonly Syntax.Statement[]): void {
  for (const [index, statement] of statements.entries())
    elaborateStatement(context, body, statement, statements[index + 1]);
}

/** gcc's `({ ...; value; })`. */
export function elaborateStatementExpression(
  context: Context,
  syntax: Syntax.Of<"statements">,
  isUsed: boolean,
): Value {
  const { body, position: outer } = context;
  if (!body) throw new InputError("a statement expression must stand inside a function", syntax.position);
  const last = syntax.body.at(-1);
  const value = inBlock(context, body, () => {
    body.block.isExpression = true;
    const hasValue = isUsed && last?.kind === "expression";
    elaborateStatements(context, body, hasValue ? syntax.body.slice(0, -1) : syntax.body);
    if (!hasValue) return nothing(syntax.position);
    context.position = last.position;
    const result = elaborateValue(context, last.expression);
    if (body.block.variables.length === 0) return result;
    // Even an address is kept as a value, since `*&x` would name a local that has ended.
    return isExpression(result) && result.type.kind === "pointer" ? context.store(result) : savedValue(context, result);
  });
  context.position = outer;
  return value;
}
