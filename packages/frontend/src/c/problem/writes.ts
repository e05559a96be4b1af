// What each loop may write, as `loop assigns` names it.
import {
  ANY_INDEX,
  type CFile,
  InputError,
  indices,
  type Statement,
  subscripted,
  type UnnamedWrite,
} from "@dtinv/core";
import { writtenBy } from "../../program/builder.js";
import { type Code, type Station, viewOf } from "../lower/code/code.js";
import { innerTo } from "../lower/code/loops.js";
import { located } from "../lower/logic/locations.js";
import { viewAt } from "../lower/logic/terms.js";
import type { View } from "../lower/logic/view.js";
import { type Paths, pathsAt } from "../lower/names.js";
import { addressesOf } from "../lower/state/pointers.js";
import { pathFrom } from "../memory/paths.js";
import type { Region } from "../memory/regions.js";
import { printLocation } from "../typed/print-logic.js";
import type { CType } from "../typed/types.js";
import { locationInBody } from "./wording.js";

/** The leaves that some statements write. */
export function leavesWrittenBy({ slots }: Code, statements: readonly Statement[]): Region[] {
  return [...writtenBy(statements)].flatMap((index) => slots.owners.get(index)?.leaf ?? []);
}

/** A leaf with all its cells, given its path. WP takes `..` only of an array whose length is constant. */
function whole(leaf: Region, path: string, isDirect: boolean): string {
  const own = leaf.isBytes && leaf.type.kind === "array" ? path + "[]".repeat(depthOf(leaf.type)) : path;
  const isOpen = !isDirect || leaf.object.root.size === undefined;
  const startsWithSubscript = leaf.object.root.type.kind === "array";
  const count = own.split("[]").length - 1;
  return subscripted(
    own,
    indices(count).map((i) =>
      (i === 0 && isOpen && startsWithSubscript) || leaf.dimensions[i] === undefined ? ANY_INDEX : "..",
    ),
  );
}

function depthOf(type: CType): number {
  return type.kind === "array" ? 1 + depthOf(type.element) : 0;
}

/** The contract's own words for what may be written of an array, if they are known to cover all that the entry writes. */
function allowedOf(code: Code, { activation }: Station, leaf: Region): string[] | undefined {
  const { entry, approach } = code.facts.task;
  const frame = entry.contract?.assigns.find(({ behaviours }) => behaviours.length === 0);
  const isChecked = approach.start === "contract" && approach.style === "modular" && activation.isEntry;
  if (!isChecked || !frame || frame.locations instanceof InputError || !leaf.isIndexed || !leaf.object.isObservable)
    return undefined;
  const view = viewAt(viewOf(code), entry.entry) as View;
  const own = frame.locations.filter((location) =>
    addressesOf(located(view, location).pointer).some(({ aim }) => aim.region.leaves.includes(leaf)),
  );
  return own.map((location) => printLocation(locationInBody(view, location)));
}

/** Memory from outside that several pointers share is named by those that it is written through. */
function throughSources(code: Code, { activation, written }: Station, leaf: Region): string[] {
  const { root } = leaf.object;
  const sources = [...code.facts.outside.sources.values()].filter(
    ({ object, holder }) => object === leaf.object && !holder.isIndexed,
  );
  const used = sources.filter(({ path }) => written.get(leaf)?.has(path));
  return (activation.isEntry && sources.length > 1 && root.isArray ? used : []).map(({ path, holder }) =>
    whole(leaf, pathFrom(root, holder.isChanged ? `\\at(${path}, Pre)` : path, leaf), false),
  );
}

function namesOf(code: Code, station: Station, paths: Paths, leaf: Region): string[] | undefined {
  const path = paths.all.get(leaf);
  const shared = throughSources(code, station, leaf);
  const named = path === undefined ? undefined : [whole(leaf, path, paths.isDirect(leaf))];
  return allowedOf(code, station, leaf) ?? (shared.length > 0 ? shared : named);
}

export function unnamedWriteOf({ object: { variable, isPermanent } }: Region): UnnamedWrite {
  return variable && isPermanent ? { kind: "variable", name: variable.name } : { kind: "memory" };
}

/** For the loops of one file. A loop that is inlined twice may write what either copy does. */
export function loopWrites(code: Code, file?: string): Required<Pick<CFile, "writes" | "unnamedWrites">> {
  const writes = new Map<number, string[]>();
  const unnamedWrites = new Map<number, UnnamedWrite>();
  for (const station of code.stations) {
    const { loop, body, written, activation } = station;
    if (!loop || !body || loop.site.position.file !== file) continue;
    const { offset } = loop.site.position;
    const paths = pathsAt(code, station);
    const isInner = innerTo(activation, loop);
    const leaves = new Set([...leavesWrittenBy(code, body), ...written.keys()]);
    const order = [...paths.all.keys()];
    const names = new Set(writes.get(offset));
    for (const leaf of [...leaves].sort((first, second) => order.indexOf(first) - order.indexOf(second))) {
      if (isInner(leaf.object)) continue;
      const own = namesOf(code, station, paths, leaf);
      if (!own) unnamedWrites.set(offset, unnamedWrites.get(offset) ?? unnamedWriteOf(leaf));
      for (const name of own ?? []) names.add(name);
    }
    writes.set(offset, [...names]);
  }
  return { writes, unnamedWrites };
}
