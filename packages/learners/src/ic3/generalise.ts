import { Algebra, combine, operands, type Polynomial, type Term } from "@dtinv/core";
import type { Frames } from "./frames.js";
import { type Cube, inequalities } from "./project.js";

/** Dropping literals stops after this many tries in a row have failed. */
const MOST_FAILURES = 6;
/** Pairs of inequalities are added up only in a cube that has at most this many. */
const MOST_SUMMED = 6;

/** Cubes that have the sum of two inequalities in place of both. From `x >= 5` and `y <= 4` comes `x > y`, which a counter does not outrun. */
function* withSums(cube: Cube): Generator<Cube> {
  const algebra = new Algebra();
  const bounds = cube.filter(({ kind }) => kind === "le");
  const sumOf = (literal: Term): Polynomial => algebra.difference(operands(literal)[0], operands(literal)[1]);
  for (const [i, first] of bounds.length <= MOST_SUMMED ? bounds.entries() : []) {
    for (const second of bounds.slice(i + 1)) {
      const [sum] = inequalities([combine(sumOf(first), 1n, sumOf(second), 1n)], algebra);
      if (sum) yield [...cube.filter((literal) => literal !== first && literal !== second), sum];
    }
  }
}

/** A larger cube that has no derivation of a height either. `isReached` rules out a try without the solver. */
export function generalise(
  frames: Frames,
  predicate: number,
  core: Cube,
  height: number,
  isReached: (cube: Cube) => boolean,
): Cube {
  const blocked = (cube: Cube): Cube | undefined => {
    const answer = isReached(cube) ? undefined : frames.ask(predicate, cube, height);
    return answer && "core" in answer ? answer.core : undefined;
  };
  let best = core;
  let failures = 0;
  for (const literal of core) {
    if (!best.includes(literal) || best.length === 1 || failures >= MOST_FAILURES) continue;
    const smaller = blocked(best.filter((other) => other !== literal));
    failures = smaller ? 0 : failures + 1;
    best = smaller ?? best;
  }
  for (let before = Number.POSITIVE_INFINITY; best.length < before; ) {
    before = best.length;
    for (const cube of withSums(best)) {
      best = blocked(cube) ?? best;
      if (best.length < before) break;
    }
  }
  return best;
}
