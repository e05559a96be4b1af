// Copies of ranges of bytes.
import { FALSE, not, or, type Term, TRUE, within } from "@dtinv/core";
import { type Address, hasSameLayout, locate, rooted } from "../../memory/addresses.js";
import { type Extent, extentOf, gapsIn, type PieceVisitor, piecesToCopy, walkPieces } from "../../memory/cells.js";
import { equal } from "../../memory/linear.js";
import type { Region } from "../../memory/regions.js";
import { BYTE } from "../../typed/machine.js";
import { rangeOf } from "../../typed/types.js";
import { Contents, Stores } from "../state/contents.js";
import { addressesOf, type Pointer, pointerTo, type Value, whenKind } from "../state/pointers.js";
import { type Moment, valueTypeOf } from "../state/slots.js";
import { Snapshot } from "../state/snapshots.js";
import { stretchAt, whenApart } from "../state/stretches.js";
import { commit, fetch, mayBeWritten } from "./access.js";
import { NOT_FOLLOWED, UNKNOWN_POINTER } from "./guards.js";
import {
  announced,
  coveredBy,
  forEachWritten,
  guardRange,
  type Job,
  onBytes,
  overwrite,
  type Row,
  repeat,
  type Single,
  scalarAt,
  scramble,
  store,
} from "./ranges.js";
import type { Site } from "./site.js";
import { anyValue } from "./unknown.js";

/** Whether the variables of one leaf can be those of another as they are. */
function isKeptAlike({ slots }: Site, to: Region, from: Region): boolean {
  const [own, other] = [to, from].map(valueTypeOf);
  const isPlain = [to, from].every((leaf) => slots.componentsOf(leaf).every((component) => component === "value"));
  const isSameNumber = own !== undefined && own.bits === other?.bits && own.signed === other.signed;
  const isSameKind = slots.componentsOf(to).length === slots.componentsOf(from).length;
  return (
    isPlain && isSameNumber && isSameKind && to.count === from.count && to.isBytes === from.isBytes && !from.isRestless
  );
}

function copyWhole({ site, access }: Job, moment: Moment, row: Row, addresses: readonly Address[]): boolean {
  const [to, from] = addresses.map((address) => coveredBy(row, address));
  if (!to || !from || !hasSameLayout(to.type, from.type) || to.leaves.length !== from.leaves.length) return false;
  const sources = from.leaves;
  if (
    !to.leaves.every(
      (leaf, i) => mayBeWritten(leaf, access) && sources[i].isRead && isKeptAlike(site, leaf, sources[i]),
    )
  )
    return false;
  const stores = new Stores(site.slots);
  for (const [i, leaf] of to.leaves.entries())
    for (const component of site.slots.componentsOf(leaf))
      stores.replace(leaf, component, () => site.slots.contents(sources[i], component, moment));
  commit(site, stores);
  return true;
}

function copyPiece(job: Job, moment: Moment, piece: Single, [to, from]: readonly Address[]): void {
  const { site, position } = job;
  const [target, source] = [to, from].map((address) => locate(address, BYTE));
  const areBytes =
    piece.kind === "byte" &&
    target.kind === "address" &&
    source.kind === "address" &&
    target.region.isBytes &&
    source.region.isBytes;
  if (!areBytes || !mayBeWritten(target.region, job.access) || source.region.isRestless) {
    store(job, to, piece, fetch(site, pointerTo(from), scalarAt(piece, position), moment));
    return;
  }
  // A byte that is copied between regions that are seen as bytes stays part of its pointer.
  const stores = new Stores(site.slots);
  const cell = new Contents(site.slots, moment).byteFor(target.region, source);
  site.output.assume(within(cell.value as Term, rangeOf(BYTE)), true);
  stores.cell(target, TRUE, cell);
  commit(site, stores);
}

/** How two ranges may overlap. */
export type Overlap = "never" | "exact" | "any";

function copyExtent(given: Job, to: Extent, from: Extent, overlap: Overlap): void {
  const { site, size, position } = given;
  const { output, slots } = site;
  const [written, read] = [to, from].map(({ address }) => stretchAt(address, size.times(8n)));
  const areApart = whenApart(written, read);
  const isSame = overlap === "exact" ? equal(rooted(to.address).offset, rooted(from.address).offset) : FALSE;
  if (overlap !== "any") output.limit(not(or(areApart, isSame)), "copies between ranges that overlap", position);
  const job = announced(given, to);
  const moment = overlap === "any" && areApart !== TRUE ? new Snapshot(output, "copy").moment : slots.now;
  const pieces = piecesToCopy(to, from);
  const visitor: PieceVisitor = {
    value: (piece, addresses) => copyPiece(job, moment, piece, addresses),
    whole: (row, addresses) => copyWhole(job, moment, row, addresses),
    repeat: (count, each) => repeat(job, count, each),
  };
  if (pieces !== to.pieces) {
    const unknown = (): Value => anyValue(site, BYTE, { reason: "depends on the padding of a struct", position });
    const gaps = { ...to, pieces: gapsIn(pieces, size.constant) };
    overwrite(job, gaps, unknown, () => false);
  }
  walkPieces(pieces, [to.address, from.address], visitor);
}

export function copyRange(given: Job, to: Pointer, from: Pointer, overlap: Overlap): void {
  onBytes(given, [to, from], (job, [target, source]) => {
    const { site, position } = job;
    const sources: { extent: Extent; when: Term }[] = [];
    guardRange(job, source, "read");
    for (const { aim, when } of addressesOf(source)) {
      const extent = extentOf(aim, job.size);
      if (extent.kind === "misfit") site.output.limit(when, NOT_FOLLOWED, position);
      else sources.push({ extent, when });
    }
    forEachWritten(job, target, (extent) => {
      for (const each of sources) site.output.when(each.when, () => copyExtent(job, extent, each.extent, overlap));
      site.output.when(whenKind(source, "foreign"), () => scramble(job, extent, UNKNOWN_POINTER));
    });
  });
}
