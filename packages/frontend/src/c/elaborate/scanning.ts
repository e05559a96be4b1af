// `scanf` and its like, where the format has only conversions of integers.
import { INT } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import type { IntegerType } from "../typed/types.js";
import { compare, constant, targetOf } from "./build.js";
import type { Call } from "./call.js";
import type { Context } from "./context.js";
import { checksMemory, lengthOfText, requireStream } from "./library-checks.js";
import { constantText } from "./literals.js";
import { saved } from "./operands.js";
import { approximateResult, choose } from "./outside.js";
import { approximate, discard, type Value } from "./values.js";

const CONVERSION = /%(hh|h|ll|l|z|j|t)?([diuxXoc])/g;

/** The width of the integer that a conversion stores. */
function widthOf({ machine }: Context, modifier: string | undefined, letter: string): number | undefined {
  if (letter === "c") return modifier ? undefined : 8;
  return { "": 32, hh: 8, h: 16, ll: 64, j: 64 }[modifier ?? ""] ?? machine.size.bits;
}

function storedType({ type }: Expression | Place): IntegerType | undefined {
  return type.kind === "pointer" && type.target.kind === "integer" ? type.target : undefined;
}

/** Whether a format converts only integers, each of the width that its argument leads to. */
function fits(context: Context, format: string, pointers: readonly (Expression | Place)[]): boolean {
  const conversions = [...format.matchAll(CONVERSION)];
  if (conversions.length !== pointers.length || format.replace(CONVERSION, "").includes("%")) return false;
  return conversions.every(([, modifier, letter], index) => {
    const width = widthOf(context, modifier, letter);
    return width !== undefined && storedType(pointers[index])?.bits === width;
  });
}

/** Whether any values can come. After a number, or after a space in the format, not every character can come next. */
function takesAnything(format: string): boolean {
  return (!format.includes("%c") || format === "%c") && !/[^\s,]/.test(format.replace(CONVERSION, ""));
}

/** Stores values in the first so many arguments, and returns how many, or `EOF`. Nothing if the call is no such one. */
export function followScanning(context: Context, call: Call): Value | undefined {
  const { name, args, position } = call;
  const [, prefix] = /^([fs]?)scanf$/.exec(name) ?? [];
  const first = prefix === "" ? 1 : 2;
  const format = prefix === undefined ? undefined : constantText(context, args[first - 1]);
  if (format === undefined || args.length === first || !fits(context, format, args.slice(first))) return undefined;
  const pointers = args.slice(first).map((pointer) => saved(context, pointer as Expression));
  const source = args[0] as Expression;
  discard(context, source);
  if (prefix === "f") requireStream(context, source);
  if (prefix === "s" && checksMemory(context)) lengthOfText(context, call, source);

  const isInput = prefix === "" && takesAnything(format);
  const range = [-1n, BigInt(pointers.length)] as const;
  const count = isInput
    ? choose(context, call, INT, range)
    : (approximateResult(context, { ...call, isUsed: true }, range) as Expression);
  const number = (value: number): Expression => constant(INT, BigInt(value), position);
  // A character never fails to match.
  if (format === "%c") context.emit({ kind: "assume", condition: compare("!=", count, number(0), position) });
  for (const [index, pointer] of pointers.entries()) {
    context.branch(compare("<", number(index), count, position), () => {
      const place = targetOf(pointer, position);
      if (!isInput) return approximate(context, place, `depends on what "${name}" stores`);
      const site = { ...call, name: `scanf() argument ${index + 2}` };
      context.assign(place, choose(context, site, place.type as IntegerType, undefined, "scanned"));
    });
  }
  return count;
}
