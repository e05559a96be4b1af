// The values that the source can name at one moment of a run.
import { ascending, indices, type SourceArray, type SourceValues, subscripted } from "@dtinv/core";
import { keyOf, type MemoryObject, type Pointer, type Value, type View } from "../interpret/index.js";
import type { ObjectKey } from "../typed/script.js";
import { type CType, sizeOf, type Variable } from "../typed/types.js";
import { Naming } from "./naming.js";
import { type Anchor, floorDivide, inCells, type Leaf, leavesOf, spellPath } from "./paths.js";

/** A longer array is shown by its two ends. */
const MOST_CELLS = 64;
/** Pointers are followed no further once so many values have a name. */
const MOST_NAMES = 64;

/** Some bytes of an object: the first, and the one past the last. */
export type Extent = readonly [bigint, bigint];

/** The bytes that exist of an object. Memory from outside has what `requires` grants, and what the run touches. */
export function extentOf(object: MemoryObject, touched: Extent | undefined): Extent {
  if (object.size !== undefined) return [0n, object.size];
  const granted = object.valid.map(({ from, to }): Extent => [from, to]).filter(([from, to]) => from < to);
  const ends = [...granted.flat(), ...(touched ?? [])].sort(ascending);
  return ends.length > 0 ? [ends[0], ends[ends.length - 1]] : [0n, 0n];
}

/** A scalar that has a value, with its subscripts. */
interface Cell {
  readonly index: readonly string[];
  readonly value: Value;
}

/** The cells that are shown of one leaf. */
interface Row {
  readonly name: string;
  readonly leaf: Leaf;
  readonly cells: readonly Cell[];
  readonly omitted: number;
}

/** The subscripts and the offset of a leaf's so-manyth cell. */
function cellAt({ dimensions, offset }: Leaf, number: bigint): { index: string[]; offset: bigint } {
  const cell = { index: [] as string[], offset };
  let rest = number;
  for (const { first, length, stride } of dimensions.toReversed()) {
    const subscript = first + (rest % length);
    cell.index.unshift(`${subscript}`);
    cell.offset += subscript * stride;
    rest /= length;
  }
  return cell;
}

/** Reads some variables, and all that their pointers lead to. An object with no name of its own goes by the first such pointer. */
export class Snapshot {
  readonly naming = new Naming();
  private readonly rows: Row[] = [];

  /** `touched` has the bytes that the whole run touches of each block from outside. */
  constructor(
    private readonly view: View,
    variables: ReadonlyMap<string, Variable>,
    private readonly touched: ReadonlyMap<ObjectKey, Extent>,
  ) {
    const { anchors } = this.naming;
    for (const [name, variable] of variables) {
      const object = view.objectOf(variable);
      const type = this.withLengths(variable.type);
      if (object) anchors.set(object, { name, form: "variable", type, offset: 0n, position: variable.position });
    }
    // The map grows while it is walked.
    for (const [object, anchor] of anchors) this.read(object, anchor);
  }

  /** A type with the present values of its variable lengths. */
  private withLengths(type: CType): CType {
    if (type.kind !== "array") return type;
    const element = this.withLengths(type.element);
    if (typeof type.length !== "object") return { ...type, element };
    const { position, type: own } = type.length;
    const length = this.view.valueOf({ kind: "variable", variable: type.length, type: own, position });
    return { ...type, element, length: typeof length === "bigint" ? length : undefined };
  }

  private extentOf(object: MemoryObject): Extent {
    return extentOf(object, this.touched.get(keyOf(object) ?? "") ?? object.touched());
  }

  private leavesUnder(object: MemoryObject, { form, type, offset }: Anchor): Leaf[] {
    const [from, to] = this.extentOf(object);
    if (form !== "cells") return leavesOf(type, offset, to - offset);
    const stride = sizeOf(type) as bigint;
    // Of memory from outside, a cell exists if any part of it does.
    const slack = object.size === undefined ? stride - 1n : 0n;
    const first = -floorDivide(offset - from + slack, stride);
    const length = from < to ? floorDivide(to - offset + slack, stride) - first : 0n;
    return inCells(leavesOf(type, offset, stride), { first, length, stride });
  }

  private valueAt(object: MemoryObject, offset: bigint, { type, shift }: Leaf): Value | undefined {
    const value = this.view.peek(object, offset, type, { shift });
    if (typeof value !== "string") return value;
    // A driver gives zero to each cell from outside that the run does not read.
    return value === "unset" && object.origin.kind === "outside" && type.kind !== "pointer" ? 0n : undefined;
  }

  private read(object: MemoryObject, anchor: Anchor): void {
    for (const leaf of this.leavesUnder(object, anchor)) {
      const name = spellPath(anchor, leaf.path).replace(/(\[\])+$/, "");
      const count = leaf.dimensions.reduce((product, { length }) => product * length, 1n);
      const shown = count > MOST_CELLS ? MOST_CELLS : Math.max(0, Number(count));
      const cells = indices(shown).flatMap((place): Cell[] => {
        const number = place < MOST_CELLS / 2 ? BigInt(place) : count - BigInt(shown - place);
        const { index, offset } = cellAt(leaf, number);
        const value = this.valueAt(object, offset, leaf);
        return value === undefined ? [] : [{ index, value }];
      });
      if (cells.length === 0 && shown > 0) continue;
      const hasBothEnds = cells.length === MOST_CELLS;
      this.rows.push({ name, leaf, cells, omitted: hasBothEnds ? Number(count) - shown : 0 });
      if (leaf.type.kind !== "pointer") continue;
      const target = this.withLengths(leaf.type.target);
      for (const { index, value } of cells)
        if (typeof value !== "bigint") this.follow(subscripted(name, index), value, target, anchor);
    }
  }

  /** Lets a pointer give its name to an object that has none. */
  private follow(name: string, { object, offset }: Pointer, type: CType, { position }: Anchor): void {
    const { anchors } = this.naming;
    const size = type.kind === "void" || type.kind === "function" ? undefined : sizeOf(type);
    if (!object?.isAlive || !size || anchors.has(object) || this.rows.length >= MOST_NAMES) return;
    if (object.origin.kind === "function" || object.origin.kind === "nowhere") return;
    const [from, to] = this.extentOf(object);
    const isSingle = from < to && from > offset - size && to < offset + 2n * size && to > offset;
    const spills = object.size === undefined && (from < offset || to > offset + size);
    anchors.set(object, { name, form: isSingle && !spills ? "single" : "cells", type, offset, position });
  }

  /** A pointer that gives an object its name is left out: it would only say `p = &p[0]`. */
  values(): SourceValues {
    const { naming } = this;
    const pointers = [...naming.anchors.values()].filter(({ form }) => form !== "variable");
    const entries = this.rows.flatMap(({ name, leaf, cells, omitted }): [string, string | SourceArray][] => {
      const texts = cells.map(({ index, value }) => ({ index, value: naming.valueText(value, leaf.type) }));
      if (leaf.dimensions.length > 0) return [[name, { cells: texts, omitted }]];
      return leaf.type.kind === "pointer" && pointers.some((each) => each.name === name)
        ? []
        : [[name, texts[0].value]];
    });
    return new Map(entries);
  }
}
