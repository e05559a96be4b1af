// What a harness has to supply, so that the compiled program makes a run.
import type { ChoiceBlock, ChoiceSite, SourceRun } from "@dtinv/core";
import { keyOf } from "../interpret/index.js";
import { spellType, type Variable } from "../typed/types.js";
import { entryState, isOfEntry } from "./entry-state.js";
import { type Choice, type Filling, numberOf } from "./inputs.js";
import type { Naming } from "./naming.js";
import { numberText } from "./numbers.js";
import { keyOfPosition, type Subject } from "./subject.js";

type Made = ChoiceBlock["choices"][number];

/** An object that is no plain integer is filled byte by byte, whatever the types that the run reads it as. */
const BYTES = { type: "unsigned char", isPart: true, layout: { strides: [1n] } };
/** A harness keeps each value in a `long long`. */
const WIDEST_VALUE = 8n;
/** The library functions that take pointers, and that a harness knows how to stand in for. */
const REPLACEABLE = new Set(["scanf", "klee_make_symbolic"]);

function bytesOf({ reads }: Filling): [bigint, bigint][] {
  return reads.flatMap(({ offset, type, value }) =>
    Array.from({ length: Number(type.size) }, (_, byte): [bigint, bigint] => [
      offset + BigInt(byte),
      BigInt.asUintN(8, numberOf(value) >> BigInt(8 * byte)),
    ]),
  );
}

/** Turns a run's inputs into choices at the sites that a harness knows. */
class Supplier {
  readonly blocks: ChoiceBlock[] = [];
  obstacle: string | undefined;
  private readonly sites = new Map<string, ChoiceSite>();

  constructor(private readonly subject: Subject) {}

  /** Equal sites become one object, and equal choices in a row one block. */
  private add({ site: given, ...rest }: Made): void {
    const key = `${given.kind} ${given.name} ${keyOfPosition(given.position)}`;
    const site = this.sites.get(key) ?? given;
    this.sites.set(key, site);
    const last = this.blocks.at(-1);
    const isRepeat = last?.choices[0].site === site && last.choices[0].value === rest.value && !rest.cells;
    if (isRepeat) this.blocks[this.blocks.length - 1] = { ...last, repeat: last.repeat + 1 };
    else this.blocks.push({ choices: [{ site, ...rest }], repeat: 1 });
  }

  choose({ source, name, call: position, end, type, value }: Choice): void {
    const info = this.subject.program.declared.find((each) => each.name === name);
    const takesPointers = info?.standard && info.parameters?.some((each) => each.type.includes("*"));
    if (source !== "allocation" && takesPointers && !REPLACEABLE.has(name))
      this.obstacle ??= `depends on what "${name}" reads, which no harness stands in for`;
    if (source !== "allocation" && typeof value !== "bigint" && value.object)
      this.obstacle ??= `gets new memory from "${name}", which no harness supplies`;
    if (type.size > WIDEST_VALUE) this.obstacle ??= `gets a value from "${name}" that is too wide for a harness`;
    const site = { kind: source, name: source === "allocation" ? `${name}() != NULL` : name, position, end };
    const text = type.kind === "floating" ? numberText(numberOf(value), type) : undefined;
    this.add({ site: { ...site, type: spellType(type) }, value: numberOf(value), ...(text && { text }) });
  }

  private fillVariable(filling: Filling, { name, position, type, storage }: Variable): void {
    const bytes = bytesOf(filling);
    if (type.kind !== "integer" || type.size > WIDEST_VALUE) {
      const site = {
        kind: "local",
        name: `((unsigned char *)&${name})`,
        position,
        end: filling.declaration?.end,
      } as const;
      if (storage === "local") this.add({ site: { ...site, ...BYTES }, value: 0n, cells: bytes });
      else this.obstacle ??= `depends on what "${name}" holds at the start, which no harness can set`;
      return;
    }
    const bits = bytes.reduce((sum, [offset, byte]) => sum | (byte << (8n * offset)), 0n);
    const value = type.signed ? BigInt.asIntN(type.bits, bits) : bits;
    const kind = storage === "local" || storage === "parameter" ? storage : "extern";
    const end = kind === "parameter" ? this.subject.entry.start : filling.declaration?.end;
    this.add({ site: { kind, name, position, end, type: type.name }, value });
  }

  fill(filling: Filling): void {
    const { origin } = filling.object;
    if (origin.kind === "variable") this.fillVariable(filling, origin.variable);
    else if (origin.kind === "heap") {
      const site = { kind: "heap", name: `${origin.name}()`, position: origin.call, end: origin.end } as const;
      this.add({ site: { ...site, ...BYTES }, value: 0n, cells: bytesOf(filling) });
    } else this.obstacle ??= "reads memory from outside the program, which no harness supplies";
  }
}

/** The choices of a run, and the state at its entry. */
export function suppliesFor(
  events: readonly (Choice | Filling)[],
  naming: Naming,
  subject: Subject,
): Pick<SourceRun, "choices" | "entry" | "obstacle"> {
  const fillings = events.filter((event) => event.kind === "filling");
  const atEntry = new Set(subject.isByContract ? fillings.filter(({ object }) => isOfEntry(object)) : []);
  // A declaration that is supplied once has to be supplied each time that it runs.
  const read = new Set(fillings.filter(({ reads }) => reads.length > 0).map(({ object }) => keyOf(object)));
  const supplier = new Supplier(subject);
  for (const event of events) {
    if (event.kind === "choice") supplier.choose(event);
    else if (!atEntry.has(event) && read.has(keyOf(event.object))) supplier.fill(event);
  }
  const { entry, obstacle } = subject.isByContract ? entryState([...atEntry], naming, subject) : {};
  return { choices: supplier.blocks, entry, obstacle: supplier.obstacle ?? obstacle };
}
