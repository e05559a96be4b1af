import { type DataModel, Machine } from "../typed/machine.js";
import type { IntegerType } from "../typed/types.js";

/** A standard integer type: its keywords under LP64, and under ILP32 if they differ. */
type Spelling = readonly [lp64: string, ilp32?: string];

function fixedWidth(bits: number, exact: Spelling, fast: Spelling): [string, Spelling][] {
  const both = (name: string, [lp64, ilp32 = lp64]: Spelling): [string, Spelling][] => [
    [name, [`signed ${lp64}`, `signed ${ilp32}`]],
    [`u${name}`, [`unsigned ${lp64}`, `unsigned ${ilp32}`]],
  ];
  return [...both(`int${bits}_t`, exact), ...both(`int_least${bits}_t`, exact), ...both(`int_fast${bits}_t`, fast)];
}

/** The types of `<stdint.h>`, as gcc and glibc have them on x86. */
export const FIXED_WIDTH_TYPES: ReadonlyMap<string, Spelling> = new Map([
  ...fixedWidth(8, ["char"], ["char"]),
  ...fixedWidth(16, ["short"], ["long", "int"]),
  ...fixedWidth(32, ["int"], ["long", "int"]),
  ...fixedWidth(64, ["long", "long long"], ["long", "long long"]),
  ["intptr_t", ["long", "int"]],
  ["uintptr_t", ["unsigned long", "unsigned int"]],
  ["intmax_t", ["long", "long long"]],
  ["uintmax_t", ["unsigned long", "unsigned long long"]],
]);

/** The integer types of the other headers. */
export const OTHER_TYPES: ReadonlyMap<string, Spelling> = new Map<string, Spelling>([
  ["size_t", ["unsigned long", "unsigned int"]],
  ["ssize_t", ["long", "int"]],
  ["ptrdiff_t", ["long", "int"]],
  ["wchar_t", ["int", "long"]],
  ["wint_t", ["unsigned int"]],
  ["sig_atomic_t", ["int"]],
  ["time_t", ["long"]],
  ["clock_t", ["long"]],
  ["off_t", ["long"]],
  ["pid_t", ["int"]],
  ["uid_t", ["unsigned int"]],
  ["gid_t", ["unsigned int"]],
  ["useconds_t", ["unsigned int"]],
]);

/** The keywords that a standard type's name stands for. Any other text is returned as it is. */
export function keywordsOf(name: string, model: DataModel): string {
  const [lp64, ilp32 = lp64] = FIXED_WIDTH_TYPES.get(name) ?? OTHER_TYPES.get(name) ?? [name];
  return model === "LP64" ? lp64 : ilp32;
}

/** An integer type by its standard name or its keywords. */
export function integerNamed(name: string, model: DataModel): IntegerType {
  const keywords = keywordsOf(name, model);
  const base = (["char", "short", "long long", "long"] as const).find((each) => keywords.includes(each)) ?? "int";
  return new Machine(model).integer(base, !keywords.includes("unsigned"));
}
