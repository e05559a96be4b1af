import { asBool, type ChoiceSite, eq, int, type Position, type Term } from "@dtinv/core";
import type { Lowering } from "../lower/lowering.js";
import { layoutOf, plainName, tidied } from "../lower/memory.js";
import { havoc } from "../lower/outside.js";
import { either } from "../lower/pointers.js";
import { CHOSEN_REGIONS, FOREIGN, NULL, Region } from "../lower/regions.js";
import { type Pointer, pointerInto } from "../lower/values.js";
import type { VariableSymbol } from "../syntax.js";
import { arrayOf, innermost, type PointerType, rangeOf } from "../types.js";
import type { Plan } from "./plan.js";

/** A pointer that has a value at the entry, and the memory that it has to itself or shares with other such pointers. */
export interface EntryPointer {
  readonly path: string;
  readonly holder: Region;
  readonly own: Region;
  /** Whether it is the first of those that share the memory, and so points to index 0. */
  readonly isLeader: boolean;
  /** Where in that memory it points. */
  readonly offset: Term;
}

/** Pointers are followed this many times from a parameter or a global. What lies further is memory from outside. */
const DEEPEST = 2;

/** A region and all of its parts. */
export function partsOf(region: Region): Region[] {
  return [...new Set(region.leaves().flatMap(({ lineage }) => lineage))].filter((part) =>
    part.lineage.includes(region),
  );
}

/** Gives the parameters and the globals any values, and each pointer among them memory to lead to. */
export class Arguments {
  readonly pointers: EntryPointer[] = [];
  /** Every object that exists at the entry. */
  readonly objects: Region[] = [];

  constructor(
    private readonly lowering: Lowering,
    private readonly plan: Plan,
  ) {}

  start(symbols: readonly VariableSymbol[]): void {
    for (const symbol of symbols) {
      const object = this.lowering.objectOf(symbol);
      const { position } = symbol;
      // No driver can set a static local.
      if (symbol.permanent && !symbol.fullName?.startsWith("::")) {
        this.objects.push(object);
        havoc(this.lowering, object, { reason: (name) => `depends on what earlier calls left in "${name}"`, position });
      } else this.fill(object, position, 0);
    }
    for (const pointer of this.pointers) this.aim(pointer);
  }

  private choose(name: string, position: Position, range: readonly [bigint, bigint] | undefined): Term {
    const { builder } = this.lowering;
    const target = builder.declare(name, "Int", { range });
    builder.emit({ kind: "choose", target, range, site: { kind: "argument", name, position } });
    return builder.term(target);
  }

  private fill(object: Region, position: Position, depth: number): void {
    const { lowering } = this;
    const { builder, memory } = lowering;
    this.objects.push(object);
    for (const part of partsOf(object).filter(({ step, length }) => step === "element" && length === undefined)) {
      // Only a comparison of pointers reads this. What exists of an argument is up to its windows.
      const reason = `depends on the length of "${plainName(part.name)}"`;
      builder.emit({
        kind: "approximate",
        target: memory.variable(part, "length"),
        range: undefined,
        usual: int(-1),
        reason,
        position,
      });
    }
    for (const leaf of object.leaves()) {
      const { type } = leaf;
      const name = plainName(tidied(leaf.name));
      if (type.kind === "pointer" && !leaf.isIndexed) this.point(leaf, type, position, depth);
      else if (type.kind === "pointer")
        havoc(lowering, leaf, { reason: () => `depends on the pointers in "${name}"`, position });
      if (type.kind !== "integer") continue;
      memory.markWritten(leaf);
      const site: ChoiceSite = { kind: "argument", name, position, type: type.name, layout: layoutOf(leaf) };
      CHOSEN_REGIONS.set(site, leaf);
      builder.emit({
        kind: "choose",
        target: memory.variable(leaf, "value"),
        range: leaf.isIndexed ? undefined : rangeOf(type),
        site,
      });
    }
  }

  /** Makes the memory for a pointer, or gives it a place in that of the first pointer that it may overlap with. */
  private point(holder: Region, { target }: PointerType, position: Position, depth: number): void {
    const { lowering, plan } = this;
    const path = tidied(holder.name);
    if (depth === DEEPEST || !/^(integer|struct|pointer|floating)$/.test(innermost(target).kind)) {
      const isNull = asBool(this.choose(`${path} == NULL`, position, [0n, 1n]));
      lowering.memory.storePointer(pointerInto(holder), either(isNull, pointerInto(NULL), pointerInto(FOREIGN)));
      return;
    }
    const leader = this.pointers.find((other) => other.isLeader && plan.share(other.path, path));
    if (leader) {
      const offset = this.choose(`${path} - ${leader.path}`, position, undefined);
      this.pointers.push({ path, holder, own: leader.own, isLeader: false, offset });
      return;
    }
    const isArray = plan.walked.has(path) || target.kind === "array";
    const origin = {
      kind: "argument",
      name: isArray ? path.replace(/^\*.*/, "($&)") : `(*${path})`,
      position,
    } as const;
    const make = (): Region => new Region(isArray ? arrayOf(target) : target, origin);
    const object = lowering.knowledge.outermost.object(holder, "argument", make);
    lowering.knowledge.escaped.add(object);
    this.pointers.push({
      path,
      holder,
      own: isArray ? object.part("element") : object,
      isLeader: true,
      offset: int(0),
    });
    this.fill(object, position, depth + 1);
  }

  /** Sets a pointer to its own memory, or by choice to any other that the plan allows. */
  private aim({ path, holder, own, offset }: EntryPointer): void {
    const { lowering, plan } = this;
    const { position } = own.origin;
    let pointer: Pointer = { ...pointerInto(own), offset };
    for (const other of this.objects.flatMap(partsOf).filter(({ name }) => plan.mayLeadTo(path, name))) {
      const isThere = asBool(this.choose(`${path} is in ${plainName(tidied(other.name))}`, position, [0n, 1n]));
      const [hasRows, hasOffset] = [
        other.step === "element" ? other.parent?.isIndexed : other.isIndexed,
        other.step === "element",
      ];
      const row = hasRows ? this.choose(`row of ${path}`, position, undefined) : int(0);
      const index = hasOffset ? this.choose(`index of ${path}`, position, undefined) : int(0);
      pointer = either(isThere, { ...pointerInto(other), row, offset: index }, pointer);
    }
    if (plan.nullable.has(path))
      pointer = either(eq(this.choose(`${path} != NULL`, position, [0n, 1n]), int(1)), pointer, pointerInto(NULL));
    lowering.memory.storePointer(pointerInto(holder), pointer);
  }
}
