// What the checks on memory ask of a call of the library that has no body.
import type { Expression } from "../typed/program.js";
import { constant, knownTruth } from "./build.js";
import { type Call, callBody } from "./call.js";
import { libraryBody } from "./callees.js";
import type { Context } from "./context.js";
import type { FunctionSymbol } from "./linker.js";
import { constantText } from "./literals.js";

/** What a proof takes for granted without those checks. */
export const LIBRARY_MEMORY =
  "The proof assumes that the library's functions stay within the objects that they are given.";

export function checksMemory({ rules: { checks } }: Context): boolean {
  return checks.has("bounds") || checks.has("null") || checks.has("lifetime");
}

/** Keeps a proof from passing a call whose accesses are not followed. */
export function leaveOpen(context: Context, { name, position }: Pick<Call, "name" | "position">): void {
  const reason = `calls "${name}" in a way whose accesses are not followed`;
  context.emit({ kind: "doubt", reason, open: { kind: "limit", position, text: `no run ${reason}` } });
}

/** Emits a use of a pointer, unless that is null. The table does not say where null is allowed. */
export function unlessNull(context: Context, call: Call, pointer: Expression, use: () => void): void {
  const isAllowed =
    /^(time|strto[a-z]+|setlocale|system|perror|tmpnam)$/.test(call.name) &&
    pointer === call.args.at(call.name.startsWith("strto") ? 1 : -1);
  const whenNull = (): void => {
    if (isAllowed) return;
    if (checksMemory(context)) leaveOpen(context, call);
    else context.emit({ kind: "doubt", reason: `gives "${call.name}" a null pointer` });
  };
  const isSet = knownTruth(pointer) ?? (pointer.kind === "address" || undefined);
  if (isSet === undefined) context.branch(pointer, use, whenNull);
  else (isSet ? use : whenNull)();
}

/** The length of a string, up to a limit if there is one. Walking it meets any error that printing it would. */
export function lengthOfText(context: Context, call: Call, text: Expression, limit?: Expression): Expression {
  const { size } = context.machine;
  const known = limit ? undefined : constantText(context, text);
  if (known !== undefined) return constant(size, BigInt(known.length), call.position);
  const measuring = libraryBody(context.linker, limit ? "strnlen" : "strlen") as FunctionSymbol;
  return callBody(context, measuring, {
    ...call,
    args: limit ? [text, limit] : [text],
    returns: size,
    isUsed: true,
  }) as Expression;
}

/** Checks that a pointer leads to a string. */
export function requireText(context: Context, call: Call, pointer: Expression): void {
  unlessNull(context, call, pointer, () => lengthOfText(context, call, pointer));
}

export function isStandardStream(stream: Expression): boolean {
  const source = stream.kind === "convert" ? stream.operand : stream;
  const name = source.kind === "load" && source.place.kind === "variable" ? source.place.variable.fullName : "";
  return /^::std(in|out|err)$/.test(name);
}

/** Checks the stream that a function is given. The three standard ones are always open. */
export function requireStream(context: Context, stream: Expression): void {
  if (checksMemory(context) && !isStandardStream(stream)) context.check("null", stream);
}
