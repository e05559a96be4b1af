// Calls. A function is inlined, unless it is recursive.
import { FALSE, not, type Position, type Statement, substitute, TRUE, variablesOf } from "@dtinv/core";
import type { Step } from "../../contracts/steps.js";
import { enter } from "../../memory/contexts.js";
import { bodyOf } from "../../memory/lifetimes.js";
import { argumentOf, fits } from "../../memory/pass.js";
import type { Argument, CFunction } from "../../typed/program.js";
import type { Variable } from "../../typed/types.js";
import { Activation } from "../state/activation.js";
import { isPointer, mapTerms, type Pointer, type Value, whenKind } from "../state/pointers.js";
import { Snapshot } from "../state/snapshots.js";
import { copyRange } from "../values/copies.js";
import { pointerOf, scalarOf } from "../values/expressions.js";
import { requireSet } from "../values/guards.js";
import { sizeAt, spotOf, spotOfVariable } from "../values/places.js";
import { blurLeaf } from "../values/unknown.js";
import type { Code, Of } from "./code.js";
import { beginVariable, release, setVariable } from "./objects.js";
import { runOutside, setToAny } from "./outside.js";

/** The same code in another activation. */
export function within<Result>(code: Code, activation: Activation, lower: (inner: Code) => Result): Result {
  const { output } = code;
  const { context } = output;
  const { position } = output.builder;
  output.context = activation.context;
  try {
    return lower({ ...code, activation });
  } finally {
    output.context = context;
    output.builder.position = position;
  }
}

/** The value of a scalar argument, or the address of a struct. */
function evaluated(code: Code, arg: Argument): Value {
  return arg.kind === "variable" ? spotOf(code, arg, "access").pointer : scalarOf(code, arg);
}

/** Gives a variable the value of an argument or a result. */
function pass(code: Code, variable: Variable, value: Value, position: Position): void {
  if (variable.type.kind !== "record") setVariable(code, variable, value, position);
  else {
    const job = { site: code, size: sizeAt(code, variable.type), access: "initialise", position } as const;
    copyRange(job, spotOfVariable(code, variable).pointer, value as Pointer, "any");
  }
}

/** Notes which parameters have one value throughout the whole run, so that a table can be made for them. */
function noteGivens(caller: Code, inner: Code, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (statement.kind !== "assign" || caller.slots.owners.get(statement.target)?.leaf?.isChanged !== false) continue;
    const value = substitute(statement.value, caller.activation.givens);
    if ([...variablesOf(value)].every((index) => caller.theory.isFixed(index)))
      inner.activation.givens[statement.target] = value;
  }
}

/** The statements that give a callee's parameters some values. */
export function passing(inner: Code, values: readonly Value[], position: Position): Statement[] {
  const { parameters } = inner.activation.context.callee as CFunction;
  return inner.output.builder.statementsOf(() => {
    for (const [i, parameter] of parameters.entries()) {
      beginVariable(inner, parameter);
      pass(inner, parameter, values[i], position);
    }
  });
}

/** A temporary exists during the call, unless it is declared. */
export function beginTemporaries(code: Code): void {
  for (const { variable, mayDangle } of code.activation.context.objects.values())
    if (variable?.storage === "temporary" && mayDangle) beginVariable(code, variable);
}

/** Keeps the state at a function's entry, and runs some of its steps. Then its objects end. */
export function runBody(code: Code, steps: readonly Step[]): void {
  const { activation, output, facts } = code;
  const { context } = activation;
  const { entry, result, name, position } = context.callee as CFunction;
  activation.snapshots.set(entry, new Snapshot(output, "Pre"));
  // A function that runs off its end must not give the result of an earlier call.
  for (const leaf of result && context.isRepeated ? activation.addressOf(result).region.leaves : [])
    if (!leaf.isIndexed) blurLeaf(code, leaf, `uses the result of "${name}", which returns none`, position);
  beginTemporaries(code);
  code.depth.within(position, () => code.lower(code, steps));
  release(
    code,
    [...context.objects.values()].filter((object) => object.variable && facts.objects.has(object)),
  );
}

function blameFor({ activation }: Code, { call, text }: Of<"call">, callee: CFunction): Activation["blame"] {
  const isBlamed = callee.isAssertion || (callee.origin !== "file" && activation.context.callee?.origin === "file");
  const inherited =
    activation.context.callee?.origin !== "file" && callee.origin === "file" ? undefined : activation.blame;
  return inherited ?? (isBlamed ? { position: call, text } : undefined);
}

function callFunction(code: Code, step: Of<"call">, callee: CFunction, values: readonly Value[]): void {
  const { facts, output } = code;
  const { result, position } = step;
  const context = enter(facts, code.activation.context, step, callee);
  const activation = new Activation(code, context, {
    call: output.shown(step.call),
    blame: blameFor(code, step, callee),
  });
  code.called.add(callee);
  within(code, activation, (inner) => {
    const receive = (): void => {
      const returned = result && callee.result && evaluated(inner, argumentOf(callee.result));
      if (result && returned) within(code, code.activation, (outer) => pass(outer, result, returned, position));
    };
    if (context.isProcedure) code.procedures.call(code, inner, values, position, receive);
    else {
      const statements = passing(inner, values, position);
      output.builder.release(statements);
      noteGivens(code, inner, statements);
      runBody(inner, bodyOf(facts, context));
      receive();
    }
  });
}

/** A value that later statements leave alone. */
export function frozen({ output }: Code, value: Value): Value {
  return isPointer(value) ? mapTerms(value, (term) => output.keep(term)) : { ...value, term: output.keep(value.term) };
}

export function call(code: Code, step: Of<"call">): void {
  const { output } = code;
  const { position, result } = step;
  const targets = frozen(code, pointerOf(code, step.callee)) as Pointer;
  const values = step.args.map((arg) => evaluated(code, arg));
  output.require("null", not(whenKind(targets, "null")), position);
  requireSet(code, whenKind(targets, "stray", "address"), position);
  output.byCase(targets, ({ aim }) => {
    if (aim.kind === "function" && fits(aim.callee, step)) callFunction(code, step, aim.callee, values);
    else if (aim.kind === "function")
      output.limit(TRUE, `calls "${aim.callee.name}" with arguments that do not fit it`, position);
    else if (aim.kind !== "foreign") output.assume(FALSE, true);
    else {
      const given = values.flatMap((value) => (isPointer(value) ? value.map((target) => target.aim) : []));
      const reason = "calls a function that is not known";
      const isLimited = code.facts.task.termination !== undefined || hasExposedFunction(code);
      if (isLimited) output.limit(TRUE, reason, position);
      else output.caveat(FALSE, reason, position);
      runOutside(code, step, { name: step.text, writes: "everything", mayKeep: false, position, given });
      if (result) setToAny(code, result, { reason, position });
    }
  });
}

/** Whether a pointer that is not known may lead to one of the file's functions, or to one that an `exits` has to know. */
function hasExposedFunction({ facts }: Code): boolean {
  const { entry, approach, program } = facts.task;
  const mayBeGiven = approach.start === "contract" && program.functions.length > 1;
  return facts.mayReachOwnFunction || mayBeGiven || (entry.contract?.exits.length ?? 0) > 0;
}
