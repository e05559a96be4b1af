import { type EntryInfo, namesOf, TRUE, toInfix } from "@dtinv/core";
import type { Lowering } from "../lower/lowering.js";
import { resultOf } from "../roles.js";
import { innermost } from "../types.js";
import type { Entry } from "./entry.js";

/** What a driver needs in order to call the entry. */
export function describeEntry({ builder }: Lowering, { symbol, pointers, windows }: Entry): EntryInfo {
  // Before the call, a variable has the value of its copy.
  const names = namesOf(builder.variables).map((name) => name.replace(/@Pre$/, ""));
  return {
    name: symbol.name,
    returnsInteger: resultOf(symbol).kind === "integer",
    parameters: (symbol.definition?.parameters ?? []).map(({ name, type }) => ({
      name,
      type: type.kind === "pointer" && type.target.kind === "array" ? `__typeof__(${type.target.name}) *` : type.name,
    })),
    pointers: pointers.map(({ path, own, isLeader }) => {
      const [window, ...others] = windows.of(own);
      const isPlain =
        others.length === 0 && window?.when === TRUE && window.from?.kind === "constant" && window.from.value === 0n;
      const isShared = pointers.filter((other) => other.own === own).length > 1;
      return {
        path,
        leader: isLeader ? undefined : pointers.find((other) => other.own === own)?.path,
        length: isPlain && window.to && !isShared ? toInfix(window.to, names) : undefined,
      };
    }),
  };
}

/** What a proof of the entry takes for granted about its callees and its arguments. */
export function assumptionsOf(entry: Entry): string[] {
  const { pointers, objects, reliesOn } = entry;
  const unproved = [...reliesOn].filter(({ definition }) => !definition);
  const isBytes = pointers.some(({ own }) => {
    const type = innermost(own.type);
    return type.kind === "integer" && type.bits === 8;
  });
  const leaves = objects
    .filter(({ origin }) => origin.kind === "argument" || origin.symbol?.permanent)
    .flatMap((object) => object.leaves());
  const isMixed = isBytes && leaves.some(({ type }) => type.kind !== "integer" || type.bits !== 8);
  return [
    ...unproved.map(({ name }) => `The proof assumes the contract of "${name}", which has no body.`),
    ...(isMixed ? ["The proof assumes that a pointer to characters leads to no object of another type."] : []),
    ...(entry.separations.length > 0
      ? ["The proof assumes that the contract reads separated pointers only where they are valid."]
      : []),
  ];
}
