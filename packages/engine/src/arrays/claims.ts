import {
  all,
  and,
  compileValues,
  implies,
  type Segment,
  type State,
  type Term,
  TRUE,
  thin,
  variablesOf,
} from "@dtinv/core";
import type { Tabled } from "./tables.js";

/** A segment with fewer good rows than this holds any claim by accident. */
const FEWEST_ROWS = 12;
/** Of each table's claims, and of the segments on which one holds, this many are guessed. */
const MOST_CLAIMS = 6;
const MOST_SEGMENTS = 24;
const MEASURED_ROWS = 1000;

/** One bit for each row, set where a formula holds. */
function bitsOf(formulas: readonly Term[], rows: readonly State[]): bigint[] {
  const truths = rows.map(compileValues(formulas));
  return formulas.map((_, i) => BigInt(`0b0${truths.map((row) => row[i]).join("")}`));
}

/**
 * Each of the program's claims about a cell, on the segments where all good rows keep it. A summary is mostly the caller's
 * assertion on the range that the arguments give, and Houdini finds which range sooner than a tree does.
 */
export function claimGuesses({ table, claims, good }: Tabled): Term {
  if (!table) return TRUE;
  const rows = thin(good, MEASURED_ROWS);
  const own = claims.filter((claim) => table.cells.some((cell) => variablesOf(claim).has(cell))).slice(0, MOST_CLAIMS);
  const withBits = (segments: readonly Segment[]): (Segment & { bits: bigint })[] =>
    bitsOf(
      segments.map(({ test }) => test),
      rows,
    ).map((bits, i) => ({ ...segments[i], bits }));
  const ranges = withBits(table.ranges);
  const guards = withBits(table.guards.filter(({ test }) => !table.cells.some((cell) => variablesOf(test).has(cell))));
  const guesses = bitsOf(own, rows).flatMap((kept, i) => {
    const keeps = ({ bits }: { bits: bigint }): boolean => (bits & ~kept) === 0n;
    const narrowed = ranges
      .filter((range) => !keeps(range))
      .flatMap((range) =>
        guards.map((guard) => ({
          test: and(range.test, guard.test),
          cost: range.cost + guard.cost,
          bits: range.bits & guard.bits,
        })),
      );
    const fitting = [...ranges, ...narrowed].filter(
      (each) => keeps(each) && each.bits.toString(2).replaceAll("0", "").length >= FEWEST_ROWS,
    );
    return fitting
      .sort((a, b) => a.cost - b.cost)
      .slice(0, MOST_SEGMENTS)
      .map(({ test }) => implies(test, own[i]));
  });
  return all(guesses);
}
