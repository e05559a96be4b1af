import type { Implication, Label, Point, Sample } from "@dtinv/core";
/** Labels for the open points of a sample, given one leaf after another and kept true to its implications. */
export class Labelling {
  private readonly labels: (Label | undefined)[];
  /** By a point's id, the implications that it is a premise or the conclusion of. */
  private readonly implications: Implication[][] = [];

  constructor(sample: Sample) {
    this.labels = sample.points.map(({ label }) => label);
    for (const implication of sample.implications) {
      for (const point of [...implication.premises, implication.conclusion]) {
        if (!point) continue;
        this.implications[point.id] ??= [];
        this.implications[point.id].push(implication);
      }
    }
  }

  of(point: Point): Label | undefined {
    return this.labels[point.id];
  }

  /** The labels that an implication leaves no choice for. If it is broken, one of them clashes. */
  private forcedBy({ premises, conclusion }: Implication): [Point, Label][] {
    const open = premises.filter((point) => this.of(point) !== "good");
    if (open.length === 0) return [conclusion ? [conclusion, "good"] : [premises[0], "bad"]];
    return open.length === 1 && (!conclusion || this.of(conclusion) === "bad") ? [[open[0], "bad"]] : [];
  }

  /** Labels a point and all that follows. If that clashes, it changes nothing and says so. */
  private attempt(first: Point, wanted: Label): boolean {
    const given: Point[] = [];
    const queue: [Point, Label][] = [[first, wanted]];
    for (const [point, label] of queue) {
      if (this.of(point) === label) continue;
      if (this.of(point)) {
        for (const { id } of given) this.labels[id] = undefined;
        return false;
      }
      this.labels[point.id] = label;
      given.push(point);
      for (const next of label === "good" ? point.successors : point.predecessors) queue.push([next, label]);
      for (const implication of this.implications[point.id] ?? []) queue.push(...this.forcedBy(implication));
    }
    return true;
  }

  /**
   * Gives a label to each open point of a leaf, and says whether all have it now. Premises that are each open may not be
   * good together. One that cannot be good is bad, which never clashes.
   */
  offer(points: readonly Point[], label: Label): boolean {
    for (const point of points) if (!this.of(point) && !this.attempt(point, label)) this.attempt(point, "bad");
    return points.every((point) => this.of(point) === label);
  }
}
