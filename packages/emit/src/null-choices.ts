// The choices that say whether a pointer is null. Each is named for its test, and is 1 if that holds.
import type { ChoiceSite } from "@dtinv/core";

const TEST = " != NULL";

/** The name of the choice for a pointer. */
export function nullChoiceOf(pointer: string): string {
  return pointer + TEST;
}

/** Such a choice as the pointer and its value, and nothing for any other choice. */
export function pointerInput({ kind, name }: ChoiceSite, value: bigint): { name: string; value: string } | undefined {
  if (!name.endsWith(TEST)) return undefined;
  const otherwise = kind === "allocation" ? "(a new block)" : "(not NULL)";
  return { name: name.slice(0, -TEST.length), value: value === 0n ? "NULL" : otherwise };
}
