import type { Gap } from "./split.js";

/** The threshold in a gap that a person would write: zero, else beside a program constant, else the smallest. */
export function simplestThreshold({ below, above }: Gap, constants: readonly bigint[]): number {
  const fits = (threshold: number): boolean => threshold >= below && threshold < above;
  for (const constant of constants) {
    const value = Number(constant);
    const found = [value, value - 1, -value, -value - 1].find(fits);
    if (found !== undefined) return found;
  }
  return below >= 0 || above - 1 >= above ? below : above - 1;
}
