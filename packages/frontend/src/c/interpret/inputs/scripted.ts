// Follows the inputs that a script gives.
import { wrap } from "../../typed/arithmetic.js";
import type { Cell, ObjectKey, Script } from "../../typed/script.js";
import type { ScalarType } from "../../typed/types.js";

/** The first contents of one object. */
export class ScriptedContents {
  private readonly bytes = new Map<number, bigint>();
  private readonly cells = new Map<number, Cell>();

  constructor(cells: readonly Cell[]) {
    for (const cell of cells) {
      const { offset, bits, shift = 0, value } = cell;
      this.cells.set(Number(offset), cell);
      if (typeof value !== "bigint") continue;
      let rest = BigInt.asUintN(bits, value) << BigInt(shift);
      for (let at = Number(offset); rest > 0n; at++, rest >>= 8n)
        this.bytes.set(at, (this.bytes.get(at) ?? 0n) | (rest & 0xffn));
    }
  }

  /** Whether a cell starts at an offset, or has bits that are set there. */
  has(offset: number): boolean {
    return this.cells.has(offset) || this.bytes.has(offset);
  }

  /** The value of the cell that starts at an offset. */
  valueAt(offset: number): Cell["value"] | undefined {
    return this.cells.get(offset)?.value;
  }

  numberAt(offset: number, type: ScalarType): bigint {
    let number = 0n;
    for (let index = Number(type.size) - 1; index >= 0; index--)
      number = (number << 8n) | (this.bytes.get(offset + index) ?? 0n);
    return type.kind === "integer" ? wrap(number, type) : number;
  }
}

/** How far a run has come in its script. */
export class ScriptReader {
  private readonly valuesTaken = new Map<string, number>();
  private readonly objectsTaken = new Map<ObjectKey, number>();

  constructor(private readonly script: Script) {}

  nextValue(key: string): bigint | undefined {
    const taken = this.valuesTaken.get(key) ?? 0;
    this.valuesTaken.set(key, taken + 1);
    return this.script.values.get(key)?.[taken];
  }

  nextContents(key: ObjectKey): ScriptedContents {
    const taken = this.objectsTaken.get(key) ?? 0;
    this.objectsTaken.set(key, taken + 1);
    return new ScriptedContents(this.script.contents.get(key)?.[taken] ?? []);
  }
}
