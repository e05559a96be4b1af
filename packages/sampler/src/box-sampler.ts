import {
  compact,
  type Point,
  type Sampler,
  type Sampling,
  type SamplingTask,
  type State,
  type Step,
  type Trace,
  type Value,
} from "@dtinv/core";
import { fit } from "./habits.js";
import { type Action, Machine } from "./machine.js";

/** The first values of the paper's three bounds. Each call of `grow` raises them. */
export interface BoxOptions {
  /** L: inputs lie in [-L, L]. */
  readonly box?: number;
  /** I: the most iterations in a run. */
  readonly iterations?: number;
  /** M: how far from a good state to look for bad ones. */
  readonly margin?: number;
}

const NO_MASK = new Uint8Array(0);
/** Where a box has more points than this allows, a random part of it stands in. It doubles with each round. */
const FIRST_ALLOWANCE = 500;
const LAST_ALLOWANCE = 256_000;

function start(task: SamplingTask, { box = 2, iterations = 16, margin = 1 }: BoxOptions): Sampling {
  const { system, sample, random, meter } = task;
  const machine = new Machine(task, false);
  let round = -1;

  /** Every offset in [-radius, radius] to the power `length`, or `most` random ones. */
  function* offsets(length: number, radius: number, most: number): Generator<bigint[]> {
    const side = 2 * radius + 1;
    const whole = side ** length <= most;
    for (let i = 0; i < Math.min(side ** length, most); i++) {
      yield Array.from({ length }, (_, axis) =>
        BigInt((whole ? Math.floor(i / side ** axis) % side : random.between(0, side - 1)) - radius),
      );
    }
  }

  function* outcomes(action: Action, state: State, radius: number, most: number): Generator<[Step, State]> {
    const compacted = state.map(compact);
    for (const offset of offsets(action.draws.length, radius, most)) {
      const [draws, next]: Value[][] = [offset.map((value, i) => fit(value, action.draws[i])), []];
      meter.spend(1);
      if (action.take(compacted, draws, next, 1, NO_MASK) > 0)
        yield [{ move: action.move, draws, repeat: 1 }, next.map(BigInt)];
    }
  }

  const failureAt = (predicate: number | undefined, state: State, radius: number, most: number): Step | undefined =>
    machine
      .at(predicate)
      .queries.flatMap((query) => [...outcomes(query, state, radius, most)])
      .at(0)?.[0];

  /** Breadth first, so that choices inside loops are covered too. Past the allowance, a random part of each layer goes on. */
  const explore = (starts: Point[], radius: number, depth: number, allowance: number): void => {
    const seen = new Set(starts);
    let layer = starts;
    for (let step = 0; step <= depth && layer.length > 0 && sample.conflicts.length === 0; step++) {
      const next: Point[] = [];
      const width = Math.max(2, (allowance - seen.size) / Math.min(depth - step + 1, 8));
      for (const point of layer.filter(() => random.chance(width / layer.length))) {
        const failure = failureAt(point.predicate, point.state, 1, 9);
        if (failure) sample.markBad(point, [failure]);
        for (const action of step < depth ? machine.at(point.predicate).actions : []) {
          for (const [taken, state] of outcomes(action, point.state, random.pick([1, 1, radius]), 9)) {
            const successor = sample.point(action.target as number, state);
            sample.link(point, successor, [taken]);
            if (!seen.has(successor)) next.push(successor);
            seen.add(successor);
          }
        }
      }
      layer = next;
    }
  };

  /** Runs from a state, and labels the whole path bad if an assertion fails. */
  const probe = (first: number, from: State, depth: number): void => {
    const path: { predicate: number; state: State; step?: Step }[] = [{ predicate: first, state: from }];
    while (path.length <= depth + 1) {
      const { predicate, state } = path[path.length - 1];
      const failure = failureAt(predicate, state, 1, 9);
      if (failure) {
        const points = path.map((each) => sample.point(each.predicate, each.state));
        for (let i = 1; i < path.length; i++) sample.link(points[i - 1], points[i], [path[i].step as Step]);
        sample.markBad(points[points.length - 1], [failure]);
        return;
      }
      const options = machine.at(predicate).actions.flatMap((action) =>
        [...outcomes(action, state, 1, 3)].map(([step, next]) => ({
          predicate: action.target as number,
          state: next,
          step,
        })),
      );
      if (options.length === 0) return;
      path.push(random.pick(options));
    }
  };

  const grow = (): Trace | undefined => {
    round++;
    const [radius, depth, reach] = [
      Math.ceil(box * 1.5 ** Math.min(round, 40)),
      iterations * 2 ** Math.min(round, 12),
      Math.round(margin * 1.45 ** Math.min(round, 40)),
    ];
    const allowance = Math.min(FIRST_ALLOWANCE * 2 ** round, LAST_ALLOWANCE);
    const failure = failureAt(undefined, [], radius, allowance);
    if (failure) return [failure];
    const starts = machine.at(undefined).actions.flatMap((action) =>
      Array.from(outcomes(action, [], radius, allowance), ([step, state]) => {
        const point = sample.point(action.target as number, state);
        sample.markGood(point, [step]);
        return point;
      }),
    );
    explore([...new Set(starts)], radius, depth, allowance);
    const good = sample.points.filter(({ label }) => label === "good");
    const tried = new Set(good.map(({ predicate, state }) => `${predicate}:${state}`));
    const share = (4 * allowance) / good.length;
    for (const { predicate, state } of sample.conflicts.length > 0 ? [] : good.filter(() => random.chance(share))) {
      const { parameters } = system.predicates[predicate];
      for (const offset of offsets(state.length, reach, Math.ceil(share))) {
        const near = state.map((value, i) => BigInt(fit(value + offset[i], parameters[i])));
        if (!tried.has(`${predicate}:${near}`)) probe(predicate, near, Math.min(depth, 256));
        tried.add(`${predicate}:${near}`);
      }
    }
    return undefined;
  };
  return { grow };
}

/** The paper's sampler: good states from the box [-L, L] within I iterations, and bad ones within a margin M of them. */
export function boxSampler(options: BoxOptions = {}): Sampler {
  return { name: "box", start: (task) => start(task, options) };
}
