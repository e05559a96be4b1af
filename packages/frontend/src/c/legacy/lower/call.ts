import { type Assertion, FALSE, InputError, not, type Position, type Statement, type Term } from "@dtinv/core";
import { conventionalRole, namesClaim } from "../../conventions.js";
import { convert } from "../arithmetic.js";
import { callByContract, contractFor } from "../contracts/modular.js";
import { keepState } from "../contracts/snapshots.js";
import { callProcedure } from "../recursion/call.js";
import { isLibrary, resultOf, roleOf } from "../roles.js";
import { type Expression, type FunctionSymbol, isInert, mayHaveEffects } from "../syntax.js";
import { type CType, INT } from "../types.js";
import { typeOf } from "../typing.js";
import { load, save } from "./access.js";
import { lowerPreconditions } from "./contract.js";
import { converted, requireUsable, truthOf } from "./convert.js";
import { lowerEffects, lowerValue } from "./expression.js";
import { callExternal, passArguments } from "./external.js";
import { type Frame, type Lowering, refuse } from "./lowering.js";
import { lowerOperands } from "./operands.js";
import { havoc } from "./outside.js";
import { type Context, FOREIGN, NULL, Region, STRAY } from "./regions.js";
import { lowerStatement } from "./statement.js";
import { isInteger, isPointer, pointerInto, type Value, whenNull, whenTarget } from "./values.js";

type Call = Expression & { kind: "call" };

/** Whether an object of a type can be read as a whole. */
export function hasValue({ kind }: CType): boolean {
  return kind === "integer" || kind === "pointer" || kind === "struct" || kind === "floating";
}

/** The frame for a run of a function, called from the present one. */
export function newFrame(lowering: Lowering, callee: FunctionSymbol, context: Context, position: Position): Frame {
  const type = resultOf(callee);
  const origin = { kind: "temporary", name: `${callee.name}_result`, position } as const;
  const result = hasValue(type) ? context.object(callee, "result", () => new Region(type, origin)) : undefined;
  const exit = lowering.builder.newLabel();
  return {
    callee,
    caller: lowering.frame,
    context,
    labels: new Map(),
    exit,
    result,
    behaviours: new Map(),
    moments: new Map(),
  };
}

/** Lowers the body of the present frame's function, up to its exit. */
export function lowerBody(lowering: Lowering, { callee, exit }: Frame, position: Position): void {
  const { builder } = lowering;
  const body = builder.statementsOf(() =>
    lowering.depth.within(position, () => callee.definition && lowerStatement(lowering, callee.definition.body)),
  );
  builder.release(body);
  if (body.at(-1)?.kind !== "goto") lowerReturn(lowering, undefined, position);
  builder.emit({ kind: "label", label: exit });
}

/** Inlines a function's body. `call` is the syntax that calls it. `bind` sets its parameters, and runs inside the new frame. */
export function inline(
  lowering: Lowering,
  callee: FunctionSymbol,
  call: { readonly position: Position },
  bind: () => void,
  blame?: Assertion,
): Value | undefined {
  const { builder, frame: caller } = lowering;
  const { position } = call;
  const context = (caller?.context ?? lowering.knowledge.outermost).enter(call, callee);
  const frame = { ...newFrame(lowering, callee, context, position), blame: caller?.blame ?? blame };
  const { result } = frame;
  lowering.frame = frame;
  const parameters = callee.definition?.parameters.map((symbol) => lowering.objectOf(symbol)) ?? [];
  for (const parameter of parameters) lowering.inScope.add(parameter);
  bind();
  const args = parameters.map((object) =>
    hasValue(object.type) ? load(lowering, pointerInto(object), position) : undefined,
  );
  const { entry } = lowering;
  const behaviours =
    entry && !caller ? entry.begin(frame) : lowerPreconditions(lowering, callee, args, caller && position);
  if (!frame.moments.has("Pre")) keepState(lowering, "Pre");
  for (const [name, applies] of behaviours) frame.behaviours.set(name, applies);
  const statement = builder.position;
  lowerBody(lowering, frame, position);
  if (!caller) entry?.end(result);
  for (const parameter of parameters) lowering.inScope.delete(parameter);
  lowering.frame = caller;
  builder.position = statement;
  return result && load(lowering, pointerInto(result), position);
}

/** Lowers `return`. */
export function lowerReturn(lowering: Lowering, value: Expression | undefined, position: Position): void {
  const { result, exit, callee } = lowering.frameAt(position);
  if (result && value)
    save(
      lowering,
      pointerInto(result),
      converted(lowering, lowerValue(lowering, value), result.type, position),
      position,
    );
  else if (result)
    havoc(lowering, result, {
      reason: () => `uses the result of "${callee.name}", which returns none`,
      position,
      pointee: STRAY,
    });
  else if (value) lowerEffects(lowering, value);
  lowering.builder.emit({ kind: "goto", label: exit });
}

function callBody(lowering: Lowering, call: Call, syntax: Expression): Value | undefined {
  const { callee, args, position, text } = call;
  const parameters = callee.definition?.parameters ?? [];
  if (args.length < parameters.length)
    throw new InputError(`"${callee.name}" takes ${parameters.length} argument(s), not ${args.length}`, position);
  const isPassed = (i: number): boolean => i < parameters.length && hasValue(parameters[i].type) && !isInert(args[i]);
  for (const arg of args.filter((_, i) => !isPassed(i))) lowerEffects(lowering, arg);
  // Last to first is gcc's order, which a harness has to match.
  const values = lowerOperands(lowering, args.filter((_, i) => isPassed(i)).reverse());
  const passed = parameters.map(({ type }, i): Value | undefined => {
    if (isPassed(i)) return converted(lowering, values.pop() as Value, type, position);
    if (type.kind === "pointer") return pointerInto(FOREIGN);
    if (hasValue(type)) lowerValue(lowering, args[i]);
    return undefined;
  });
  const { callGraph } = lowering.knowledge;
  callGraph.note(lowering.frameAt(position).callee, callee);
  if (callGraph.recursive.has(callee)) return callProcedure(lowering, callee, syntax, passed);
  const bind = (): void => {
    for (const [i, value] of passed.entries())
      if (value) save(lowering, pointerInto(lowering.objectOf(parameters[i])), value, position);
  };
  return inline(
    lowering,
    callee,
    syntax,
    bind,
    conventionalRole(callee.name) === "assert" ? { position, text } : undefined,
  );
}

/** Lowers a call through a pointer, as a choice among the functions that it can point to. */
export function lowerIndirectCall(
  lowering: Lowering,
  expression: Expression & { kind: "indirect" },
  used: boolean,
): Value | undefined {
  const { builder } = lowering;
  const { args, text, end, position } = expression;
  if (mayHaveEffects(expression.pointer) && args.some(mayHaveEffects))
    refuse("a call through a pointer in which both the pointer and an argument have side effects", position);
  const pointer = lowerValue(lowering, expression.pointer);
  const type = typeOf(expression);
  if (!isPointer(pointer) || !type) throw new InputError("what is called here is no function", position);
  if (pointer.targets.some(({ pointee }) => pointee === FOREIGN))
    refuse("a call through a pointer that comes from outside the file", position);
  lowering.require("null", not(whenNull(pointer)), position);
  lowering.leaveOpenIf(
    whenTarget(pointer, (pointee) => pointee !== NULL && pointee.kind !== "function"),
    position,
    "calls what is no function",
  );
  const result = used && hasValue(type) ? pointerInto(lowering.scratch(type, expression, "result")) : undefined;
  const never: Statement[] = [{ kind: "assume", condition: FALSE, certain: true }];
  const choice = pointer.targets.reduceRight((whenFalse, { pointee: callee, when }): Statement[] => {
    if (callee.kind !== "function") return whenFalse;
    const whenTrue = builder.statementsOf(() => {
      const value = lowerCall(lowering, { kind: "call", callee, args, text, end, position }, used, expression);
      if (result && value) save(lowering, result, converted(lowering, value, type, position), position);
    });
    return [{ kind: "if", condition: when, whenTrue, whenFalse }];
  }, never);
  builder.release(choice);
  return result && load(lowering, result, position);
}

/** Evaluates the arguments of an assertion or an assumption, and returns its condition. */
function conditionOf(lowering: Lowering, { callee, args, position }: Call): Term {
  if (args.length === 0) throw new InputError(`"${callee.name}" needs a condition`, position);
  const acting = args.slice(1).find(mayHaveEffects);
  if (acting) refuse(`a side effect in a further argument of "${callee.name}"`, acting.position);
  const value = lowerValue(lowering, withoutMessage(args[0]));
  const declared = callee.type?.parameters?.[0]?.type;
  const passed = declared?.kind === "integer" && isInteger(value) ? convert(value, declared) : value;
  return truthOf(lowering, passed, position);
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

/** Lowers a call: inlines it, or gives it its built-in meaning. `syntax` is the call as the source has it. */
export function lowerCall(lowering: Lowering, call: Call, used: boolean, syntax: Expression = call): Value | undefined {
  const { callee, args, position } = call;
  const { builder } = lowering;
  if (callee.uncallable) refuse(callee.uncallable, position);
  lowering.called.add(callee);
  const role = roleOf(callee, lowering.rules.property);
  const contract = contractFor(lowering, callee, role);
  lowering.entry?.noteCall(callee, role, contract !== undefined, position);
  if (contract) return callByContract(lowering, call, contract);
  switch (role) {
    case "choice":
      return callExternal(lowering, call, used, syntax !== call);
    case "body":
      if (used) requireUsable(resultOf(callee), position);
      return callBody(lowering, call, syntax);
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
  const isText = (part: Expression): boolean =>
    part.kind === "string" || (part.kind === "unsupported" && part.construct === "a string");
  const number = (value: bigint): Expression => ({ kind: "literal", value, type: INT, position: expression.position });
  if (expression.kind === "unary" && expression.operator === "!" && isText(expression.operand)) return number(0n);
  if (expression.kind !== "binary" || expression.operator !== "&&") return expression;
  return isText(expression.right) ? expression.left : isText(expression.left) ? expression.right : expression;
}
