import type { Position } from "@dtinv/core";
import { BYTE } from "../typed/machine.js";
import type { CFunction } from "../typed/program.js";
import { type CType, isPermanent, isReadOnly, type Variable } from "../typed/types.js";
import type { Linear } from "./linear.js";
import { Region } from "./regions.js";

/** Where an object comes from. */
export type Origin =
  | { readonly kind: "variable"; readonly variable: Variable }
  /** `returned` is the memory behind a pointer that a function without a body gives. Both are named for a call in the user's code. `isArgument` marks a block that `main` is given. */
  | {
      readonly kind: "heap" | "returned";
      readonly name: string;
      readonly call: Position;
      readonly end: Position;
      readonly isArgument?: boolean;
    }
  /** What the pointers in a region lead to at the start, in a function that is verified by itself. */
  | {
      readonly kind: "outside";
      readonly holder: MemoryObject;
      readonly key: string;
      readonly path: string;
      readonly isVoid: boolean;
    };

/**
 * A variable of one call, or all the blocks that one call allocates, or some memory from outside. The fields that are not
 * read-only are what the analysis finds out. Those that shape its regions only ever become more general.
 */
export class MemoryObject {
  /** The keys of the regions that are seen as bytes. */
  readonly collapsed = new Set<string>();
  /** For memory that has no declared type, what it is seen as: one object of this type, or with `isRow` any number. */
  element: CType | undefined;
  isRow = false;
  /**
   * `successive` instances share their variables, since only the last exists. With `many`, each has a number, which is part
   * of each index.
   */
  instances: "one" | "successive" | "many" = "one";
  /** For a block on the heap: a congruence of its size. */
  size: Linear | undefined;
  /** For a block on the heap: whether it starts as zero. */
  isZeroed = false;
  /** Whether a pointer to it may be used after it has ceased to exist. */
  mayDangle = false;
  isPointedTo = false;
  /** Whether code without a body, or a pointer that was made of a number, may reach it. */
  hasEscaped = false;
  /** For memory from outside: the object that has taken its place, since the two may overlap. */
  mergedInto: MemoryObject | undefined;
  private known: Region | undefined;

  constructor(
    readonly origin: Origin,
    readonly context: Context,
  ) {}

  get variable(): Variable | undefined {
    return this.origin.kind === "variable" ? this.origin.variable : undefined;
  }

  get isPermanent(): boolean {
    return this.variable !== undefined && isPermanent(this.variable);
  }

  /** Whether the caller of a function that is verified by itself could see a change of it. */
  get isObservable(): boolean {
    return this.isPermanent || this.origin.kind === "outside";
  }

  get isWritable(): boolean {
    return !this.variable || (!isReadOnly(this.variable.type) && !this.isString);
  }

  /** Whether it is a string literal. */
  get isString(): boolean {
    return this.variable?.storage === "literal" && this.variable.name.endsWith('"');
  }

  /** Whether it holds the arguments of `main`, or the pointers to them. */
  get isArgument(): boolean {
    return this.origin.kind === "heap" && this.origin.isArgument === true;
  }

  /** Whether it has no ends. */
  get isEndless(): boolean {
    return this.origin.kind === "outside" || this.origin.kind === "returned";
  }

  get position(): Position {
    const { origin } = this;
    if (origin.kind === "outside") return origin.holder.position;
    return origin.kind === "variable" ? origin.variable.position : origin.call;
  }

  get root(): Region {
    const element = this.element ?? BYTE;
    const isRow = this.isRow || this.element === undefined;
    const type = this.variable?.type ?? (isRow ? { kind: "array", element, alignment: 1n } : element);
    this.known ??= new Region(this, type);
    return this.known;
  }

  /** Drops its regions with all that is known of them, so that they are made anew in their present shape. */
  reset(): void {
    this.known = undefined;
  }
}

/** Some functions that call each other, as they are entered from outside. Each run has its own instance of their locals. */
export class Recursion {
  readonly contexts = new Map<CFunction, Context>();

  constructor(
    readonly members: ReadonlySet<CFunction>,
    readonly outside: Context,
  ) {}
}

/** The call in the user's code that a library's function runs for. */
export interface UserCall {
  readonly name: string;
  readonly text: string;
  readonly call: Position;
  readonly end: Position;
}

/** One inlined call, or one recursive function, with the objects that belong to it. The outermost has the globals. */
export class Context {
  /** By variable, or by the step that allocates. */
  readonly objects = new Map<unknown, MemoryObject>();
  /** By call, the context of each function that it may run. */
  readonly calls = new Map<unknown, Map<CFunction, Context>>();
  /** Whether it may run more than once. */
  isRepeated = false;

  constructor(
    readonly callee?: CFunction,
    readonly parent?: Context,
    readonly recursion?: Recursion,
    readonly userCall?: UserCall,
  ) {}

  /** Whether it stands for every run of a recursive function. */
  get isProcedure(): boolean {
    return this.callee !== undefined && this.recursion?.contexts.get(this.callee) === this;
  }

  /** Whether it runs during another, and ends first. */
  isInside(other: Context): boolean {
    return this.parent !== undefined && (this.parent === other || this.parent.isInside(other));
  }
}
