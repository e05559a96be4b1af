import type { Position } from "@dtinv/core";
import type { CFunction } from "../../typed/program.js";
import { keyOfCall, keyOfOutside, keyOfVariable, type ObjectKey } from "../../typed/script.js";
import type { CType, Variable } from "../../typed/types.js";
import { type Blank, Contents, ZEROS } from "./contents.js";
import { Guess, type Moment, type Pointer, type Stored, startOf } from "./values.js";

/** A call as the user's code has it: the function's name, where that stands, and the closing parenthesis. */
export interface Site {
  readonly name: string;
  readonly call: Position;
  readonly end: Position;
}

export type Origin =
  | { readonly kind: "variable"; readonly variable: Variable }
  /** `returned` is new memory from a function without a body. */
  | ({ readonly kind: "heap" | "returned" } & Site)
  /** What the pointers of a function that is verified by itself lead to. `type` is the target of the first of them. */
  | { readonly kind: "outside"; readonly number: number; readonly type: CType }
  | { readonly kind: "function"; readonly callee: CFunction }
  /** What a pointer leads to if it was never set, or if its target is not known. */
  | { readonly kind: "nowhere"; readonly isUnset: boolean };

/** Bytes that a contract makes valid, without `to`. */
export interface Grant {
  readonly from: bigint;
  readonly to: bigint;
  readonly isWritable: boolean;
}

/** Made-up addresses lie this far apart, which keeps each aligned and most objects apart. */
const ADDRESS_STEP = 1n << 16n;

export class MemoryObject {
  readonly contents: Contents;
  died: Moment = Number.POSITIVE_INFINITY;
  isReadOnly = false;
  /** Whether it was written at a later moment than its first. */
  isChanged = false;
  /** In memory without ends, what exists. */
  valid: readonly Grant[] = [];
  /** When each byte was last read and written, while the order of evaluation was open. */
  stamps?: { readonly reads: number[]; readonly writes: number[] };

  constructor(
    memory: Memory,
    readonly origin: Origin,
    /** Absent for memory from outside, which has no ends. */
    readonly size: bigint | undefined,
    blank: Blank | ((object: MemoryObject) => Blank),
    readonly born: Moment = memory.now,
  ) {
    this.contents = new Contents(memory, typeof blank === "function" ? blank(this) : blank, born);
  }

  get isAlive(): boolean {
    return this.died === Number.POSITIVE_INFINITY;
  }

  existsAt(moment: Moment): boolean {
    return this.born <= moment && moment < this.died;
  }

  /** Whether some bytes lie in it, and with `isWriting` can be written. In memory without ends, they must have been granted. */
  contains(from: bigint, size: bigint, isWriting: boolean): boolean {
    if (this.size !== undefined) return from >= 0n && from + size <= this.size && !(isWriting && this.isReadOnly);
    return this.grantedEnd(from, isWriting) >= from + size;
  }

  /** The first byte, from some offset on, that has not been granted. */
  grantedEnd(from: bigint, isWriting: boolean): bigint {
    for (let next = from; ; ) {
      const grant = this.valid.find((each) => each.from <= next && next < each.to && (each.isWritable || !isWriting));
      if (!grant) return next;
      next = grant.to;
    }
  }

  /** The first byte that has been read or written, and the one after the last. */
  touched(): [bigint, bigint] | undefined {
    const offsets = this.contents.known().map(([offset]) => offset);
    offsets.sort((a, b) => a - b);
    return offsets.length === 0 ? undefined : [BigInt(offsets[0]), BigInt(offsets[offsets.length - 1] + 1)];
  }
}

/** The name that a script has for an object. */
export function keyOf({ origin }: MemoryObject): ObjectKey | undefined {
  switch (origin.kind) {
    case "variable":
      return keyOfVariable(origin.variable);
    case "heap":
    case "returned":
      return keyOfCall(origin.call);
    case "outside":
      return keyOfOutside(origin.number);
    case "function":
    case "nowhere":
      return undefined;
  }
}

/** What the objects of one run share. */
export class Memory {
  now: Moment = 0;
  /** The objects whose `isChanged` is set. */
  readonly changed: MemoryObject[] = [];
  readonly escaped = new Set<MemoryObject>();
  /** The objects without ends. */
  readonly endless: MemoryObject[] = [];
  readonly unset = new MemoryObject(this, { kind: "nowhere", isUnset: true }, 0n, ZEROS);
  readonly unknown = new MemoryObject(this, { kind: "nowhere", isUnset: false }, 0n, ZEROS);
  private readonly functions = new Map<CFunction, Pointer>();
  private readonly addresses = new Map<MemoryObject, bigint>();

  /** The present state, which stays readable whatever is stored later. */
  keep(): Moment {
    return this.now++;
  }

  newEndless(origin: Origin, blank: (object: MemoryObject) => Blank, born: Moment): MemoryObject {
    const object = new MemoryObject(this, origin, undefined, blank, born);
    this.endless.push(object);
    return object;
  }

  pointerTo(callee: CFunction): Pointer {
    const pointer =
      this.functions.get(callee) ?? startOf(new MemoryObject(this, { kind: "function", callee }, 1n, ZEROS, 0));
    this.functions.set(callee, pointer);
    return pointer;
  }

  noteChange(object: MemoryObject): void {
    if (object.isChanged || object.born === this.now) return;
    object.isChanged = true;
    this.changed.push(object);
  }

  /** An address that a pointer could have. */
  addressOf({ object, offset }: Pointer): bigint {
    if (!object || object === this.unknown) return offset;
    const start = this.addresses.get(object) ?? BigInt(this.addresses.size + 1) * ADDRESS_STEP;
    this.addresses.set(object, start);
    return start + offset;
  }

  /** A value as a number. What a pointer leads to escapes. */
  numberOf(stored: Stored): Stored<bigint> {
    const value = stored instanceof Guess ? stored.value : stored;
    if (typeof value === "bigint") return stored as Stored<bigint>;
    if (value.object) this.escaped.add(value.object);
    if (stored instanceof Guess) return new Guess(this.addressOf(value), stored.reason);
    return value.object ? new Guess(this.addressOf(value), "depends on the number that a pointer converts to") : 0n;
  }

  /** A pointer that is made of a number other than 0. */
  pointerOf(number: bigint): Guess<Pointer> {
    const pointer = { object: this.unknown, offset: number, window: undefined };
    return new Guess(pointer, "depends on a pointer that was made of a number");
  }
}
