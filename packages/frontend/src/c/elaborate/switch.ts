// `switch`, which becomes a row of tests and jumps before its body.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { wrap } from "../typed/arithmetic.js";
import { INT } from "../typed/machine.js";
import type { Expression } from "../typed/program.js";
import type { IntegerType } from "../typed/types.js";
import type { Body, Cases } from "./body.js";
import { compare, constant, logical } from "./build.js";
import { requireConstant } from "./constants.js";
import type { Context } from "./context.js";
import { elaborateValue } from "./expression.js";
import { arrive, jump, within } from "./jumps.js";
import { repeatable } from "./operands.js";
import { captureBlock } from "./statement.js";
import { asInteger } from "./values.js";

type Of<Kind> = Syntax.Statement & { readonly kind: Kind };
type Values = readonly [bigint, bigint];

function matches(selector: Expression, [least, greatest]: Values): Expression {
  const { type, position } = selector;
  const [first, last] = [constant(type, least, position), constant(type, greatest, position)];
  if (least === greatest) return compare("==", selector, first, position);
  return logical("&&", compare("<=", first, selector, position), compare("<=", selector, last, position), position);
}

export function elaborateSwitch(context: Context, body: Body, syntax: Of<"switch">): void {
  const { position } = syntax;
  const evaluate = (): Expression =>
    repeatable(context, context.lasting(asInteger(context, elaborateValue(context, syntax.selector.expression))));
  const selector = context.guarded(position, evaluate) ?? constant(INT, 0n, position);
  const cases: Cases = { type: selector.type as IntegerType, labels: [] };
  const exit = body.target("break");
  const statements = within(body, { breakTo: exit, cases }, () => captureBlock(context, body, syntax.body));
  for (const { target, values } of cases.labels)
    if (values) context.branch(matches(selector, values), () => jump(context, body, target));
  jump(context, body, cases.labels.find(({ values }) => !values)?.target ?? exit);
  context.emitAll(statements);
  arrive(context, exit);
}

function overlap(left: Values | undefined, right: Values | undefined): boolean {
  if (!left || !right) return left === right;
  return left[0] <= left[1] && right[0] <= right[1] && left[0] <= right[1] && right[0] <= left[1];
}

/** `case` or `default`. */
export function elaborateCase(context: Context, body: Body, { first, last, position }: Of<"case">): void {
  const { cases } = body.around;
  const word = first ? "case" : "default";
  if (!cases) throw new InputError(`"${word}" is outside any switch`, position);
  const boundOf = (syntax: Syntax.Expression): bigint => wrap(requireConstant(context, syntax), cases.type);
  context.guarded(position, () => {
    const values: Values | undefined = first && [boundOf(first), boundOf(last ?? first)];
    if (cases.labels.some((label) => overlap(label.values, values)))
      throw new InputError(`the switch has this ${word} twice`, position);
    const target = body.target(word);
    cases.labels.push({ target, values });
    context.emit({ kind: "label", label: target.label });
  });
}
