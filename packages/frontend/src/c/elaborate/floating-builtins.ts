// The built-in functions behind the macros of `<math.h>`.
import { InputError, type Position } from "@dtinv/core";
import { floatingLiteral, floatingNegation, floatingOperation } from "../typed/floating.js";
import type { Comparison, Expression } from "../typed/program.js";
import type { FloatingType } from "../typed/types.js";
import { floatingNamed } from "./basic-types.js";
import { boolean, compare, conditional, constant, convert, logical, negation, not } from "./build.js";
import { type Builtin, taking } from "./builtins.js";
import { evaluateArguments } from "./call.js";
import type { Context } from "./context.js";
import { constantText } from "./literals.js";
import { saved } from "./operands.js";
import { refuse } from "./refusal.js";
import { commonType, isNumber, type NumberType } from "./types.js";

function infinity(type: FloatingType, position: Position): Expression {
  return constant(type, floatingOperation("/", floatingLiteral("1.0", type), 0n, type), position);
}

function quietNaN(type: FloatingType, position: Position): Expression {
  // An invalid operation gives the NaN whose sign is set.
  return constant(type, floatingNegation(floatingOperation("/", 0n, 0n, type), type), position);
}

function typeOfSuffix({ machine }: Context, suffix: string): FloatingType {
  return floatingNamed(machine, { f: "float", l: "long double" }[suffix] ?? "double") as FloatingType;
}

function isNotNumber(value: Expression): Expression {
  return compare("!=", value, value, value.position);
}

/** Whether a value is the infinity of one sign. */
function isEnd(value: Expression, isPositive: boolean): Expression {
  const { position } = value;
  const end = infinity(value.type as FloatingType, position);
  return compare("==", value, isPositive ? end : negation("-", end, position), position);
}

function isInfinite(value: Expression): Expression {
  return logical("||", isEnd(value, true), isEnd(value, false), value.position);
}

function signOfInfinity(value: Expression): Expression {
  const { position } = value;
  const whenNegative = negation("-", boolean(true, position), position);
  return conditional(isEnd(value, false), whenNegative, isEnd(value, true), position);
}

type Test = (values: readonly Expression[], position: Position) => Expression;

function ordered(operator: Comparison): [number, Test] {
  return [2, ([left, right], position) => compare(operator, left, right, position)];
}

/** Each test, with its number of arguments. */
const TESTS: Readonly<Record<string, [number, Test]>> = {
  isnan: [1, ([value]) => isNotNumber(value)],
  isinf_sign: [1, ([value]) => signOfInfinity(value)],
  isfinite: [1, ([value], position) => not(logical("||", isNotNumber(value), isInfinite(value), position))],
  isgreater: ordered(">"),
  isgreaterequal: ordered(">="),
  isless: ordered("<"),
  islessequal: ordered("<="),
  islessgreater: [
    2,
    ([left, right], at) => logical("||", compare("<", left, right, at), compare(">", left, right, at), at),
  ],
  isunordered: [2, ([left, right], position) => logical("||", isNotNumber(left), isNotNumber(right), position)],
};

function testing([count, test]: [number, Test]): Builtin {
  return taking(count, count, (context, { args, position }) => {
    const values = evaluateArguments(context, args);
    const types = values.map(({ type }) => type).filter(isNumber);
    const type: NumberType | undefined = types.length === count ? commonType(types[0], types[count - 1]) : undefined;
    if (type?.kind !== "floating") throw new InputError("a floating-point number is needed here", position);
    return test(
      values.map((value) => saved(context, convert(value as Expression, type))),
      position,
    );
  });
}

/** The built-in function on floating point that a name stands for, without its prefix. */
export function floatingBuiltinNamed(name: string): Builtin | undefined {
  if (Object.hasOwn(TESTS, name)) return testing(TESTS[name]);
  const [, stem, suffix] = /^(inf|huge_val|nan)([fl]?)$/.exec(name) ?? [];
  if (!stem) return undefined;
  if (stem !== "nan") return taking(0, 0, (context, { position }) => infinity(typeOfSuffix(context, suffix), position));
  return taking(1, 1, (context, { args, position }) => {
    if (constantText(context, evaluateArguments(context, args)[0]) !== "") refuse("a NaN with a payload", position);
    return quietNaN(typeOfSuffix(context, suffix), position);
  });
}
