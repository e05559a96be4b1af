// The variables of the Horn system that stand for the memory.
import { fill, int, type Layout, type Term, type Variable } from "@dtinv/core";
import { type Aim, NULL } from "../../memory/addresses.js";
import { addressesIn, NUMBERS } from "../../memory/aims.js";
import type { Facts } from "../../memory/facts.js";
import type { Context, MemoryObject } from "../../memory/objects.js";
import { contentsPath, nameOf, pathFrom, withoutSubscripts } from "../../memory/paths.js";
import { type Region, ROW_GAP } from "../../memory/regions.js";
import { BYTE } from "../../typed/machine.js";
import { type IntegerType, rangeOf } from "../../typed/types.js";
import { keptAs } from "./numbers.js";
import type { Output } from "./output.js";

/**
 * The numbers that a leaf's value is made of. A number has a `value`. A pointer has a `target`, which is the index of its aim,
 * and the numbers of an address. A byte may have both, and then also says which `part` of the pointer it is.
 */
export type Component = "value" | "target" | "part" | (typeof NUMBERS)[number];

/**
 * What is kept about an object beside its contents.
 * - `exists`: whether it does. With many instances, `ended` has a cell for each instead.
 * - `own`: the number of the instance that a variable's name stands for. `count`: how many instances there have been.
 * - `length` and `rest`: its size, in whole elements and in further bytes. With many instances, each has a cell.
 */
export type Tally = "exists" | "ended" | "own" | "count" | "length" | "rest";

/** What a variable holds. */
export interface Slot {
  readonly object: MemoryObject;
  /** Absent for a tally. */
  readonly leaf?: Region;
  readonly role: Component | Tally;
}

/** A state that can be read: the value that each variable has in it. */
export type Moment = (index: number) => Term;

/** The aims that a leaf's `target` counts. A byte that is no part of a pointer has the first. */
export function aimsIn(leaf: Region): readonly Aim[] {
  return leaf.isBytes ? [NULL, ...leaf.aims] : leaf.aims;
}

/** The type of a leaf's `value`; nothing for a pointer. */
export function valueTypeOf({ isBytes, type }: Region): IntegerType | undefined {
  if (isBytes) return BYTE;
  return type.kind === "integer" || type.kind === "floating" ? keptAs(type) : undefined;
}

/** The path of a leaf's values, given that of a region around it. */
export function valuePath(outer: Region, path: string, leaf: Region): string {
  const own = pathFrom(outer, path, leaf);
  return withoutSubscripts(leaf.isBytes ? contentsPath(leaf, own) : own);
}

/** How the source indexes a leaf. The instances of an object have no subscript in the source, so one index stands for all. */
export function layoutOf(leaf: Region): Layout | undefined {
  if (leaf.object.instances === "many") return { strides: [1n] };
  const { dimensions, count } = leaf;
  const strideAfter = (index: number): bigint =>
    dimensions.slice(index + 1).reduce<bigint>((product, length) => product * (length ?? ROW_GAP), 1n);
  return leaf.isIndexed ? { strides: dimensions.map((_, index) => strideAfter(index)), length: count } : undefined;
}

export class Slots {
  /** By variable, what it holds. */
  readonly owners = new Map<number, Slot>();
  readonly now: Moment = (index) => this.output.term(index);
  private readonly variables = new Map<Region | MemoryObject, Map<Component | Tally, number>>();
  /** The contents of the arrays that only a constant initialiser writes. They need no variable. */
  private readonly tables = new Map<Region, Map<Component, Term>>();

  constructor(
    private readonly facts: Facts,
    private readonly output: Output,
  ) {}

  /** The components of a leaf that can differ, and so need a variable. */
  componentsOf(leaf: Region): Component[] {
    const isUnseen = leaf.type.kind === "floating" && !leaf.isBytes && !this.facts.showsFloats;
    const value: Component[] = valueTypeOf(leaf) && !isUnseen ? ["value"] : [];
    const aims = aimsIn(leaf);
    const choice: Component[] = aims.length <= 1 ? [] : leaf.isBytes ? ["target", "part"] : ["target"];
    const numbers = NUMBERS.filter((name) => addressesIn(aims).some((aim) => !aim[name].isConstant));
    return [...value, ...choice, ...numbers];
  }

  private namesOf({ object, leaf, role }: Slot): Pick<Variable, "name" | "fullName"> {
    const named = (path: string): string => {
      const own = leaf ? valuePath(object.root, path, leaf) : path.replace(/^\*/, "");
      const flat = object.instances === "many" ? own.replaceAll("[]", "") : own;
      return role === "value" ? flat : `${flat}$${role}`;
    };
    return { name: named(nameOf(object)), fullName: object.variable && named(object.variable.fullName) };
  }

  private leafVariable(leaf: Region, component: Component): Omit<Variable, "name"> {
    const type = component === "value" ? valueTypeOf(leaf) : undefined;
    const choices = component === "target" ? ([0n, BigInt(aimsIn(leaf).length - 1)] as const) : undefined;
    const storage = type ? rangeOf(type) : choices;
    if (leaf.isIndexed) return { sort: "Array", storage, layout: layoutOf(leaf) };
    return { sort: "Int", storage, range: type ? this.output.rangeFor(type) : choices };
  }

  private tallyVariable({ instances }: MemoryObject, tally: Tally): Omit<Variable, "name"> {
    if (tally === "exists") return { sort: "Bool" };
    const hasCells = instances === "many" && tally !== "own" && tally !== "count";
    return hasCells ? { sort: "Array", layout: { strides: [1n] } } : { sort: "Int" };
  }

  /** Each run of a call has its own instance of a variable, but all runs share what holds many instances. */
  private homeOf({ object, role }: Slot): Context {
    const isShared = !object.variable || (object.instances === "many" && role !== "own");
    return isShared ? this.facts.outermost : object.context;
  }

  private variable(slot: Slot): number {
    const { object, leaf, role } = slot;
    const own = this.variables.get(leaf ?? object) ?? new Map<Component | Tally, number>();
    const known = own.get(role);
    if (known !== undefined) return known;
    const details = leaf ? this.leafVariable(leaf, role as Component) : this.tallyVariable(object, role as Tally);
    const index = this.output.declare({ ...this.namesOf(slot), ...details }, this.homeOf(slot));
    this.variables.set(leaf ?? object, own.set(role, index));
    this.owners.set(index, slot);
    return index;
  }

  of(leaf: Region, component: Component): number {
    return this.variable({ object: leaf.object, leaf, role: component });
  }

  /** The variable of a component, if the program has one. */
  find(leaf: Region, component: Component): number | undefined {
    return this.variables.get(leaf)?.get(component);
  }

  tally(object: MemoryObject, tally: Tally): number {
    return this.variable({ object, role: tally });
  }

  /** The variables of all the leaves in a region. */
  variablesIn(region: Region): number[] {
    const leaves = region.leaves.filter((leaf) => !leaf.isTable);
    return leaves.flatMap((leaf) => this.componentsOf(leaf).map((component) => this.of(leaf, component)));
  }

  /** All the instances of a component in some state: an array, or an integer if there is only one. */
  contents(leaf: Region, component: Component, moment: Moment): Term {
    if (leaf.isTable) return this.tables.get(leaf)?.get(component) ?? fill(int(0));
    return (leaf.isChanged ? moment : this.now)(this.of(leaf, component));
  }

  setTable(leaf: Region, component: Component, contents: Term): void {
    const own = this.tables.get(leaf) ?? new Map<Component, Term>();
    this.tables.set(leaf, own.set(component, contents));
  }
}
