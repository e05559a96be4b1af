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
/** The widest segment may not be inductive, so a narrower one is kept unless this many cover it. */
const MOST_COVERS = 3;
/** Each segment is evaluated on each row, so a longer table is thinned to this. */
const MEASURED_ROWS = 1000;

/** One bit for each row, set where a formula holds. */
function bitsOf(formulas: readonly Term[], rows: readonly State[]): bigint[] {
  const truths = rows.map(compileValues(formulas));
  return formulas.map((_, i) => BigInt(`0b0${truths.map((row) => row[i]).join("")}`));
}

/** A segment, with a bit for each row that it holds. */
type Measured = Segment & { readonly bits: bigint };

function countOf(bits: bigint): number {
  return bits.toString(2).replaceAll("0", "").length;
}

/** The cheapest segments, without those whose rows several cheaper ones hold too. */
function chosen(segments: readonly Measured[]): Measured[] {
  const sizes = new Map(segments.map((segment) => [segment, countOf(segment.bits)]));
  const sizeOf = (segment: Measured): number => sizes.get(segment) as number;
  const kept: Measured[] = [];
  for (const segment of segments.toSorted((a, b) => a.cost - b.cost || sizeOf(b) - sizeOf(a))) {
    const covers = kept.filter(({ bits }) => (segment.bits & ~bits) === 0n);
    if (covers.length < MOST_COVERS) kept.push(segment);
    if (kept.length === MOST_SEGMENTS) break;
  }
  return kept;
}

/**
 * Each of the program's claims about a cell, on the segments where all good rows keep it. A summary is mostly the caller's
 * assertion on the range that the arguments give, and Houdini finds which range sooner than a tree does.
 */
export function claimGuesses({ table, claims, good }: Tabled): Term {
  if (!table) return TRUE;
  const rows = thin(good, MEASURED_ROWS);
  const own = claims.filter((claim) => table.cells.some((cell) => variablesOf(claim).has(cell))).slice(0, MOST_CLAIMS);
  const withBits = (segments: readonly Segment[]): Measured[] =>
    bitsOf(
      segments.map(({ test }) => test),
      rows,
    ).map((bits, i) => ({ ...segments[i], bits }));
  const ranges = withBits(table.ranges);
  const guards = withBits(table.guards.filter(({ test }) => !table.cells.some((cell) => variablesOf(test).has(cell))));
  const guesses = bitsOf(own, rows).flatMap((kept, i) => {
    const keeps = ({ bits }: Measured): boolean => (bits & ~kept) === 0n;
    const narrowed = ranges
      .filter((range) => !keeps(range))
      .flatMap((range) =>
        guards.map((guard) => ({
          test: and(range.test, guard.test),
          cost: range.cost + guard.cost,
          bits: range.bits & guard.bits,
        })),
      );
    const fitting = [...ranges, ...narrowed].filter((each) => keeps(each) && countOf(each.bits) >= FEWEST_ROWS);
    return chosen(fitting).map(({ test }) => implies(test, own[i]));
  });
  return all(guesses);
}
