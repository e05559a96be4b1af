import type { Statement } from "@dtinv/core";
import type { Context } from "../../memory/objects.js";
import type { Output } from "./output.js";
import type { Moment } from "./slots.js";

/** The state at the place where it is made. A variable is copied there once something turns out to read it later. */
export class Snapshot {
  /** By variable, its copy. */
  readonly copies = new Map<number, number>();
  private readonly statements: Statement[];
  private readonly home: Context;

  constructor(
    private readonly output: Output,
    readonly label: string,
  ) {
    this.statements = output.gap();
    this.home = output.context;
  }

  copyOf(index: number): number {
    const { output, copies } = this;
    const known = copies.get(index);
    if (known !== undefined) return known;
    const original = output.builder.variables[index];
    const target = output.declare(
      { ...original, name: `${original.name}@${this.label}`, fullName: undefined },
      this.home,
    );
    this.statements.push({ kind: "assign", target, value: output.term(index) });
    copies.set(index, target);
    return target;
  }

  readonly moment: Moment = (index) => this.output.term(this.copyOf(index));
}
