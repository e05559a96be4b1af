import { hasJoins, type Sampler, type Sampling, type SamplingTask, type Solver, type Trace } from "@dtinv/core";
import { startOnArrays } from "./arrays/array-sampler.js";
import { type Habits, largestOf, randomHabits } from "./habits.js";
import { startOnJoins } from "./joins/join-sampler.js";
import { Machine } from "./machine.js";
import { type Reach, Run } from "./run.js";
import { seedFailures, solverSteps } from "./solver-steps.js";

/** The work of the deep runs in the first call of `grow`, and in later ones. A step of a small loop costs about 0.01. */
const [FIRST_DEPTH, USUAL_DEPTH] = [1500, 50_000];
/** What they may grow to, call by call, where the program's constants are large enough to need it. */
const DEEPEST = [FIRST_DEPTH, 1_500_000, 12_000_000];
/** With fewer states than this, accidents look like facts. */
const FEW_STATES = 80;
const FOLLOW: Reach = { steps: 2000, turns: 24, work: 2000, dense: 2 };
const PROBE: Reach = { steps: 300, turns: 16, work: 1000, dense: 1 };

/** Leaps make a long run cheap, but not its replay. So the runs that wrap a 32-bit counter come after other tries. */
function longestRun(level: number, largestConstant: number): number {
  return level > 3
    ? 2 ** 32 + 2 ** 20
    : Math.max(3e8, level > 1 ? Math.min(4 * largestConstant, 2 ** 31 + 2 ** 20) : 0);
}

function start(task: SamplingTask): Sampling {
  if (hasJoins(task.system)) return startOnJoins(task);
  const { system, sample, random, vocabulary, meter } = task;
  const machine = new Machine(task, true);
  let level = -1;
  const largest = largestOf(vocabulary.constants);
  const habits = (steady: boolean): Habits =>
    randomHabits(random, vocabulary.constants, ({ clause }) => system.clauses[clause].body[0], steady, level > 0);

  /** Looks for bad states just outside the good ones, and beside those that are known. */
  const probe = (count: number): void => {
    const [good, bad] = ["good", "bad"].map((wanted) =>
      sample.points.filter(({ label, state }) => label === wanted && state.length > 0),
    );
    for (let i = 0; i < count && good.length > 0 && sample.conflicts.length === 0; i++) {
      const point = random.pick(bad.length > 0 && random.chance(0.4) ? bad : good);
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
    const short: Reach = {
      steps: 400 * size * scale,
      turns: 12 * size * scale,
      work: 600 * size + 2000 * level,
      dense: 6,
    };
    for (let run = 0, barren = 0; run < 24 * scale && barren < 4 * scale && sample.conflicts.length === 0; run++) {
      const known = sample.points.length;
      const failure = new Run(machine, habits(false), short, undefined, helper).finish();
      if (failure) return failure;
      barren = sample.points.length === known ? barren + 1 : 0;
    }
    if (sample.points.length < FEW_STATES * scale)
      new Run(
        machine,
        habits(false),
        { ...short, turns: 2 * FEW_STATES * scale, dense: FEW_STATES * scale },
        undefined,
        helper,
      ).finish();
    const reached = new Set(sample.points.map(({ predicate }) => predicate));
    if (system.clauses.some(({ head }) => head && !reached.has(head.predicate))) {
      new Run(
        machine,
        habits(false),
        { steps: 1e5 * size, turns: 100 * size, work: 10 * short.work, dense: 6 },
        undefined,
        helper,
      ).finish();
    }
    // The deep runs share one allowance, so that a program that ends early gets many and one that does not gets one.
    const work = level === 0 ? FIRST_DEPTH : Math.max(USUAL_DEPTH * scale, Math.min(DEEPEST[level] ?? 0, largest / 8));
    const until = meter.spent + work;
    for (let run = 0; run < 2 * scale && meter.spent < until && sample.conflicts.length === 0; run++) {
      new Run(
        machine,
        habits(true),
        {
          steps: level === 0 ? 3000 : longestRun(level, largest),
          turns: level === 0 ? 40 * size : 200_000,
          work: until - meter.spent,
          dense: 2,
          leaps: true,
        },
        undefined,
        helper,
      ).finish();
    }
    if (solver) seedFailures(machine, solver);
    probe(10 * scale * Math.min(scale, 4));
    return undefined;
  };
  return { grow, follow: (point) => void new Run(machine, habits(false), FOLLOW, point).finish() };
}

/** The default sampler. It draws inputs at random and near the program's constants, and runs for millions of steps. */
export const randomSampler: Sampler = { name: "random", joins: true, start, startOnArrays };
