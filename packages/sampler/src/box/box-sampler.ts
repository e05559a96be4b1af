import type { Point, Sampler, Sampling, SamplingTask, Trace } from "@dtinv/core";
import { Machine } from "../machine.js";
import { Prober, Surroundings } from "./margin.js";
import { CHOICES_IN_LOOP, failureAt, successors } from "./steps.js";

/** The first values of the paper's three bounds. Each later call of `grow` raises one. */
export interface BoxOptions {
  /** L: inputs lie in [-L, L]. */
  readonly box?: number;
  /** I: the most iterations in a run. */
  readonly iterations?: number;
  /** M: how far from a good state to look for bad ones, as the sum of the distances along each variable. */
  readonly margin?: number;
}

/** The factor by which a round raises each bound. The margin grows in every dimension at once, so it goes more slowly. */
const GROWTH: Bounds = { margin: 1.25, box: 1.5, iterations: 1.5 };
/** Keeps L and I exact as doubles. */
const LARGEST_BOUND = 2 ** 24;
/** A bound that has added nothing is charged as if it had made the sample this much larger, so that the others get a turn. */
const LEAST_CHARGE = 1.5;
/** The most good states that a round visits. Where the box has more, a random part of it stands in. */
const MOST_GOOD = 30_000;
/** The most states that a round visits in search of bad ones. The next round goes on from there. */
const MOST_PROBED = 400_000;
/** When the good states are shared out among the steps of the runs, each step gets at least one part in so many. */
const SHARED_LAYERS = 8;

type Bounds = Record<keyof BoxOptions, number>;

/** Runs from some starts, breadth first so that choices inside loops are covered too. Past the allowance, a random part of each layer goes on. */
function explore(machine: Machine, starts: Point[], radius: number, depth: number, allowance: number): void {
  const { sample, random } = machine.task;
  const seen = new Set(starts);
  let layer = starts;
  for (let step = 0; step <= depth && layer.length > 0 && sample.conflicts.length === 0; step++) {
    const next: Point[] = [];
    const width = Math.max(2, (allowance - seen.size) / Math.min(depth - step + 1, SHARED_LAYERS));
    const share = width / layer.length;
    for (const point of layer.filter(() => random.chance(share))) {
      const failure = failureAt(machine, point.predicate, point.state);
      if (failure) sample.markBad(point, [failure]);
      const actions = step < depth ? machine.at(point.predicate).actions : [];
      for (const taken of successors(machine, actions, point.state, random.pick([1, 1, radius]), CHOICES_IN_LOOP)) {
        const successor = sample.point(taken.predicate as number, taken.state);
        sample.link(point, successor, [taken.step]);
        if (!seen.has(successor)) next.push(successor);
        seen.add(successor);
      }
    }
    layer = next;
  }
}

function start(task: SamplingTask, { box = 2, iterations = 16, margin = 1 }: BoxOptions): Sampling {
  const { sample, meter } = task;
  const machine = new Machine(task, false);
  const prober = new Prober(machine);
  const bounds: Bounds = { margin, box, iterations };
  /** By bound, the factor by which raising it has enlarged the sample so far. */
  const charges: Bounds = { margin: 1, box: 1, iterations: 1 };
  const surroundings = new Surroundings(task.system);
  let rounds = 0;

  const findGood = (): Trace | undefined => {
    const { queries, actions } = machine.at(undefined);
    const [failure] = successors(machine, queries, [], bounds.box, MOST_GOOD);
    if (failure) return [failure.step];
    const starts = successors(machine, actions, [], bounds.box, MOST_GOOD).map(({ step, predicate, state }) => {
      const point = sample.point(predicate as number, state);
      sample.markGood(point, [step]);
      return point;
    });
    explore(machine, [...new Set(starts)], bounds.box, bounds.iterations, MOST_GOOD);
    for (const point of sample.points.filter(({ label }) => label === "good")) {
      surroundings.addGood(point);
      prober.note(point);
    }
    return undefined;
  };

  /** All good states get the same margin. Otherwise a tree would split on where the margin happens to be wide. */
  const findBad = (): void => {
    let left = MOST_PROBED;
    for (const { predicate, state } of surroundings.within(bounds.margin)) {
      meter.spend(state.length);
      left -= prober.probe(predicate, state, bounds.iterations);
      if (left <= 0 || sample.conflicts.length > 0) break;
    }
  };

  /**
   * A program may need any one bound to be high, and all three cannot be. So the one that has cost least so far is raised.
   */
  const grow = (): Trace | undefined => {
    const before = surroundings.size;
    const names = Object.keys(bounds) as (keyof Bounds)[];
    const cheapest = names.reduce((best, name) => (charges[name] < charges[best] ? name : best));
    const isFirst = rounds++ === 0;
    if (!isFirst) bounds[cheapest] = Math.min(Math.ceil(GROWTH[cheapest] * bounds[cheapest]) || 1, LARGEST_BOUND);
    const failure = isFirst || cheapest !== "margin" ? findGood() : undefined;
    if (!failure) findBad();
    // The margin multiplies the sample far faster than the others do. Charged for that, it would stay too narrow.
    const growth = cheapest === "margin" ? 1 : surroundings.size / Math.max(before, 1);
    if (!isFirst) charges[cheapest] *= Math.max(growth, LEAST_CHARGE);
    return failure;
  };
  return { grow };
}

/** The paper's sampler: good states from the box [-L, L] within I iterations, and bad ones within a margin M of them. */
export function boxSampler(options: BoxOptions = {}): Sampler {
  return { name: "box", start: (task) => start(task, options) };
}
