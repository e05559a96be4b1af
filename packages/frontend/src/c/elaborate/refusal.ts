import { InputError, type Position } from "@dtinv/core";
import { type CType, innermost, type RecordDefinition, type RecordType } from "../typed/types.js";

/** Valid C that nothing covers. The statement that meets it becomes a `refuse`, and the elaboration goes on. */
export class Refusal extends InputError {}

export function refuse(construct: string, position: Position): never {
  throw new Refusal(`${construct} is not supported`, position);
}

/** Runs something, and returns the refusal that it meets in place of its result. */
export function attempt<Result>(run: () => Result): Result | Refusal {
  try {
    return run();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** By the definition that stands in for a type that nothing covers, the message for any use of it. */
const MESSAGES = new WeakMap<RecordDefinition, string>();

/** Makes each use of a struct or a union a refusal. It stays incomplete. */
export function markRefused(definition: RecordDefinition, message: string): void {
  MESSAGES.set(definition, message);
}

/** A type that can be declared and pointed to, and of which any other use is refused with a message. */
export function refusedType(message: string, name = "int"): RecordType {
  const definition: RecordDefinition = { keyword: "struct", name };
  markRefused(definition, message);
  return { kind: "record", definition };
}

/** Why the objects of a type cannot be used; nothing if they can. */
export function refusalOf(type: CType): string | undefined {
  const inner = innermost(type);
  return inner.kind === "record" ? MESSAGES.get(inner.definition) : undefined;
}

export function requireSupported(type: CType, position: Position): void {
  const message = refusalOf(type);
  if (message !== undefined) throw new Refusal(message, position);
}
