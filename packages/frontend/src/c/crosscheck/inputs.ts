// The inputs that a run has taken: as a script to make it again, and as a list for a person.
import type { SourceRun } from "@dtinv/core";
import { type Input, keyOf, type MemoryObject, type Value } from "../interpret/index.js";
import type { Statement } from "../typed/program.js";
import { type Cell, keyOfCall, type ObjectKey, type Script } from "../typed/script.js";
import type { Naming } from "./naming.js";
import type { Subject } from "./subject.js";

/** A value that a call has chosen. */
export type Choice = Input & { readonly kind: "choice" };

/** A scalar that a run has read of an object's first contents. */
export type Read = Input & { readonly kind: "contents" };

/** An object that has come to exist with arbitrary contents, and what the run has read of those. */
export interface Filling {
  readonly kind: "filling";
  readonly object: MemoryObject;
  readonly declaration?: Statement & { readonly kind: "declare" };
  readonly reads: Read[];
}

/** A run's inputs in order, with each read put back to when its object was made. */
export function gathered(inputs: readonly Input[]): (Choice | Filling)[] {
  const events: (Choice | Filling)[] = [];
  const latest = new Map<MemoryObject, Filling>();
  for (const input of inputs) {
    if (input.kind === "choice") events.push(input);
    else if (input.kind === "contents") latest.get(input.object)?.reads.push(input);
    else {
      const filling: Filling = { kind: "filling", object: input.object, declaration: input.declaration, reads: [] };
      events.push(filling);
      latest.set(input.object, filling);
    }
  }
  for (const event of events) if (event.kind === "filling") event.reads.sort((a, b) => Number(a.offset - b.offset));
  return events;
}

/** A chosen value as a number. A pointer is 0 for null, and 1 for new memory. */
export function numberOf(value: Value): bigint {
  return typeof value === "bigint" ? value : BigInt(value.object !== undefined);
}

function cellOf({ offset, type, value }: Read): Cell {
  const bits = 8 * Number(type.size);
  if (typeof value === "bigint") return { offset, bits, value };
  const object = value.object && keyOf(value.object);
  return { offset, bits, value: object === undefined ? 0n : { object, offset: value.offset } };
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** The script that gives a run these inputs. */
export function scriptFor(events: readonly (Choice | Filling)[]): Script {
  const values = new Map<string, bigint[]>();
  const contents = new Map<ObjectKey, Cell[][]>();
  for (const event of events) {
    if (event.kind === "choice") append(values, keyOfCall(event.call), numberOf(event.value));
    else append(contents, keyOf(event.object) ?? "", event.reads.map(cellOf));
  }
  return { values, contents };
}

type Listed = SourceRun["inputs"][number];

function listedChoice({ source, name, call: position, type, value }: Choice, naming: Naming): Listed {
  if (source === "allocation" || typeof value !== "bigint") {
    const isNull = numberOf(value) === 0n;
    return { name: `${name}()`, position, value: isNull ? "NULL" : "(a new block)" };
  }
  return {
    name: source === "scanned" ? `read by ${name}()` : `${name}()`,
    position,
    value: naming.valueText(value, type),
  };
}

function listedReads({ object, reads }: Filling, naming: Naming, { entry }: Subject): Listed[] {
  const position = naming.anchorOf(object)?.position ?? entry.position;
  return reads.flatMap(({ offset, type, value }) => {
    const name = naming.lvalueText(object, offset, type);
    const target = typeof value === "bigint" ? undefined : value.object;
    // It would only say `p = &p[0]`.
    if (target && naming.anchors.get(target)?.name === name) return [];
    return [{ name, position, value: naming.valueText(value, type) }];
  });
}

/** The inputs as a person reads them. */
export function listedInputs(events: readonly (Choice | Filling)[], naming: Naming, subject: Subject): Listed[] {
  return events.flatMap((event) =>
    event.kind === "choice" ? listedChoice(event, naming) : listedReads(event, naming, subject),
  );
}
