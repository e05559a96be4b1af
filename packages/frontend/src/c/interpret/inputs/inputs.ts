// Where a run's arbitrary values come from, and the record of them.
import { Random } from "@dtinv/core";
import type { Range, Statement } from "../../typed/program.js";
import { keyOfCall, keyOfOutside, keyOfVariable, type ObjectKey, type Script } from "../../typed/script.js";
import { type CType, type PointerType, rangeOf, type ScalarType, type Variable } from "../../typed/types.js";
import { Blank, type Drawn } from "../memory/contents.js";
import { keyOf, type Memory, type MemoryObject, type Site } from "../memory/objects.js";
import { Guess, type Moment, NULL, type Pointer, type Stored, startOf, type Value } from "../memory/values.js";
import { Numbers } from "./numbers.js";
import { Pointers } from "./pointers.js";
import { type ScriptedContents, ScriptReader } from "./scripted.js";

export interface Choice extends Site {
  readonly kind: "choice";
  readonly source: "call" | "allocation" | "scanned";
  readonly type: ScalarType;
  readonly value: Value;
}

type Declaration = Statement & { readonly kind: "declare" };

export type Input =
  | Choice
  /** An object gets arbitrary contents. */
  | { readonly kind: "object"; readonly object: MemoryObject; readonly declaration?: Declaration }
  /** The first read of some of those. */
  | {
      readonly kind: "contents";
      readonly object: MemoryObject;
      readonly offset: bigint;
      readonly type: ScalarType;
      readonly value: Value;
    };

/**
 * What the pointers in arbitrary contents are. `entry`: anything that the caller of a function that is verified by itself
 * may pass. `foreign`: null, or not known. `unset`: nothing that can be used.
 */
export type PointerKind = "entry" | "foreign" | "unset";

const ODDS = {
  /** That an allocation succeeds, or that a function without a body returns memory. */
  memory: 0.85,
};

export interface Setting {
  readonly memory: Memory;
  readonly seed: number;
  readonly script?: Script;
  readonly permanents: readonly Variable[];
  /** Those that a pointer may lead into at the start. */
  readonly globals: readonly Variable[];
  constants(): readonly bigint[];
  objectOf(permanent: Variable): MemoryObject;
}

export class Inputs {
  readonly random: Random;
  readonly numbers: Numbers;
  readonly pointers: Pointers;
  /** Whether a run that has a script took a value that is not from it. */
  isImprovised = false;
  private readonly reader?: ScriptReader;
  private readonly log: (Input | { readonly kind: "drawn"; readonly object: MemoryObject; readonly drawn: Drawn })[] =
    [];
  private readonly ages = new Map<Drawn, number>();
  private readonly blocks = new Map<ObjectKey, MemoryObject>();

  constructor(private readonly setting: Setting) {
    const { seed, script, globals, constants, objectOf } = setting;
    this.random = new Random(seed);
    this.numbers = new Numbers(this.random, constants);
    const newBlock = (type: CType): MemoryObject => this.block(this.blocks.size, type);
    this.pointers = new Pointers(this.random, { globals, objectOf, newBlock });
    this.reader = script && new ScriptReader(script);
  }

  get hasScript(): boolean {
    return this.reader !== undefined;
  }

  /** The inputs so far, in order. */
  list(): Input[] {
    return this.log.flatMap((entry): Input[] => {
      if (entry.kind !== "drawn") return [entry];
      const { start, type, value } = entry.drawn;
      return value instanceof Guess
        ? []
        : [{ kind: "contents", object: entry.object, offset: BigInt(start), type, value }];
    });
  }

  noteChoice(choice: Choice): void {
    this.log.push(choice);
  }

  /** Takes back the choices of a call that came after some number of inputs. */
  forgetChoices(count: number): void {
    this.log.push(...this.log.splice(count).filter(({ kind }) => kind !== "choice"));
  }

  get count(): number {
    return this.log.length;
  }

  /** A number that is greater for what was drawn later. */
  orderOf(drawn: Drawn): number {
    return this.ages.get(drawn) ?? 0;
  }

  private block(number: number, type: CType): MemoryObject {
    const blank = (object: MemoryObject): Blank => this.contentsOf(object, "entry", 0);
    const block = this.setting.memory.newEndless({ kind: "outside", number, type }, blank, 0);
    this.blocks.set(keyOfOutside(number), block);
    return block;
  }

  /** New memory from a function without a body. */
  private returned(site: Site): Pointer {
    const { memory } = this.setting;
    const blank = (object: MemoryObject): Blank => this.contentsOf(object, "foreign", memory.now);
    return startOf(memory.newEndless({ ...site, kind: "returned" }, blank, memory.now));
  }

  private opaquePointer(kind: PointerKind): Stored<Pointer> {
    const { unset, unknown } = this.setting.memory;
    if (kind === "unset") return new Guess(startOf(unset), "depends on a pointer that was never set");
    if (this.reader || !this.random.chance(ODDS.memory)) return NULL;
    return new Guess({ object: unknown, offset: 1n }, "depends on a pointer that comes from outside the file");
  }

  private scriptedPointer(contents: ScriptedContents, offset: number, type: PointerType): Pointer | undefined {
    const value = contents.valueAt(offset);
    if (typeof value !== "object") return value === 0n ? NULL : undefined;
    const { permanents, objectOf } = this.setting;
    const known = this.blocks.get(value.object);
    const variable = known ? undefined : permanents.find((each) => keyOfVariable(each) === value.object);
    const object = variable ? objectOf(variable) : (known ?? this.blockNamed(value.object, type.target));
    if (object && !variable)
      this.pointers.given.push({ pointer: { object, offset: value.offset }, target: type.target });
    return object && { object, offset: value.offset, window: undefined };
  }

  private blockNamed(key: ObjectKey, type: CType): MemoryObject | undefined {
    const number = Number(key.slice(key.lastIndexOf(" ")));
    return keyOfOutside(number) === key ? this.block(number, type) : undefined;
  }

  private noteAge(drawn: Drawn): void {
    this.ages.set(drawn, this.ages.size);
  }

  /** Arbitrary contents for an object that has come to exist at some moment. */
  contentsOf(object: MemoryObject, pointers: PointerKind, since: Moment, declaration?: Declaration): Blank {
    this.log.push({ kind: "object", object, declaration });
    const scripted = this.reader?.nextContents(keyOf(object) ?? "");
    const draw = (offset: number, type: ScalarType): Stored => {
      if (type.kind !== "pointer") return scripted ? scripted.numberAt(offset, type) : this.numbers.of(type);
      if (scripted) return this.scriptedPointer(scripted, offset, type) ?? this.opaquePointer(pointers);
      const isKnown = pointers === "entry" && type.target.kind !== "function";
      return isKnown ? this.pointers.draw(type.target) : this.opaquePointer(pointers);
    };
    const note = (drawn: Drawn): void => {
      this.noteAge(drawn);
      this.log.push({ kind: "drawn", object, drawn });
    };
    return new Blank(draw, { since, note, isScripted: (offset) => scripted?.has(offset) === true });
  }

  /** What a call by contract leaves behind. No script says that. */
  leftBy(site: Site): Blank {
    const draw = (_: number, type: ScalarType): Stored => {
      this.isImprovised ||= this.hasScript;
      if (type.kind !== "pointer") return this.numbers.of(type);
      return this.random.chance(ODDS.memory) ? this.returned(site) : NULL;
    };
    return new Blank(draw, {
      since: this.setting.memory.now,
      note: (drawn) => this.noteAge(drawn),
      isScripted: () => false,
    });
  }

  /** The script's next value for a call, if it has one that the call can give. */
  scripted(site: Site, type: ScalarType, range?: Range): Value | undefined {
    const value = this.reader?.nextValue(keyOfCall(site.call));
    if (value === undefined || type.kind === "floating") return value;
    if (type.kind === "pointer") return value === 0n ? NULL : this.returned(site);
    const [least, greatest] = range ?? rangeOf(type);
    return value >= least && value <= greatest ? value : undefined;
  }

  choose(site: Site, source: Choice["source"], type: ScalarType, range?: Range): Value {
    const scripted = this.scripted(site, type, range);
    if (scripted !== undefined) return scripted;
    this.isImprovised ||= this.hasScript;
    const { random, numbers } = this;
    if (type.kind === "pointer") return random.chance(ODDS.memory) ? this.returned(site) : NULL;
    if (type.kind === "floating") return numbers.floating(type);
    const bounds = range ?? rangeOf(type);
    if (source === "allocation") return random.chance(ODDS.memory) ? bounds[1] : bounds[0];
    return numbers.chosen(site.call, bounds);
  }

  /** One of the values that something approximated may have. */
  guess(type: ScalarType, reason: string, range?: Range): Guess {
    if (type.kind !== "pointer") return new Guess(range ? this.numbers.integer(range) : this.numbers.of(type), reason);
    return new Guess(this.random.chance(0.5) ? NULL : { object: this.setting.memory.unknown, offset: 1n }, reason);
  }

  /** Contents that are not known. */
  guesses(reason: string): Blank {
    return new Blank((_, type) => this.guess(type, reason));
  }
}
