import {
  asInt,
  eq,
  FALSE,
  fill,
  int,
  ite,
  type Layout,
  mul,
  select,
  store,
  type Term,
  TRUE,
  type Variable,
  variablesOf,
} from "@dtinv/core";
import { convert, type Operand } from "../arithmetic.js";
import { requireNoEscape } from "../recursion/nest.js";
import { type IntegerType, rangeOf } from "../types.js";
import type { Lowering } from "./lowering.js";
import type { Constancy, Region } from "./regions.js";
import { flatIndex, type Place, type Pointer, type Target } from "./values.js";

/** The numbers that a region's value is made of. An integer has a `value`, and a pointer has the other three. */
export type Component = "value" | "target" | "row" | "offset";

/** A state that a formula can read: the value that each program variable has in it. */
export type Moment = (index: number) => Term;

/** An assignment that is still to be emitted. */
interface Update {
  readonly target: number;
  readonly value: Term;
}

/** One term for each target of a pointer, as one term. The last target needs no test. */
export function byTarget<To extends Target>(targets: readonly To[], term: (target: To) => Term): Term {
  const terms = targets.map(term);
  return terms.length === 0 ? int(0) : terms.reduceRight((rest, own, i) => ite(targets[i].when, own, rest));
}

/** The components of a region that need a variable. What is always the same needs none. */
export function componentsOf({ type, pointees, row, offset }: Region): Component[] {
  if (type.kind !== "pointer") return type.kind === "integer" ? ["value"] : [];
  const varying = { target: pointees.length > 1, row: row === "varies", offset: offset === "varies" };
  return (["target", "row", "offset"] as const).filter((component) => varying[component]);
}

/** How the source indexes a region. */
export function layoutOf(region: Region): Layout | undefined {
  return region.isIndexed ? { strides: region.strides, length: region.count } : undefined;
}

/** An access path as a variable's name. Indices at its end are left out, since a printer puts them there anyway. */
export function plainName(path: string): string {
  return path.replace(/(\[\])+$/, "");
}

/** An access path as a person writes it: `(*p).x` is `p->x`, and `(*p)` is `*p`. */
export function tidied(path: string): string {
  return path.replace(/^\(\*(.*)\)\./, "$1->").replace(/^\((\*.*)\)$/, "$1");
}

/** The program variables behind the regions, in one pass. It reads and writes them, and checks nothing. */
export class Memory {
  private readonly variables = new Map<Region, Map<Component | "length", number>>();
  /** The region behind each variable. */
  readonly owners = new Map<number, Region>();
  /** The contents of each array that only a constant initialiser writes. They take the place of its variable. */
  private readonly tables = new Map<number, Term>();
  private isInitialising = false;
  readonly now: Moment = (index) => this.lowering.builder.term(index);
  /** The state that is being read. */
  moment = this.now;

  constructor(private readonly lowering: Lowering) {}

  private declaration(region: Region, component: Component | "length"): Variable {
    const { type, origin, root } = region;
    const path = region.pathFrom(root);
    const suffix = component === "value" ? "" : `$${component}`;
    const name = plainName(origin.name + path) + suffix;
    const fullName = origin.symbol?.fullName ? plainName(origin.symbol.fullName + path) + suffix : undefined;
    if (component === "length") return { name, fullName, sort: "Int" };
    const limits = component === "target" ? ([0n, BigInt(region.pointees.length - 1)] as const) : undefined;
    const storage = type.kind === "integer" ? rangeOf(type) : limits;
    if (region.isIndexed) return { name, fullName, sort: "Array", storage, layout: layoutOf(region) };
    const range = type.kind === "integer" ? this.lowering.rangeFor(type) : limits;
    return { name, sort: "Int", range, storage, fullName };
  }

  /** The variable for one component of a region. `length` is that of an array whose own is not constant. */
  variable(region: Region, component: Component | "length"): number {
    const own = this.variables.get(region) ?? new Map<Component | "length", number>();
    const index = own.get(component) ?? this.lowering.builder.variables.push(this.declaration(region, component)) - 1;
    this.variables.set(region, own.set(component, index));
    this.owners.set(index, region);
    return index;
  }

  /** The component of its region that a variable holds. */
  componentOf(index: number): Component | "length" | undefined {
    const own = this.variables.get(this.owners.get(index) as Region) ?? [];
    return [...own].find(([, other]) => other === index)?.[0];
  }

  /** Whether a variable's place is taken by a constant table. */
  isTable(index: number): boolean {
    return this.tables.has(index);
  }

  /** All the instances of a component: an array, or an integer if there is only one. */
  contents(region: Region, component: Component): Term {
    const index = this.variable(region, component);
    region.uses.isRead = true;
    return this.tables.get(index) ?? this.moment(index);
  }

  /** Does some reading in another state. */
  at<Result>(moment: Moment, work: () => Result): Result {
    const outer = this.moment;
    this.moment = moment;
    try {
      return work();
    } finally {
      this.moment = outer;
    }
  }

  /** The length of the array that some elements belong to. */
  lengthOf(elements: Region): Term {
    if (elements.step !== "element") return int(1);
    return elements.length === undefined
      ? this.lowering.builder.term(this.variable(elements, "length"))
      : int(elements.length);
  }

  /** How many instances of a region one pointer can walk over. */
  extentOf(region: Region): Term {
    return mul(this.lengthOf(region), region.continuesParent ? this.extentOf(region.parent as Region) : int(1));
  }

  private read(place: Place, region: Region, component: Component): Term {
    const contents = this.contents(region, component);
    return region.isIndexed ? select(contents, flatIndex(place, region)) : contents;
  }

  /** The integer at a place, as one of the type that the place's pointer has. */
  integerAt(place: Place, type: IntegerType): Operand {
    const term = byTarget(place.targets, ({ pointee }) => {
      const stored = { term: this.read(place, pointee, "value"), type: pointee.type as IntegerType };
      return asInt(stored.type.signed === type.signed ? stored.term : convert(stored, type).term);
    });
    return { term, type };
  }

  /** The pointer at a place. */
  pointerAt(place: Place, type: Pointer["type"]): Pointer {
    const number = (component: "row" | "offset"): Term =>
      byTarget(place.targets, ({ pointee }) => {
        const known = pointee[component];
        return known === "varies" ? this.read(place, pointee, component) : int(known === "unset" ? 0n : known);
      });
    const pointees = new Set(place.targets.flatMap(({ pointee }) => pointee.pointees));
    const targets = [...pointees].map((pointee) => {
      const when = byTarget(place.targets, ({ pointee: holder }) => {
        const index = holder.pointees.indexOf(pointee);
        if (index < 0 || holder.pointees.length === 1) return index < 0 ? FALSE : TRUE;
        return eq(this.read(place, holder, "target"), int(index));
      });
      return { pointee, when };
    });
    return { type, targets, row: number("row"), offset: number("offset") };
  }

  /** Emits some assignments as if all were made at once. */
  private apply(updates: readonly Update[]): void {
    const { builder } = this.lowering;
    const safe = updates.map(({ target, value }, i) => {
      const earlier = updates.slice(0, i).map((update) => update.target);
      const read = i > 0 ? variablesOf(value) : undefined;
      if (!earlier.some((index) => read?.has(index))) return { target, value };
      const copy = builder.variables.push({ ...builder.variables[target], name: "temporary", fullName: undefined }) - 1;
      builder.emit({ kind: "assign", target: copy, value });
      return { target, value: builder.term(copy) };
    });
    for (const update of safe) builder.emit({ kind: "assign", ...update });
  }

  /** The assignment that gives all the instances of a component new values. A constant table needs none. */
  private replacement(region: Region, component: Component, value: Term): Update[] {
    const target = this.variable(region, component);
    const isTable = this.isInitialising && region.isIndexed && !region.isWritten && this.isConstant(value, target);
    if (isTable) {
      this.tables.set(target, value);
      return [];
    }
    this.markWritten(region);
    return [{ target, value }];
  }

  private isConstant(value: Term, target: number): boolean {
    const addsEntry = value.kind === "store" && value.args[0] === this.tables.get(target);
    return variablesOf(...(addsEntry ? value.args.slice(1) : [value])).size === 0;
  }

  markWritten(region: Region): void {
    this.lowering.knowledge.hasGrown ||= region.isIndexed && !region.isWritten;
    region.isWritten = true;
  }

  private update(place: Place, { pointee, when }: Target<Region>, component: Component, value: Term): Update[] {
    const before = this.contents(pointee, component);
    const after = pointee.isIndexed ? store(before, flatIndex(place, pointee), value) : value;
    return this.replacement(pointee, component, ite(when, after, before));
  }

  /** Runs the stores of an initialiser. */
  initialising(work: () => void): void {
    const outer = this.isInitialising;
    this.isInitialising = true;
    work();
    this.isInitialising = outer;
  }

  /** Sets every instance of a component: to one integer, or to the cells of an array. */
  setAll(region: Region, component: Component, value: Term): void {
    this.apply(this.replacement(region, component, region.isIndexed && value.sort !== "Array" ? fill(value) : value));
  }

  storeInteger(place: Place, value: Operand): void {
    const fitted = ({ type }: Region): Term => asInt(convert(value, type as IntegerType).term);
    this.apply(place.targets.flatMap((target) => this.update(place, target, "value", fitted(target.pointee))));
  }

  /** Notes that a region can hold a pointer, and returns the value of each component for it. */
  admit(region: Region, pointer: Pointer): Record<Exclude<Component, "value">, Term> {
    const { knowledge } = this.lowering;
    const fresh = pointer.targets.map(({ pointee }) => pointee).filter((pointee) => !region.pointees.includes(pointee));
    for (const pointee of fresh) if (pointee.kind === "region") requireNoEscape(region, pointee);
    region.pointees.push(...new Set(fresh));
    knowledge.hasGrown ||= fresh.length > 0;
    // Null has no instance, so it leaves a constant row or offset constant.
    if (pointer.targets.some(({ pointee }) => pointee.kind === "region")) {
      for (const component of ["row", "offset"] as const) {
        const joined = joinConstancy(region[component], pointer[component]);
        knowledge.hasGrown ||= joined !== region[component];
        region[component] = joined;
      }
    }
    const target = byTarget(pointer.targets, ({ pointee }) => int(region.pointees.indexOf(pointee)));
    return { target, row: pointer.row, offset: pointer.offset };
  }

  storePointer(place: Place, pointer: Pointer): void {
    this.apply(
      place.targets.flatMap((target) => {
        const values = this.admit(target.pointee, pointer);
        const components = componentsOf(target.pointee) as (keyof typeof values)[];
        return components.flatMap((component) => this.update(place, target, component, values[component]));
      }),
    );
  }
}

function joinConstancy(known: Constancy, term: Term): Constancy {
  return term.kind === "constant" && (known === "unset" || known === term.value) ? term.value : "varies";
}
