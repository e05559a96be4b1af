// How arguments fit parameters, and so which of several definitions of one name a use stands for.
import type { LogicType, LogicVariable, Term } from "../../typed/logic.js";
import { INTEGER } from "../../typed/logic.js";
import type { Machine } from "../../typed/machine.js";
import type { ArrayType, IntegerType, PointerType } from "../../typed/types.js";
import {
  asBoolean,
  asInteger,
  asPointer,
  convertsTo,
  decayed,
  implicitly,
  isBoolean,
  isInteger,
  isLvalue,
  isPointer,
  isSameType,
  liesIn,
} from "./values.js";

/** The definition whose costs have the least sum is chosen. Their order is Frama-C's: a constant is an `integer` first. */
const COSTS = { exact: 0, widened: 1, generalised: 2, narrowedConstant: 3, otherKind: 4 } as const;
/** Among C's integer types that hold an argument, the narrowest is chosen. This keeps that below the next cost. */
const COST_PER_BIT = 1 / 1024;

/** An argument as a parameter takes it. */
export interface Fit {
  readonly arg: Term;
  readonly cost: number;
  /** Set where ACSL asks for a cast that is not there. The parameter then gets this type, so that the value stays as it is. */
  readonly retyped?: LogicType;
}

function fitInteger(arg: Term, type: IntegerType): Fit | undefined {
  if (isBoolean(arg)) return { arg: implicitly(type, arg), cost: COSTS.otherKind };
  if (!isInteger(arg)) return undefined;
  if (!liesIn(arg, type)) return { arg, cost: COSTS.otherKind, retyped: INTEGER };
  return { arg, cost: arg.type.kind === "integer" ? COSTS.widened + type.bits * COST_PER_BIT : COSTS.narrowedConstant };
}

function fitPointer(machine: Machine, given: Term, type: PointerType): Fit | undefined {
  const arg = isLvalue(given) ? decayed(machine, given) : given;
  if (isSameType(arg.type, type)) return { arg, cost: COSTS.widened };
  if (convertsTo(arg, type))
    return { arg: asPointer(arg, type), cost: isPointer(arg) ? COSTS.generalised : COSTS.otherKind };
  return isPointer(arg) ? { arg, cost: COSTS.otherKind, retyped: arg.type } : undefined;
}

function fitArray(arg: Term, { element, length }: ArrayType): Fit | undefined {
  if (isPointer(arg)) return { arg, cost: COSTS.otherKind, retyped: arg.type };
  if (arg.type.kind !== "array") return undefined;
  const isTaken = length === undefined && isSameType(arg.type.element, element);
  return isTaken ? { arg, cost: COSTS.widened } : { arg, cost: COSTS.otherKind, retyped: arg.type };
}

/** How a value fits a parameter or a result of some type; nothing if it does not. */
export function fitOf(machine: Machine, arg: Term, type: LogicType): Fit | undefined {
  if (isSameType(arg.type, type)) return { arg, cost: COSTS.exact };
  switch (type.kind) {
    case "unbounded":
      if (isInteger(arg)) return { arg, cost: COSTS.generalised };
      return isBoolean(arg) ? { arg: asInteger(arg), cost: COSTS.otherKind } : undefined;
    case "boolean":
      return isInteger(arg) || isPointer(arg) ? { arg: asBoolean(arg), cost: COSTS.otherKind } : undefined;
    case "integer":
      return fitInteger(arg, type);
    case "pointer":
      return fitPointer(machine, arg, type);
    case "array":
      return fitArray(arg, type);
    case "record":
    case "floating":
    case "function":
    case "void":
      return undefined;
  }
}

/** The one candidate that some arguments fit best, if there is one. A missing cast is forgiven only where it chooses nothing. */
export function bestFit<Candidate extends { readonly parameters: readonly LogicVariable[] }>(
  machine: Machine,
  candidates: readonly Candidate[],
  args: readonly Term[],
): { candidate: Candidate; fits: readonly Fit[] } | undefined {
  const possible = candidates.flatMap((candidate) => {
    const { parameters } = candidate;
    if (parameters.length !== args.length) return [];
    const fits = parameters.map(({ type }, index) => fitOf(machine, args[index], type));
    if (!fits.every((fit) => fit !== undefined)) return [];
    return { candidate, fits, cost: fits.reduce((sum, { cost }) => sum + cost, 0) };
  });
  if (possible.length === 1) return possible[0];
  const proper = possible.filter(({ fits }) => fits.every(({ retyped }) => !retyped));
  const [best, next] = proper.toSorted((first, second) => first.cost - second.cost);
  return next?.cost === best?.cost ? undefined : best;
}
