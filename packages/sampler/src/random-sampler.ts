import type { Sampler, Sampling, SamplingTask, Solver, Trace } from "@dtinv/core";
import { type Habits, randomHabits } from "./habits.js";
import { Machine } from "./machine.js";
import { type Reach, Run } from "./run.js";
import { solverSteps } from "./solver-steps.js";

/** The steps of the longest run in each call of `grow`. */
const DEPTHS = [3e3, 6e6, 1.2e8, 1.2e8, 1.2e9];
const FOLLOW: Reach = { steps: 2000, turns: 24, dense: 2 };
const PROBE: Reach = { steps: 300, turns: 16, dense: 1 };

function start(task: SamplingTask): Sampling {
  const { system, sample, random, vocabulary } = task;
  const machine = new Machine(task, true);
  let level = -1;
  let longest = 0;
  const habits = (steady: boolean): Habits =>
    randomHabits(random, vocabulary.constants, ({ clause }) => system.clauses[clause].body[0], steady, level > 0);

  /** Looks for bad states just outside the good ones. */
  const probe = (count: number): void => {
    const good = sample.points.filter(({ label, state }) => label === "good" && state.length > 0);
    for (let i = 0; i < count && good.length > 0 && sample.conflicts.length === 0; i++) {
      const point = random.pick(good);
      const state = machine.neighbour(point, random.pick([1, 1, 2, 6]), 0.25);
      const neighbour = state && sample.point(point.predicate, state);
      if (neighbour && !neighbour.label) new Run(machine, habits(false), PROBE, neighbour).finish();
    }
  };

  const grow = (solver?: Solver): Trace | undefined => {
    level++;
    const scale = Math.min(2 ** level, 16);
    const helper = solver && solverSteps(machine, solver, 30 * scale);
    const size = 2 + Math.min(system.predicates.length, 100);
    const short: Reach = { steps: 400 * size * scale, turns: 12 * size * scale, dense: 6 };
    for (let run = 0, barren = 0; run < 24 * scale && barren < 4 * scale && sample.conflicts.length === 0; run++) {
      const known = sample.points.length;
      const failure = new Run(machine, habits(false), short, undefined, helper).finish();
      if (failure) return failure;
      barren = sample.points.length === known ? barren + 1 : 0;
    }
    // The deep runs share one allowance, so that a program that ends early gets many and one that does not gets one.
    let steps = DEPTHS[level] ?? DEPTHS[1];
    if (level > 1 && longest < DEPTHS[1] / 4) steps = DEPTHS[1];
    for (let run = 0; run < 2 * scale && steps > 0 && sample.conflicts.length === 0; run++) {
      const deep = new Run(
        machine,
        habits(true),
        { steps, turns: level === 0 ? 40 * size : 6000 * scale, dense: 2 },
        undefined,
        helper,
      );
      deep.finish();
      steps -= deep.length;
      longest = Math.max(longest, deep.length);
    }
    probe(10 * scale);
    return undefined;
  };
  return { grow, follow: (point) => void new Run(machine, habits(false), FOLLOW, point).finish() };
}

/** The default sampler. It draws inputs at random and near the program's constants, and runs for millions of steps. */
export const randomSampler: Sampler = { name: "random", start };
