import { type Assertion, asBool, FALSE, InputError, type Position, type Term } from "@dtinv/core";
import { convert, type Operand } from "./arithmetic.js";
import { conventionalRole, namesClaim } from "./conventions.js";
import { lowerPreconditions } from "./lower-contract.js";
import { lowerEffects, lowerValue } from "./lower-expression.js";
import { callExternal, passArguments } from "./lower-external.js";
import { lowerOperands } from "./lower-operands.js";
import { lowerStatement } from "./lower-statement.js";
import { type Frame, integerOnly, type Lowering, refuse } from "./lowering.js";
import { isLibrary, resultOf, roleOf } from "./roles.js";
import { type Expression, type FunctionSymbol, mayHaveEffects } from "./syntax.js";
import { INT } from "./types.js";

type Call = Expression & { kind: "call" };

/** Inlines a function's body. `bind` sets its parameters, and runs inside the new frame. */
export function inline(
  lowering: Lowering,
  callee: FunctionSymbol,
  position: Position,
  bind: () => void,
  blame?: Assertion,
): Operand | undefined {
  const { builder, frame: caller } = lowering;
  for (let outer = caller; outer; outer = outer.caller)
    if (outer.callee === callee) refuse(`recursion (of "${callee.name}")`, position);
  const type = resultOf(callee);
  const result =
    type.kind === "integer" ? { target: lowering.temporary(type, `${callee.name}_result`), type } : undefined;
  const frame: Frame = {
    callee,
    caller,
    locals: new Map(),
    labels: new Map(),
    exit: builder.newLabel(),
    result,
    blame: caller?.blame ?? blame,
    behaviours: new Map(),
  };
  lowering.frame = frame;
  bind();
  const args = callee.definition?.parameters.map((symbol) =>
    symbol.type.kind === "integer" ? lowering.read(symbol, position) : undefined,
  );
  const behaviours = lowerPreconditions(lowering, callee, args ?? [], caller && position);
  for (const [name, applies] of behaviours) frame.behaviours.set(name, applies);
  const statement = builder.position;
  lowering.depth.within(position, () => callee.definition && lowerStatement(lowering, callee.definition.body));
  lowerReturn(lowering, undefined, position);
  builder.emit({ kind: "label", label: frame.exit });
  lowering.frame = caller;
  builder.position = statement;
  return result && { term: builder.term(result.target), type: result.type };
}

/** Lowers `return`. */
export function lowerReturn(lowering: Lowering, value: Expression | undefined, position: Position): void {
  const { result, exit, callee } = lowering.frameAt(position);
  if (result) {
    const missing = `uses the result of "${callee.name}", which returns none`;
    lowering.assign(
      result.target,
      value
        ? convert(lowerValue(lowering, value), result.type)
        : lowering.effects(position).approximate(result.type, missing),
    );
  } else if (value) lowerEffects(lowering, value);
  lowering.builder.emit({ kind: "goto", label: exit });
}

function callBody(lowering: Lowering, { callee, args, position, text }: Call): Operand | undefined {
  const parameters = callee.definition?.parameters ?? [];
  if (args.length < parameters.length)
    throw new InputError(`"${callee.name}" takes ${parameters.length} argument(s), not ${args.length}`, position);
  const passed = (i: number): boolean => parameters[i]?.type.kind === "integer";
  for (const arg of args.filter((_, i) => !passed(i))) lowerEffects(lowering, arg);
  // Last to first is gcc's order, which a harness has to match.
  const values = lowerOperands(lowering, args.filter((_, i) => passed(i)).reverse());
  const bind = (): void => {
    for (const parameter of parameters) {
      if (parameter.type.kind === "integer")
        lowering.assign(lowering.slot(parameter), convert(values.pop() as Operand, parameter.type));
    }
  };
  return inline(
    lowering,
    callee,
    position,
    bind,
    conventionalRole(callee.name) === "assert" ? { position, text } : undefined,
  );
}

/** Evaluates the arguments of an assertion or an assumption, and returns its condition. */
function conditionOf(lowering: Lowering, { callee, args, position }: Call): Term {
  if (args.length === 0) throw new InputError(`"${callee.name}" needs a condition`, position);
  const acting = args.slice(1).find(mayHaveEffects);
  if (acting) refuse(`a side effect in a further argument of "${callee.name}"`, acting.position);
  const value = lowerValue(lowering, withoutMessage(args[0]));
  const declared = callee.type?.parameters?.[0]?.type;
  return asBool((declared?.kind === "integer" ? convert(value, declared) : value).term);
}

/** Lowers a call that fails unless a condition holds. */
function failUnless(lowering: Lowering, condition: Term, { callee, position, text }: Call): void {
  const { builder } = lowering;
  const { property } = lowering.rules;
  if (property && !(property.kind === "unreach-call" && property.function === callee.name)) {
    // Without its body, it is not known whether such a call ends the run, goes on, or calls the property's function.
    builder.caveat(condition, `depends on what "${callee.name}" does, which has no body`, position);
    if (property.kind === "no-overflow") return;
  }
  const blamed = lowering.frameAt(position).blame ?? { position, text };
  builder.emit({ kind: "assert", condition, assertion: { ...blamed, call: { function: callee.name, position } } });
}

/** Lowers a call: inlines it, or gives it its built-in meaning. */
export function lowerCall(lowering: Lowering, call: Call, used: boolean): Operand | undefined {
  const { callee, args, position } = call;
  const { builder } = lowering;
  if (callee.uncallable) refuse(callee.uncallable, position);
  lowering.called.add(callee);
  const role = roleOf(callee, lowering.rules.property);
  switch (role) {
    case "choice":
      return callExternal(lowering, call, used);
    case "body":
      if (used) integerOnly(resultOf(callee), position);
      return callBody(lowering, call);
    case "assert":
      return void failUnless(lowering, conditionOf(lowering, call), call);
    case "assume":
      return void builder.emit({ kind: "assume", condition: conditionOf(lowering, call) });
    case "fail":
      passArguments(lowering, args, () => false);
      return void failUnless(lowering, FALSE, call);
    case "exit": {
      const values = passArguments(lowering, args, () => false);
      lowerPreconditions(lowering, callee, values, position);
      if (callee.name === "__builtin_unreachable")
        lowering.assumptions.add("The proof assumes that __builtin_unreachable is never reached.");
      if (!lowering.rules.property && !isLibrary(callee) && namesClaim(callee.name, false))
        lowering.leaveOpen(
          { position, text: call.text },
          `calls "${callee.name}", which looks like a failure but has no body`,
        );
      return void builder.emit({ kind: "assume", condition: FALSE });
    }
  }
}

/** Drops the text from the idioms `assert(x && "text")` and `assert(!"text")`. */
function withoutMessage(expression: Expression): Expression {
  const isText = (part: Expression): boolean => part.kind === "unsupported" && part.construct === "a string";
  const number = (value: bigint): Expression => ({ kind: "literal", value, type: INT, position: expression.position });
  if (expression.kind === "unary" && expression.operator === "!" && isText(expression.operand)) return number(0n);
  if (expression.kind !== "binary" || expression.operator !== "&&") return expression;
  return isText(expression.right) ? expression.left : isText(expression.left) ? expression.right : expression;
}
