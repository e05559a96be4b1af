// A call that is made by its contract.
import {
  all,
  and,
  bound,
  conjuncts,
  eq,
  FALSE,
  forall,
  InputError,
  int,
  ite,
  not,
  operands,
  or,
  select,
  type Term,
  TermIds,
  TRUE,
  variablesOf,
  within,
} from "@dtinv/core";
import { divisionsDefined } from "../../../division.js";
import { type Address, locate, narrowed } from "../../memory/addresses.js";
import type { Region } from "../../memory/regions.js";
import type { Term as Formula, Location } from "../../typed/logic.js";
import type { CFunction } from "../../typed/program.js";
import { type CType, type IntegerType, rangeOf, sizeOf, spellType } from "../../typed/types.js";
import { assumable } from "../logic/clauses.js";
import { clean, doubtsIn, surely, unknown, withoutHarmless } from "../logic/doubts.js";
import { type Located, located, settled, whenSettled } from "../logic/locations.js";
import { truthOf, viewAt } from "../logic/terms.js";
import type { View } from "../logic/view.js";
import { Contents, Stores } from "../state/contents.js";
import { addressesOf, mapTerms, type Pointer, pointerTo } from "../state/pointers.js";
import { type Stretch, unlessEmpty, whenApart } from "../state/stretches.js";
import { commit, put } from "../values/access.js";
import { NOT_FOLLOWED, UNKNOWN_POINTER } from "../values/guards.js";
import { blurLeaf, writeUnknown } from "../values/unknown.js";
import { type Code, type Of, viewOf } from "./code.js";
import { stretchOfCell } from "./frames.js";
import { freeUnknown, setVariable } from "./objects.js";
import { setToAny } from "./outside.js";

/** The truth of a formula. If it cannot be read and `reason` is given, it is not known. */
export function truthOrUnknown(view: View, term: Formula, reason: string | undefined): Term {
  try {
    return truthOf(view, term);
  } catch (error) {
    if (!(error instanceof InputError) || reason === undefined) throw error;
    return unknown("Bool", { kind: "grave", reason });
  }
}

/** The leaves that a location may have a value in. */
function leavesOf({ pointer }: Located, { lvalue }: Location): Region[] {
  const size = sizeOf(lvalue.type as CType);
  return addressesOf(pointer).flatMap(({ aim }) => (size ? narrowed(aim, size) : aim).region.leaves);
}

class Havoc {
  private readonly callee: CFunction;
  private readonly before: View;
  private readonly reason: string;
  private readonly ids = new TermIds();

  constructor(
    private readonly code: Code,
    private readonly step: Of<"havoc">,
  ) {
    this.callee = code.activation.context.callee as CFunction;
    this.before = viewAt(viewOf(code), this.callee.entry) as View;
    this.reason = `depends on more than the contract of "${this.callee.name}" says`;
  }

  /** Gives any values to the parts of a leaf that lie in some stretches. */
  private blur(leaf: Region, stretches: readonly Stretch[]): void {
    const { code, reason, before } = this;
    const { output, slots } = code;
    if (!leaf.isChanged) output.limit(TRUE, NOT_FOLLOWED, this.step.position);
    blurLeaf(code, leaf, reason, this.step.position);
    const index = leaf.isIndexed ? bound(0) : int(0);
    const isSpared = all(stretches.map((stretch) => whenApart(stretchOfCell(leaf, index), stretch)));
    for (const target of slots.variablesIn(leaf)) {
      const [now, then] = [output.term(target), before.moment(target)];
      if (leaf.isIndexed) output.assume(forall(index, or(not(isSpared), eq(select(now, index), select(then, index)))));
      else if (isSpared !== FALSE) output.assign(target, ite(isSpared, then, now));
    }
  }

  /** The value that a promise gives an integer, in terms that the call leaves alone. With it, a run need not guess. */
  private definedValue(
    address: Address,
    type: IntegerType,
    promises: readonly Term[],
    changed: ReadonlySet<number>,
  ): Term | undefined {
    const found = locate(address, type);
    if (found.kind === "misfit") return undefined;
    const own = this.ids.of(new Contents(this.code.slots).number(found, type).term);
    const values = promises.flatMap((promise) => {
      const sides =
        promise.kind === "eq" && doubtsIn(promise).length === 0 && divisionsDefined([promise]) === TRUE
          ? operands(promise)
          : [];
      return sides.filter((_, i) => this.ids.of(sides[1 - i]) === own);
    });
    return values.find((value) => ![...variablesOf(value)].some((index) => changed.has(index)));
  }

  private setInteger(pointer: Pointer, type: IntegerType, defined: Term | undefined): void {
    const { code, reason } = this;
    const { output, slots } = code;
    const { position } = this.step;
    const range = output.rangeFor(type);
    if (defined) output.assume(within(defined, range));
    const term = defined ?? output.approximate({ reason, position, range });
    const stores = new Stores(slots);
    put(code, stores, pointer, { type, position }, { term, type }, "write");
    commit(code, stores);
  }

  private setResult(promises: readonly Term[], changed: ReadonlySet<number>): void {
    const { code, callee, reason } = this;
    const { result, origin } = callee;
    const { position } = this.step;
    const { userCall } = code.activation.context;
    if (!result) return;
    const { type } = result;
    if (type.kind !== "integer") setToAny(code, result, { reason, position });
    else if (origin === "file" || !userCall) {
      const address = code.activation.addressOf(result);
      this.setInteger(pointerTo(address), type, this.definedValue(address, type, promises, changed));
    } else {
      // The result of a function without a body is a choice, for a harness to supply.
      const site = {
        kind: "call",
        name: userCall.name,
        position: userCall.call,
        end: userCall.end,
        type: spellType(type),
      } as const;
      setVariable(
        code,
        result,
        { term: code.inputs.result(site, rangeOf(type)), type, range: rangeOf(type) },
        position,
      );
    }
  }

  run(): void {
    const { code, callee, before } = this;
    const { output, slots, activation } = code;
    const { locations, position } = this.step;
    const doubt = `may break an "ensures" of "${callee.name}"`;
    const promises = this.step.promises.flatMap((promise) => conjuncts(truthOrUnknown(viewOf(code), promise, doubt)));
    const assigned = locations.map((location) => {
      const found = located(before, location);
      const { lvalue, spans } = location;
      const isPlain = spans.length === 0 && !(lvalue.kind === "member" && lvalue.member.shift !== undefined);
      return {
        found,
        leaves: leavesOf(found, location),
        integer: isPlain && lvalue.type.kind === "integer" ? lvalue.type : undefined,
      };
    });
    const resultLeaves = callee.result ? activation.addressOf(callee.result).region.leaves : [];
    const changed = new Set(
      [...assigned.flatMap(({ leaves }) => leaves), ...resultLeaves].flatMap((leaf) => slots.variablesIn(leaf)),
    );
    if (code.facts.callsBack.has(this.step))
      output.limit(TRUE, `lets "${callee.name}" call a function of the file`, position);
    if (this.step.mayFree) freeUnknown(code, this.reason, position);
    const blurred = new Map<Region, Stretch[]>();
    for (const { found, leaves, integer } of assigned) {
      const isKnown = all([
        surely(withoutHarmless(and(found.avoids("stray"), found.whenAnchored))),
        ...found.stretches.map((each) => unlessEmpty({ ...each, when: TRUE, from: undefined }, whenSettled(each))),
      ]);
      output.limit(not(isKnown), NOT_FOLLOWED, position);
      const stretches = found.stretches.map(settled);
      for (const stretch of stretches) {
        output.limit(
          not(code.premises.whenWithinFences(stretch, true)),
          "accesses memory that the contract does not separate",
          position,
        );
        if (!integer) for (const watcher of code.watchers) watcher.write({ leaves, stretch, position });
      }
      if (!integer) for (const leaf of new Set(leaves)) blurred.set(leaf, [...(blurred.get(leaf) ?? []), ...stretches]);
    }
    for (const [leaf, stretches] of blurred) this.blur(leaf, stretches);
    for (const { found, integer } of assigned) {
      const pointer = mapTerms(addressesOf(found.pointer), clean);
      const only = pointer.length === 1 && pointer[0].when === TRUE ? pointer[0].aim : undefined;
      if (integer) this.setInteger(pointer, integer, only && this.definedValue(only, integer, promises, changed));
      writeUnknown(code, not(surely(withoutHarmless(found.avoids("foreign")))), UNKNOWN_POINTER, position);
    }
    this.setResult(promises, changed);
    output.assume(assumable(viewOf(code), all(promises), position, doubt));
  }
}

/** Gives any values to what a callee `assigns` and to its result, and assumes what it `ensures`. */
export function havoc(code: Code, step: Of<"havoc">): void {
  new Havoc(code, step).run();
}
