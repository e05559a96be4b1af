import {
  compact,
  compileValues,
  divide,
  gcd,
  isComparison,
  isDivision,
  type Meter,
  type State,
  type Stepper,
  sub,
  subterms,
  type Term,
  type Value,
} from "@dtinv/core";
import { type Action, workOf } from "./machine.js";

/** A multiple of the periods that small flags and counters tend to have. */
const SHORTEST_STRIDE = 5040n;
const LONGEST_STRIDE = 130_000n;
/** How many strides are really taken. Their ends must lie on a parabola, which three would always do. */
const MEASURED = 5;

/** The stride after which the loop's remainders repeat, and the quotients of those that are too slow for that. */
function rhythmOf(terms: readonly Term[]): { stride: bigint; quotients: Term[] } {
  let stride = SHORTEST_STRIDE;
  const quotients: Term[] = [];
  for (const { kind, args } of subterms(terms).filter(isDivision)) {
    const period = args[1].kind === "constant" ? 2n * args[1].value : 0n;
    const longer = period > 0n ? (stride * period) / gcd(stride, period) : undefined;
    if (longer && longer <= LONGEST_STRIDE) stride = longer;
    else quotients.push(divide(kind === "mod" || kind === "div" ? "div" : "quot", args[0], args[1]));
  }
  return { stride, quotients };
}

/** The state after `k` strides, on the parabola through the first three. */
function extrapolate([first, second, third]: readonly State[], k: bigint): State {
  return first.map((value, i) => {
    const [slope, bend] = [second[i] - value, third[i] - 2n * second[i] + value];
    return value + k * slope + ((k * (k - 1n)) / 2n) * bend;
  });
}

/**
 * A stepper that skips the steps of a loop in which nothing happens, and takes none if it sees no pattern. It measures a
 * few strides, and then searches for the last one at which each comparison leans the same way and a real stride still
 * lands where it should. That is a guess: a wrong one can cost a verdict, but a failing run is replayed step by step.
 */
export function leaperOf(action: Action, watched: readonly Term[], meter: Meter): Stepper {
  const terms = [action.guard, ...action.updates, ...watched];
  const { stride, quotients } = rhythmOf(terms);
  const comparisons = subterms(terms).filter(isComparison);
  const measure = compileValues([...quotients, ...comparisons.map(({ args }) => sub(args[0], args[1]))]);
  const steps = Number(stride);
  return (state, draws, next, limit, mask) => {
    const run = (from: State): State | undefined => {
      const to: Value[] = [];
      const taken = action.take(from.map(compact), draws, to, steps, mask);
      meter.spend(10 + workOf(action, taken, to));
      return taken === steps ? to.map(BigInt) : undefined;
    };
    const leanings = (at: State): string =>
      measure([...at, ...draws.map(BigInt)])
        .map((value, i) => (i < quotients.length ? value : Math.sign(Number(value))))
        .join();
    const ends: State[] = [state.map(BigInt)];
    for (let end = run(ends[0]); end && ends.length <= MEASURED; end = run(end)) ends.push(end);
    if (ends.length <= MEASURED || ends.some((end, k) => `${end}` !== `${extrapolate(ends, BigInt(k))}`)) return 0;
    const start = leanings(ends[0]);
    const reaches = (k: bigint): boolean => {
      const end = extrapolate(ends, k);
      return leanings(end) === start && `${run(extrapolate(ends, k - 1n))}` === `${end}`;
    };
    const most = BigInt(limit) / stride;
    let [reached, step] = [0n, 1n];
    for (; reached + step <= most && reaches(reached + step); step *= 2n) reached += step;
    for (step /= 2n; step > 0n; step /= 2n) if (reached + step <= most && reaches(reached + step)) reached += step;
    next.push(...extrapolate(ends, reached).map(compact));
    return Number(reached * stride);
  };
}
