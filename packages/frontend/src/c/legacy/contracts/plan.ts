import { int, type Term, TermIds, TRUE } from "@dtinv/core";
import { refuse } from "../lower/lowering.js";
import type { Region } from "../lower/regions.js";
import { isCompatible } from "../types.js";
import { type EntryPointer, partsOf } from "./arguments.js";
import type { Entry } from "./entry.js";
import { type Location, type Stretch, stretchesOf, whenCovered, whenEmpty } from "./locations.js";

/**
 * How the memory behind a function's pointers is laid out. Each pointer starts with one object to itself, which is the
 * easiest to reason about. That is exact unless the function could tell the difference, and the plan is revised until it cannot.
 */
export class Plan {
  /** The pointers that lead into arrays. */
  readonly walked = new Set<string>();
  readonly nullable = new Set<string>();
  /** The pointers that have memory to themselves only because the contract separates it. */
  readonly separated = new Set<string>();
  /** For each pointer, those that it shares an array with. */
  private readonly groups = new Map<string, Set<string>>();
  /** Each pointer, with a global or a member that it may lead to. */
  private readonly aliases = new Set<string>();

  /** A modular plan has calls use their callees' contracts. Any other runs their bodies, so that its failures are real. `extra` names annotations that are otherwise left alone. */
  constructor(
    readonly isModular: boolean,
    readonly extra?: "lemmas" | "loop clauses",
  ) {}

  share(first: string, second: string): boolean {
    return this.groups.get(first)?.has(second) ?? false;
  }

  mayLeadTo(path: string, region: string): boolean {
    return this.aliases.has(`${path} ${region}`);
  }

  private get size(): number {
    const shared = [...this.groups.values()].reduce((count, { size }) => count + size, 0);
    return this.walked.size + this.nullable.size + this.separated.size + this.aliases.size + shared;
  }

  private join(first: string, second: string): void {
    const group = new Set([first, second].flatMap((path) => [path, ...(this.groups.get(path) ?? [])]));
    for (const path of group) {
      this.groups.set(path, group);
      this.walked.add(path);
    }
  }

  /** Adapts to what a lowering under this plan has shown, and says whether anything changed. */
  revise(entry: Entry): boolean {
    const before = this.size;
    for (const pointer of entry.pointers) {
      const { path, own } = pointer;
      if (own.uses.isWalked) this.walked.add(path);
      const isSureToExist = entry.windows.of(own).some((window) => window.when === TRUE && isFirstOf(window, pointer));
      // A test for null is false under this plan, and may be why the window seems sure.
      if (own.uses.isTested || (entry.checksNull && !isSureToExist)) this.nullable.add(path);
      const constant = [...own.uses.comparedWith].find(
        ({ origin }) => origin.kind === "literal" || (origin.symbol?.permanent && origin.symbol.constant),
      );
      if (constant) refuse(`comparing "${path}" with the address of a constant`, own.origin.position);
    }
    // Ranges and windows mean something only once each array is known to be one.
    if (this.size > before) return true;
    for (const pointer of entry.pointers) {
      const rivals = entry.objects
        .flatMap(partsOf)
        .filter((other) => other.root !== pointer.own.root && isCompatible(other.type, pointer.own.type));
      for (const other of rivals) this.relate(entry, pointer, other);
    }
    return this.size > before;
  }

  /** Lets a pointer overlap with a region of its type, if that can matter and the contract allows it. */
  private relate(entry: Entry, pointer: EntryPointer, other: Region): void {
    const { path, own } = pointer;
    if (other.origin.symbol && !other.origin.symbol.permanent) return;
    const isUsed = (region: Region): boolean =>
      region.leaves().some(({ uses }) => uses.isRead) || entry.changes(region);
    const interferes = isUsed(own) && isUsed(other) && (entry.changes(own) || entry.changes(other));
    if (!interferes && !own.uses.comparedWith.has(other)) return;
    const sharers = entry.pointers.filter((each) => each.own === other);
    const owners = entry.pointers.filter((each) => each.own.root === other.root);
    // A comparison is false under this plan, and may be why the separation seems sure.
    const mayOverlap = (owner: EntryPointer | undefined): boolean =>
      own.uses.comparedWith.has(other) || !isDeclaredApart(entry, pointer, owner ?? other);
    const overlapping = sharers.filter(mayOverlap);
    for (const sharer of overlapping) this.join(path, sharer.path);
    if (sharers.length === 0 && (owners.length > 0 ? owners : [undefined]).some(mayOverlap))
      this.aliases.add(`${path} ${other.name}`);
    else if (overlapping.length === 0) for (const each of [pointer, ...owners]) this.separated.add(each.path);
  }
}

function isSame(first: Term | undefined, second: Term | undefined): boolean {
  const ids = new TermIds();
  return first !== undefined && second !== undefined && ids.of(first) === ids.of(second);
}

/** Whether a window is sure to hold the object that a pointer leads to. */
function isFirstOf(window: Stretch, { offset }: EntryPointer): boolean {
  return isSame(window.from, offset) && whenEmpty(window).kind === "constant" && whenEmpty(window) !== TRUE;
}

/** Whether a location is all of a global's part, or all that the contract makes valid of a pointer's memory. */
function isWhole(entry: Entry, location: Location, subject: EntryPointer | Region): boolean {
  const region = "own" in subject ? subject.own : subject;
  const stretches = stretchesOf(location);
  if (!("own" in subject)) {
    const { count } = region;
    return count !== undefined && whenCovered({ region, when: TRUE, from: int(0), to: int(count) }, stretches) === TRUE;
  }
  const own = stretches.find((stretch) => stretch.region === region);
  const windows = entry.windows.of(region);
  if (
    !own ||
    entry.pointers.some(
      (other) => other !== subject && other.own === region && !isSame(own.from, entry.offsetOf(subject)),
    )
  )
    return false;
  if (!region.isIndexed) return true;
  const mine =
    entry.pointers.filter((other) => other.own === region).length > 1
      ? windows.filter(({ from }) => isSame(from, own.from))
      : windows;
  return mine.length > 0 && mine.every((window) => isSame(window.from, own.from) && isSame(window.to, own.to));
}

function isDeclaredApart(entry: Entry, pointer: EntryPointer, other: EntryPointer | Region): boolean {
  return entry.separations.some(
    ([a, b]) =>
      (isWhole(entry, a, pointer) && isWhole(entry, b, other)) ||
      (isWhole(entry, b, pointer) && isWhole(entry, a, other)),
  );
}
