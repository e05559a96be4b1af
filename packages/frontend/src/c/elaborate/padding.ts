// The bytes of a local that an initialiser leaves as they were, though it gives a value to every member.
import { BYTE } from "../typed/machine.js";
import type { Place } from "../typed/program.js";
import { type IntegerType, sizeOf } from "../typed/types.js";
import { addressOf, constant, convert, move, targetOf } from "./build.js";
import type { Context } from "./context.js";

/** How many bits of its variable lie before a part whose indices are constant. */
function firstBitOf(part: Place): bigint {
  if (part.kind === "member") return firstBitOf(part.record) + 8n * part.member.offset + BigInt(part.member.shift ?? 0);
  if (part.kind !== "element" || part.index.kind !== "constant") return 0n;
  return firstBitOf(part.array) + 8n * part.index.value * (sizeOf(part.type) ?? 0n);
}

function bitsOf(part: Place): bigint {
  const isField = part.kind === "member" && part.member.shift !== undefined;
  return isField ? BigInt((part.type as IntegerType).bits) : 8n * (sizeOf(part.type) ?? 0n);
}

/** Gives unknown contents to each byte of a variable that some parts, in the order of their places, do not cover whole. */
export function scramblePadding(context: Context, variable: Place, parts: readonly Place[]): void {
  const { machine } = context;
  const { position } = variable;
  let covered = 0n;
  const leaveUpTo = (bit: bigint): void => {
    if (bit <= covered) return;
    const [first, end] = [covered / 8n, (bit + 7n) / 8n];
    const bytes = convert(addressOf(machine, variable), machine.pointerTo(BYTE));
    const to = targetOf(move(bytes, "+", constant(machine.size, first, position), position));
    const size = constant(machine.size, end - first, position);
    context.emit({ kind: "scramble", to, size, reason: "depends on the padding of a struct", isInitial: true });
  };
  for (const part of parts) {
    leaveUpTo(firstBitOf(part));
    covered = firstBitOf(part) + bitsOf(part);
  }
  leaveUpTo(bitsOf(variable));
}
