import { refuse } from "../lower/lowering.js";
import type { Component } from "../lower/memory.js";
import { Context, type Region } from "../lower/regions.js";
import type { FunctionSymbol } from "../syntax.js";
/** One program variable, named in a way that outlives a pass. */
export interface Slot {
  readonly region: Region;
  readonly component: Component | "length" | "exists";
}

/** What the passes have found out about one recursive function. It only grows. */
export class Signature {
  /** What it uses of the objects that outlive its run, and which of those it writes. */
  readonly used: Slot[] = [];
  readonly written = new Set<Slot>();
  /** The objects that stand, during a run, for the locals of an earlier one that it is given pointers to, by local. */
  readonly copies = new Map<Region, Region>();
  asserts = false;

  constructor(readonly context: Context) {}
}

/** Some functions that call each other, as they are entered from outside. */
export class Nest {
  readonly signatures = new Map<FunctionSymbol, Signature>();

  constructor(private readonly outside: Context) {}

  signatureOf(callee: FunctionSymbol): Signature {
    const signature = this.signatures.get(callee) ?? new Signature(new Context(this.outside, this));
    this.signatures.set(callee, signature);
    return signature;
  }
}

/** The recursion in which each run has its own instance of a region. */
export function nestOf({ root, origin }: Region): Nest | undefined {
  return origin.kind === "heap" ? undefined : root.home?.nest;
}

/** Refuses to store a pointer to a local of a recursive function where another run of it could find that pointer. */
export function requireNoEscape(holder: Region, pointee: Region): void {
  const nest = nestOf(pointee);
  if (!nest) return;
  let context = holder.origin.kind === "heap" ? undefined : holder.root.home;
  while (context && context.nest !== nest) context = context.parent;
  if (!context) refuseEscape(pointee);
}

/** Refuses a pointer to a local of a recursive function that goes anywhere but to a parameter. */
export function refuseEscape({ origin }: Region): never {
  return refuse(`keeping the address of "${origin.name}" beyond one run of its recursive function`, origin.position);
}
