import type { Position } from "@dtinv/core";
import { CallGraph } from "../recursion/call-graph.js";
import type { Nest } from "../recursion/nest.js";
import type { FunctionSymbol, VariableSymbol } from "../syntax.js";
import { type CType, VOID } from "../types.js";

/** A pointer's target that is no object of the program's. */
export interface Nowhere {
  readonly kind: "nowhere";
  readonly name: string;
}

export const NULL: Nowhere = { kind: "nowhere", name: "NULL" };
/** Where a pointer leads that was never set, or that was made of a constant. No object of the program's lies there. */
export const STRAY: Nowhere = { kind: "nowhere", name: "stray" };
/** Where a pointer leads that came from outside. That may be any object that the outside can reach. */
export const FOREIGN: Nowhere = { kind: "nowhere", name: "foreign" };

/** What a pointer can point to. */
export type Pointee = Region | FunctionSymbol | Nowhere;

/** What is known of a number in a pointer: nothing yet, that it is always the same, or that it varies. */
export type Constancy = "unset" | bigint | "varies";

/** Where an object comes from. An `argument` is what a pointer leads to at the entry of a function that is verified by itself. */
export interface Origin {
  readonly kind: "variable" | "temporary" | "literal" | "heap" | "argument";
  readonly name: string;
  readonly position: Position;
  readonly symbol?: VariableSymbol;
  /** The characters of a literal. */
  readonly bytes?: readonly bigint[];
}

/** The rows of an array of variable length lie this far apart, which keeps its indices linear. No such row is longer. */
export const ROW_GAP = 1n << 32n;

/**
 * An object, or one part of it in all its instances: `pool`, `pool[]` and `pool[].kind` are three regions. An instance
 * has the flat index `row * stride + offset`, and pointer arithmetic moves only the offset.
 *
 * Regions outlive one pass of the lowering. What they note only grows, so that the passes reach a fixed point.
 */
export class Region {
  readonly kind = "region";
  readonly root: Region;
  /** For a pointer: all that any instance is ever set to. A new entry goes last, so that each keeps its number. */
  readonly pointees: Pointee[] = [];
  row: Constancy = "unset";
  offset: Constancy = "unset";
  /** Whether anything but a constant initialiser writes it. */
  isWritten = false;
  /** What is done with it, and with pointers to it. That decides how the memory of an `argument` is laid out. */
  readonly uses = { isRead: false, isWalked: false, isTested: false, comparedWith: new Set<Region>() };
  /** For a recursive function's copy of a local of an earlier run, that local. */
  original: Region | undefined;
  /** For a root, the call that it belongs to. */
  home: Context | undefined;
  private readonly parts: Region[] = [];

  /** `step` is the index of a member in its struct, or `element`. Memory from `malloc` has no type until it is used. */
  constructor(
    public type: CType,
    readonly origin: Origin,
    readonly parent?: Region,
    readonly step?: number | "element",
  ) {
    this.root = parent?.root ?? this;
  }

  /** A member by its index, or the elements. */
  part(step: number | "element"): Region {
    const { type } = this;
    const index = step === "element" ? 0 : step;
    const inner =
      type.kind === "array" ? type.element : type.kind === "struct" ? type.members?.[index].type : undefined;
    this.parts[index] ??= new Region(inner ?? VOID, this.origin, this, step);
    return this.parts[index];
  }

  /** The regions in this one that hold a single value in each instance. Padding has none. */
  leaves(): Region[] {
    const { type } = this;
    if (type.kind === "array") return this.part("element").leaves();
    if (type.kind !== "struct") return [this];
    return (type.members ?? []).flatMap(({ name, unit }, index) =>
      unit && name === "" ? [] : this.part(index).leaves(),
    );
  }

  /** The regions from the root down to this one. */
  get lineage(): Region[] {
    return [...(this.parent?.lineage ?? []), this];
  }

  /** Whether it has several instances, so that its values are the cells of an array. */
  get isIndexed(): boolean {
    return this.step === "element" || (this.parent?.isIndexed ?? false);
  }

  /** For elements: the length of their array, if it is constant. */
  get length(): bigint | undefined {
    const type = this.parent?.type;
    return this.step === "element" && type?.kind === "array" ? type.length : undefined;
  }

  /** Whether these elements follow on from one row to the next, so that one pointer can walk over all of them. */
  get continuesParent(): boolean {
    return this.step === "element" && this.parent?.step === "element" && this.length !== undefined;
  }

  /** How far the flat index moves from one row to the next. */
  get stride(): bigint {
    if (this.step !== "element") return 1n;
    return (this.length ?? ROW_GAP) * (this.continuesParent ? (this.parent as Region).stride : 1n);
  }

  /** For each of the source's indices, how far it moves the flat index. */
  get strides(): bigint[] {
    const outer = this.parent?.strides ?? [];
    return this.step === "element" ? [...outer.map((stride) => stride * (this.length ?? ROW_GAP)), 1n] : outer;
  }

  /** The number of instances, if it is constant. */
  get count(): bigint | undefined {
    const outer = this.parent ? this.parent.count : 1n;
    if (this.step !== "element" || outer === undefined) return outer;
    return this.length === undefined ? undefined : outer * this.length;
  }

  get isVolatile(): boolean {
    const owner = this.parent?.type;
    const isMarked = typeof this.step === "number" && owner?.kind === "struct" && owner.members?.[this.step].volatile;
    return isMarked || (this.parent ? this.parent.isVolatile : this.origin.symbol?.volatile === true);
  }

  /** The access path from an outer region to this one, such as `[].kind`. */
  pathFrom(outer: Region): string {
    if (this === outer || !this.parent) return "";
    const owner = this.parent.type;
    const name = typeof this.step === "number" && owner.kind === "struct" ? owner.members?.[this.step].name : undefined;
    return this.parent.pathFrom(outer) + (this.step === "element" ? "[]" : name ? `.${name}` : "");
  }

  /** Its whole access path, such as `pool[].kind`. */
  get name(): string {
    return this.origin.name + this.pathFrom(this.root);
  }
}

/** The region that each choice of first contents is for. */
export const CHOSEN_REGIONS = new WeakMap<object, Region>();

/** One inlined call, with the objects that belong to it. Like regions, it is the same in each pass. */
export class Context {
  private readonly objects = new Map<unknown, Map<string, Region>>();
  private readonly calls = new Map<unknown, Map<FunctionSymbol, Context>>();

  /** `nest` is the recursion whose runs each have their own instance of these objects. */
  constructor(
    readonly parent?: Context,
    readonly nest?: Nest,
  ) {}

  /** The object that a piece of syntax has in some role. */
  object(syntax: unknown, role: string, make: () => Region): Region {
    const byRole = this.objects.get(syntax) ?? new Map<string, Region>();
    const region = byRole.get(role) ?? make();
    region.home = this;
    this.objects.set(syntax, byRole.set(role, region));
    return region;
  }

  /** The context of a call that is made from this one. */
  enter(call: unknown, callee: FunctionSymbol): Context {
    const byCallee = this.calls.get(call) ?? new Map<FunctionSymbol, Context>();
    const context = byCallee.get(callee) ?? new Context(this, this.nest);
    this.calls.set(call, byCallee.set(callee, context));
    return context;
  }
}

/** What the passes over one file have found out so far. A pass that finds out more is not the last. */
export class Knowledge {
  /** The context of the globals, from which `main` is called. */
  readonly outermost = new Context();
  /** The globals and the literals that something uses. No other aggregate is initialised. */
  readonly used = new Set<Region>();
  /** The objects whose addresses code outside the file has been given. */
  readonly escaped = new Set<Region>();
  /** The regions that the body of the entry writes. */
  readonly changed = new Set<Region>();
  /** Whether a bit operation needs each signed value to stay within its type. */
  needsBounds = false;
  hasGrown = false;

  /** By what tells it from the others, each recursion that is entered. */
  readonly nests = new Map<unknown, Nest>();

  /** What is known of the calls between functions outlives a new start. */
  constructor(readonly callGraph = new CallGraph()) {}

  /** Adds to a set. */
  note<Item>(set: Set<Item>, item: Item): void {
    this.hasGrown ||= !set.has(item);
    set.add(item);
  }
}
