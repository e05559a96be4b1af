// The statements that make objects, end them, and write many bytes of them.
import type { Position } from "@dtinv/core";
import type { Statement } from "../../typed/program.js";
import { isReadOnly, rangeOf } from "../../typed/types.js";
import { type Blank, filledWith, unsetBecause, ZEROS } from "../memory/contents.js";
import { MemoryObject } from "../memory/objects.js";
import { type Pointer, startOf } from "../memory/values.js";
import { type Access, accessed, spendOnBytes, targetOf } from "../state/access.js";
import type { Code } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { compileNumber, compilePointer } from "./expressions.js";
import { compilePlace, compileSetter, compileSize, type Evaluator } from "./places.js";

type Of<Kind> = Statement & { readonly kind: Kind };

/** A failing run may count on a block of this many bytes at most. */
const LARGEST_BLOCK = 1n << 30n;

export function compileDeclare(code: Code, statement: Of<"declare">): Evaluator<void> {
  const { variable, isInitialised } = statement;
  const slot = code.slotOf(variable);
  const sizeOfVariable = compileSize(code, variable.type);
  const origin = { kind: "variable", variable } as const;
  const unset = unsetBecause(`reads "${variable.name}" before its initialiser has set it`);
  const isConst = isReadOnly(variable.type);
  return (run) => {
    const { memory, inputs, frame } = run;
    const blankOf = (object: MemoryObject): Blank =>
      isInitialised ? unset : inputs.contentsOf(object, "unset", memory.now, statement);
    const size = sizeOfVariable(run);
    const old = frame.objects[slot];
    if (old?.isAlive && old.size === size) return old.contents.renew(blankOf(old));
    if (old?.isAlive) old.died = memory.now;
    const object = new MemoryObject(memory, origin, size, blankOf);
    object.isReadOnly = isConst;
    frame.objects[slot] = object;
  };
}

export function compileRelease(code: Code, { variables }: Of<"release">): Evaluator<void> {
  const slots = variables.map((variable) => code.slotOf(variable));
  return ({ frame, memory }) => {
    for (const slot of slots) {
      const object = frame.objects[slot];
      if (object?.isAlive) object.died = memory.now;
    }
  };
}

export function compileAllocate(code: Code, { result, size, isZeroed, position }: Of<"allocate">): Evaluator<void> {
  const sizeOfBlock = compileNumber(code, size);
  const set = compileSetter(code, result);
  return (run) => {
    const { memory, inputs } = run;
    const bytes = sizeOfBlock(run);
    if (bytes > LARGEST_BLOCK) run.lean("gets more memory than a machine is sure to have");
    const site = run.siteOf({ name: "malloc", call: position, end: position });
    const blank = isZeroed ? ZEROS : (object: MemoryObject) => inputs.contentsOf(object, "unset", memory.now);
    set(run, startOf(new MemoryObject(memory, { ...site, kind: "heap" }, bytes, blank)));
  };
}

export function compileFree(code: Code, { pointer, position }: Of<"free">): Evaluator<void> {
  const pointerOf = compilePointer(code, pointer);
  return (run) => {
    const start = pointerOf(run);
    if (!start.object) return;
    const object = targetOf(run, start, position);
    if (object.size === undefined) run.giveUp("frees memory from outside", position);
    if (object.origin.kind !== "heap" || !object.isAlive || start.offset !== 0n) run.error("lifetime", position);
    if (run.order.isOpen) accessed(run, startOf(object), object.size as bigint, "write", position);
    object.died = run.memory.now;
  };
}

/** Memory from outside ends where the contract's grants do if bounds are checked, and otherwise nowhere within reach. */
function bytesLeft(run: Run, pointer: Pointer, position: Position): bigint {
  const { offset } = pointer;
  const object = targetOf(run, pointer, position);
  if (object.size !== undefined) return offset >= 0n && offset <= object.size ? object.size - offset : 0n;
  if (!run.checks("bounds")) return rangeOf(run.compiled.program.rules.machine.size)[1];
  if (object.origin.kind !== "outside") run.giveUp("needs the size of memory that is not known", position);
  return object.grantedEnd(offset, false) - offset;
}

export function compileMeasure(code: Code, { result, pointer, position }: Of<"measure">): Evaluator<void> {
  const pointerOf = compilePointer(code, pointer);
  const set = compileSetter(code, result);
  return (run) => set(run, bytesLeft(run, pointerOf(run), position));
}

/** Checks an access of many bytes, which may go on past a window. */
function accessedInBulk(run: Run, pointer: Pointer, size: bigint, access: Access, position: Position): MemoryObject {
  const { object, offset } = pointer;
  return accessed(run, { object, offset, window: undefined }, size, access, position);
}

/** Sets some bytes to those of a blank. */
export function overwrite(run: Run, object: MemoryObject, offset: bigint, size: bigint, blank: Blank): void {
  run.memory.noteChange(object);
  if (offset === 0n && size === object.size) object.contents.renew(blank);
  else {
    spendOnBytes(run, Number(size));
    object.contents.cover(Number(offset), Number(size), blank);
  }
  run.observer?.atStore?.(object, offset, size, run.view);
}

function compileOverwrite(
  code: Code,
  { to, size }: Of<"fill" | "scramble">,
  access: Access,
  blankOf: Evaluator<Blank>,
): Evaluator<void> {
  const [addressOf, count] = [compilePlace(code, to), compileNumber(code, size)];
  return (run) => {
    const [pointer, blank, bytes] = [addressOf(run), blankOf(run), count(run)];
    if (bytes === 0n) return;
    overwrite(run, accessedInBulk(run, pointer, bytes, access, to.position), pointer.offset, bytes, blank);
  };
}

export function compileFill(code: Code, statement: Of<"fill">): Evaluator<void> {
  const byteOf = compileNumber(code, statement.byte);
  const access = statement.isInitial ? "initialise" : "write";
  return compileOverwrite(code, statement, access, (run) => filledWith(byteOf(run) & 0xffn));
}

export function compileScramble(code: Code, statement: Of<"scramble">): Evaluator<void> {
  const access = statement.isInitial ? "initialise" : "write";
  return compileOverwrite(code, statement, access, (run) => run.inputs.guesses(statement.reason));
}

export function compileCopy(code: Code, { to, from, size, overlap, isInitial }: Of<"copy">): Evaluator<void> {
  const [addressOfTarget, addressOfSource] = [compilePlace(code, to), compilePlace(code, from)];
  const count = compileNumber(code, size);
  return (run) => {
    const [target, source, bytes] = [addressOfTarget(run), addressOfSource(run), count(run)];
    if (bytes === 0n) return;
    const read = accessedInBulk(run, source, bytes, "read", from.position);
    const written = accessedInBulk(run, target, bytes, isInitial ? "initialise" : "write", to.position);
    const gap = target.offset - source.offset;
    const overlaps = read === written && gap < bytes && -gap < bytes;
    const isAllowed = overlap === "any" || (overlap === "exact" && gap === 0n);
    if (overlaps && !isAllowed) run.misbehave("copies between bytes that overlap");
    spendOnBytes(run, Number(bytes));
    written.contents.copy(Number(target.offset), read.contents, Number(source.offset), Number(bytes));
    run.observer?.atStore?.(written, target.offset, bytes, run.view);
  };
}
