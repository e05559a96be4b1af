// The bytes of one object, now and at each earlier moment. A byte is kept as a part of the value that was stored in it, so a
// pointer that is copied whole stays a pointer.
import { wrap } from "../../typed/arithmetic.js";
import { floatingBits } from "../../typed/floating-formats.js";
import { BYTE } from "../../typed/machine.js";
import type { ScalarType } from "../../typed/types.js";
import type { Memory } from "./objects.js";
import { Guess, type Moment, NULL, objectIn, type Stored, type Value } from "./values.js";

/** One store. The byte at `offset` of an object is the byte at `offset - start` of the value. */
export interface Piece {
  readonly start: number;
  readonly moment: Moment;
  readonly value: Stored | Blank;
  /** The type that it was stored as. A blank has none. */
  readonly type?: ScalarType;
}

/** A value that a blank has given. Until a run has used it, it may be revised to meet a contract. */
export interface Drawn extends Piece {
  value: Stored;
  readonly type: ScalarType;
  readonly blank: Blank;
}

/** Where the inputs of a blank come from. */
export interface Source {
  /** When they came to be. */
  readonly since: Moment;
  note(drawn: Drawn): void;
  /** Whether a script gives a byte, so that drawing it early changes nothing. */
  isScripted(offset: number): boolean;
}

/** Bytes that get their values when they are first read, since only then is their type known. */
export class Blank {
  readonly drawn: (Drawn | undefined)[] = [];

  constructor(
    readonly draw: (offset: number, type: ScalarType) => Stored,
    /** Set if its values are inputs. */
    readonly input?: Source,
    /** Set if it gives the same whenever it is asked, so that nothing needs to be kept. */
    readonly isFixed = false,
  ) {}

  take(start: number, type: ScalarType): Drawn {
    const drawn: Drawn = { start, moment: 0, value: this.draw(start, type), type, blank: this };
    if (this.isFixed) return drawn;
    for (let index = 0; index < type.size; index++) this.drawn[start + index] = drawn;
    this.input?.note(drawn);
    return drawn;
  }
}

/** One byte, over and over. */
export function filledWith(byte: bigint): Blank {
  const repeated = (_: number, { size }: ScalarType): bigint => byte * (((1n << (8n * size)) - 1n) / 0xffn);
  return new Blank(byte === 0n ? () => 0n : repeated, undefined, true);
}

export const ZEROS = filledWith(0n);

/** Bytes that a sound program sets before it reads them. `reason` completes "the run ...". */
export function unsetBecause(reason: string): Blank {
  const guess = new Guess(0n, reason);
  return new Blank(() => guess, undefined, true);
}

/** The contents from one moment at which all were replaced, to the next. */
interface Layer {
  readonly since: Moment;
  /** Where no piece lies. */
  readonly ground: Piece;
  /** By offset. It has holes, and in memory from outside also negative keys. */
  readonly pieces: (Piece | undefined)[];
  /** By offset, the overwritten pieces that an earlier moment can still see, oldest first. */
  past?: Map<number, Piece[]>;
}

/** One byte of a value, or of a blank that has not given it yet. */
type Byte = { readonly index: number } & ({ readonly piece: Piece } | { readonly piece?: undefined; blank: Blank });

/** The last of some things, in the order of their moments, that a moment can see. */
function latest<Item>(items: readonly Item[], moment: Moment, momentOf: (item: Item) => Moment): Item | undefined {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (momentOf(items[middle]) <= moment) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

function newLayer(blank: Blank, since: Moment): Layer {
  return { since, ground: { start: 0, moment: since, value: blank }, pieces: [] };
}

export class Contents {
  private layer: Layer;
  private earlier?: Layer[];

  constructor(
    private readonly memory: Memory,
    blank: Blank,
    since: Moment,
  ) {
    this.layer = newLayer(blank, since);
  }

  /** Replaces all bytes at once, whatever their number. */
  renew(blank: Blank): void {
    const { now } = this.memory;
    if (this.layer.since < now) {
      this.earlier ??= [];
      this.earlier.push(this.layer);
    }
    this.layer = newLayer(blank, now);
  }

  private pieceAt(offset: number, moment: Moment): Piece {
    const older = this.layer.since > moment ? latest(this.earlier ?? [], moment, ({ since }) => since) : undefined;
    const { pieces, past, ground } = older ?? this.layer;
    const piece = pieces[offset];
    if (!piece || piece.moment <= moment) return piece ?? ground;
    return latest(past?.get(offset) ?? [], moment, (each) => each.moment) ?? ground;
  }

  private put(offset: number, piece: Piece): void {
    const { layer } = this;
    const old = layer.pieces[offset];
    layer.pieces[offset] = piece;
    if (!old || old.moment === piece.moment) return;
    layer.past ??= new Map();
    const past = layer.past.get(offset);
    if (past) past.push(old);
    else layer.past.set(offset, [old]);
  }

  write(start: number, type: ScalarType, value: Stored): void {
    const piece: Piece = { start, moment: this.memory.now, value, type };
    const end = start + Number(type.size);
    for (let offset = start; offset < end; offset++) this.put(offset, piece);
  }

  /** Puts the bytes of a blank at their own offsets. */
  cover(start: number, size: number, blank: Blank): void {
    const piece: Piece = { start: 0, moment: this.memory.now, value: blank };
    for (let index = 0; index < size; index++) this.put(start + index, piece);
  }

  copy(start: number, source: Contents, from: number, size: number): void {
    const { now } = this.memory;
    const pieces: Piece[] = [];
    for (let index = 0; index < size; index++) pieces.push(source.pieceAt(from + index, now));
    let moved = this.layer.ground;
    for (const [index, piece] of pieces.entries()) {
      if (piece !== pieces[index - 1])
        moved = { start: piece.start + start - from, moment: now, value: piece.value, type: piece.type };
      this.put(start + index, moved);
    }
  }

  private byteAt(offset: number, moment: Moment): Byte {
    const piece = this.pieceAt(offset, moment);
    const index = offset - piece.start;
    if (!(piece.value instanceof Blank)) return { piece, index };
    const drawn = piece.value.drawn[index];
    return drawn ? { piece: drawn, index: index - drawn.start } : { blank: piece.value, index };
  }

  /** The piece that is exactly the bytes of a scalar, if there is one. It is drawn if none of them has a value yet. */
  wholeAt(offset: number, type: ScalarType, moment: Moment): Piece | undefined {
    const first = this.byteAt(offset, moment);
    if (first.piece && (first.index !== 0 || first.piece.type?.size !== type.size)) return undefined;
    const size = Number(type.size);
    for (let index = 1; index < size; index++) {
      const next = this.byteAt(offset + index, moment);
      const isSame = first.piece ? next.piece?.value === first.piece.value : !next.piece && next.blank === first.blank;
      if (!isSame || next.index !== first.index + index) return undefined;
    }
    return first.piece ?? first.blank.take(first.index, type);
  }

  read(offset: number, type: ScalarType, moment: Moment): Stored {
    const intact = this.intactAt(offset, type, moment);
    if (intact?.type === type) return intact.value as Stored;
    const piece = intact ?? this.wholeAt(offset, type, moment);
    return this.reinterpreted(
      piece ? (piece.value as Stored) : this.assembled(offset, Number(type.size), moment),
      type,
    );
  }

  /** The usual case of `wholeAt`, made quick: a scalar of this size was stored here, and nothing since. */
  private intactAt(offset: number, { size }: ScalarType, moment: Moment): Piece | undefined {
    const { pieces } = this.layer;
    const piece = pieces[offset];
    if (piece?.start !== offset || piece.type?.size !== size || piece.moment > moment) return undefined;
    const end = offset + Number(size);
    for (let next = offset + 1; next < end; next++) if (pieces[next] !== piece) return undefined;
    return piece;
  }

  /** The unsigned number that some bytes spell. */
  private assembled(offset: number, size: number, moment: Moment): Stored<bigint> {
    let number = 0n;
    let reason: string | undefined;
    for (let at = 0; at < size; at++) {
      const byte = this.byteAt(offset + at, moment);
      const piece = byte.piece ?? byte.blank.take(byte.index, BYTE);
      const bits = this.memory.numberOf(piece.value as Stored);
      if (bits instanceof Guess) reason ??= bits.reason;
      const shifted = (bits instanceof Guess ? bits.value : bits) >> BigInt(byte.piece ? 8 * byte.index : 0);
      number |= (shifted & 0xffn) << BigInt(8 * at);
    }
    return reason === undefined ? number : new Guess(number, reason);
  }

  /** The bits of a value, read as a type of the same size. */
  private reinterpreted(stored: Stored, type: ScalarType): Stored {
    if (stored instanceof Guess) {
      const value = this.reinterpreted(stored.value, type);
      return new Guess<Value>(value instanceof Guess ? value.value : value, stored.reason);
    }
    if (typeof stored !== "bigint")
      return type.kind === "pointer" ? stored : this.reinterpreted(this.memory.numberOf(stored), type);
    if (type.kind === "pointer") return stored === 0n ? NULL : this.memory.pointerOf(stored);
    if (type.kind === "floating") return BigInt.asUintN(floatingBits(type), stored);
    const value = wrap(stored, type);
    return type.bits === 1 && value !== stored ? new Guess(value, "reads a _Bool that is neither 0 nor 1") : value;
  }

  /** Whether a script gives the byte at an offset, and it has not been drawn. */
  isWaitingInScript(offset: number, moment: Moment): boolean {
    const byte = this.byteAt(offset, moment);
    return !byte.piece && byte.blank.input?.isScripted(byte.index) === true;
  }

  private bytesAt(offset: number, size: number, moment: Moment): Byte[] {
    return Array.from({ length: size }, (_, index) => this.byteAt(offset + index, moment));
  }

  /** Whether some bytes can be read without drawing any. */
  isSet(offset: number, size: number, moment: Moment): boolean {
    return this.bytesAt(offset, size, moment).every((byte) => byte.piece || byte.blank.isFixed);
  }

  /** Whether some bytes hold a part of a pointer that is not null. */
  holdsAddress(offset: number, size: number, moment: Moment): boolean {
    return this.bytesAt(offset, size, moment).some(({ piece }) => piece && objectIn(piece.value as Stored));
  }

  /** Whether a byte is the same at two moments, as far as that shows without reading it. */
  isUntouched(offset: number, first: Moment, second: Moment): boolean {
    const [one, other] = [this.byteAt(offset, first), this.byteAt(offset, second)];
    const sourceOf = (byte: Byte): unknown => (byte.piece ? byte.piece.value : byte.blank);
    return one.index === other.index && sourceOf(one) === sourceOf(other);
  }

  /** The pointer that a byte is a part of, if it is. */
  pointerAround(offset: number): { readonly start: number; readonly type: ScalarType } | undefined {
    const { piece, index } = this.byteAt(offset, this.memory.now);
    return piece?.type?.kind === "pointer" ? { start: offset - index, type: piece.type } : undefined;
  }

  /** The offsets that were stored to after a moment; nothing if all were. */
  writtenAfter(moment: Moment): number[] | undefined {
    const { since, pieces } = this.layer;
    if (since > moment) return undefined;
    return Object.keys(pieces)
      .map(Number)
      .filter((offset) => (pieces[offset] as Piece).moment > moment);
  }

  /** The offsets that have been stored to or drawn, with the piece that gives each its value. */
  known(): [number, Piece][] {
    const { pieces, ground } = this.layer;
    const offsets = [...Object.keys(pieces), ...Object.keys((ground.value as Blank).drawn)].map(Number);
    return offsets.map((offset) => [offset, this.byteAt(offset, this.memory.now).piece ?? ground]);
  }
}
