// `printf` and its like, where the format is a string literal that stores nothing.
import { CHAR, INT } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import { type IntegerType, rangeOf } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { arithmetic, compare, conditional, constant, convert, move, targetOf } from "./build.js";
import type { Call } from "./call.js";
import type { Context } from "./context.js";
import { checksMemory, LIBRARY_MEMORY, leaveOpen, lengthOfText, requireStream } from "./library-checks.js";
import { constantText } from "./literals.js";
import { saved } from "./operands.js";
import { approximateResult, giveAway } from "./outside.js";
import { discard, unknownValue, type Value } from "./values.js";

const DIRECTIVE = /%([-+ #0']*)(\d+|\*)?(?:\.(\d*|\*))?(hh|h|ll|l|L|z|j|t)?([diuoxXfFeEgGaAcspm%])/g;

/** For each function, how many arguments come before its format. */
const FORMAT_INDEX = new Map(Object.entries({ printf: 0, fprintf: 1, dprintf: 1, sprintf: 1, snprintf: 2 }));

/** One `%...` of a format, with the arguments that it takes. */
interface Directive {
  readonly flags: string;
  readonly width?: bigint | Expression;
  readonly precision?: bigint | Expression;
  readonly modifier: string;
  readonly letter: string;
  readonly value?: Expression;
}

/** The directives of a format; nothing if one is not understood, or lacks its argument. */
function directivesOf(format: string, args: readonly (Expression | Place)[]): Directive[] | undefined {
  if (format.replace(DIRECTIVE, "").includes("%") || args.some(isPlace)) return undefined;
  let taken = 0;
  const next = (): Expression => args[taken++] as Expression;
  const amount = (text?: string): Directive["width"] =>
    text === "*" ? next() : text === undefined ? undefined : BigInt(text);
  const directives = [...format.matchAll(DIRECTIVE)].map(([, flags, width, precision, modifier = "", letter]) => {
    const amounts = { width: amount(width), precision: amount(precision) };
    return { flags, ...amounts, modifier, letter, value: /[m%]/.test(letter) ? undefined : next() };
  });
  const isText = ({ modifier, value }: Directive): boolean => modifier === "" && value?.type.kind === "pointer";
  return taken <= args.length && directives.every((each) => each.letter !== "s" || isText(each))
    ? directives
    : undefined;
}

/** The type as which a directive prints an integer. */
function printedType({ machine }: Context, { modifier, letter }: Directive): IntegerType {
  const keyword = ({ "": "int", hh: "char", h: "short", ll: "long long", j: "long long" } as const)[modifier] ?? "long";
  return machine.integer(keyword, letter === "d" || letter === "i");
}

/** How many characters an integer takes, with its sign. */
function digitsOf({ machine: { size } }: Context, value: Expression, base: bigint): Expression {
  const { type, position } = value;
  const [least, greatest] = rangeOf(type as IntegerType);
  const step = (rest: Expression, operator: ">=" | "<=", bound: bigint, count: bigint): Expression => {
    const isBeyond = compare(operator, value, constant(type, bound, position), position);
    return conditional(isBeyond, constant(size, count, position), rest, position);
  };
  let length = constant(size, 1n, position);
  for (let digits = 2n; base ** (digits - 1n) <= greatest; digits++)
    length = step(length, ">=", base ** (digits - 1n), digits);
  for (let digits = 1n; -(base ** (digits - 1n)) >= least; digits++)
    length = step(length, "<=", -(base ** (digits - 1n)), digits + 1n);
  return length;
}

/** How many characters a directive prints before it is padded; nothing if that is not followed. Walks its string. */
function bareLength(context: Context, call: Call, directive: Directive): Expression | undefined {
  const { size } = context.machine;
  const { flags, precision, modifier, letter, value } = directive;
  if (letter === "%" || (letter === "c" && modifier === "")) return constant(size, 1n, call.position);
  if (letter === "s" && value) {
    // A negative precision stands for none, and so does the huge size that it converts to.
    const limit =
      typeof precision === "bigint" ? constant(size, precision, call.position) : precision && convert(precision, size);
    return lengthOfText(context, call, value, limit);
  }
  if (!/[diuoxX]/.test(letter) || /[^-0]/.test(flags) || precision !== undefined || value?.type.kind !== "integer")
    return undefined;
  const type = printedType(context, directive);
  if (value.type.bits !== Math.max(type.bits, INT.bits)) return undefined;
  return digitsOf(context, saved(context, convert(value, type)), /x/i.test(letter) ? 16n : letter === "o" ? 8n : 10n);
}

/** How many characters a call prints; nothing if that is not followed. */
function printedLength(
  context: Context,
  call: Call,
  format: string,
  directives: readonly Directive[],
): Expression | undefined {
  const { position } = call;
  const { size } = context.machine;
  let total: Expression | undefined = constant(size, BigInt(format.replace(DIRECTIVE, "").length), position);
  for (const directive of directives) {
    const { width = 0n, letter } = directive;
    const bare = bareLength(context, call, directive);
    if (!total || !bare || typeof width !== "bigint" || (letter === "%" && width > 0n)) total = undefined;
    else {
      const [own, least] = [saved(context, bare), constant(size, width, position)];
      const padded = width === 0n ? own : conditional(compare("<", own, least, position), least, own, position);
      total = arithmetic("+", total, padded, position);
    }
  }
  return total && saved(context, total);
}

/** Writes so many unknown characters and a zero, but no more bytes than a limit. */
function storeText(
  context: Context,
  { name, position }: Call,
  buffer: Expression,
  length: Expression,
  limit?: Expression,
): void {
  const one = constant(length.type, 1n, position);
  const store = (): void => {
    const last = limit && arithmetic("-", limit, one, position);
    const size = saved(
      context,
      last ? conditional(compare("<", length, limit, position), length, last, position) : length,
    );
    const reason = `depends on what "${name}" writes`;
    context.emit({
      kind: "scramble",
      to: targetOf(buffer, position),
      size: arithmetic("+", size, one, position),
      reason,
    });
    context.assign(targetOf(move(buffer, "+", size, position)), constant(CHAR, 0n, position));
  };
  if (limit) context.branch(limit, store);
  else store();
}

/** `sprintf` and `snprintf`. */
function printToBuffer(
  context: Context,
  call: Call,
  format: string,
  directives: readonly Directive[],
  index: number,
): Value {
  const { name, args, position } = call;
  const { machine } = context;
  const buffer = saved(context, convert(args[0] as Expression, machine.pointerTo(CHAR)));
  const limit = index === 2 ? saved(context, convert(args[1] as Expression, machine.size)) : undefined;
  const length = printedLength(context, call, format, directives);
  if (length) {
    storeText(context, call, buffer, length, limit);
    return convert(length, INT);
  }
  if (limit) {
    const guess = unknownValue(context, machine.size, `depends on how much "${name}" writes`, position);
    storeText(context, call, buffer, guess as Expression, limit);
  } else {
    leaveOpen(context, call);
    context.emit({ kind: "outside", name, pointers: [buffer], writes: "arguments", mayKeep: false });
  }
  return approximateResult(context, call);
}

/** Emits what a call that prints does to memory, and returns its value. Nothing if the call is no such one. */
export function followPrinting(context: Context, call: Call): Value | undefined {
  const { name, args } = call;
  const plainName = name.replace(/^__builtin_/, "");
  const index = FORMAT_INDEX.get(plainName) ?? -1;
  const format = constantText(context, args[index]);
  const directives = format === undefined ? undefined : directivesOf(format, args.slice(index + 1));
  if (format === undefined || !directives) return undefined;
  // What is printed can be read back.
  const numbers = directives.flatMap(({ letter, value }) => (letter !== "s" && value ? value : []));
  for (const number of numbers) giveAway(context, number);
  for (const arg of args) if (!numbers.includes(arg as Expression)) discard(context, arg);
  const hasBuffer = plainName.startsWith("s");
  if (checksMemory(context) && hasBuffer) return printToBuffer(context, call, format, directives, index);
  if (checksMemory(context)) {
    if (plainName === "fprintf") requireStream(context, args[0] as Expression);
    for (const directive of directives) if (directive.letter === "s") bareLength(context, call, directive);
  } else if (
    hasBuffer ||
    directives.some(({ letter, value }) => letter === "s" && constantText(context, value) === undefined)
  )
    context.emit({ kind: "note", assumption: LIBRARY_MEMORY });
  if (hasBuffer)
    context.emit({ kind: "outside", name, pointers: [args[0] as Expression], writes: "arguments", mayKeep: false });
  return approximateResult(context, call);
}
