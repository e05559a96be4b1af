// Calls of the C library: by its body where that is written in C, and otherwise by what the table says.
import { LIBRARY_VARIABLES, type LibraryFunction, mayWrite } from "../library/functions.js";
import type { Expression, Place } from "../typed/program.js";
import { holdsPointers, isScalar, type PointerType } from "../typed/types.js";
import { isPlace } from "../typed/walk.js";
import { compare, conditional, constant, negation, placeOf, targetOf } from "./build.js";
import { type Call, callBody } from "./call.js";
import { libraryBody } from "./callees.js";
import type { Context } from "./context.js";
import { checksMemory, LIBRARY_MEMORY, leaveOpen, requireStream, requireText, unlessNull } from "./library-checks.js";
import { keepBuffer, openStream, useGenerator, useStream } from "./library-state.js";
import type { FunctionSymbol } from "./linker.js";
import { repeatable } from "./operands.js";
import { approximateResult, chosenResult, isInert, pointersIn } from "./outside.js";
import { followPrinting } from "./printing.js";
import { entryOf, fitsDeclaration, signatureOf } from "./roles.js";
import { followScanning } from "./scanning.js";
import { areAlike } from "./types.js";
import { approximate, discard, type Value } from "./values.js";

/** Any of the library's functions may set `errno` and its like. Which of those exist is known only in the end. */
function setOwnVariables(context: Context, { name, position }: Call): void {
  context.body?.postpone(context, () => {
    for (const [own, variable] of context.linker.variables) {
      if (!LIBRARY_VARIABLES.test(own) || !isScalar(variable.type) || variable.type.isConst) continue;
      approximate(context, placeOf(variable, position), `depends on what "${name}" does to "${own}"`);
    }
  });
}

/** Whether a parameter, as the table spells it, leads to exactly one number or pointer. */
function leadsToOne(parameter: string, pointer: Expression): boolean {
  const isBuffer = /^(const )?(char|void|wchar_t|unsigned short) \*$/.test(parameter) || !parameter.endsWith("*");
  return !isBuffer && isScalar((pointer.type as PointerType).target);
}

/** Emits what a function does with one pointer. Returns it if all that it leads to may be written. */
function usePointer(context: Context, call: Call, entry: LibraryFunction | undefined, index: number): Expression[] {
  const pointer = call.args[index] as Expression;
  const parameter = entry?.parameters[index] ?? "...";
  // A `va_list` leads to arguments of any type.
  const isWritten = !entry || mayWrite(entry, index) || !parameter.endsWith("*");
  if (parameter === "FILE *") {
    if (call.name !== "fflush") requireStream(context, pointer);
    return [];
  }
  if (!isWritten && pointer.kind !== "constant" && isInert(pointer)) return [];
  if (isWritten && leadsToOne(parameter, pointer)) {
    unlessNull(context, call, pointer, () =>
      approximate(context, targetOf(pointer), `depends on what "${call.name}" stores`),
    );
    return [];
  }
  if (!checksMemory(context)) context.emit({ kind: "note", assumption: LIBRARY_MEMORY });
  else if (parameter === "const char *" && !entry?.parameters.includes("size_t")) requireText(context, call, pointer);
  else leaveOpen(context, call);
  return isWritten && !isInert(pointer) ? [pointer] : [];
}

function isPointer(value: Expression | Place): value is Expression {
  return !isPlace(value) && value.type.kind === "pointer";
}

function callByTable(context: Context, original: Call, entry: LibraryFunction | undefined): Value {
  const { name, returns } = original;
  const args = original.args.map((arg) => (isPointer(arg) ? repeatable(context, arg) : arg));
  const call = { ...original, args };
  const others = pointersIn(
    context,
    args.filter((arg) => !isPointer(arg)),
  );
  // A pointer that it returns or stores may lead into what it is given.
  const givesPointer = !entry || holdsPointers(returns) || entry.parameters.some((each) => each.endsWith("**"));
  const given = args.filter(isPointer).filter((each) => !isInert(each));
  if (givesPointer && given.length > 0)
    context.emit({ kind: "outside", name, pointers: given, writes: "nothing", mayKeep: false });
  const pointers = [
    ...others,
    ...args.flatMap((arg, index) => (isPointer(arg) ? usePointer(context, call, entry, index) : [])),
  ];
  if (!entry || entry.stops === "maybe")
    context.emit({ kind: "doubt", reason: `calls "${name}", which may not return` });
  if (pointers.length > 0) context.emit({ kind: "outside", name, pointers, writes: "arguments", mayKeep: false });
  const range = returns.kind === "integer" ? entry?.range : undefined;
  return entry?.result === "input" ? chosenResult(context, call, range) : approximateResult(context, call, range);
}

function absolute(context: Context, value: Expression, { position }: Call): Expression {
  const operand = repeatable(context, value);
  const isNegative = compare("<", operand, constant(operand.type, 0n, position), position);
  return conditional(isNegative, negation("-", operand, position), operand, position);
}

export function callLibrary(context: Context, symbol: FunctionSymbol, original: Call): Value {
  const entry = entryOf(symbol);
  const call = useStream(context, original, entry);
  keepBuffer(context, call);
  useGenerator(context, call);
  const [first, ...rest] = call.args;
  if (entry?.result === "absolute" && first && !isPlace(first) && areAlike(first.type, call.returns)) {
    for (const arg of rest) discard(context, arg);
    return absolute(context, first, call);
  }
  const definition = libraryBody(context.linker, symbol.name);
  if (definition && fitsDeclaration(signatureOf(definition), symbol.type)) return callBody(context, definition, call);
  const followed = entry && (followScanning(context, call) ?? followPrinting(context, call));
  const value = followed ?? callByTable(context, call, entry);
  // They come from a generator that cannot fail.
  if (entry?.result !== "input") setOwnVariables(context, call);
  return openStream(context, call, value);
}
