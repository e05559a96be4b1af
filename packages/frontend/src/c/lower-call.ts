import { type Assertion, asBool, asInt, FALSE, InputError, int, ite, lt, type Position } from "@dtinv/core";
import { convert, type Operand, unary } from "./arithmetic.js";
import { typeOf } from "./constants.js";
import { conventionalRole, isChoiceSource, isLibrary, returnTypeOf, roleOf } from "./library.js";
import { lowerEffects, lowerValue } from "./lower-expression.js";
import { lowerOperands } from "./lower-operands.js";
import { lowerStatement } from "./lower-statement.js";
import { type Frame, integerOnly, type Lowering, refuse } from "./lowering.js";
import type { Expression, FunctionSymbol } from "./syntax.js";
import { INT, rangeOf } from "./types.js";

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
  const type = returnTypeOf(callee, lowering.model);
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
  };
  lowering.frame = frame;
  bind();
  lowering.depth.within(position, () => callee.definition && lowerStatement(lowering, callee.definition.body));
  lowerReturn(lowering, undefined, position);
  builder.emit({ kind: "label", label: frame.exit });
  lowering.frame = caller;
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

/** Evaluates the arguments of a function without a body. It could write through a pointer, so none may be passed. */
function passToUnknown(lowering: Lowering, args: readonly Expression[]): void {
  for (const arg of args.toReversed()) {
    const type = arg.kind === "variable" ? typeOf(arg) : undefined;
    if (type?.kind === "unsupported") refuse(type.construct, arg.position);
    lowerEffects(lowering, arg);
  }
}

function callBodiless(lowering: Lowering, { callee, args, position, end }: Call, used: boolean): Operand | undefined {
  const { name } = callee;
  const returns = returnTypeOf(callee, lowering.model);
  const effects = lowering.effects(position);
  if (/^l{0,2}abs$/.test(name) && args.length === 1 && returns.kind === "integer") {
    const operand = convert(lowerValue(lowering, args[0]), returns);
    const value = asInt(operand.term);
    return { term: ite(lt(value, int(0)), unary("-", operand, effects).term, value), type: returns };
  }
  if (/^_*(sig)?(setjmp|longjmp)$|^(pthread_create|fork|atexit)$/.test(name)) refuse(`"${name}"`, position);
  if (used) integerOnly(returns, position);
  passToUnknown(lowering, args);
  if (!isChoiceSource(name) && !isLibrary(callee)) {
    lowering.warn(
      callee,
      `"${name}" has no body, so it is taken to do nothing${returns.kind === "void" ? "" : " and return any value"}`,
      position,
    );
  }
  if (returns.kind !== "integer") return undefined;
  if (isLibrary(callee) && name !== "rand")
    return effects.approximate(returns, `depends on the result of "${name}", which is approximated`);
  const target = lowering.temporary(returns, name);
  const [least, greatest] = rangeOf(returns);
  lowering.builder.emit({
    kind: "choose",
    target,
    range: [name === "rand" ? 0n : least, greatest],
    site: { kind: "call", name, position, end, type: returns.name },
  });
  return { term: lowering.builder.term(target), type: returns };
}

/** Lowers a call: inlines it, or gives it its built-in meaning. */
export function lowerCall(lowering: Lowering, call: Call, used: boolean): Operand | undefined {
  const { callee, args, position, text } = call;
  const { builder } = lowering;
  const assertion = lowering.frameAt(position).blame ?? { position, text };
  const role = roleOf(callee);
  lowering.called.add(callee);
  if (role === "choice") return callBodiless(lowering, call, used);
  if (role === "body") {
    if (used) integerOnly(returnTypeOf(callee, lowering.model), position);
    return callBody(lowering, call);
  }
  if (role === "assert" || role === "assume") {
    if (args.length === 0) throw new InputError(`"${callee.name}" needs a condition`, position);
    const [value, declared] = [lowerValue(lowering, withoutMessage(args[0])), callee.type?.parameters?.[0]?.type];
    const condition = asBool((declared?.kind === "integer" ? convert(value, declared) : value).term);
    builder.emit(role === "assert" ? { kind: "assert", condition, assertion } : { kind: "assume", condition });
  } else {
    passToUnknown(lowering, args);
    builder.emit(
      role === "fail" ? { kind: "assert", condition: FALSE, assertion } : { kind: "assume", condition: FALSE },
    );
  }
  return undefined;
}

/** Drops the text from the idioms `assert(x && "text")` and `assert(!"text")`. */
function withoutMessage(expression: Expression): Expression {
  const isText = (part: Expression): boolean => part.kind === "unsupported" && part.construct === "a string";
  const number = (value: bigint): Expression => ({ kind: "literal", value, type: INT, position: expression.position });
  if (expression.kind === "unary" && expression.operator === "!" && isText(expression.operand)) return number(0n);
  if (expression.kind !== "binary" || expression.operator !== "&&") return expression;
  return isText(expression.right) ? expression.left : isText(expression.left) ? expression.right : expression;
}
