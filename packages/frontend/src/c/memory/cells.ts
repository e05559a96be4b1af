// What a range of bytes is made of, for the statements that treat many at once.
import { ascending } from "@dtinv/core";
import { BYTE } from "../typed/machine.js";
import { innermost, isCharacter, type ScalarType } from "../typed/types.js";
import { type Address, isShortOfRow, liesIn, type Misfit, narrowed, shifted } from "./addresses.js";
import { Linear } from "./linear.js";
import { type Region, ROW_GAP } from "./regions.js";

/** A part of a range, `delta` bytes into it. */
export type Piece = { readonly delta: bigint } & (
  | { readonly kind: "scalar"; readonly type: ScalarType; readonly shift?: number }
  /** One byte of a region that is seen as bytes. It may be part of a pointer. */
  | { readonly kind: "byte" }
  /** `count` groups of pieces, each `stride` bytes after the last. */
  | { readonly kind: "row"; readonly count: Linear; readonly stride: bigint; readonly pieces: readonly Piece[] }
);

const ONE_BYTE: readonly Piece[] = [{ kind: "byte", delta: 0n }];

function misfit(region: Region): Misfit {
  return { kind: "misfit", region };
}

function gathered(lists: readonly (readonly Piece[] | Misfit)[]): Piece[] | Misfit {
  return lists.find((list): list is Misfit => "kind" in list) ?? (lists as Piece[][]).flat();
}

/** The pieces of `count` whole elements of an array, or of as many bytes. */
function rowOf(region: Region, delta: bigint, count: Linear): Piece[] | Misfit {
  const pieces = region.isBytes ? ONE_BYTE : piecesIn(region.parts[0], 0n, region.unit, 0n);
  if ("kind" in pieces) return pieces;
  return count.is(0n) ? [] : [{ kind: "row", delta, count, stride: region.unit, pieces }];
}

function piecesOfArray(region: Region, from: bigint, to: bigint, delta: bigint): Piece[] | Misfit {
  const { unit } = region;
  const skipped = Linear.of(from).remainder(unit).constant;
  const restOfFirst = skipped === 0n ? 0n : unit - skipped;
  const [head] = [restOfFirst, to - from].sort(ascending);
  const count = (to - from - head) / unit;
  const tail = to - from - head - count * unit;
  return gathered([
    head > 0n ? piecesIn(region.parts[0], skipped, skipped + head, delta) : [],
    rowOf(region, delta + head, Linear.of(count)),
    tail > 0n ? piecesIn(region.parts[0], 0n, tail, delta + to - from - tail) : [],
  ]);
}

/** The pieces of a region's bytes from `from` up to `to`. The first of those bytes lies `delta` into the range. */
function piecesIn(region: Region, from: bigint, to: bigint, delta: bigint): Piece[] | Misfit {
  if (region.isBytes || region.isArray) return piecesOfArray(region, from, to, delta);
  const { type, member } = region;
  if (region.isLeaf) {
    if (from !== 0n || to !== region.size)
      return misfit(member?.shift === undefined ? region : (region.parent as Region));
    return [{ kind: "scalar", type: type as ScalarType, shift: member?.shift, delta }];
  }
  return gathered(
    region.parts.map((part) => {
      const start = part.member?.offset ?? 0n;
      const first = from > start ? from : start;
      const end = part.size === undefined || to < start + part.size ? to : start + part.size;
      return first < end ? piecesIn(part, first - start, end - start, delta + first - from) : [];
    }),
  );
}

/** A range with an anchor that holds it. */
export interface Extent {
  readonly kind: "extent";
  readonly address: Address;
  readonly pieces: readonly Piece[];
}

/** The pieces of the bytes at an address, as its object has them. Padding is no piece. */
export function extentOf(given: Address, size: Linear): Extent | Misfit {
  // A constant number of bytes may go on past a window. For any other, the lowering checks that they do not.
  const room = given.window?.size;
  const leavesWindow =
    size.isConstant && given.offset.isConstant && !liesIn(given.offset.constant, size.constant, room);
  const address = size.isConstant
    ? narrowed(leavesWindow ? { ...given, window: undefined } : given, size.constant)
    : given;
  const { region, offset } = address;
  const isRow = region.isBytes || region.isArray;
  if (isShortOfRow(address, size.isConstant ? size.constant : ROW_GAP)) return misfit(region);
  let pieces: Piece[] | Misfit = misfit(region);
  if (size.isConstant && (offset.isConstant || (isRow && offset.hasFixedRemainder(region.unit))))
    pieces = piecesIn(region, offset.constant, offset.constant + size.constant, 0n);
  else if (isRow && [offset, size].every((bytes) => bytes.remainder(region.unit).is(0n)))
    pieces = rowOf(region, 0n, size.quotient(region.unit));
  return "kind" in pieces ? pieces : { kind: "extent", address, pieces };
}

function isFormless({ address: { region } }: Extent): boolean {
  return region.isBytes || (region.isArray && isCharacter(innermost(region.type)));
}

/** The pieces by which one range is copied to another: those of the side that has a structure. */
export function piecesToCopy(to: Extent, from: Extent): readonly Piece[] {
  const isSourceRicher = isFormless(to) && !isFormless(from);
  const holdsRawBytes = isFormless(to) && from.address.region.isBytes;
  return isSourceRicher || holdsRawBytes ? from.pieces : to.pieces;
}

/** The type in which a piece that is no row is read and written. */
export function typeOfPiece(piece: Piece & { readonly kind: "scalar" | "byte" }): ScalarType {
  return piece.kind === "scalar" ? piece.type : BYTE;
}

/** The address of a row's first group, anchored so that it can move along the row. */
function rowAt(address: Address, { delta, count, stride }: Piece & { readonly kind: "row" }): Address {
  const first = { ...address, offset: address.offset.plus(delta) };
  // One group alone would be anchored at its element, from where nothing can move.
  return count.isConstant && count.constant > 1n ? narrowed(first, count.constant * stride) : first;
}

/** A row of at most this many values is written out, and a longer one needs a loop. */
const LONGEST_WRITTEN_OUT = 32n;

function countOf(piece: Piece): bigint | undefined {
  if (piece.kind !== "row") return 1n;
  const counts = piece.pieces.map(countOf);
  const isKnown = piece.count.isConstant && counts.every((count) => count !== undefined);
  return isKnown ? piece.count.constant * counts.reduce((a, b) => a + b, 0n) : undefined;
}

/** What to do with the pieces of some ranges that are walked side by side. */
export interface PieceVisitor {
  value(piece: Piece & { readonly kind: "scalar" | "byte" }, addresses: readonly Address[]): void;
  /** May deal with a row at once, and says whether it has. */
  whole?(row: Piece & { readonly kind: "row" }, addresses: readonly Address[]): boolean;
  /** Runs `each` for an index that stands for all the groups of a long row. */
  repeat(count: Linear, each: (index: Linear) => void): void;
}

/** Visits some pieces, at each of some addresses. */
export function walkPieces(pieces: readonly Piece[], addresses: readonly Address[], visitor: PieceVisitor): void {
  for (const piece of pieces) {
    if (piece.kind !== "row") {
      visitor.value(
        piece,
        addresses.map((address) => shifted(address, piece.delta)),
      );
      continue;
    }
    const starts = addresses.map((address) => rowAt(address, piece));
    if (visitor.whole?.(piece, starts)) continue;
    const each = (index: Linear): void => {
      const group = starts.map((address) => shifted(address, index.times(piece.stride)));
      walkPieces(piece.pieces, group, visitor);
    };
    const count = countOf(piece);
    if (count === undefined || count > LONGEST_WRITTEN_OUT) visitor.repeat(piece.count, each);
    else for (let index = 0n; index < piece.count.constant; index++) each(Linear.of(index));
  }
}

/** The bytes among the first `size` that some pieces do not cover whole: padding, and those that bit-fields share with it. */
export function gapsIn(pieces: readonly Piece[], size: bigint): Piece[] {
  const gaps: Piece[] = [];
  let covered = 0n;
  const leaveUpTo = (end: bigint): void => {
    for (; covered < end; covered++) gaps.push({ kind: "byte", delta: covered });
  };
  for (const piece of pieces) {
    if (piece.kind === "scalar" && piece.shift !== undefined) continue;
    leaveUpTo(piece.delta);
    if (piece.kind !== "row") {
      covered += typeOfPiece(piece).size;
      continue;
    }
    const inner = gapsIn(piece.pieces, piece.stride);
    if (inner.length > 0) gaps.push({ ...piece, pieces: inner });
    covered = piece.count.isConstant ? covered + piece.count.constant * piece.stride : size;
  }
  leaveUpTo(size);
  return gaps;
}
