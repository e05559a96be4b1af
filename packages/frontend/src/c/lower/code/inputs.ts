// The values that a run may choose, with what each of them sets.
import type { ChoiceSite, Statement, Term } from "@dtinv/core";
import type { Region } from "../../memory/regions.js";
import type { Range } from "../../typed/program.js";
import type { Output } from "../state/output.js";
import type { Pointer } from "../state/pointers.js";
import type { Component, Slots } from "../state/slots.js";

/** What a chosen value is. */
export type Input =
  /** The first contents of a leaf. */
  | { readonly kind: "contents"; readonly leaf: Region; readonly component: Component }
  /** A number that a pointer of the entry is made of, in a variable. */
  | { readonly kind: "part"; readonly variable: number }
  /** The result of a call. */
  | { readonly kind: "result" };

export class Inputs {
  readonly bySite = new Map<ChoiceSite, Input>();
  /** The first value of each pointer of the entry that is no cell of an array, in terms of its parts. */
  readonly pointers = new Map<Region, Pointer>();

  constructor(
    private readonly output: Output,
    private readonly slots: Slots,
  ) {}

  /** The statement that chooses all the instances of one component of a leaf. */
  contents(leaf: Region, component: Component, site: ChoiceSite): Statement {
    const target = this.slots.of(leaf, component);
    const range = leaf.isIndexed ? undefined : this.output.builder.variables[target].storage;
    this.bySite.set(site, { kind: "contents", leaf, component });
    return { kind: "choose", target, range, site };
  }

  private choose(site: ChoiceSite, range: Range | undefined, inputFor: (variable: number) => Input): Term {
    const target = this.output.temporary(site.name, { storage: range });
    this.bySite.set(site, inputFor(target));
    this.output.emit({ kind: "choose", target, range, site });
    return this.output.term(target);
  }

  part(site: ChoiceSite, range?: Range): Term {
    return this.choose(site, range, (variable) => ({ kind: "part", variable }));
  }

  result(site: ChoiceSite, range: Range): Term {
    return this.choose(site, range, () => ({ kind: "result" }));
  }
}
