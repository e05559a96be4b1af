// What `assigns` and `loop assigns` allow to be written.
import { all, and, eq, FALSE, implies, int, not, or, type Statement, type Term, TRUE, variablesOf } from "@dtinv/core";
import { writtenBy } from "../../../program/builder.js";
import type { Permission } from "../../contracts/steps.js";
import { addressAt } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { MemoryObject } from "../../memory/objects.js";
import { nameOf } from "../../memory/paths.js";
import type { Region } from "../../memory/regions.js";
import { claim } from "../logic/clauses.js";
import { possibly, withoutHarmless } from "../logic/doubts.js";
import { located, settled, termsOfStretch } from "../logic/locations.js";
import { truthOf, viewAt } from "../logic/terms.js";
import type { View } from "../logic/view.js";
import { whenEqual } from "../state/comparisons.js";
import { Contents } from "../state/contents.js";
import { type Moment, valuePath, valueTypeOf } from "../state/slots.js";
import { Snapshot } from "../state/snapshots.js";
import { type Stretch, stretchAt, whenApart, whenCovered } from "../state/stretches.js";
import type { Watcher, Write } from "../values/site.js";
import { type Code, type Of, viewOf } from "./code.js";

const NOT_LISTED = 'writes what "assigns" does not list';

/** A permission in terms of the memory. */
interface Allowance {
  readonly applies: Term;
  readonly stretches: readonly Stretch[];
}

function allowanceOf(view: View, { applies, locations }: Permission): Allowance {
  const stretches = locations.flatMap((location) => located(view, location).stretches).map(settled);
  return { applies: possibly(withoutHarmless(truthOf(view, applies))), stretches };
}

function whenAllowed(stretch: Stretch, { applies, stretches }: Allowance): Term {
  return implies(applies, whenCovered(stretch, stretches));
}

function viewAtEntry(code: Code): View {
  return viewAt(viewOf(code), code.activation.context.callee?.entry) as View;
}

/** Keeps a proof from passing a write that is not followed, where an `assigns` limits the entry's writes. */
export function watchUnknownWrites({ output }: Code): Watcher {
  return { write: () => undefined, writeUnknown: (position) => output.limit(TRUE, NOT_LISTED, position) };
}

/** Keeps a proof from passing a write to what the entry's caller can see, unless each permission allows it. */
export function watchFrame(code: Code, permissions: readonly Permission[]): Watcher {
  const allowances = permissions.map((permission) => allowanceOf(viewAtEntry(code), permission));
  const write = ({ stretch }: Write): void => {
    if (!stretch.address.region.object.isObservable) return;
    const isAllowed = all(allowances.map((allowance) => whenAllowed(stretch, allowance)));
    code.output.limit(not(isAllowed), NOT_LISTED, permissions[0].assertion.position);
  };
  return { write, writeUnknown: () => undefined };
}

/** The bits of one value of a leaf. */
export function stretchOfCell(leaf: Region, index: Term): Stretch {
  const isField = !leaf.isBytes && leaf.member?.shift !== undefined;
  const bits = isField ? BigInt(valueTypeOf(leaf)?.bits ?? 0) : 8n * (leaf.isBytes ? 1n : (leaf.size as bigint));
  return stretchAt(addressAt(leaf, Linear.of(index)), Linear.of(bits), TRUE, isField ? leaf.member?.shift : 0);
}

/** When one value of a leaf is as it was. */
function whenKept({ slots }: Code, leaf: Region, index: Term, before: Moment): Term {
  const address = addressAt(leaf, Linear.of(index));
  const [now, then] = [slots.now, before].map((moment) => new Contents(slots, moment));
  const isAlike = all(
    slots.componentsOf(leaf).map((part) => eq(now.component(address, part), then.component(address, part))),
  );
  if (leaf.isBytes || leaf.type.kind !== "pointer") return isAlike;
  const { size } = leaf.type;
  return or(isAlike, whenEqual(now.pointer(address, size).pointer, then.pointer(address, size).pointer));
}

/** Asserts that each value of some leaves is as it was, or else is allowed to differ. */
function claimKept(
  code: Code,
  leaves: Iterable<Region>,
  before: Moment,
  allowance: Allowance,
  { assertion }: Permission,
  excused?: Allowance,
): void {
  const { output } = code;
  const { position } = assertion;
  for (const leaf of leaves) {
    let index = int(0);
    if (leaf.isIndexed) {
      const name = `the cell of ${valuePath(leaf.object.root, nameOf(leaf.object), leaf)} to compare`;
      const target = output.temporary("cell");
      output.emit({ kind: "choose", target, range: undefined, site: { kind: "free", name, position } });
      index = output.term(target);
    }
    const cell = stretchOfCell(leaf, index);
    const wasAllowed = excused ? whenCovered(cell, excused.stretches) : FALSE;
    const holds = or(whenAllowed(cell, allowance), and(whenKept(code, leaf, index, before), not(wasAllowed)));
    // A byte that bit-fields share may be listed in part.
    const isTold = leaf.isBytes ? or(holds, all(allowance.stretches.map((each) => whenApart(cell, each)))) : TRUE;
    output.caveat(isTold, 'changes a byte of which "assigns" lists a part', position);
    claim(viewOf(code), holds, assertion);
  }
}

export function claimUnchanged(code: Code, { permission }: Of<"unchanged">): void {
  const view = viewAtEntry(code);
  const objects = [...code.facts.objects].filter((object) => object.isObservable);
  const leaves = objects.flatMap(({ root }) => root.leaves).filter(({ isChanged }) => isChanged);
  claimKept(code, leaves, view.moment, allowanceOf(view, permission), permission);
}

/** Checks a loop's `loop assigns`. Which ends of its ranges move is known only once the body has been lowered. */
export class LoopFrame implements Watcher {
  private readonly writes: { readonly write: Write; readonly gap: Statement[] }[] = [];
  private readonly allowance: Allowance;
  private readonly start: Snapshot;

  /** It is made at the loop's head. `isInner` tells the objects that do not outlive an iteration. */
  constructor(
    private readonly code: Code,
    private readonly permission: Permission,
    private readonly isInner: (object: MemoryObject) => boolean,
  ) {
    this.allowance = allowanceOf(viewOf(code), permission);
    this.start = new Snapshot(code.output, "LoopCurrent");
  }

  write(write: Write): void {
    if (!this.isInner(write.stretch.address.region.object)) this.writes.push({ write, gap: this.code.output.gap() });
  }

  writeUnknown(): void {
    this.code.output.leaveOpen(this.permission.assertion, 'may write what "loop assigns" does not list');
  }

  /** Fills in the check of each write, in which an end that moves counts as open, and emits what ends an iteration. */
  close(body: readonly Statement[]): void {
    const { code, permission, allowance } = this;
    const written = writtenBy(body);
    const moves = (term: Term): boolean => [...variablesOf(term)].some((index) => written.has(index));
    const steady = (end: Linear | undefined): Linear | undefined => (end && moves(end.term()) ? undefined : end);
    const widened = allowance.stretches.map((stretch) => {
      return {
        ...stretch,
        when: moves(stretch.when) ? TRUE : stretch.when,
        from: steady(stretch.from),
        to: steady(stretch.to),
      };
    });
    for (const { write, gap } of this.writes) {
      const condition = whenAllowed(write.stretch, { ...allowance, stretches: widened });
      if (condition !== TRUE) gap.push({ kind: "assert", condition, assertion: permission.assertion });
    }
    const moving = allowance.stretches.filter((stretch) => termsOfStretch(stretch).some(moves));
    if (moving.length === 0) return;
    // What was listed at the last arrival, or has changed since, has to be listed at the next.
    const objects = new Set(moving.map(({ address }) => address.region.object));
    const leaves = new Set(
      this.writes.flatMap(({ write }) => write.leaves).filter(({ object }) => objects.has(object)),
    );
    const earlier = allowanceOf({ ...viewOf(code), moment: this.start.moment }, permission);
    claimKept(code, leaves, this.start.moment, allowance, permission, earlier);
  }
}
