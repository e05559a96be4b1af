// Reads and writes the leaves of the memory. Nothing here checks an access, or emits a statement.
import { all, and, asInt, eq, FALSE, indices, int, ite, ne, not, select, some, store, type Term } from "@dtinv/core";
import { type Address, FOREIGN, indexOf, NULL, shifted } from "../../memory/addresses.js";
import type { Region } from "../../memory/regions.js";
import { bytesOfField, type IntegerType } from "../../typed/types.js";
import { bytesOfNumber, type Cell, decodePointer, encodePointer, numberInBytes } from "./encoding.js";
import { convert, type Operand } from "./numbers.js";
import { merged, type Pointer, pointerTo, under, whenKind } from "./pointers.js";
import { type Component, type Moment, type Slots, valueTypeOf } from "./slots.js";

/** The addresses of some bytes in a row. */
function bytesFrom(address: Address, count: bigint): Address[] {
  return indices(Number(count)).map((index) => shifted(address, BigInt(index)));
}

function widthOf(type: IntegerType, shift: number | undefined): bigint {
  return shift === undefined ? type.size : bytesOfField(shift, type);
}

/** A number that has been read. */
export interface Read extends Operand {
  /** The values of the leaf that it is made of. */
  readonly cells: readonly Term[];
  /** When one of its bytes is part of a pointer, so that it has another value, which is not known. */
  readonly whenPointer: Term;
}

/** The memory in one state. Each address is anchored at its leaf. */
export class Contents {
  constructor(
    private readonly slots: Slots,
    private readonly moment: Moment = slots.now,
  ) {}

  component(address: Address, component: Component): Term {
    const { region: leaf } = address;
    if (!this.slots.componentsOf(leaf).includes(component)) return int(0);
    const contents = this.slots.contents(leaf, component, this.moment);
    return leaf.isIndexed ? select(contents, indexOf(address).term()) : contents;
  }

  /** The pointer that one instance of a leaf holds, or that one byte is a part of. */
  private held(address: Address): Pointer {
    return decodePointer(address.region, (component) => this.component(address, component));
  }

  number(address: Address, type: IntegerType, shift?: number): Read {
    const { region: leaf } = address;
    if (!leaf.isBytes) {
      const term = this.component(address, "value");
      return { ...convert({ term, type: valueTypeOf(leaf) as IntegerType }, type), cells: [term], whenPointer: FALSE };
    }
    const bytes = bytesFrom(address, widthOf(type, shift));
    const cells = bytes.map((byte) => this.component(byte, "value"));
    const whenPointer = some(bytes.map((byte) => not(whenKind(this.held(byte), "null"))));
    return { ...numberInBytes(cells, type, shift), cells, whenPointer };
  }

  /** With `whenTorn`, its bytes are parts of pointers, but do not make up one. */
  pointer(address: Address, size: bigint): { pointer: Pointer; whenTorn: Term } {
    if (!address.region.isBytes) return { pointer: this.held(address), whenTorn: FALSE };
    const bytes = bytesFrom(address, size);
    const shared = this.slots.componentsOf(address.region).filter((name) => name !== "value" && name !== "part");
    const isInPlace = (byte: Address, part: number): Term[] => [
      eq(this.component(byte, "part"), int(part)),
      ...shared.map((name) => eq(this.component(byte, name), this.component(address, name))),
    ];
    const first = this.held(address);
    const isWhole = and(not(whenKind(first, "null")), all(bytes.flatMap(isInPlace)));
    const isPlain = all(bytes.map((byte) => whenKind(this.held(byte), "null")));
    const isNonzero = some(bytes.map((byte) => ne(this.component(byte, "value"), int(0))));
    const isNull = and(isPlain, not(isNonzero));
    const pointer = merged([
      ...under(
        isWhole,
        first.filter(({ aim }) => aim !== NULL),
      ),
      ...under(isNull, pointerTo(NULL)),
      ...under(and(not(isWhole), not(isNull)), pointerTo(FOREIGN)),
    ]);
    return { pointer, whenTorn: and(not(isWhole), not(isPlain)) };
  }

  /** One byte of a leaf that is seen as bytes, as the components of another such leaf. */
  byteFor(leaf: Region, address: Address): Cell {
    const [value, part] = (["value", "part"] as const).map((name) => this.component(address, name));
    return { ...encodePointer(leaf, this.held(address)), value, part };
  }
}

/** Some stores that are made at once. Each has a condition, and an address that is anchored at its leaf. */
export class Stores {
  /** For each leaf that is written, the new contents of its components. */
  readonly changes = new Map<Region, Map<Component, Term>>();

  constructor(private readonly slots: Slots) {}

  /** Gives all the instances of a component new values. */
  replace(leaf: Region, component: Component, change: (old: Term) => Term): void {
    const own = this.changes.get(leaf) ?? new Map<Component, Term>();
    const old = own.get(component) ?? this.slots.contents(leaf, component, this.slots.now);
    this.changes.set(leaf, own.set(component, change(old)));
  }

  cell(address: Address, when: Term, cell: Cell): void {
    const { region: leaf } = address;
    for (const component of this.slots.componentsOf(leaf)) {
      const value = cell[component] ?? int(0);
      const stored = (old: Term): Term => (leaf.isIndexed ? store(old, indexOf(address).term(), value) : value);
      this.replace(leaf, component, (old) => ite(when, stored(old), old));
    }
  }

  number(address: Address, when: Term, value: Operand, shift?: number): void {
    const { region: leaf } = address;
    if (!leaf.isBytes) {
      this.cell(address, when, { value: asInt(convert(value, valueTypeOf(leaf) as IntegerType).term) });
      return;
    }
    const bytes = bytesFrom(address, widthOf(value.type, shift));
    const old = bytes.map((byte) => new Contents(this.slots).component(byte, "value"));
    for (const [i, byte] of bytesOfNumber(value, old, shift).entries()) this.cell(bytes[i], when, { value: byte });
  }

  pointer(address: Address, when: Term, pointer: Pointer, size: bigint): void {
    const { region: leaf } = address;
    const cell = encodePointer(leaf, pointer);
    if (!leaf.isBytes) this.cell(address, when, cell);
    else
      for (const [part, byte] of bytesFrom(address, size).entries())
        this.cell(byte, when, { ...cell, part: int(part) });
  }
}
