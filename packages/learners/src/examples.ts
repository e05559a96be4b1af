import { compileValues, type LearningTask, type Point, type Term, type Value } from "@dtinv/core";

/** The features of each predicate, and their values at each point, computed once. */
export class FeatureValues {
  private readonly compiled: ReturnType<typeof compileValues>[] = [];
  private readonly known = new Map<Point, Value[]>();

  constructor(private readonly task: LearningTask) {}

  terms(predicate: number): readonly Term[] {
    return this.task.features(predicate);
  }

  at(point: Point): Value[] {
    this.compiled[point.predicate] ??= compileValues(this.terms(point.predicate));
    const values = this.known.get(point) ?? this.compiled[point.predicate](point.state);
    this.known.set(point, values);
    return values;
  }
}

/** A demand on a candidate: if it holds at `from` (or there is none), it holds at `to` (which fails if there is none). */
export interface Example {
  readonly from?: Point;
  readonly to?: Point;
}

/** The sample as good states, bad states and implications. */
export function examplesOf({ sample }: LearningTask): Example[] {
  return sample.points.flatMap((point): Example[] => {
    if (point.label) return [point.label === "good" ? { to: point } : { from: point }];
    return point.successors.filter(({ label }) => label !== "good").map((to) => ({ from: point, to }));
  });
}

/** Whether a candidate, given as its truth at each point, breaks an example. */
export function breaks(accepts: (point: Point) => boolean, { from, to }: Example): boolean {
  return (!from || accepts(from)) && !(to && accepts(to));
}

/** The Boolean shapes in order of size, as the numbers of disjuncts and of conjuncts in each. */
export const SHAPES: readonly (readonly [number, number])[] = [
  [1, 1],
  [1, 2],
  [2, 1],
  [1, 3],
  [2, 2],
  [1, 4],
  [3, 2],
  [2, 3],
  [1, 6],
  [3, 3],
  [2, 4],
  [4, 4],
];
