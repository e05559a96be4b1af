// A counterexample's choices, as the interpreter's inputs.
import { type ChoiceSite, type Counterexample, evaluate, int, type Term, variablesOf } from "@dtinv/core";
import type { Inputs } from "../lower/code/inputs.js";
import { decodePointer } from "../lower/state/encoding.js";
import type { Pointer } from "../lower/state/pointers.js";
import { type Component, valueTypeOf } from "../lower/state/slots.js";
import { addressAt, rooted } from "../memory/addresses.js";
import { Linear } from "../memory/linear.js";
import type { MemoryObject } from "../memory/objects.js";
import type { Region } from "../memory/regions.js";
import { type Cell, keyOfCall, keyOfOutside, keyOfVariable, type ObjectKey, type Script } from "../typed/script.js";

/** A script is written for the contents of this many instances of an object at most. No run that is repeated makes more. */
const MOST_INSTANCES = 1_000_000n;
/** The blocks from outside that stand for foreign pointers are numbered from here, above all others. */
const FIRST_FOREIGN = 1_000_000;

/** A counterexample lists the cells of an array that it reads. Those of an array of pointers may be listed for one component only. */
type Components = Map<Component, Map<bigint, bigint>>;

class Writer {
  private readonly values = new Map<string, bigint[]>();
  private readonly contents = new Map<ObjectKey, Cell[][]>();
  /** By key, the names that have been chosen for its latest object, and the object that they were chosen for. */
  private readonly latest = new Map<ObjectKey, { readonly object: MemoryObject; readonly names: Set<string> }>();
  private readonly outside = new Map<MemoryObject, number>();
  private readonly parts: bigint[] = [];
  private readonly pointerArrays = new Map<Region, Components>();
  private foreigners = 0;
  private isWhole = true;

  constructor(private readonly inputs: Inputs) {}

  private keyOf(object: MemoryObject): ObjectKey {
    const { origin } = object;
    if (origin.kind === "variable") return keyOfVariable(origin.variable);
    if (origin.kind !== "outside") return keyOfCall(origin.call);
    if (!this.outside.has(object)) this.outside.set(object, this.outside.size);
    return keyOfOutside(this.outside.get(object) as number);
  }

  /** Notes that some contents of an object are chosen. A second choice of the same is for the next object of its key. */
  private begin(object: MemoryObject, name: string): void {
    const key = this.keyOf(object);
    const latest = this.latest.get(key);
    const isMany = object.instances === "many" || latest?.object.instances === "many";
    // The order in which two places make their many instances is not known.
    if (latest && latest.object !== object && isMany) this.isWhole = false;
    if (!latest || latest.object !== object || latest.names.has(name)) {
      this.latest.set(key, { object, names: new Set() });
      this.contents.set(key, [...(this.contents.get(key) ?? []), []]);
    }
    this.latest.get(key)?.names.add(name);
  }

  private put(leaf: Region, index: bigint, value: Cell["value"]): void {
    const { object, isBytes, member, size } = leaf;
    const { block, offset } = rooted(addressAt(leaf, Linear.of(index)));
    const key = this.keyOf(object);
    const instances = this.contents.get(key) ?? [[]];
    const isMany = object.instances === "many";
    if (isMany && (block.constant < 1n || block.constant > MOST_INSTANCES)) return;
    const number = isMany ? Number(block.constant) - 1 : instances.length - 1;
    while (instances.length <= number) instances.push([]);
    const shift = isBytes ? undefined : member?.shift;
    const bits = shift !== undefined || isBytes ? (valueTypeOf(leaf)?.bits as number) : 8 * Number(size);
    instances[number].push({ offset: offset.constant, bits, shift, value });
    this.contents.set(key, instances);
  }

  choice(site: ChoiceSite, value: bigint, cells: readonly (readonly [bigint, bigint])[] | undefined): void {
    const input = this.inputs.bySite.get(site);
    if (input?.kind === "part") this.parts[input.variable] = value;
    else if (input?.kind === "result") {
      const key = keyOfCall(site.position);
      if (!this.values.get(key)?.push(value)) this.values.set(key, [value]);
    } else if (input?.component === "value") {
      this.begin(input.leaf.object, site.name);
      for (const [index, cell] of cells ?? [[0n, value]]) this.put(input.leaf, index, cell);
    } else if (input) {
      const components: Components = this.pointerArrays.get(input.leaf) ?? new Map();
      this.pointerArrays.set(input.leaf, components.set(input.component, new Map(cells)));
    }
  }

  private numberOf(term: Term): bigint {
    const values: bigint[] = [];
    for (const index of variablesOf(term)) values[index] = this.parts[index] ?? 0n;
    return evaluate(term, values);
  }

  private putPointer(leaf: Region, index: bigint, pointer: Pointer): void {
    const aim = pointer.find(({ when }) => this.numberOf(when) !== 0n)?.aim;
    if (aim?.kind === "address") {
      const offset = this.numberOf(rooted(aim).offset.term());
      this.put(leaf, index, { object: this.keyOf(aim.region.object), offset });
    } else if (aim?.kind === "null") this.put(leaf, index, 0n);
    // A run only tests a foreign pointer, so any memory of its own will do.
    else if (leaf.type.kind === "pointer" && leaf.type.target.kind !== "function")
      this.put(leaf, index, { object: keyOfOutside(FIRST_FOREIGN + this.foreigners++), offset: 0n });
    else this.isWhole = false;
  }

  script(): Script | undefined {
    for (const [leaf, pointer] of this.inputs.pointers) this.putPointer(leaf, 0n, pointer);
    for (const [leaf, components] of this.pointerArrays)
      for (const index of new Set([...components.values()].flatMap((cells) => [...cells.keys()]))) {
        const pointer = decodePointer(leaf, (component) => int(components.get(component)?.get(index) ?? 0n));
        this.putPointer(leaf, index, pointer);
      }
    return this.isWhole ? { values: this.values, contents: this.contents } : undefined;
  }
}

/** Nothing if the inputs cannot be written down. */
export function scriptOf(inputs: Inputs, { choices }: Counterexample): Script | undefined {
  const writer = new Writer(inputs);
  for (const { choices: block, repeat } of choices)
    for (let round = 0; round < repeat; round++)
      for (const { site, value, cells } of block) writer.choice(site, value, cells);
  return writer.script();
}
