import type { Expression } from "../syntax.js";
import { compareBytes, copyBytes, setBytes } from "./bytes.js";
import { allocate, release } from "./heap.js";
import type { Lowering } from "./lowering.js";
import { lowerOperands } from "./operands.js";
import { formatOf, scan } from "./scan.js";
import { compareText, copyText, findInText, measureText } from "./text.js";
import type { Value } from "./values.js";

export type Call = Expression & { kind: "call" };

/** The exact meaning of a function of the C library. */
export type Model = (lowering: Lowering, call: Call, used: boolean) => Value | undefined;

/** A model that gets its arguments evaluated, in gcc's order. */
function evaluated(model: (lowering: Lowering, call: Call, args: readonly Value[]) => Value | undefined): Model {
  return (lowering, call) => model(lowering, call, lowerOperands(lowering, call.args.toReversed()).reverse());
}

/** Each function that has a model, with its number of arguments. */
function modelNamed(name: string): [number, Model] | undefined {
  const models: Record<string, [number, Model]> = {
    malloc: [1, allocate],
    calloc: [2, allocate],
    free: [1, evaluated((lowering, { position }, [block]) => void release(lowering, block, position))],
    memset: [3, evaluated(setBytes)],
    bzero: [2, evaluated(setBytes)],
    memcpy: [3, evaluated(copyBytes)],
    memmove: [3, evaluated(copyBytes)],
    memcmp: [3, evaluated(compareBytes)],
    strlen: [1, evaluated(measureText)],
    strnlen: [2, evaluated(measureText)],
    strcpy: [2, evaluated(copyText)],
    strncpy: [3, evaluated(copyText)],
    strcat: [2, evaluated(copyText)],
    strcmp: [2, evaluated(compareText)],
    strncmp: [3, evaluated(compareText)],
    strchr: [2, evaluated(findInText)],
    memchr: [3, evaluated(findInText)],
  };
  return Object.hasOwn(models, name) ? models[name] : undefined;
}

/** The model for a call of the library, if there is one that fits it. Any other call is approximated. */
export function modelOf(call: Call): Model | undefined {
  const name = call.callee.name.replace(/^__builtin_/, "");
  if (name === "scanf") return formatOf(call) && scan;
  const [count, model] = modelNamed(name) ?? [];
  return count === call.args.length && !call.args.some(({ kind }) => kind === "unsupported") ? model : undefined;
}
