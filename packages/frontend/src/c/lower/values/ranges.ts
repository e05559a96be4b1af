// The statements that treat many bytes at once.
import { add, asInt, fill, int, le, not, type Position, type Term, TRUE } from "@dtinv/core";
import { type Address, NULL, unconfined } from "../../memory/addresses.js";
import { type Extent, extentOf, type Piece, typeOfPiece, walkPieces } from "../../memory/cells.js";
import { below, Linear } from "../../memory/linear.js";
import type { Region } from "../../memory/regions.js";
import { BYTE } from "../../typed/machine.js";
import { isBool, type ScalarType } from "../../typed/types.js";
import { Stores } from "../state/contents.js";
import { type Cell, encodePointer, numberInBytes } from "../state/encoding.js";
import { keptAs } from "../state/numbers.js";
import {
  addressesOf,
  isPointer,
  mapAddresses,
  mapTerms,
  type Pointer,
  pointerTo,
  type Value,
  whenKind,
} from "../state/pointers.js";
import { stretchAt } from "../state/stretches.js";
import { commit, mayBeWritten, put, type Scalar } from "./access.js";
import { type Access, followed, guardAccess, NOT_FOLLOWED, UNKNOWN_POINTER } from "./guards.js";
import { pointerOfNumber } from "./pointers.js";
import type { Site } from "./site.js";
import { anyValue, blurLeaf, writeUnknown } from "./unknown.js";

export type Single = Piece & { readonly kind: "scalar" | "byte" };
export type Row = Piece & { readonly kind: "row" };

/** One statement on a range of bytes. */
export interface Job {
  readonly site: Site;
  readonly size: Linear;
  readonly access: Access;
  readonly position: Position;
}

/** A longer row of an initialiser is set in a loop. */
const LONGEST_INITIALISED = 4096n;

/** Emits a loop over the values from 0 up to `count`. An initialiser's is written out, since it may be that of a table. */
export function repeat({ site, access, position }: Job, count: Linear, each: (index: Linear) => void): void {
  const { output, activation } = site;
  if (access === "initialise" && count.isConstant && count.constant <= LONGEST_INITIALISED) {
    for (let index = 0n; index < count.constant; index++) each(Linear.of(index));
    return;
  }
  const counter = output.declare({ name: `${activation.context.userCall?.name ?? "copy"}$count`, sort: "Int" });
  const index = output.term(counter);
  const label = output.builder.newLabel();
  output.assign(counter, int(0));
  const body = output.builder.statementsOf(() => {
    output.when(le(count.term(), index), () => output.emit({ kind: "goto", label }));
    each(Linear.of(index));
    output.assign(counter, add(index, int(1)));
  });
  const head = {
    site: { position: output.shown(position), form: "library", function: activation.userFunction },
    scope: new Map(),
  } as const;
  output.emit({ kind: "loop", head, body });
  output.emit({ kind: "label", label });
}

/** The region that a row covers whole, in all its instances. */
export function coveredBy({ count, stride }: Row, { region, start, offset }: Address): Region | undefined {
  const isAll = count.isConstant && count.constant * stride === region.size && start.plus(offset).is(0n);
  return isAll && !region.isRepeated && region.object.instances !== "many" ? region : undefined;
}

export function scalarAt(piece: Single, position: Position): Scalar {
  return { type: typeOfPiece(piece), shift: piece.kind === "scalar" ? piece.shift : undefined, position };
}

/** These statements may go on past a window. Where they do, the encoding follows them only if their size is constant. */
export function guardRange({ site, size, position }: Job, pointer: Pointer, access: Access): void {
  guardAccess(site, { pointer: mapAddresses(pointer, unconfined) }, size, access, position);
}

/** Runs `each` for each object that is written through a pointer. A foreign pointer may write all that has escaped. */
export function forEachWritten(job: Job, pointer: Pointer, each: (extent: Extent) => void): void {
  const { site, size, access, position } = job;
  const { output } = site;
  guardRange(job, pointer, access);
  for (const { aim, when } of addressesOf(pointer))
    output.when(when, () => {
      const extent = extentOf(aim, size);
      if (extent.kind === "misfit") output.limit(TRUE, NOT_FOLLOWED, position);
      else each(extent);
    });
  writeUnknown(site, whenKind(pointer, "foreign"), UNKNOWN_POINTER, position);
}

/** The same job, for which the watchers have been told of the whole range. */
export function announced(job: Job, { address }: Extent): Job {
  const { site, size, position } = job;
  const write = { leaves: address.region.leaves, stretch: stretchAt(address, size.times(8n)), position };
  for (const watcher of site.watchers) watcher.write(write);
  return { ...job, site: { ...site, watchers: [] } };
}

export function store({ site, access, position }: Job, address: Address, piece: Single, value: Value): void {
  const stores = new Stores(site.slots);
  put(site, stores, pointerTo(address), scalarAt(piece, position), value, access);
  commit(site, stores);
}

/** Writes each piece of an extent with a value that depends only on its type. `whole` may write a whole region at once. */
export function overwrite(
  job: Job,
  extent: Extent,
  valueFor: (scalar: Scalar) => Value,
  whole: (region: Region) => boolean,
): void {
  const inner = announced(job, extent);
  walkPieces(extent.pieces, [extent.address], {
    value: (piece, [address]) => store(inner, address, piece, valueFor(scalarAt(piece, job.position))),
    whole: (row, [address]) => {
      const region = coveredBy(row, address);
      return region?.leaves.every((leaf) => mayBeWritten(leaf, job.access)) === true && whole(region);
    },
    repeat: (count, each) => repeat(inner, count, each),
  });
}

export function scramble(job: Job, extent: Extent, reason: string): void {
  const { site, position } = job;
  overwrite(
    job,
    extent,
    ({ type }) => anyValue(site, type, { reason, position }),
    (region) => {
      for (const leaf of region.leaves) blurLeaf(site, leaf, reason, position);
      return true;
    },
  );
}

/** Runs a statement on the bytes at some pointers, if there are any. They are evaluated before anything is written. */
export function onBytes(job: Job, pointers: readonly Pointer[], run: (job: Job, pointers: Pointer[]) => void): void {
  const { output } = job.site;
  const kept = new Map<Term, Term>();
  const keep = (term: Term): Term => {
    kept.set(term, kept.get(term) ?? output.keep(term));
    return kept.get(term) as Term;
  };
  const size = job.size.map(keep);
  const frozen = pointers.map((pointer) => mapTerms(pointer, keep));
  output.when(below(Linear.ZERO, size), () =>
    run(
      { ...job, size },
      frozen.map((pointer) => followed(job.site, pointer, job.position)),
    ),
  );
}

export function scrambleRange(given: Job, to: Pointer, reason: string): void {
  onBytes(given, [to], (job, [pointer]) => {
    forEachWritten(job, pointer, (extent) => scramble(job, extent, reason));
  });
}

/** The value of a scalar whose bytes are all the same. */
function filled({ site, position }: Job, { type, shift }: Pick<Scalar, "type" | "shift">, byte: Term): Value {
  const isZero = byte.kind === "constant" && byte.value === 0n;
  if (isZero) return type.kind === "pointer" ? pointerTo(NULL) : { term: byte, type: keptAs(type) };
  if (type.kind === "pointer") return pointerOfNumber({ term: byte, type: BYTE });
  if (isBool(type) && shift === undefined)
    site.output.limit(not(le(byte, int(1))), "gives a _Bool a value that it cannot have", position);
  const count = shift === undefined ? Number(type.size) : Math.ceil((shift + keptAs(type).bits) / 8);
  return numberInBytes(Array(count).fill(byte), keptAs(type), shift);
}

function fillLeaf(job: Job, stores: Stores, leaf: Region, byte: Term): void {
  const type = leaf.isBytes ? BYTE : (leaf.type as ScalarType);
  const value = filled(job, { type, shift: leaf.isBytes ? undefined : leaf.member?.shift }, byte);
  const cell: Cell = isPointer(value) ? encodePointer(leaf, value) : { value: asInt(value.term) };
  for (const component of job.site.slots.componentsOf(leaf))
    stores.replace(leaf, component, () => fill(cell[component] ?? int(0)));
}

export function fillRange(given: Job, to: Pointer, value: Term): void {
  const byte = given.site.output.keep(value);
  onBytes(given, [to], (job, [pointer]) => {
    const whole = (region: Region): boolean => {
      const stores = new Stores(job.site.slots);
      for (const leaf of region.leaves) fillLeaf(job, stores, leaf, byte);
      commit(job.site, stores);
      return true;
    };
    forEachWritten(job, pointer, (extent) => overwrite(job, extent, (scalar) => filled(job, scalar, byte), whole));
  });
}
