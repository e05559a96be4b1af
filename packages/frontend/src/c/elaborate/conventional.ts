// Calls of functions without a body: the assertions, assumptions and choices that verifiers agree on, and all others.
import { InputError } from "@dtinv/core";
import { isChoiceSource, isIntrinsic, namesClaim } from "../conventions.js";
import { CHANGES_CONTROL } from "../library/functions.js";
import type { Expression, Place } from "../typed/program.js";
import { isScalar, sizeOf } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { boolean, compare, constant, convert, knownTruth, logical, not, targetOf } from "./build.js";
import type { Call } from "./call.js";
import type { Context } from "./context.js";
import { callLibrary } from "./library.js";
import type { FunctionSymbol } from "./linker.js";
import { saved } from "./operands.js";
import { callUnknown, choose, chosenResult, pointersIn } from "./outside.js";
import { refuse } from "./refusal.js";
import { isLibrary, roleOf } from "./roles.js";
import { asCondition, asPointer, convertedScalar, discard, nothing, unknownValue, type Value } from "./values.js";

function discardAll(context: Context, args: readonly (Expression | Place)[]): void {
  for (const arg of args) discard(context, arg);
}

function conditionOf(
  context: Context,
  { type }: FunctionSymbol,
  { name, args: [first, ...rest], position }: Call,
): Expression {
  if (!first) throw new InputError(`"${name}" needs a condition`, position);
  discardAll(context, rest);
  const value = asCondition(context, first);
  const declared = type?.parameters?.[0];
  return declared?.kind === "integer" && value.type.kind !== "pointer" ? convert(value, declared) : value;
}

function failUnless(context: Context, condition: Expression, { name, text, position }: Call): void {
  const { property } = context.rules;
  if (property && !(property.kind === "unreach-call" && property.function === name)) {
    // Without its body, it is not known whether such a call ends the run, goes on, or calls the property's function.
    const doubt = (): void =>
      context.emit({ kind: "doubt", reason: `depends on what "${name}" does, which has no body` });
    if (knownTruth(condition) === false) doubt();
    else context.branch(not(condition), doubt);
    if (property.kind === "no-overflow") return;
  }
  context.emit({ kind: "assert", condition, assertion: { position, text, call: { function: name, position } } });
}

function stop(context: Context, { name, text, position }: Call): void {
  if (name === "__builtin_unreachable")
    context.emit({ kind: "note", assumption: "The proof assumes that __builtin_unreachable is never reached." });
  if (!context.rules.property && !isLibrary(name) && namesClaim(name, false)) {
    const reason = `calls "${name}", which looks like a failure but has no body`;
    context.emit({ kind: "doubt", reason, open: { position, text } });
  }
  context.emit({ kind: "exit", name });
}

/** KLEE's `klee_make_symbolic(&x, sizeof x, "x")`. Only one whole integer is an input that a trace can give. */
function makeSymbolic(context: Context, call: Call): Value {
  const { name, args, position } = call;
  if (args.length < 2) throw new InputError(`"${name}" takes 3 argument(s), not ${args.length}`, position);
  const written = asPointer(context, args[0]);
  const pointer = written.kind === "convert" && written.operand.type.kind === "pointer" ? written.operand : written;
  const [place, size] = [targetOf(pointer), convertedScalar(context, args[1], context.machine.size)];
  const { type } = place;
  if (type.kind === "integer" && size.kind === "constant" && size.value === sizeOf(type))
    context.assign(place, choose(context, call, type));
  else context.emit({ kind: "scramble", to: place, size, reason: `depends on what "${name}" stores` });
  return nothing(position);
}

/** KLEE's `klee_range(least, limit, "x")`. */
function chooseInRange(context: Context, call: Call): Value {
  const { args, returns, position } = call;
  const bounds = args.slice(0, 2).filter((arg): arg is Expression => !isPlace(arg) && arg.type.kind === "integer");
  if (bounds.length < 2 || returns.kind !== "integer") refuse("klee_range without two integer bounds", position);
  const [least, limit] = bounds.map((bound) => saved(context, convert(bound, returns)));
  const value = choose(context, call, returns);
  const condition = logical(
    "&&",
    compare("<=", least, value, position),
    compare("<", value, limit, position),
    position,
  );
  context.emit({ kind: "assume", condition });
  return value;
}

function callChoiceSource(context: Context, call: Call): Value {
  const { name, args } = call;
  if (name === "klee_range") return chooseInRange(context, call);
  const pointers = pointersIn(context, args);
  if (pointers.length > 0) context.emit({ kind: "outside", name, pointers, writes: "arguments", mayKeep: true });
  return chosenResult(context, call);
}

function callWithoutBody(context: Context, symbol: FunctionSymbol, call: Call): Value {
  const { name, position } = call;
  if (CHANGES_CONTROL.test(name)) refuse(`"${name}"`, position);
  if (name === "klee_make_symbolic") return makeSymbolic(context, call);
  if (isLibrary(name)) return callLibrary(context, symbol, call);
  const hasContract = symbol.contract.length > 0;
  if (isChoiceSource(name) && !hasContract && !symbol.isPure) return callChoiceSource(context, call);
  if (isIntrinsic(name) && !isChoiceSource(name)) refuse(`the intrinsic "${name}"`, position);
  return callUnknown(context, symbol, call, hasContract);
}

/** The value of a call that is declared to have one, and whose meaning gives none. */
function leftOver(context: Context, { name, returns, isUsed, position }: Call, isReached: boolean): Value {
  if (!isUsed || returns.kind === "void") return nothing(position);
  if (!isReached && isScalar(returns)) return constant(returns, 0n, position);
  return unknownValue(context, returns, `depends on the result of "${name}", which is approximated`, position);
}

/** Emits what a call does that runs no definition of the file's. */
export function expandCall(context: Context, symbol: FunctionSymbol, call: Call): Value {
  const role = roleOf(symbol, context.rules.property);
  switch (role) {
    case "assert":
      failUnless(context, conditionOf(context, symbol, call), call);
      break;
    case "assume":
      context.emit({ kind: "assume", condition: conditionOf(context, symbol, call) });
      break;
    case "fail":
      discardAll(context, call.args);
      failUnless(context, boolean(false, call.position), call);
      break;
    case "exit":
      discardAll(context, call.args);
      stop(context, call);
      break;
    case "body":
    case "choice":
      return callWithoutBody(context, symbol, call);
  }
  return leftOver(context, call, role !== "exit");
}
