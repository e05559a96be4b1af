// The values of expressions.
import { and, asBool, ascending, asInt, eq, gcd, int, ite, not, or, type Position, type Term } from "@dtinv/core";
import { NULL } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import { INT } from "../../typed/machine.js";
import type { Expression } from "../../typed/program.js";
import type { PointerType, ScalarType } from "../../typed/types.js";
import { ORDERS } from "../state/comparisons.js";
import { powerOfTwoIn } from "../state/extents.js";
import { boundsOf, convert, keptAs, type Operand } from "../state/numbers.js";
import { either, isPointer, type Pointer, pointerTo, type Value } from "../state/pointers.js";
import { load } from "./access.js";
import { calculated, negated } from "./arithmetic.js";
import { NOT_FOLLOWED } from "./guards.js";
import { addressOf, sizeAt, spotOf } from "./places.js";
import {
  asPointerTo,
  comparePointers,
  distanceOf,
  moved,
  numberOfPointer,
  pointerOfNumber,
  whenNotNull,
} from "./pointers.js";
import type { Site } from "./site.js";
import { anyValue } from "./unknown.js";

type Of<Kind> = Expression & { readonly kind: Kind };

export const FLOATING = "depends on a floating-point value, which is approximated";

export function numberOf(site: Site, expression: Expression): Operand {
  return scalarOf(site, expression) as Operand;
}

export function pointerOf(site: Site, expression: Expression): Pointer {
  return scalarOf(site, expression) as Pointer;
}

/** When a scalar is not zero. */
export function conditionOf(site: Site, expression: Expression): Term {
  const { type, position } = expression;
  const value = scalarOf(site, expression);
  if (isPointer(value)) return whenNotNull(site, value, position);
  return type.kind === "floating" ? site.output.approximateTruth({ reason: FLOATING, position }) : asBool(value.term);
}

/** A count or a size, in a form that shows what the analysis knows of it. With `grid`, only its remainder by that is shown. */
function withCongruence({ facts, output, activation }: Site, expression: Expression, value: Term, grid = 0n): Linear {
  const own = Linear.of(value);
  const known = facts.numbers.get(activation.context)?.get(expression) ?? Linear.any();
  if (known.isConstant) return known;
  const needed = Linear.any(known.constant, gcd(known.step, grid));
  const { constant, step } = needed;
  if (needed.includes(own)) return own;
  // Arithmetic that wraps keeps only a congruence modulo a power of two.
  const isSure = step === powerOfTwoIn(step) && step <= SUREST_STEP;
  if (!isSure) output.limit(not(eq(own.remainder(step).term(), int(constant))), NOT_FOLLOWED, expression.position);
  return Linear.of(own.quotient(step).term()).times(step).plus(constant);
}

/** The narrowest arithmetic that the analysis follows wraps at this. */
const SUREST_STEP = 1n << 32n;

export function measured(site: Site, expression: Expression, grid = 0n): Linear {
  return withCongruence(site, expression, asInt(numberOf(site, expression).term), grid);
}

/** The result of an operation on floating-point numbers, which are never followed. */
function floating(site: Site, type: ScalarType, position: Position): Value {
  return anyValue(site, type, { reason: FLOATING, position });
}

/** A parameter that a call gives a constant stands for that in a product or a quotient, which then stays linear. */
function factorOf(site: Site, expression: Expression): Operand {
  const value = numberOf(site, expression);
  const variable =
    expression.kind === "load" && expression.place.kind === "variable" ? expression.place.variable : undefined;
  const object =
    variable?.storage === "parameter" && variable.type.kind === "integer"
      ? site.activation.objectOf(variable)
      : undefined;
  const isGiven =
    object && !object.root.isChanged && !object.isPointedTo && !site.activation.isEntry && !object.context.isProcedure;
  const { number } = isGiven ? object.root : {};
  return number?.isConstant ? { term: int(number.constant), type: value.type } : value;
}

function compare(site: Site, { operator, left, right, position }: Of<"compare">): Term {
  const [first, second] = [scalarOf(site, left), scalarOf(site, right)];
  if (isPointer(first)) return comparePointers(site, operator, first, second as Pointer, position);
  if (left.type.kind === "floating") return site.output.approximateTruth({ reason: FLOATING, position });
  return ORDERS[operator](asInt(first.term), asInt((second as Operand).term));
}

function logical(site: Site, { operator, left, right }: Of<"logical">): Term {
  const first = conditionOf(site, left);
  const second = site.output.guarded(operator === "&&" ? first : not(first), () => conditionOf(site, right));
  return operator === "&&" ? and(first, second) : or(first, second);
}

function conditional(site: Site, { condition, whenTrue, whenFalse }: Of<"conditional">): Value {
  const { output } = site;
  const holds = conditionOf(site, condition);
  const first = output.guarded(holds, () => scalarOf(site, whenTrue));
  const second = output.guarded(not(holds), () => scalarOf(site, whenFalse));
  if (isPointer(first) || isPointer(second)) return either(holds, first as Pointer, second as Pointer);
  const [own, other] = [first, second].map(boundsOf);
  const ends = own && other && [...own, ...other].sort(ascending);
  const range = ends && ([ends[0], ends[3]] as const);
  const areFormulas = first.term.sort === "Bool" && second.term.sort === "Bool";
  const term = areFormulas ? ite(holds, first.term, second.term) : ite(holds, asInt(first.term), asInt(second.term));
  return { term, type: first.type, range };
}

function converted(site: Site, { operand, type, position }: Of<"convert">): Value {
  const value = scalarOf(site, operand);
  if (type.kind === "floating" || operand.type.kind === "floating") return floating(site, type, position);
  if (type.kind === "pointer" && isPointer(value)) return asPointerTo(value, type);
  if (type.kind === "pointer") {
    const number = value as Operand;
    return pointerOfNumber(number.type.size > type.size ? convert(number, site.output.rules.machine.size) : number);
  }
  return isPointer(value) ? numberOfPointer(site, value, type, position) : convert(value, type);
}

function move(site: Site, { pointer, operator, count, type, position }: Of<"move">): Pointer {
  const start = pointerOf(site, pointer);
  const steps = asInt(numberOf(site, count).term);
  const size = sizeAt(site, type.target).times(operator === "+" ? 1n : -1n);
  return moved(site, start, size, steps, () => withCongruence(site, count, steps), position);
}

export function scalarOf(site: Site, expression: Expression): Value {
  const { output } = site;
  const { type, position } = expression;
  switch (expression.kind) {
    case "constant":
      return type.kind === "pointer" ? pointerTo(NULL) : { term: int(expression.value), type: keptAs(type) };
    case "load": {
      const { place } = expression;
      const shift = place.kind === "member" ? place.member.shift : undefined;
      return load(site, spotOf(site, place, "access", true), { type, shift, position });
    }
    case "address":
      return addressOf(site, expression.place);
    case "function":
      return pointerTo({ kind: "function", callee: expression.callee });
    case "unary": {
      const { operator, operand } = expression;
      if (operator === "!") return { term: not(conditionOf(site, operand)), type: INT };
      const value = numberOf(site, operand);
      return type.kind === "integer"
        ? negated({ output, type, position }, operator, value)
        : floating(site, type, position);
    }
    case "arithmetic": {
      const operandOf = "*/%".includes(expression.operator) ? factorOf : numberOf;
      const [left, right] = [operandOf(site, expression.left), operandOf(site, expression.right)];
      if (type.kind !== "integer") return floating(site, type, position);
      return calculated({ output, type, position }, expression.operator, left, right);
    }
    case "compare":
      return { term: compare(site, expression), type: expression.type };
    case "logical":
      return { term: logical(site, expression), type: expression.type };
    case "conditional":
      return conditional(site, expression);
    case "move":
      return move(site, expression);
    case "distance": {
      const [left, right] = [pointerOf(site, expression.left), pointerOf(site, expression.right)];
      const size = sizeAt(site, (expression.left.type as PointerType).target);
      return distanceOf(site, left, right, size, expression.type, position);
    }
    case "convert":
      return converted(site, expression);
  }
}
