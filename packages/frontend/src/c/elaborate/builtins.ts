// Those of gcc's built-in functions that no C function can be.
import { InputError } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { BOOL, VOID } from "../typed/machine.js";
import type { Arithmetic, Expression } from "../typed/program.js";
import type { CType, IntegerType } from "../typed/types.js";
import { arithmetic, boolean, compare, convert, load, placeOf, targetOf } from "./build.js";
import { evaluateArguments } from "./call.js";
import { requireConstant } from "./constants.js";
import type { Context } from "./context.js";
import { elaborateExpression, elaborateValue } from "./expression.js";
import { floatingBuiltinNamed } from "./floating-builtins.js";
import { leaveOpen } from "./library-checks.js";
import { saved } from "./operands.js";
import { refuse } from "./refusal.js";
import { unqualified } from "./types.js";
import {
  asInteger,
  asPointer,
  converted,
  convertedScalar,
  discard,
  nothing,
  unknownValue,
  type Value,
} from "./values.js";
import { copyArguments, startArguments } from "./variadic.js";

/** Elaborates a call from its syntax. */
export type Builtin = (context: Context, call: Syntax.Of<"call">, isUsed: boolean) => Value;

/** A built-in function that takes some number of arguments. */
export function taking(least: number, most: number, builtin: Builtin): Builtin {
  return (context, call, isUsed) => {
    const { args, text, position } = call;
    if (args.length < least || args.length > most)
      throw new InputError(`"${text.replace(/ ?\(.*/, "")}" takes ${least} argument(s), not ${args.length}`, position);
    return builtin(context, call, isUsed);
  };
}

/** A hint to the compiler, whose value is its first argument. */
function hint(typeOf: (context: Context) => CType): Builtin {
  return (context, { args, position }) => {
    const [first, ...rest] = evaluateArguments(context, args);
    const type = typeOf(context);
    for (const arg of type.kind === "void" ? [first, ...rest] : rest) discard(context, arg);
    return type.kind === "void" ? nothing(position) : converted(context, first, type);
  };
}

/** Of what is no constant expression, an optimiser may still find the value. */
const isConstant: Builtin = (context, { args, position }) => {
  const { statements, result } = context.unevaluated(() => elaborateValue(context, args[0]));
  const isKnown = statements.length === 0 && (result.kind === "constant" || args[0].kind === "string");
  if (isKnown || context.isConstant || !context.isEvaluated || !context.body) return boolean(isKnown, position);
  const usual = boolean(false, position);
  const holder = context.temporary(usual.type, position);
  context.emit({
    kind: "approximate",
    result: holder,
    range: [0n, 1n],
    usual,
    reason: "depends on what the compiler can fold",
  });
  return load(placeOf(holder, position));
};

const chooseExpression: Builtin = (context, { args }, isUsed) =>
  elaborateExpression(context, args[requireConstant(context, args[0]) === 0n ? 2 : 1], isUsed);

const objectSize: Builtin = (context, { position }) =>
  unknownValue(context, context.machine.size, "depends on what the compiler knows of an object's size", position);

/** Its block lasts until the function returns. It is taken from the heap, where nothing ends it. */
const allocateOnStack: Builtin = (context, { args, position }) => {
  const { machine, rules } = context;
  const size = convertedScalar(context, elaborateValue(context, args[0]), machine.size);
  const result = context.temporary(machine.pointerTo(VOID), position);
  if (rules.checks.has("lifetime")) leaveOpen(context, { name: "alloca", position });
  context.emit({ kind: "allocate", result, size, isZeroed: false });
  return load(placeOf(result, position));
};

/** A type that holds every sum, difference and product of two values of some types, if there is one. */
function exactType({ machine }: Context, operator: Arithmetic, types: readonly IntegerType[]): IntegerType | undefined {
  const bits = Math.max(...types.map((type) => type.bits));
  const signed = operator !== "*" || types.slice(0, 2).some((type) => type.signed);
  return bits > 64 ? undefined : machine.integer(bits > 32 ? "__int128" : "long long", signed);
}

/** `__builtin_add_overflow` and its like. `fixed` is the type in the name, and with `isTest` nothing is stored. */
function checkedArithmetic(
  operator: Arithmetic,
  fixed: (context: Context) => IntegerType | undefined,
  isTest: boolean,
): Builtin {
  return (context, { args, position }) => {
    const [first, second, third] = evaluateArguments(context, args);
    const own = fixed(context);
    const operands = [first, second].map((each) =>
      own ? convertedScalar(context, each, own) : asInteger(context, each),
    );
    const place = isTest ? undefined : targetOf(asPointer(context, third));
    const type = unqualified(place?.type ?? third.type);
    if (type.kind !== "integer") throw new InputError("the result must be an integer", third.position);
    const types = [...operands.map((each) => each.type as IntegerType), type];
    const wide = exactType(context, operator, types) ?? refuse("checked arithmetic on 128 bits", position);
    const exact: Expression = saved(
      context,
      arithmetic(operator, convert(operands[0], wide), convert(operands[1], wide), position),
    );
    const stored = convert(exact, type);
    if (place) context.assign(place, stored);
    return convert(compare("!=", convert(stored, wide), exact, position), BOOL);
  };
}

function checkedArithmeticNamed(name: string): Builtin | undefined {
  const [, sign, operation, length, test] = /^([su]?)(add|sub|mul)(l{0,2})_overflow(_p)?$/.exec(name) ?? [];
  if (!operation) return undefined;
  const keyword = (["int", "long", "long long"] as const)[length.length];
  const fixed = ({ machine }: Context): IntegerType | undefined =>
    sign ? machine.integer(keyword, sign === "s") : undefined;
  const operator = operation === "add" ? "+" : operation === "sub" ? "-" : "*";
  return taking(3, 3, checkedArithmetic(operator, fixed, test !== undefined));
}

const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    expect: taking(
      2,
      2,
      hint(({ machine }) => machine.integer("long", true)),
    ),
    expect_with_probability: taking(
      3,
      3,
      hint(({ machine }) => machine.integer("long", true)),
    ),
    assume_aligned: taking(
      2,
      3,
      hint(({ machine }) => machine.pointerTo(VOID)),
    ),
    prefetch: taking(
      1,
      3,
      hint(() => VOID),
    ),
    constant_p: taking(1, 1, isConstant),
    choose_expr: taking(3, 3, chooseExpression),
    object_size: taking(2, 2, objectSize),
    dynamic_object_size: taking(2, 2, objectSize),
    alloca: taking(1, 1, allocateOnStack),
    va_start: taking(1, 2, startArguments),
    va_copy: taking(2, 2, copyArguments),
    va_end: taking(
      1,
      1,
      hint(() => VOID),
    ),
  }),
);

/** The built-in function of a name, if there is one that is no ordinary call. */
export function builtinNamed(name: string): Builtin | undefined {
  if (name === "alloca") return BUILTINS.get(name);
  if (!name.startsWith("__builtin_")) return undefined;
  const stem = name.slice("__builtin_".length);
  return BUILTINS.get(stem) ?? checkedArithmeticNamed(stem) ?? floatingBuiltinNamed(stem);
}
