import { resultOf } from "./roles.js";
import type { Expression } from "./syntax.js";
import { arrayOf, CHAR, type CType, commonType, INT, pointerTo, promoted, VOID } from "./types.js";

/** An array or a function that is used as a value is a pointer. */
export function decayed(type: CType): CType {
  return type.kind === "array" ? pointerTo(type.element) : type.kind === "function" ? pointerTo(type) : type;
}

/** The type of an expression's value. */
export function valueTypeOf(expression: Expression): CType | undefined {
  const type = typeOf(expression);
  return type && decayed(type);
}

function targetOf(type: CType | undefined): CType | undefined {
  return type?.kind === "pointer" ? type.target : undefined;
}

const FLOATING_RANKS = ["float", "double", "long double"];

/** The type in which two operands meet, in arithmetic or as the arms of `?:`. */
function meeting(left: CType | undefined, right: CType | undefined): CType | undefined {
  if (!left || !right) return undefined;
  if (left.kind === "integer" && right.kind === "integer") return commonType(left, right);
  if (left.kind === "void" || right.kind === "void") return VOID;
  const pointers = [left, right].filter((type) => type.kind === "pointer");
  if (pointers.length > 0) return pointers.find((type) => targetOf(type)?.kind !== "void") ?? pointers[0];
  if (left.kind === "floating" || right.kind === "floating")
    return FLOATING_RANKS.indexOf(left.name) >= FLOATING_RANKS.indexOf(right.name) && left.kind === "floating"
      ? left
      : right;
  return left === right ? left : undefined;
}

function promotedType(type: CType | undefined): CType | undefined {
  return type?.kind === "integer" ? promoted(type) : type?.kind === "floating" ? type : undefined;
}

function binaryType({ operator, left, right, difference }: Expression & { kind: "binary" }): CType | undefined {
  if (operator === ",") return valueTypeOf(right);
  if (/^(<<|>>)$/.test(operator)) return promotedType(typeOf(left));
  if (/[<=>]|&&|\|\|/.test(operator)) return INT;
  const [first, second] = [left, right].map(valueTypeOf);
  return first?.kind === "pointer" && second?.kind === "pointer" ? difference : meeting(first, second);
}

function compute(expression: Expression): CType | undefined {
  switch (expression.kind) {
    case "variable":
      return expression.symbol.type;
    case "function":
      return expression.symbol.type ?? { kind: "function", name: "int", returns: resultOf(expression.symbol) };
    case "string":
      return arrayOf(CHAR, BigInt(expression.bytes.length + 1));
    case "unary":
      return expression.operator === "!" ? INT : promotedType(typeOf(expression.operand));
    case "binary":
      return binaryType(expression);
    case "assign":
      return typeOf(expression.target);
    case "conditional":
      return meeting(valueTypeOf(expression.whenTrue), valueTypeOf(expression.whenFalse));
    case "index":
      return targetOf(valueTypeOf(expression.array)) ?? targetOf(valueTypeOf(expression.index));
    case "dereference":
      return targetOf(valueTypeOf(expression.operand));
    case "address":
      return pointerTo(typeOf(expression.operand) ?? VOID);
    case "call":
      return resultOf(expression.callee);
    case "indirect": {
      const callee = targetOf(valueTypeOf(expression.pointer));
      return callee?.kind === "function" ? callee.returns : undefined;
    }
    case "block": {
      const last = expression.body.at(-1);
      return last?.kind === "expression" ? valueTypeOf(last.expression) : VOID;
    }
    case "literal":
    case "floating":
    case "cast":
    case "member":
    case "size":
    case "list":
    case "unsupported":
      return expression.type;
  }
}

const KNOWN = new WeakMap<Expression, CType>();

/** An expression's type, or nothing where that would need an unsupported construct. */
export function typeOf(expression: Expression): CType | undefined {
  // A later declaration can still complete the type of a variable or of a function.
  const isSettled = expression.kind === "binary" || expression.kind === "unary" || expression.kind === "conditional";
  const type = KNOWN.get(expression) ?? compute(expression);
  if (type && isSettled) KNOWN.set(expression, type);
  return type;
}
