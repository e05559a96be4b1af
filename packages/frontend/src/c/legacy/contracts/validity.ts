import {
  all,
  and,
  asBool,
  bool,
  FALSE,
  implies,
  int,
  le,
  not,
  or,
  type Position,
  sub,
  type Term,
  TRUE,
} from "@dtinv/core";
import type { Lowering } from "../lower/lowering.js";
import { isWritable } from "../lower/outside.js";
import type { Region } from "../lower/regions.js";
import { flatIndex, whenTarget } from "../lower/values.js";
import { BOOL, rangeOf } from "../types.js";
import { type Location, type Stretch, stretchesOf, whenCovered } from "./locations.js";

/** A stretch of an argument that the entry's `requires` says is valid. */
export interface Window extends Stretch {
  readonly isWritable: boolean;
}

/** The region that an argument's pointer leads to, if a region is that or a part of it. */
export function argumentOf({ root }: Region): Region | undefined {
  if (root.origin.kind !== "argument") return undefined;
  return root.type.kind === "array" && root.type.length === undefined ? root.part("element") : root;
}

/** How much of each argument's memory exists. */
export class Windows {
  readonly all: Window[] = [];

  /** With `areNeeded`, nothing but a window is sure to exist. Otherwise an argument without one is as long as a run needs. */
  constructor(private readonly areNeeded: boolean) {}

  of(region: Region): Window[] {
    return this.all.filter((window) => window.region === argumentOf(region));
  }

  /** When some instances of an argument's region exist. Nothing if the region has an extent of its own. */
  room(region: Region, from: Term, to: Term): Term | undefined {
    let outer = region;
    while (outer.continuesParent && outer !== argumentOf(region)) outer = outer.parent as Region;
    if (outer !== argumentOf(region)) return undefined;
    const own = this.of(region);
    return own.length > 0 || this.areNeeded ? whenCovered({ region, when: TRUE, from, to }, own) : le(int(0), from);
  }
}

/** When a stretch lies within an object whose extent the file gives. `start` is the flat index of its row's first instance. */
export function whenInside(lowering: Lowering, { region, from, to }: Stretch, start: Term, writes: boolean): Term {
  if (!from || !to) return FALSE;
  const isAllowed = and(lowering.whenAlive(region), bool(!writes || isWritable(region)));
  return and(isAllowed, le(start, from), le(sub(to, start), lowering.memory.extentOf(region)));
}

/** Whether memory exists of which the contract says nothing. A failing run takes it that it does not. */
function mayExist(lowering: Lowering, position: Position): Term {
  const target = lowering.temporary(BOOL, "valid");
  const reason = "needs memory to be valid of which the contract says nothing";
  lowering.builder.emit({ kind: "approximate", target, range: rangeOf(BOOL), usual: int(0), reason, position });
  return asBool(lowering.builder.term(target));
}

/** When a location is empty. */
export function whenVoid({ offsets }: Location): Term {
  return offsets?.from && offsets.last ? not(le(offsets.from, offsets.last)) : FALSE;
}

/** `\valid`, or without `writes`, `\valid_read`. */
export function whenValid(lowering: Lowering, location: Location, writes: boolean, position: Position): Term {
  const { pointer } = location;
  const isValid = (stretch: Stretch): Term => {
    const { region } = stretch;
    const argument = argumentOf(region);
    const start = flatIndex({ ...pointer, offset: int(0) }, region);
    if (!argument) return whenInside(lowering, stretch, start, writes);
    const windows = (lowering.entry?.windows.of(region) ?? []).filter((window) => window.isWritable || !writes);
    const isDeclared = or(whenCovered({ ...stretch, when: TRUE }, windows), mayExist(lowering, position));
    const isMember = region !== argument && !region.continuesParent;
    return isMember ? and(isDeclared, whenInside(lowering, stretch, start, false)) : isDeclared;
  };
  const isObject = whenTarget(pointer, ({ kind }) => kind === "region");
  return or(
    whenVoid(location),
    and(isObject, all(stretchesOf(location).map((stretch) => implies(stretch.when, isValid(stretch))))),
  );
}
