import { compact, type Random, type Value, type Variable } from "@dtinv/core";
import type { Action } from "./machine.js";

/** How one run makes its choices. */
export interface Habits {
  /** Values for an action's draws. `retry` counts the guesses that have failed at this state. */
  draw(action: Action, retry: number): readonly Value[];
  /** The order in which to try the actions. */
  order(actions: readonly Action[]): readonly Action[];
  /** How often to repeat a loop with the same choices, at most. */
  burst(): number;
}

/** The nearest value that a variable can take. */
export function fit(value: bigint, { sort, range }: Variable): Value {
  if (sort === "Bool") return Number(value & 1n);
  const size = range?.[0] === 0n && value < 0n ? -value : value;
  return compact(
    !range || (size >= range[0] && size <= range[1])
      ? size
      : range[0] === 0n
        ? size % (range[1] + 1n)
        : size < 0n
          ? range[0]
          : range[1],
  );
}

/** A random order in which heavier items tend to come first. */
export function shuffled<Item>(
  items: readonly Item[],
  random: Random,
  weight: (item: Item) => number,
): readonly Item[] {
  if (items.length < 2) return items;
  const keyed = items.map((item) => ({ item, key: -Math.log(1 - random.next()) / weight(item) }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** From here up, a constant is the limit of a type, and says nothing of how long a run is. */
const TYPE_LIMIT = 2n ** 31n - 1n;

/** The largest of a program's constants below that. They are ascending. */
export function largestOf(constants: readonly bigint[]): number {
  return Number(constants.findLast((value) => value < TYPE_LIMIT));
}

const SCALES = [1, 3, 3, 8, 8, 25, 25, 130, 1700];
const GREEDY_SHARE = 0.3;
/** The greatest value of a wider type overflows at once, which short runs find. */
const LARGEST_GREEDY = 65_535n;
/** How often a greedy run gives a wider variable one of the program's large constants, which is often its upper limit. */
const GREEDY_CONSTANTS = 0.7;
/** A constant counts as large from here up. A shorter loop cannot overflow an `int` by adding narrow values. */
const LONG_LOOP = 1024n;
const NONE: readonly Value[] = [];

/**
 * Choices that are small or near the program's constants. Each run gets its own leanings, so that some runs stay
 * long in a loop or keep to one branch. A `steady` run repeats its choices for as long as they work.
 */
export function randomHabits(
  random: Random,
  constants: readonly bigint[],
  source: (action: Action) => number | undefined,
  steady: boolean,
  extremes: boolean,
): Habits {
  const leanings = new Map<Action, { weight: number; zeros: number[]; last?: readonly Value[] }>();
  const leaning = (action: Action): NonNullable<ReturnType<typeof leanings.get>> => {
    let found = leanings.get(action);
    if (!found) {
      const weight = source(action) === action.target ? random.pick([1, 3, 10, 30]) : random.pick([1, 1, 4]);
      found = {
        weight,
        zeros: action.draws.map(() => (action.arity === 0 ? 0.1 : random.pick([0.5, 0.5, 0.1, 0.9, 0]))),
      };
      leanings.set(action, found);
    }
    return found;
  };
  // A total overflows only in a run that is long and that adds the most that it can.
  const isGreedy = steady && extremes && random.chance(GREEDY_SHARE);
  const large = isGreedy ? constants.filter((constant) => constant >= LONG_LOOP && constant < TYPE_LIMIT) : [];
  const largeConstants = isGreedy ? 0.9 : random.pick([0, 0.1, 0.5]);
  const value = (declaration: Variable, zeros: number): Value => {
    const { sort, range } = declaration;
    if (sort === "Bool" || range?.[1] === 1n) return random.chance(zeros === 0.1 ? 0.5 : zeros) ? 0 : 1;
    if (isGreedy && range && range[1] <= LARGEST_GREEDY) return compact(range[1]);
    if (large.length > 0 && random.chance(GREEDY_CONSTANTS)) return fit(random.pick(large), declaration);
    if (random.chance(zeros)) return fit(0n, declaration);
    if (extremes && range && random.chance(0.04))
      return fit(random.chance(0.7) ? range[1] - BigInt(random.between(0, 2)) : range[0], declaration);
    const size = random.chance(largeConstants)
      ? random.pick(constants) + BigInt(random.between(-1, 1) * random.pick([1, 1, 2, 17]))
      : BigInt(random.between(1, random.pick(SCALES)));
    return fit(random.chance(0.28) ? -size : size, declaration);
  };
  const bursts = random.pick([0, 0, 0.2]);
  return {
    draw: (action, retry) => {
      if (action.draws.length === 0) return NONE;
      const own = leaning(action);
      if (!steady || retry > 0 || !own.last)
        own.last = action.draws.map((declaration, i) => value(declaration, retry > 1 ? 0.3 : own.zeros[i]));
      return own.last;
    },
    order: (actions) =>
      shuffled(
        actions,
        random,
        (action) => leaning(action).weight * (steady && source(action) === action.target ? 30 : 1),
      ),
    burst: () => (steady ? 2 ** random.between(8, 30) : random.chance(bursts) ? 2 ** random.between(1, 7) : 1),
  };
}
