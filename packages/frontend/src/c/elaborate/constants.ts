// Expressions that must be constant. gcc takes more of them than the folding of other expressions may.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { wrap } from "../typed/arithmetic.js";
import type { Arithmetic, Expression, Place } from "../typed/program.js";
import { type IntegerType, isPermanent, isReadOnly } from "../typed/types.js";
import { operandsOf } from "../typed/walk.js";
import { arithmetic, compare, conditional, constant, convert, logical, negation, not } from "./build.js";
import type { Captured, Context } from "./context.js";
import { elaborateValue } from "./expression.js";
import type { Cell, Linker, Step } from "./linker.js";
import { unsignedOf } from "./types.js";
import { isExpression, type Value } from "./values.js";

export type IntegerConstant = Expression & { readonly kind: "constant"; readonly type: IntegerType };

/** What a constant initialiser has put into a place that nothing can write, by the paths from that place. */
export function knownCells(linker: Linker, place: Place): readonly Cell[] | undefined {
  if (place.kind === "target" || place.type.isVolatile) return undefined;
  if (place.kind === "variable") {
    const { variable, position } = place;
    const units = linker.strings.get(variable);
    if (units && place.type.kind === "array") {
      const type = place.type.element as IntegerType;
      return units.map((unit, index) => ({ path: [BigInt(index)], value: constant(type, unit, position) }));
    }
    return isReadOnly(variable.type) || variable.storage === "literal" ? linker.contents.get(variable) : undefined;
  }
  const outer = place.kind === "member" ? place.record : place.array;
  const index = place.kind === "element" ? refolded(linker, place.index) : undefined;
  const isUnion = outer.type.kind === "record" && outer.type.definition.keyword === "union";
  const step: Step | undefined =
    place.kind === "member" ? place.member : index?.kind === "constant" ? index.value : undefined;
  if (step === undefined || isUnion) return undefined;
  const inside = knownCells(linker, outer)?.filter(({ path }) => path[0] === step);
  return inside?.map(({ path, value }) => ({ path: path.slice(1), value }));
}

/** Where a signed constant overflows, gcc warns and wraps. */
function wrapping(
  operator: Arithmetic,
  left: Expression,
  right: Expression,
  position: Expression["position"],
): Expression {
  const { type } = left;
  if (
    type.kind !== "integer" ||
    left.kind !== "constant" ||
    right.kind !== "constant" ||
    !/^([-+*]|<<)$/.test(operator)
  )
    return arithmetic(operator, left, right, position);
  const unsigned = unsignedOf(type);
  const other = operator === "<<" ? right : convert(right, unsigned);
  return convert(arithmetic(operator, convert(left, unsigned), other, position), type);
}

function refoldedPlace(linker: Linker, place: Place): Place {
  switch (place.kind) {
    case "variable":
      return place;
    case "target":
      return { ...place, pointer: refolded(linker, place.pointer) };
    case "member":
      return { ...place, record: refoldedPlace(linker, place.record) };
    case "element":
      return { ...place, array: refoldedPlace(linker, place.array), index: refolded(linker, place.index) };
  }
}

/** Folds an expression again, with overflow that wraps and with the values of `const` variables. */
export function refolded(linker: Linker, expression: Expression): Expression {
  const { position } = expression;
  const again = (inner: Expression): Expression => refolded(linker, inner);
  switch (expression.kind) {
    case "constant":
    case "function":
      return expression;
    case "load": {
      const cells = knownCells(linker, expression.place);
      return cells ? (cells[0]?.value ?? constant(expression.type, 0n, position)) : expression;
    }
    case "address":
      return { ...expression, place: refoldedPlace(linker, expression.place) };
    case "unary": {
      const [operand, { operator, type }] = [again(expression.operand), expression];
      if (operator === "-" && operand.kind === "constant" && type.kind === "integer")
        return constant(type, wrap(-operand.value, type), position);
      return operator === "!" ? not(operand, position) : negation(operator, operand, position);
    }
    case "arithmetic":
      return wrapping(expression.operator, again(expression.left), again(expression.right), position);
    case "compare":
      return compare(expression.operator, again(expression.left), again(expression.right), position);
    case "logical":
      return logical(expression.operator, again(expression.left), again(expression.right), position);
    case "conditional":
      return conditional(
        again(expression.condition),
        again(expression.whenTrue),
        again(expression.whenFalse),
        position,
      );
    case "move":
      return { ...expression, pointer: again(expression.pointer), count: again(expression.count) };
    case "distance":
      return { ...expression, left: again(expression.left), right: again(expression.right) };
    case "convert":
      return convert(again(expression.operand), expression.type, position);
  }
}

/** Whether something reads no memory, and names no object but permanents. */
export function isStatic(node: Expression | Place): boolean {
  if (node.kind === "variable") return isPermanent(node.variable);
  return node.kind !== "load" && operandsOf(node).every(isStatic);
}

/** What has been elaborated, as an integer constant; nothing if it is none. */
export function asConstant(context: Context, { statements, result }: Captured<Value>): IntegerConstant | undefined {
  const folded = statements.length === 0 && isExpression(result) ? refolded(context.linker, result) : undefined;
  return folded?.kind === "constant" && folded.type.kind === "integer" ? (folded as IntegerConstant) : undefined;
}

/** The value of an integer constant expression. */
export function requireConstant(context: Context, syntax: Syntax.Expression): bigint {
  const elaborated = context.unevaluated(() => elaborateValue(context, syntax));
  const folded = asConstant(context, elaborated);
  if (!folded) throw new InputError("expected an integer constant expression", syntax.position);
  return folded.value;
}
