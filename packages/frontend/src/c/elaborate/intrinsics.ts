// The calls that stand for statements of the typed program in the library's own text. docs/typed-program.md lists them.
import type { Check } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { BOOL, BYTE, VOID } from "../typed/machine.js";
import type { Expression, Place, Range } from "../typed/program.js";
import type { Variable } from "../typed/types.js";
import { boolean, convert, knownTruth, load, not, placeOf, targetOf } from "./build.js";
import type { Builtin } from "./builtins.js";
import { evaluateArguments } from "./call.js";
import type { Context } from "./context.js";
import { constantText } from "./literals.js";
import { choose } from "./outside.js";
import { nothing } from "./values.js";

/** Emits a statement, given the arguments, and returns the value if there is one. */
type Intrinsic = (context: Context, args: readonly Expression[], call: Syntax.Of<"call">) => Expression | undefined;

/** The library's text is ours, so a fault in it is a bug and no bad input. */
function textOf(context: Context, pointer: Expression): string {
  const text = constantText(context, pointer);
  if (text === undefined) throw new Error("an intrinsic of the library needs a string literal");
  return text;
}

function rangeOf(low: Expression, high: Expression): Range | undefined {
  const last = convert(high, low.type);
  if (low.kind !== "constant" || last.kind !== "constant")
    throw new Error("an intrinsic of the library needs constant bounds");
  return low.type.kind === "integer" ? [low.value, last.value] : undefined;
}

function bytesAt(pointer: Expression): Place {
  return targetOf(pointer);
}

function sizeOf({ machine }: Context, count: Expression): Expression {
  return convert(count, machine.size);
}

function heldBy(result: Variable): Expression {
  return load(placeOf(result, result.position));
}

function copying(overlap: "never" | "any"): Intrinsic {
  return (context, [to, from, count]) =>
    void context.emit({ kind: "copy", to: bytesAt(to), from: bytesAt(from), size: sizeOf(context, count), overlap });
}

function handingOver(writes: "nothing" | "arguments"): Intrinsic {
  return (context, pointers) =>
    void context.emit({ kind: "outside", name: context.body?.draft.name ?? "", pointers, writes, mayKeep: false });
}

function approximation(context: Context, [low, high, why]: readonly Expression[], usual?: Expression): Expression {
  const result = context.temporary(low.type, low.position);
  const [range, reason] = [rangeOf(low, high), textOf(context, why)];
  context.emit({ kind: "approximate", result, range, usual: usual && convert(usual, low.type), reason });
  return heldBy(result);
}

const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  allocate: (context, [count, flag], { position }) => {
    const result = context.temporary(context.machine.pointerTo(VOID), position);
    context.emit({ kind: "allocate", result, size: sizeOf(context, count), isZeroed: knownTruth(flag) === true });
    return heldBy(result);
  },
  // SV-COMP's rules have every allocation succeed. What is chosen is whether it does.
  allocation_fails: (context, _, call) => {
    if (context.rules.property) return boolean(false, call.position);
    return not(choose(context, { ...call, name: context.body?.draft.name ?? "" }, BOOL, [0n, 1n], "allocation"));
  },
  free: (context, [pointer]) => void context.emit({ kind: "free", pointer }),
  escape: handingOver("nothing"),
  overwrite: handingOver("arguments"),
  measure: (context, [pointer], { position }) => {
    const result = context.temporary(context.machine.size, position);
    context.emit({ kind: "measure", result, pointer });
    return heldBy(result);
  },
  copy: copying("never"),
  move: copying("any"),
  fill: (context, [to, byte, count]) =>
    void context.emit({ kind: "fill", to: bytesAt(to), size: sizeOf(context, count), byte: convert(byte, BYTE) }),
  scramble: (context, [to, count, why]) =>
    void context.emit({
      kind: "scramble",
      to: bytesAt(to),
      size: sizeOf(context, count),
      reason: textOf(context, why),
    }),
  choose: (context, [low, high], call) =>
    choose(context, { ...call, name: context.body?.draft.name ?? "" }, low.type, rangeOf(low, high)),
  approximate: (context, args) => approximation(context, args),
  usually: (context, [usual, ...rest]) => approximation(context, rest, usual),
  check: (context, [name, condition]) => void context.check(textOf(context, name) as Check, condition),
  assume: (context, [condition]) => void context.emit({ kind: "assume", condition }),
  doubt: (context, [why]) => void context.emit({ kind: "doubt", reason: textOf(context, why) }),
  note: (context, [text]) => void context.emit({ kind: "note", assumption: textOf(context, text) }),
};

/** The intrinsic of a name. The user's code has none. */
export function intrinsicNamed({ file }: Context, name: string): Builtin | undefined {
  const stem = file.origin === "library" ? /^__dtinv_(\w+)$/.exec(name)?.[1] : undefined;
  if (stem === undefined || !Object.hasOwn(INTRINSICS, stem)) return undefined;
  return (context, call) => {
    const args = evaluateArguments(context, call.args) as Expression[];
    return INTRINSICS[stem](context, args, call) ?? nothing(call.position);
  };
}
