import {
  and,
  conjuncts,
  disjuncts,
  implies,
  int,
  not,
  or,
  some,
  substitute,
  type Term,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import type { Lowering } from "../lower/lowering.js";
import { flatIndex, whenTarget } from "../lower/values.js";
import { type Location, stretchesOf, whenSeparate } from "./locations.js";
import { argumentOf, type Windows, whenInside, whenVoid } from "./validity.js";

/** A `\valid` or a `\separated` whose place in its clause is not known yet. */
interface Pending {
  /** Takes it as given under a condition, and returns what is left to assume. Nothing if that cannot be done. */
  declare(condition: Term): Term | undefined;
  /** What it means anywhere else. Nothing if that is not known. */
  ask(): Term | undefined;
}

/**
 * Reads what the entry's `requires` say about memory. A variable stands for each `\valid` and `\separated` until the whole
 * clause is read, since only one that is sure to hold can shape the arguments.
 */
export class Declarations {
  private readonly pending = new Map<number, Pending>();

  /** `separations` gets the pairs of locations that are sure to be apart. */
  constructor(
    private readonly lowering: Lowering,
    private readonly windows: Windows,
    private readonly separations: (readonly [Location, Location])[],
  ) {}

  private standIn(pending: Pending): Term {
    const index = this.lowering.builder.declare("declared", "Bool");
    this.pending.set(index, pending);
    return this.lowering.builder.term(index);
  }

  valid(location: Location, isWritable: boolean): Term {
    const { pointer } = location;
    const declare = (condition: Term): Term | undefined => {
      const stretches = stretchesOf(location);
      // Part of one of several structs, or of several rows, is no window.
      if (stretches.some(({ region }) => argumentOf(region)?.isIndexed && argumentOf(region) !== region))
        return undefined;
      const limits = stretches.map((stretch) => {
        const { region } = stretch;
        const argument = argumentOf(region);
        const when = and(condition, stretch.when);
        if (argument === region) {
          this.windows.all.push({ ...stretch, when, isWritable });
          return TRUE;
        }
        // A member exists only in a struct that does.
        if (argument)
          this.windows.all.push({
            region: argument,
            when: and(when, not(whenVoid(location))),
            from: int(0),
            to: int(1),
            isWritable,
          });
        const start = flatIndex({ ...pointer, offset: int(0) }, region);
        return implies(stretch.when, whenInside(this.lowering, stretch, start, isWritable));
      });
      const isObject = whenTarget(pointer, ({ kind }) => kind === "region");
      return implies(condition, or(whenVoid(location), and(isObject, ...limits)));
    };
    return this.standIn({ declare, ask: () => undefined });
  }

  separated(first: Location, second: Location): Term {
    const declare = (condition: Term): Term | undefined => {
      if (condition !== TRUE) return undefined;
      this.separations.push([first, second]);
      return whenSeparate(first, second, false);
    };
    return this.standIn({ declare, ask: () => whenSeparate(first, second, true) });
  }

  private pendingIn(term: Term): number[] {
    return [...variablesOf(term)].filter((index) => this.pending.has(index));
  }

  /** What is left of a formula that holds under a condition. Nothing stands for each part that is not understood. */
  settle(formula: Term, condition: Term): (Term | undefined)[] {
    return conjuncts(formula).flatMap((part) => {
      const inside = this.pendingIn(part);
      if (inside.length === 0) return implies(condition, part);
      const declared = part.kind === "variable" ? this.pending.get(part.index)?.declare(condition) : undefined;
      if (declared) return declared;
      const [claim, ...others] = disjuncts(part).filter((each) => this.pendingIn(each).length > 0);
      if (claim !== part && others.length === 0)
        return this.settle(claim, and(condition, not(some(disjuncts(part).filter((each) => each !== claim)))));
      const images: (Term | undefined)[] = [];
      for (const index of inside) images[index] = this.pending.get(index)?.ask();
      return inside.every((index) => images[index]) ? implies(condition, substitute(part, images)) : undefined;
    });
  }
}
