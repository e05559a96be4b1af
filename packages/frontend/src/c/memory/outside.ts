// The memory that the pointers of a function lead to at its entry, when it is verified by itself. Each pointer starts with an
// object of its own, which is the easiest to reason about. That is exact unless the function could tell the difference, and
// the objects are joined until it cannot.
import { gcd } from "@dtinv/core";
import { alignmentOf } from "../typed/layout.js";
import { type CType, innermost, isCharacter, type PointerType, sizeOf } from "../typed/types.js";
import { type Address, type Aim, FOREIGN, hasSameLayout, NULL, startOf } from "./addresses.js";
import { addressesIn } from "./aims.js";
import type { Facts } from "./facts.js";
import { Linear } from "./linear.js";
import { MemoryObject } from "./objects.js";
import { nameOf, pathOf } from "./paths.js";
import type { Region } from "./regions.js";

/** A pointer that has a value at the entry, or all the pointers of one array. */
export interface Source {
  readonly path: string;
  readonly holder: Region;
  /** Its own memory, or that which it shares. */
  readonly object: MemoryObject;
  /** Whether that memory is counted from where it points. */
  readonly isLeader: boolean;
  /** Where it may lead. Its own memory is first. */
  readonly aims: readonly Aim[];
}

/** The name by which a separation knows the memory that an address lies in. */
export function sourcesOf({ sources, region }: Address): readonly string[] {
  return sources ?? [`&${region.object.variable?.fullName}`];
}

function pairKey(first: string, second: string): string {
  return [first, second].sort().join(" and ");
}

/** Whether C lets an object of one type be accessed as one of another. */
export function isSameType(first: CType, second: CType): boolean {
  const haveOneName =
    first.kind !== "record" || second.kind !== "record" || first.definition.name === second.definition.name;
  return first.kind === second.kind && haveOneName && hasSameLayout(first, second);
}

/** Whether the memory of a pointer is used as bytes, and so may be any other. */
function isUntyped({ element, collapsed, origin }: MemoryObject): boolean {
  return (
    !element || (origin.kind === "outside" && origin.isVoid) || isCharacter(innermost(element)) || collapsed.size > 0
  );
}

/**
 * Whether a row that overlaps with some members of another object may run on over their neighbours. The other then has to be
 * seen as bytes, in which few failures are found. So only the modular style does that.
 */
function runsOver(row: MemoryObject, other: MemoryObject, fitting: readonly Region[]): boolean {
  const members = fitting.filter(({ lineage }) => lineage.some(({ member }) => member));
  const mayBeWider = other.isEndless || fitting.length > 1 || row.element?.kind === "record";
  return row.isRow && members.length > 0 && mayBeWider;
}

/** Where in a region a pointer to its type may lead. */
function anywhereIn(region: Region): Address {
  const anchor = region.parent?.isArray ? region.parent : region;
  const isRow = anchor.isArray || anchor.isBytes || (!anchor.parent && anchor.object.isEndless);
  const window = anchor.member && {
    size: anchor.size,
    element: anchor.type.kind === "array" ? sizeOf(innermost(anchor.type)) : undefined,
  };
  const instance = anchor.isRepeated ? Linear.any() : Linear.ZERO;
  return {
    ...startOf(region.object),
    region: anchor,
    window,
    instance,
    offset: isRow ? Linear.any(0n, anchor.unit) : Linear.ZERO,
  };
}

/** Two objects that are apart only as far as the contract separates them. */
export interface Fence {
  readonly own: MemoryObject;
  readonly other: MemoryObject;
  /** The leaves of each in which the other may lie. */
  readonly ours: readonly Region[];
  readonly theirs: readonly Region[];
}

/** Pairs of objects, in any order. */
class Pairs {
  private readonly rivals = new Map<MemoryObject, Set<MemoryObject>>();

  add(left: readonly Aim[], right: readonly Aim[]): void {
    for (const { region: first } of addressesIn(left)) {
      const rivals = this.rivals.get(first.object) ?? new Set<MemoryObject>();
      for (const { region } of addressesIn(right)) rivals.add(region.object);
      this.rivals.set(first.object, rivals);
    }
  }

  has(first: MemoryObject, second: MemoryObject): boolean {
    return this.rivals.get(first)?.has(second) === true || this.rivals.get(second)?.has(first) === true;
  }

  clear(): void {
    this.rivals.clear();
  }
}

export class Outside {
  readonly sources = new Map<Region, Source>();
  /** Each is listed from both of its sides. */
  fences: Fence[] = [];
  /** The objects between whose pointers something depends on an order or an equality, and on a `\separated`. */
  readonly compared = new Pairs();
  readonly asked = new Pairs();
  /** Those of which a `requires` may deny that they are separated. */
  readonly doubted = new Pairs();
  /** Set if some pointer can overlap in more ways than it has aims for. No proof is then possible. */
  isPartial = false;
  /** The paths of the pointers that `requires` makes valid, whatever else holds. */
  readonly surelyValid = new Set<string>();
  private readonly separated = new Set<string>();
  /** What follows outlives a new start. By holder and region, the object that its pointers were first given. */
  private readonly children = new Map<MemoryObject, Map<string, MemoryObject>>();
  private readonly nullable = new Set<string>();
  /** By a pointer's path, the other objects that it may lead into. */
  private readonly overlaps = new Map<string, Set<MemoryObject>>();

  constructor(private readonly facts: Facts) {}

  startAgain(): void {
    for (const known of [this.sources, this.surelyValid, this.separated, this.compared, this.asked, this.doubted])
      known.clear();
    this.isPartial = false;
    this.fences = [];
  }

  /** A pointer to a struct that lies in such a struct leads into the same memory, so that a list is one object. */
  private objectBehind(holder: Region, path: string, target: CType): MemoryObject {
    for (let outer = holder.object; outer.origin.kind === "outside"; outer = outer.origin.holder)
      if (outer.element && target.kind === "record" && isSameType(outer.element, target)) return outer;
    const own = this.children.get(holder.object) ?? new Map<string, MemoryObject>();
    let object = own.get(holder.key);
    if (!object) {
      object = new MemoryObject(
        { kind: "outside", holder: holder.object, key: holder.key, path, isVoid: target.kind === "void" },
        this.facts.outermost,
      );
      object.element = target.kind === "void" ? undefined : target;
      object.isRow = target.kind === "array";
      this.children.set(holder.object, own.set(holder.key, object));
    }
    while (object.mergedInto) object = object.mergedInto;
    return object;
  }

  /** The regions of another object in which the target of a pointer to some memory may lie. */
  private placesIn(other: MemoryObject, own: MemoryObject): Region[] {
    const { root } = other;
    const element = innermost(own.element ?? root.type);
    const fitting = root.all.filter(
      (region) => region.isBytes || (!region.isArray && isSameType(region.type, element)),
    );
    const isAllText = root.leaves.every((leaf) => leaf.isBytes || isCharacter(leaf.type));
    const needsBytes = isUntyped(own) && !(isAllText && root.type.kind !== "record");
    const isAnywhere = this.facts.task.approach.style === "modular" && runsOver(own, other, fitting);
    return needsBytes ||
      isAnywhere ||
      (fitting.length === 0 && (this.compared.has(own, other) || this.doubted.has(own, other)))
      ? [root]
      : fitting;
  }

  /** `argv` leads to a row of pointers, and each of those is null or leads somewhere into one row that holds all the strings. */
  private argumentAims(holder: Region, target: CType): readonly Aim[] {
    const { facts } = this;
    const { variable, position } = holder.object;
    if (!variable && !isCharacter(target)) return [NULL, FOREIGN];
    const name = variable?.name ?? `${nameOf(holder.object)}$text`;
    const object = facts.object(facts.outermost, holder.object, {
      kind: "heap",
      name,
      call: position,
      end: position,
      isArgument: true,
    });
    facts.giveType(object, target);
    facts.makeRow(object);
    facts.raise(object, "hasEscaped");
    object.size = Linear.any(0n, sizeOf(target) || 1n);
    return variable ? [startOf(object)] : [NULL, anywhereIn(object.root)];
  }

  /** Where the pointers in a leaf may lead at the start. */
  firstAimsOf(holder: Region): readonly Aim[] {
    const { facts } = this;
    const { target } = holder.type as PointerType;
    const { approach, entry } = facts.task;
    const { origin, variable } = holder.object;
    const isMains = entry.name === "main" && variable?.storage === "parameter";
    // The library may change the environment at any time.
    if (isMains && variable !== entry.parameters[1]) return [FOREIGN];
    if (isMains || holder.object.isArgument) return this.argumentAims(holder, target);
    const isOpaque = target.kind === "function" || origin.kind === "returned" || variable?.storage === "static";
    if (approach.start === "program" || isOpaque) return [NULL, FOREIGN];
    const known = this.sources.get(holder);
    if (known) return known.aims;
    const path = pathOf(holder);
    const object = facts.use(this.objectBehind(holder, path, target));
    const isFirst =
      object.origin.kind === "outside" && object.origin.holder === holder.object && object.origin.key === holder.key;
    const isLeader = isFirst && !holder.isIndexed;
    if (!isLeader) facts.makeRow(object);
    const others = [...(this.overlaps.get(path) ?? [])].filter(({ mergedInto }) => !mergedInto);
    const elsewhere = others.flatMap((other) =>
      this.placesIn(facts.use(other), object).map((region) => this.within(region, object)),
    );
    this.isPartial ||=
      approach.style === "exact" && others.some((other) => runsOver(object, other, this.placesIn(other, object)));
    const own = isLeader ? startOf(object) : anywhereIn(object.root);
    const addresses = [own, ...elsewhere].map((address) => ({ ...address, sources: [path] }));
    const aims = [...addresses, ...(this.nullable.has(path) ? [NULL] : [])];
    this.sources.set(holder, { path, holder, object, isLeader, aims });
    return aims;
  }

  /** Anywhere in a region, for a pointer to some memory: wherever both are aligned, unless the region is made of its targets. */
  private within(region: Region, own: MemoryObject): Address {
    const address = anywhereIn(region);
    const isOnGrid = own.element !== undefined && hasSameLayout(innermost(region.type), innermost(own.element));
    const step = gcd(alignmentOf(innermost(own.root.type)), alignmentOf(innermost(region.object.root.type)));
    return isOnGrid ? address : { ...address, offset: Linear.any(0n, step) };
  }

  /** Notes that something depends on whether some pointers are null. */
  noteTest(aims: readonly Aim[]): void {
    for (const path of addressesIn(aims).flatMap(({ sources }) => sources ?? [])) {
      this.facts.isReshaped ||= !this.nullable.has(path);
      this.nullable.add(path);
    }
  }

  /** Notes that `requires` keeps some of the memory of two sources apart. */
  noteSeparation(first: string, second: string): void {
    this.separated.add(pairKey(first, second));
  }

  /** Lets a pointer lead into another object, if that can matter and the contract allows it. */
  private relate(source: Source, other: MemoryObject): void {
    const { facts } = this;
    const { path, object: own } = source;
    if (other === own || other.mergedInto || own.mergedInto || this.overlaps.get(path)?.has(other)) return;
    const places = this.placesIn(other, own);
    const theirs = (runsOver(own, other, places) ? [other.root] : places).flatMap((region) => region.leaves);
    const ours = own.root.leaves;
    const isUsed = (leaves: readonly Region[]): boolean => leaves.some((leaf) => leaf.isRead || leaf.isChanged);
    const isChanged = [...ours, ...theirs].some((leaf) => leaf.isChanged);
    const isCompared = this.compared.has(own, other);
    const interferes = isUsed(ours) && isUsed(theirs) && isChanged && other.isWritable;
    const isAsked = theirs.length > 0 && this.asked.has(own, other);
    if (!isCompared && !isAsked && !interferes) return;
    const owners = [...this.sources.values()].filter(({ object }) => object === other).map((each) => each.path);
    const pairs = (other.variable ? sourcesOf(startOf(other)) : owners).map((owner) => pairKey(path, owner));
    const canFence = !isCompared && !this.doubted.has(own, other) && !own.mayDangle && !other.mayDangle;
    if (facts.task.approach.style === "modular" && canFence && pairs.every((pair) => this.separated.has(pair))) {
      const isKnown = this.fences.some((fence) => fence.own === own && fence.other === other);
      if (!isKnown)
        this.fences.push({ own, other, ours, theirs }, { own: other, other: own, ours: theirs, theirs: ours });
      return;
    }
    facts.isReshaped = true;
    const isTwin = !other.variable && hasSameLayout(innermost(own.root.type), innermost(other.root.type));
    if (!isTwin) {
      this.overlaps.set(path, (this.overlaps.get(path) ?? new Set<MemoryObject>()).add(other));
      return;
    }
    const order = [...facts.objects];
    const [first, second] = order.indexOf(own) < order.indexOf(other) ? [own, other] : [other, own];
    second.mergedInto = first;
    facts.makeRow(first);
  }

  /** Adapts to what the passes have shown. That may reshape objects. */
  revise(): void {
    const { facts } = this;
    const sources = [...this.sources.values()];
    if (facts.task.program.rules.checks.has("null"))
      for (const { path, aims, holder } of sources)
        if (holder.isIndexed || !this.surelyValid.has(path)) this.noteTest(aims);
    const rivals = [...facts.objects].filter((object) => object.isObservable);
    for (const source of sources) for (const other of rivals) this.relate(source, other);
  }
}
