import { InputError, type Statement, TRUE } from "@dtinv/core";
import type { Lowering } from "../lower/lowering.js";
import type { Moment } from "../lower/memory.js";

/** An earlier state, as copies of the variables that some formula reads in it. */
export interface Snapshot {
  readonly label: string;
  readonly moment: Moment;
  /** By variable, its copy. */
  readonly copies: ReadonlyMap<number, number>;
}

/** A new variable like another, to hold its value at a label. */
export function declareCopy({ builder }: Lowering, index: number, label: string): number {
  const original = builder.variables[index];
  return builder.variables.push({ ...original, name: `${original.name}@${label}`, fullName: undefined }) - 1;
}

/** Keeps the present state. A variable is copied here once a later formula turns out to read it. */
export function takeSnapshot(lowering: Lowering, label: string): Snapshot {
  const { builder, memory } = lowering;
  const statements: Statement[] = [];
  const copies = new Map<number, number>();
  const locals = new Set(lowering.inScope);
  builder.emit({ kind: "if", condition: TRUE, whenTrue: statements, whenFalse: [] });
  const moment: Moment = (index) => {
    const region = memory.owners.get(index);
    const symbol = region?.origin.symbol;
    if (region && symbol && !symbol.permanent && !locals.has(region.root))
      throw new InputError(`"${symbol.name}" has no value at the label ${label}`, symbol.position);
    if (!copies.has(index)) {
      copies.set(index, declareCopy(lowering, index, label));
      statements.push({ kind: "assign", target: copies.get(index) as number, value: builder.term(index) });
    }
    return builder.term(copies.get(index) as number);
  };
  return { label, moment, copies };
}

/** Lets the annotations of the function being lowered name the present state, if any uses that label. */
export function keepState(lowering: Lowering, label: string): void {
  if (!lowering.unit.annotationWords.has(label)) return;
  const snapshot = takeSnapshot(lowering, label);
  lowering.snapshots.push(snapshot);
  lowering.frame?.moments.set(label, snapshot.moment);
}

/** Gives each copy a name such as `\at(n, Pre)`, at the loop heads that can name its label. */
export function nameSnapshots({ scopes, snapshots, builder }: Lowering): void {
  for (const { names, moments } of scopes.values()) {
    const own = snapshots.filter(({ label, moment }) => moments.get(label) === moment);
    for (const [name, index] of [...names]) {
      const dimensions = builder.variables[index].layout?.strides.length ?? 0;
      const path = name + "[]".repeat(dimensions - (name.split("[]").length - 1));
      for (const { label, copies } of own)
        if (copies.has(index))
          names.set(label === "Old" ? `\\old(${path})` : `\\at(${path}, ${label})`, copies.get(index) as number);
    }
  }
}
