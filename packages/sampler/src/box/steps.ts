import { compact, type State, type Step, type Value } from "@dtinv/core";
import { fit } from "../habits.js";
import type { Action, Machine } from "../machine.js";

const NO_MASK = new Uint8Array(0);

/** A step, and the state that it leads to. */
export interface Successor {
  readonly step: Step;
  /** Absent if the step is a failure. */
  readonly predicate: number | undefined;
  readonly state: State;
}

/** Every point of the box [-radius, radius] in `length` dimensions, or `most` random ones if it has more. */
function* boxPoints({ task: { random } }: Machine, length: number, radius: number, most: number): Generator<bigint[]> {
  const side = 2 * radius + 1;
  const isWhole = side ** length <= most;
  for (let i = 0; i < Math.min(side ** length, most); i++) {
    const digit = (axis: number): number =>
      isWhole ? Math.floor(i / side ** axis) % side : random.between(0, side - 1);
    yield Array.from({ length }, (_, axis) => BigInt(digit(axis) - radius));
  }
}

/** The steps by some actions from a state, with their arbitrary values taken from a box. */
export function successors(
  machine: Machine,
  actions: readonly Action[],
  state: State,
  radius: number,
  most: number,
): Successor[] {
  const compacted = state.map(compact);
  const found: Successor[] = [];
  for (const action of actions) {
    for (const point of boxPoints(machine, action.draws.length, radius, most)) {
      const draws = point.map((value, i) => fit(value, action.draws[i]));
      const next: Value[] = [];
      machine.task.meter.spend(1);
      if (action.take(compacted, draws, next, 1, NO_MASK) > 0)
        found.push({
          step: { move: action.move, draws, repeat: 1 },
          predicate: action.target,
          state: next.map(BigInt),
        });
    }
  }
  return found;
}

/** A choice inside a loop is mostly a test against zero, so the values -1, 0 and 1 do for up to two of them. */
export const CHOICES_IN_LOOP = 9;

/** A step from a state that fails an assertion, if there is one. */
export function failureAt(machine: Machine, predicate: number, state: State): Step | undefined {
  return successors(machine, machine.at(predicate).queries, state, 1, CHOICES_IN_LOOP)[0]?.step;
}
