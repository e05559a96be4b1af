// Evaluates the terms of annotations, in three-valued logic.
import { wrap } from "../../typed/arithmetic.js";
import type { Term } from "../../typed/logic.js";
import type { Comparison } from "../../typed/program.js";
import { type CType, isScalar, type PointerType } from "../../typed/types.js";
import { moved, NULL, type Pointer, retargeted, startOf } from "../memory/values.js";
import {
  bind,
  bindingOf,
  bodyOf,
  Closure,
  type Context,
  holdsOfAll,
  inState,
  Located,
  type LogicValue,
  negated,
  type Truth,
  withoutGrants,
} from "./context.js";
import { areSeparated, areValid } from "./locations.js";
import { holdTheSame, integers, locate, read, sizeIn } from "./lvalues.js";
import { quantified } from "./quantifiers.js";

type Of<Kind> = Term & { readonly kind: Kind };

/** No shift and no product of a fold has more bits than this, so that a step stays short. */
const WIDEST = 1n << 16n;
const LARGEST = 1n << WIDEST;

export function integerOf(term: Term, context: Context): bigint | undefined {
  const value = evaluate(term, context);
  return typeof value === "bigint" ? value : undefined;
}

function isPointer(value: LogicValue): value is Pointer {
  return typeof value === "object" && !(value instanceof Located);
}

export function pointerOf(term: Term, context: Context): Pointer | undefined {
  const value = evaluate(term, context);
  return isPointer(value) ? value : undefined;
}

export function truthOf(term: Term, context: Context): Truth {
  const value = evaluate(term, context);
  if (isPointer(value)) return value.object !== undefined;
  return typeof value === "bigint" ? value !== 0n : undefined;
}

function valueOfTruth(truth: Truth): bigint | undefined {
  return truth === undefined ? undefined : truth ? 1n : 0n;
}

function bounded(value: bigint): bigint | undefined {
  return value < LARGEST && -value < LARGEST ? value : undefined;
}

function calculate(operator: Of<"arithmetic">["operator"], left: bigint, right: bigint): bigint | undefined {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return bounded(left * right);
    case "/":
      return right === 0n ? undefined : left / right;
    case "%":
      return right === 0n ? undefined : left % right;
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
      return right < 0n || right > WIDEST ? undefined : bounded(left << right);
    case ">>":
      return right < 0n ? undefined : left >> right;
    case "\\min":
      return left < right ? left : right;
    case "\\max":
      return left > right ? left : right;
  }
}

function isUnknown({ object }: Pointer): boolean {
  return object?.origin.kind === "nowhere";
}

export function areEqual(left: LogicValue, right: LogicValue): Truth {
  if (typeof left === "bigint" && typeof right === "bigint") return left === right;
  if (!isPointer(left) || !isPointer(right)) return undefined;
  if (left.object && right.object && (isUnknown(left) || isUnknown(right))) return undefined;
  return left.object === right.object && left.offset === right.offset;
}

export function relate(operator: Comparison, left: LogicValue, right: LogicValue): Truth {
  if (operator === "==") return areEqual(left, right);
  if (operator === "!=") return negated(areEqual(left, right));
  if (isPointer(left) && isPointer(right)) {
    if (isUnknown(left) || isUnknown(right)) return undefined;
    return left.object === right.object && relate(operator, left.offset, right.offset);
  }
  if (typeof left !== "bigint" || typeof right !== "bigint") return undefined;
  if (left === right) return operator === "<=" || operator === ">=";
  return left < right === (operator === "<" || operator === "<=");
}

function compare({ operands, operators }: Of<"compare">, context: Context): Truth {
  const { type } = operands[0];
  if (type.kind === "floating") return undefined;
  let right = evaluate(operands[0], context);
  return holdsOfAll(operators.keys(), (index) => {
    const left = right;
    right = evaluate(operands[index + 1], context);
    if (!(left instanceof Located && right instanceof Located)) return relate(operators[index], left, right);
    const areSame = holdTheSame(left, right, type as CType, context);
    return operators[index] === "==" ? areSame : negated(areSame);
  });
}

function connect({ operator, left, right }: Of<"connective">, context: Context): Truth {
  if (operator === "<==>" || operator === "^^") {
    const [first, second] = [truthOf(left, withoutGrants(context)), truthOf(right, withoutGrants(context))];
    return first === undefined || second === undefined ? undefined : (first === second) === (operator === "<==>");
  }
  const first = operator === "==>" ? negated(truthOf(left, withoutGrants(context))) : truthOf(left, context);
  const deciding = operator !== "&&";
  if (first === deciding) return deciding;
  const second = truthOf(right, context);
  return second === deciding || first !== undefined ? second : undefined;
}

function unary({ operator, operand }: Of<"unary">, context: Context): LogicValue {
  if (operator === "!") return valueOfTruth(negated(truthOf(operand, withoutGrants(context))));
  const value = integerOf(operand, context);
  if (value === undefined) return undefined;
  if (operator === "~") return ~value;
  return operator === "-" || value < 0n ? -value : value;
}

function convert({ operand, type }: Of<"convert">, context: Context): LogicValue {
  if (operand.type.kind === "floating" || type.kind === "floating") return undefined;
  if (type.kind === "boolean") return valueOfTruth(truthOf(operand, context));
  const value = evaluate(operand, context);
  if (type.kind === "pointer")
    return isPointer(value) ? retargeted(value, type.target) : value === 0n ? NULL : undefined;
  if (isPointer(value)) return undefined;
  return type.kind === "integer" && typeof value === "bigint" ? wrap(value, type) : value;
}

function fold({ operator, variable, body, ...ends }: Of<"fold">, context: Context): bigint | undefined {
  const [first, last] = [integerOf(ends.first, context), integerOf(ends.last, context)];
  if (first === undefined || last === undefined || last - first > context.run.stepsLeft) return undefined;
  let total: bigint | undefined = operator === "\\product" ? 1n : 0n;
  for (const index of integers(first, last)) {
    context.run.spend(1);
    const inner = bind(context, variable, index);
    const value = operator === "\\numof" ? valueOfTruth(truthOf(body, inner)) : integerOf(body, inner);
    if (value === undefined || total === undefined) return undefined;
    total = calculate(operator === "\\product" ? "*" : "+", total, value);
  }
  return total;
}

/** The size of what a term that is a pointer leads to. */
export function strideOf({ type }: Term, context: Context): bigint | undefined {
  return sizeIn((type as PointerType).target, context);
}

function move(term: Of<"move">, context: Context): Pointer | undefined {
  const [pointer, count, size] = [
    pointerOf(term.pointer, context),
    integerOf(term.count, context),
    strideOf(term, context),
  ];
  if (!pointer || count === undefined || size === undefined) return undefined;
  return moved(pointer, (term.operator === "+" ? count : -count) * size);
}

function distance(term: Of<"distance">, context: Context): bigint | undefined {
  const [left, right, size] = [
    pointerOf(term.left, context),
    pointerOf(term.right, context),
    strideOf(term.left, context),
  ];
  if (!left || !right || !size || left.object !== right.object || isUnknown(left)) return undefined;
  const bytes = left.offset - right.offset;
  return bytes % size === 0n ? bytes / size : undefined;
}

function block({ operator, pointer }: Of<"block">, context: Context): LogicValue {
  const { object, offset } = pointerOf(pointer, context) ?? NULL;
  // Where memory from outside starts and ends is not known.
  if (object?.size === undefined || object.origin.kind === "nowhere" || !object.isAlive) return undefined;
  if (operator === "\\base_addr") return startOf(object);
  return operator === "\\offset" ? offset : object.size;
}

function lvalue(term: Term, context: Context): LogicValue {
  const located = locate(term, context);
  const type = term.type as CType;
  if (!located || !isScalar(type)) return located;
  return read(located, type, context, term.kind === "member" ? term.member.shift : undefined);
}

export function evaluate(term: Term, context: Context): LogicValue {
  switch (term.kind) {
    case "constant":
      return term.type.kind === "pointer" ? NULL : term.value;
    case "bound": {
      const value = bindingOf(context, term.variable)?.value;
      return value instanceof Closure ? evaluate(value.term, { ...value.context, reads: context.reads }) : value;
    }
    case "variable":
    case "target":
    case "member":
    case "element":
      return lvalue(term, context);
    case "address":
      return locate(term.lvalue, context)?.pointer;
    case "move":
      return move(term, context);
    case "distance":
      return distance(term, context);
    case "unary":
      return unary(term, context);
    case "arithmetic": {
      const [left, right] = [integerOf(term.left, context), integerOf(term.right, context)];
      return left === undefined || right === undefined ? undefined : calculate(term.operator, left, right);
    }
    case "compare":
      return valueOfTruth(compare(term, context));
    case "connective":
      return valueOfTruth(connect(term, context));
    case "conditional": {
      const truth = truthOf(term.condition, withoutGrants(context));
      return truth === undefined ? undefined : evaluate(truth ? term.whenTrue : term.whenFalse, context);
    }
    case "convert":
      return convert(term, context);
    case "quantifier":
      return valueOfTruth(quantified(term, context));
    case "fold":
      return fold(term, context);
    case "let":
      return evaluate(term.body, bind(context, term.variable, evaluate(term.value, context)));
    case "at": {
      const inner = inState(context, term.state);
      return inner && evaluate(term.operand, inner);
    }
    case "apply": {
      const body = bodyOf(term, context, (argument) => evaluate(argument, context));
      return body && evaluate(body.term, body.context);
    }
    case "valid":
      return valueOfTruth(areValid(term, context));
    case "separated":
      return valueOfTruth(areSeparated(term, context));
    case "block":
      return block(term, context);
    case "unreadable":
      return undefined;
  }
}
