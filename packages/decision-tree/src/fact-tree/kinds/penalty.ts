import type { Region } from "../parts.js";

/** A fact that cannot weaken is as good as gone after one refutation, so that counts as this many. */
export const FINAL_STRIKES = 10;

/** What its refutations add to the cost of a fact that cannot weaken, such as an equality. */
export function exactFactPenalty(region: Region, key: string): number {
  return FINAL_STRIKES * region.space.costs.strike * region.strikes(key);
}
