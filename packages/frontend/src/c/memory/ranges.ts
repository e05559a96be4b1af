// What the statements that treat many bytes at once mean to the analysis.
import { BOOL, BYTE } from "../typed/machine.js";
import { innermost, isBool } from "../typed/types.js";
import { type Address, type Aim, FOREIGN, locate, NULL } from "./addresses.js";
import { addressesIn } from "./aims.js";
import { type Extent, extentOf, gapsIn, type Piece, piecesToCopy, typeOfPiece, walkPieces } from "./cells.js";
import { Linear } from "./linear.js";
import { aimsOf, type Values, type Writing } from "./values.js";

type Single = Piece & { readonly kind: "scalar" | "byte" };

function shiftOf(piece: Single): number | undefined {
  return piece.kind === "scalar" ? piece.shift : undefined;
}

function forEachPiece(
  pieces: readonly Piece[],
  addresses: readonly Address[],
  value: (piece: Single, at: readonly Address[]) => void,
): void {
  walkPieces(pieces, addresses, { value, repeat: (_, each) => each(Linear.any()) });
}

function extentsOf(values: Values, aims: readonly Aim[], size: Linear): Extent[] {
  return addressesIn(aims).flatMap((address) => values.fitted(extentOf(address, size)));
}

/** Notes that some bytes are read, and returns where the pointers among them may lead. */
export function readRange(values: Values, aims: readonly Aim[], size: Linear): Aim[] {
  const held: Aim[] = [];
  for (const { address, pieces } of extentsOf(values, aims, size))
    forEachPiece(pieces, [address], (piece, at) =>
      held.push(...aimsOf(values.read(at, typeOfPiece(piece), shiftOf(piece)))),
    );
  return held;
}

/** Notes that some bytes are written: with zeros, or else with what is not known. */
export function writeRange(
  values: Values,
  aims: readonly Aim[],
  size: Linear,
  isZero: boolean,
  writing: Writing,
): void {
  for (const { address, pieces } of extentsOf(values, aims, size)) {
    forEachPiece(pieces, [address], (piece, at) => {
      const type = typeOfPiece(piece);
      const pointers = isZero ? [NULL] : [NULL, FOREIGN];
      values.write(at, type, type.kind === "pointer" ? pointers : Linear.any(), writing, shiftOf(piece));
    });
  }
  if (aims.includes(FOREIGN)) values.writeUnknown([]);
}

/** A byte that is copied between regions that are seen as bytes stays part of its pointer. */
function copyByte(values: Values, [to, from]: readonly Address[], writing: Writing): void {
  const { facts } = values;
  const [target, source] = [to, from].map((address) => values.fitted(locate(address, BYTE))[0]?.region);
  if (!target || !source) return;
  facts.raise(source, "isRead");
  if (source.aims.length > 0 && !target.isBytes) facts.generalise({ kind: "misfit", region: target });
  else facts.admit(target, source.aims);
  values.noteChange(target, writing);
  facts.noteWrite(target);
}

function holdsBool(address: Address): boolean {
  const found = locate(address, BOOL);
  return found.kind === "address" && !found.region.isBytes;
}

/** A byte that is copied into a `_Bool` may have any value, which only a byte can keep. */
function asBytes(values: Values, address: Address): void {
  values.fitted(locate(address, BYTE));
}

function copyExtent(values: Values, to: Extent, from: Extent, size: Linear, writing: Writing): void {
  const pieces = piecesToCopy(to, from);
  forEachPiece(pieces, [to.address, from.address], (piece, at) => {
    if (piece.kind === "byte") copyByte(values, at, writing);
    else if (isBool(piece.type) && piece.shift === undefined && !holdsBool(at[1])) asBytes(values, at[0]);
    else values.write([at[0]], piece.type, values.read([at[1]], piece.type, piece.shift), writing, piece.shift);
  });
  if (pieces !== to.pieces)
    forEachPiece(gapsIn(pieces, size.constant), [to.address], (_, at) => values.write(at, BYTE, Linear.any(), writing));
}

/** Notes that some bytes are copied. */
export function copyRange(
  values: Values,
  to: readonly Aim[],
  from: readonly Aim[],
  size: Linear,
  writing: Writing,
): void {
  const { facts } = values;
  const sources = extentsOf(values, from, size);
  // Memory that is only ever held as `void *` is best seen as what is copied into it.
  for (const { region } of addressesIn(to))
    if (sources[0]) facts.giveType(region.object, innermost(sources[0].address.region.type));
  for (const target of extentsOf(values, to, size))
    for (const source of sources) copyExtent(values, target, source, size, writing);
  if (from.includes(FOREIGN)) writeRange(values, to, size, false, "any");
  if (to.includes(FOREIGN)) values.writeUnknown(readRange(values, from, size));
}
