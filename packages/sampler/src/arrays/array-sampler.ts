import {
  type ArraySampling,
  hasJoins,
  isQuantified,
  type SamplingTask,
  type Snapshot,
  type Trace,
  thin,
} from "@dtinv/core";
import { rulesOf } from "../joins/deriver.js";
import { Machine } from "../machine.js";
import { type ArrayMachine, ArrayRun } from "./array-run.js";
import { DerivedRun } from "./derived-run.js";
import { Draws, Style } from "./draws.js";
import { sizeLikeVariables } from "./sizes.js";

/** The longest array of each run in turn. Short ones come first, so that a failure is found on a short one. */
const LENGTHS = [1, 2, 2, 3, 3, 4, 4, 5, 6, 6, 8, 8, 8, 10, 10, 12, 12, 14];
const FIRST_RUNS = 8 * LENGTHS.length;
/** The work that the first call of `grow` may take. Each later one has twice the runs and the work of the one before. */
const FIRST_WORK = 250_000;
const MOST_SCALE = 16;
/** Runs go on past their allowance until there are this many, since each shows only one way to fill an array. */
const FEWEST_RUNS = 5;
/** Enough for a few nested loops over a short array. */
const MOST_TURNS = 3000;
/** A run may take this many steps for each loop, and as many more as the largest constant up to `LONGEST_LOOP` can ask for. */
const STEPS_PER_LOOP = 2000;
const LONGEST_LOOP = 10_000_000n;
const FEWEST_VISITS = 2;
/** Of one run, at most this many states of each predicate are kept. */
const MOST_KEPT = 16;
/** A constant up to this may be the stride of a loop, which needs a longer array to go round a few times. */
const LONGEST_STRIDE = 64n;
/** The runs that look for a shorter failure, once one is found. */
const SHORTENING_RUNS = 30;
/** An example is the best of this many runs, on arrays that fit across a screen, and is cut off after these steps. */
const EXAMPLE = { runs: 40, length: 10, steps: 300 };

/** The first, the last and some other states of each predicate. */
function notable(visited: readonly Snapshot[]): Snapshot[] {
  const predicates = new Set(visited.map(({ predicate }) => predicate));
  return [...predicates].flatMap((predicate) => {
    const own = visited.filter((snapshot) => snapshot.predicate === predicate);
    return [...thin(own.slice(0, -2), MOST_KEPT - 2), ...own.slice(-2)];
  });
}

/** How many different values the arrays have at the end of a run. */
function variety(run: readonly Snapshot[]): number {
  const arrays = (run.at(-1)?.state ?? []).filter((datum) => typeof datum === "object");
  return new Set(arrays.flatMap((cells) => cells.touched().map((index) => cells.at(index)))).size;
}

/** Runs a system on short arrays, and on arrays of whatever constant length it asks for. */
export function startOnArrays(task: Omit<SamplingTask, "sample">): ArraySampling {
  const { system, random, meter, vocabulary } = task;
  const machine: ArrayMachine = new Machine(task, true);
  const strides = vocabulary.constants.filter((value) => value > 1n && value <= LONGEST_STRIDE).map(Number);
  const sizes = new Set(
    sizeLikeVariables(system).flatMap((own, clause) =>
      [...own].map((index) => system.clauses[clause].variables[index]),
    ),
  );
  // A quantifier in a step takes time in proportion to the array, at every step.
  const staysShort = system.clauses.some(
    ({ body, head, constraint }) => body.length > 0 && head && isQuantified([constraint]),
  );
  const reached: Snapshot[] = [];
  let scale = 1;
  /** By predicate: how many runs have come to it, and in what styles. */
  const visitors = system.predicates.map((): Style[] => []);
  const longestLoop = Number(vocabulary.constants.findLast((value) => value <= LONGEST_LOOP) ?? 0);
  const mostSteps = (system.predicates.length + 1) * (STEPS_PER_LOOP + 2 * longestLoop);
  const rules = hasJoins(system) ? rulesOf(task) : undefined;
  const runWith = (draws: Draws, from?: Snapshot): ArrayRun | DerivedRun =>
    rules ? new DerivedRun(task, rules, draws) : new ArrayRun(machine, draws, from);
  const newRun = (longest: number, style: Style, from?: Snapshot): ArrayRun | DerivedRun =>
    runWith(new Draws(random, vocabulary.constants, style, sizes, longest, staysShort), from);
  /** Half of the later runs take a style that has come to the predicate that the fewest have. */
  const styleFor = (count: number): Style => {
    const [rarest] = visitors.filter(({ length }) => length > 0).sort((a, b) => a.length - b.length);
    const isRare = rarest && count >= LENGTHS.length && rarest.length < count / 2;
    return isRare && random.chance(0.5) ? random.pick(rarest) : new Style(random);
  };

  const shortest = (failure: Trace, length: number, longest: number): Trace => {
    let best = { failure, length };
    const until = meter.spent + FIRST_WORK / 4;
    for (let count = 0; count < SHORTENING_RUNS && meter.spent < until; count++) {
      const run = newRun(random.between(1, longest), new Style(random));
      const found = run.finish(MOST_TURNS, best.length - 1);
      if (found && run.length < best.length) best = { failure: found, length: run.length };
    }
    return best.failure;
  };

  const grow = (): Trace | undefined => {
    const until = meter.spent + FIRST_WORK * scale;
    for (let count = 0; count < FIRST_RUNS * scale && (count < FEWEST_RUNS || meter.spent < until); count++) {
      const isStretched = count >= LENGTHS.length && strides.length > 0 && random.chance(0.3);
      const longest = isStretched ? random.pick(strides) * random.between(1, 5) : LENGTHS[count % LENGTHS.length];
      const style = styleFor(count);
      const run = newRun(longest, style);
      const failure = run.finish(MOST_TURNS * scale, mostSteps * scale);
      if (failure) return shortest(failure, run.length, longest);
      // A run with nothing in its arrays comes anywhere, and shows nothing.
      const isTelling = (predicate: number): boolean =>
        run.visited.filter((each) => each.predicate === predicate).length > FEWEST_VISITS;
      for (const [predicate, styles] of visitors.entries()) if (isTelling(predicate)) styles.push(style);
      reached.push(...notable(run.visited));
    }
    scale = Math.min(2 * scale, MOST_SCALE);
    return undefined;
  };

  const fails = (from: Snapshot): boolean =>
    !rules && newRun(LENGTHS[4], new Style(random), from).finish(MOST_TURNS, mostSteps) !== undefined;

  /** The run that comes to the most predicates, and of those a short one whose cells differ. */
  const example = (): readonly Snapshot[] => {
    const runs = Array.from({ length: EXAMPLE.runs }, () => {
      const run = runWith(
        new Draws(random, vocabulary.constants, new Style(random), sizes, EXAMPLE.length, staysShort, true),
      );
      run.finish(MOST_TURNS, EXAMPLE.steps);
      return run.visited;
    });
    const breadth = (run: readonly Snapshot[]): number => new Set(run.map(({ predicate }) => predicate)).size;
    const misfit = (run: readonly Snapshot[]): number =>
      Math.abs(variety(run) - EXAMPLE.length) + run.length / (EXAMPLE.length * system.predicates.length);
    runs.sort((a, b) => breadth(b) - breadth(a) || misfit(a) - misfit(b));
    return runs[0];
  };
  return { reached, grow, fails, example };
}
