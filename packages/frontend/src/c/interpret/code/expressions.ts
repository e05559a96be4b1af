// Expressions, compiled to functions that give their values.
import type { Position } from "@dtinv/core";
import { fitted, integerOperation, wrap } from "../../typed/arithmetic.js";
import {
  floatingConversion,
  floatingNegation,
  floatingOfInteger,
  floatingOperation,
  floatingOrder,
  floatingToInteger,
} from "../../typed/floating.js";
import type { Arithmetic, Comparison, Expression } from "../../typed/program.js";
import { type FloatingType, type IntegerType, isBool, type PointerType, type ScalarType } from "../../typed/types.js";
import { Guess, moved, NULL, type Pointer, retargeted, type Stored, type Value } from "../memory/values.js";
import type { Code } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { compileLoad, compilePlace, compileSize, type Evaluator } from "./places.js";
import { areEqual, bytesBetween, distanceOf } from "./pointers.js";

type Of<Kind> = Expression & { readonly kind: Kind };

const RELATIONS: Record<Comparison, (left: bigint, right: bigint) => boolean> = {
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

function operate(run: Run, operator: Arithmetic, left: bigint, right: bigint, type: IntegerType, at: Position): bigint {
  const result = integerOperation(operator, left, right, type);
  if (typeof result === "bigint") return result;
  if (result !== "negative shift") return run.error(result, at);
  if (run.checks("shift")) run.error("shift", at);
  const product = fitted(left << right, type);
  return product === "overflow" ? run.error(product, at) : product;
}

function compileArithmetic(code: Code, { operator, type, position, ...operands }: Of<"arithmetic">): Evaluator<bigint> {
  const [left, right] = [compileNumber(code, operands.left), compileNumber(code, operands.right)];
  if (type.kind === "floating")
    return (run) => floatingOperation(operator as "+" | "-" | "*" | "/", left(run), right(run), type);
  return (run) => operate(run, operator, left(run), right(run), type as IntegerType, position);
}

function compileNegation(code: Code, { operator, type, position, operand }: Of<"unary">): Evaluator<bigint> {
  const value = compileNumber(code, operand);
  if (type.kind === "floating") return (run) => floatingNegation(value(run), type);
  if (operator === "~") return (run) => wrap(~value(run), type as IntegerType);
  return (run) => operate(run, "-", 0n, value(run), type as IntegerType, position);
}

function compileComparison(code: Code, { operator, ...operands }: Of<"compare">): Evaluator<boolean> {
  const { type } = operands.left;
  const holds = RELATIONS[operator];
  if (type.kind === "pointer") {
    const [left, right] = [compilePointer(code, operands.left), compilePointer(code, operands.right)];
    if (operator === "==" || operator === "!=")
      return (run) => areEqual(run, left(run), right(run)) === (operator === "==");
    return (run) => holds(bytesBetween(run, left(run), right(run)), 0n);
  }
  const [left, right] = [compileNumber(code, operands.left), compileNumber(code, operands.right)];
  if (type.kind === "integer") return (run) => holds(left(run), right(run));
  return (run) => {
    const order = floatingOrder(left(run), right(run), type);
    return order === undefined ? operator === "!=" : holds(BigInt(order), 0n);
  };
}

/** Whether a scalar is true. */
export function compileTest(code: Code, expression: Expression): Evaluator<boolean> {
  if (expression.kind === "compare") return compileComparison(code, expression);
  if (expression.kind === "logical") {
    const [left, right] = [compileTest(code, expression.left), compileTest(code, expression.right)];
    return expression.operator === "&&" ? (run) => left(run) && right(run) : (run) => left(run) || right(run);
  }
  if (expression.kind === "unary" && expression.operator === "!") {
    const operand = compileTest(code, expression.operand);
    return (run) => !operand(run);
  }
  const { type } = expression;
  const value = compileValue(code, expression);
  if (type.kind === "pointer") return (run) => (value(run) as Pointer).object !== undefined;
  if (type.kind === "floating") return (run) => floatingOrder(value(run) as bigint, 0n, type) !== 0;
  return (run) => value(run) !== 0n;
}

function asNumber(test: Evaluator<boolean>): Evaluator<bigint> {
  return (run) => (test(run) ? 1n : 0n);
}

function truncated(run: Run, value: bigint, from: FloatingType, to: IntegerType, position: Position): bigint {
  const whole = floatingToInteger(value, from);
  if (whole !== undefined && wrap(whole, to) === whole) return whole;
  return run.misbehave("converts a floating-point number to an integer type that cannot hold it", position);
}

/** A conversion that cannot fail, and so passes a guess on; nothing for one from a floating-point number to an integer. */
function conversionOf(from: ScalarType, to: ScalarType): ((run: Run, value: Value) => Stored) | undefined {
  if (to.kind === "pointer") {
    if (from.kind === "pointer") return (_, value) => retargeted(value as Pointer, to.target);
    return (run, value) => {
      const address = BigInt.asUintN(8 * Number(to.size), value as bigint);
      return address === 0n ? NULL : run.memory.pointerOf(address);
    };
  }
  if (to.kind === "floating")
    return from.kind === "floating"
      ? (_, value) => floatingConversion(value as bigint, from, to)
      : (_, value) => floatingOfInteger(value as bigint, to);
  if (from.kind === "integer") return (_, value) => wrap(value as bigint, to);
  if (from.kind === "floating") return undefined;
  return (run, value) => {
    const number = run.memory.numberOf(value);
    return number instanceof Guess ? new Guess(wrap(number.value, to), number.reason) : number;
  };
}

function compileConversion(code: Code, { operand, type, position }: Of<"convert">): Evaluator<Stored> {
  if (isBool(type)) return asNumber(compileTest(code, operand));
  const convert = conversionOf(operand.type, type);
  if (!convert) {
    const value = compileNumber(code, operand);
    return (run) => truncated(run, value(run), operand.type as FloatingType, type as IntegerType, position);
  }
  const storedOf = compileStored(code, operand);
  return (run) => {
    const stored = storedOf(run);
    if (!(stored instanceof Guess)) return convert(run, stored);
    const converted = convert(run, stored.value);
    return new Guess(converted instanceof Guess ? converted.value : converted, stored.reason);
  };
}

function compileMove(code: Code, { type, operator, position, ...operands }: Of<"move">): Evaluator<Pointer> {
  const [start, count] = [compilePointer(code, operands.pointer), compileNumber(code, operands.count)];
  const size = compileSize(code, type.target);
  return (run) => {
    const pointer = start(run);
    const steps = operator === "+" ? count(run) : -count(run);
    if (!pointer.object && steps !== 0n) run.error("null", position);
    return moved(pointer, steps * size(run));
  };
}

function compileDistance(code: Code, { type, position, ...operands }: Of<"distance">): Evaluator<bigint> {
  const [left, right] = [compilePointer(code, operands.left), compilePointer(code, operands.right)];
  const size = compileSize(code, (operands.left.type as PointerType).target);
  return (run) => {
    const distance = distanceOf(run, left(run), right(run), size(run), position);
    return wrap(distance, type) === distance
      ? distance
      : run.misbehave("subtracts pointers that lie too far apart", position);
  };
}

/** A value that is only passed on, so that the run does not depend on it yet. */
export function compileStored(code: Code, expression: Expression): Evaluator<Stored> {
  switch (expression.kind) {
    case "constant": {
      const value = expression.type.kind === "pointer" ? NULL : expression.value;
      return () => value;
    }
    case "load":
      return compileLoad(code, expression.place, expression.type);
    case "address":
      return compilePlace(code, expression.place, true);
    case "function":
      return (run) => run.memory.pointerTo(expression.callee);
    case "unary":
      return expression.operator === "!" ? asNumber(compileTest(code, expression)) : compileNegation(code, expression);
    case "arithmetic":
      return compileArithmetic(code, expression);
    case "compare":
    case "logical":
      return asNumber(compileTest(code, expression));
    case "conditional": {
      const test = compileTest(code, expression.condition);
      const [whenTrue, whenFalse] = [
        compileStored(code, expression.whenTrue),
        compileStored(code, expression.whenFalse),
      ];
      return (run) => (test(run) ? whenTrue(run) : whenFalse(run));
    }
    case "move":
      return compileMove(code, expression);
    case "distance":
      return compileDistance(code, expression);
    case "convert":
      return compileConversion(code, expression);
  }
}

/** A value that the run depends on. */
export function compileValue(code: Code, expression: Expression): Evaluator<Value> {
  const stored = compileStored(code, expression);
  const mayBeGuess = expression.kind === "load" || expression.kind === "convert" || expression.kind === "conditional";
  return mayBeGuess ? (run) => run.use(stored(run)) : (stored as Evaluator<Value>);
}

export function compileNumber(code: Code, expression: Expression): Evaluator<bigint> {
  return compileValue(code, expression) as Evaluator<bigint>;
}

export function compilePointer(code: Code, expression: Expression): Evaluator<Pointer> {
  return compileValue(code, expression) as Evaluator<Pointer>;
}
