// What the library remembers from one call to the next: buffers, open streams, and the seed of its generators.
import { KEPT_BUFFERS, type LibraryFunction } from "../library/functions.js";
import { BOOL, CHAR, VOID } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import type { Variable } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { conditional, constant, convert, load, placeOf, targetOf } from "./build.js";
import type { Call } from "./call.js";
import type { Context } from "./context.js";
import { isStandardStream, leaveOpen } from "./library-checks.js";
import { constantText } from "./literals.js";
import { saved } from "./operands.js";
import { isComplete } from "./types.js";
import { isExpression, type Value } from "./values.js";

/** Keeps a proof from passing a call that gives the library memory to write later. */
export function keepBuffer(context: Context, { name, args, position }: Call): void {
  const buffer = args[KEPT_BUFFERS.get(name) ?? args.length];
  if (!buffer || buffer.kind === "constant") return;
  if (name === "fmemopen" && /^rb?$/.test(constantText(context, args[2]) ?? "")) return;
  const reason = `gives "${name}" memory that later calls of the library may write`;
  context.emit({ kind: "doubt", reason, open: { kind: "limit", position, text: `no run ${reason}` } });
}

/** Where lifetimes are checked, a stream that is opened is a block, which closing it frees. */
export function openStream(context: Context, { name, position }: Call, result: Value): Value {
  const isOpening = /^(fopen|tmpfile)$/.test(name) && context.rules.checks.has("lifetime");
  // The members of a `FILE` that has any are the library's to change.
  if (!isOpening || !isExpression(result) || result.type.kind !== "pointer" || isComplete(result.type.target))
    return result;
  const { machine } = context;
  const block = context.temporary(machine.pointerTo(VOID), position);
  context.emit({ kind: "allocate", result: block, size: constant(machine.size, 1n, position), isZeroed: true });
  const stream = convert(load(placeOf(block, position)), result.type);
  return conditional(result, stream, constant(result.type, 0n, position), position);
}

/** Checks that the stream of a call has not been closed, and closes it if the call does. Returns the call to go on with. */
export function useStream(context: Context, call: Call, entry: LibraryFunction | undefined): Call {
  const { linker, machine } = context;
  const index = entry?.parameters.indexOf("FILE *") ?? -1;
  const given: Expression | Place | undefined = call.args[index];
  if (!given || isPlace(given) || given.type.kind !== "pointer" || !context.rules.checks.has("lifetime")) return call;
  if (call.name !== "fclose" && isStandardStream(given)) return call;
  const stream = saved(context, given);
  if (call.name === "fclose") {
    linker.closesStreams = true;
    context.emit({ kind: "free", pointer: stream });
  } else if (call.name === "freopen") leaveOpen(context, call);
  else {
    const touch = (): void => void context.store(load(targetOf(convert(stream, machine.pointerTo(CHAR)))));
    context.body?.postpone(context, () => linker.closesStreams && context.branch(stream, touch));
  }
  return { ...call, args: call.args.with(index, stream) };
}

/** The flag that says whether a number has been drawn. There is none where an `assigns` would have to list it. */
function flagOf({ linker }: Context): Variable | undefined {
  const hasFrames = [...linker.needed.keys()].some(({ contract }) => contract?.assigns.length);
  return hasFrames ? undefined : linker.hasDrawn;
}

/** Numbers that were drawn before a seed may come again after it, and are then no free choice. */
export function useGenerator(context: Context, { name, position }: Call): void {
  const { linker, body } = context;
  if (/^(rand|random|[lm]rand48)$/.test(name))
    body?.postpone(context, () => {
      const flag = flagOf(context);
      if (flag) context.assign(placeOf(flag, position), constant(BOOL, 1n, position));
    });
  if (!/^(srand|srandom|srand48)$/.test(name) || !context.isEvaluated) return;
  linker.hasDrawn ??= context.unnamed("literal", BOOL, position);
  linker.permanents.set(linker.hasDrawn, []);
  const doubt = (): void => context.emit({ kind: "doubt", reason: `calls "${name}", after which numbers may repeat` });
  body?.postpone(context, () => {
    const flag = flagOf(context);
    if (flag) context.branch(load(placeOf(flag, position)), doubt);
    else doubt();
  });
}
