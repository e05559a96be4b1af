import { int, lt, ne } from "@dtinv/core";
import { INT, type IntegerType, rangeOf } from "../types.js";
import { valueTypeOf } from "../typing.js";
import { follow, save, snapshot } from "./access.js";
import { choose } from "./external.js";
import type { Lowering } from "./lowering.js";
import type { Call } from "./models.js";
import { lowerOperands } from "./operands.js";
import type { Pointer, Value } from "./values.js";

const CONVERSION = /%(hh|h|ll|l|z|j|t)?([diuxXoc])/g;
/** The width that each modifier asks for. `l`, `z` and `t` depend on the data model, and take 32 or 64 bits. */
const WIDTHS: Readonly<Record<string, readonly number[]>> = {
  "": [32],
  hh: [8],
  h: [16],
  ll: [64],
  j: [64],
  l: [32, 64],
  z: [32, 64],
  t: [32, 64],
};

/** The types that a call of `scanf` stores, if its format has only conversions of integers that its arguments fit. */
export function formatOf({ args: [format, ...rest] }: Call): IntegerType[] | undefined {
  if (format?.kind !== "string") return undefined;
  const text = String.fromCharCode(...format.bytes.map((byte) => Number(byte & 255n)));
  const conversions = [...text.matchAll(CONVERSION)];
  // After a number, or after a space in the format, not every character can come next.
  const isFree = !text.includes("%c") || text === "%c";
  if (!isFree || /[^\s,]/.test(text.replace(CONVERSION, "")) || conversions.length !== rest.length) return undefined;
  const types = rest.map((arg, i) => {
    const [, modifier = "", letter] = conversions[i];
    const pointer = valueTypeOf(arg);
    const type = pointer?.kind === "pointer" ? pointer.target : undefined;
    return type?.kind === "integer" && (letter === "c" ? [8] : WIDTHS[modifier]).includes(type.bits) ? type : undefined;
  });
  return types.length > 0 && types.every((type) => type !== undefined) ? types : undefined;
}

/** `scanf` stores any values in its first so many arguments, and returns how many, or `EOF`. */
export function scan(lowering: Lowering, call: Call): Value {
  const { builder } = lowering;
  const { position, end, args } = call;
  const types = formatOf(call) ?? [];
  const pointers = lowerOperands(lowering, args.slice(1).reverse()).reverse() as Pointer[];
  const kept = pointers.map((pointer, i) => snapshot(lowering, pointer, args[i + 1], "argument"));
  const count = choose(lowering, call, INT, [-1n, BigInt(types.length)]);
  // A character never fails to match.
  if (args[0].kind === "string" && args[0].bytes.includes(BigInt("c".charCodeAt(0))))
    builder.emit({ kind: "assume", condition: ne(count.term, int(0)), certain: true });
  for (const [i, type] of types.entries()) {
    const whenTrue = builder.statementsOf(() => {
      const target = lowering.temporary(type, "scanf");
      const site = { kind: "scanned", name: `scanf() argument ${i + 2}`, position, end, type: type.name } as const;
      builder.emit({ kind: "choose", target, range: rangeOf(type), site });
      save(lowering, follow(lowering, kept[i], position), { term: builder.term(target), type }, position);
    });
    builder.emit({ kind: "if", condition: lt(int(i), count.term), whenTrue, whenFalse: [] });
  }
  return count;
}
