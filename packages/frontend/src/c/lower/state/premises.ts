// What the `requires` of a function that is verified by itself say about the memory from outside.
import { all, conjuncts, distinctBy, distinctTerms, type Term, TermIds, TRUE } from "@dtinv/core";
import type { Facts } from "../../memory/facts.js";
import type { MemoryObject } from "../../memory/objects.js";
import type { Moment } from "./slots.js";
import { type Stretch, whenCovered } from "./stretches.js";

/** A stretch that is valid at the entry. */
export interface Grant extends Stretch {
  readonly isWritable: boolean;
}

function objectOf({ address }: Stretch): MemoryObject {
  return address.region.object;
}

export class Premises {
  readonly grants: Grant[] = [];
  /** The pairs of stretches that are sure to share no bit. */
  readonly separations: (readonly [Stretch, Stretch])[] = [];
  /** All that has been assumed of the entry. */
  readonly formulas: Term[] = [];
  /** The state that they speak of. */
  moment: Moment | undefined;
  private readonly ids = new TermIds();

  constructor(private readonly facts: Facts) {}

  /** When `requires` makes a stretch valid. */
  whenGranted(stretch: Stretch, isWritten: boolean): Term {
    const grants = this.grants.filter(({ isWritable }) => isWritable || !isWritten);
    return whenCovered(stretch, grants);
  }

  private keyOf({ when, from, to, period, binders }: Stretch): string {
    const terms = [when, from?.term(), to?.term(), period?.phase.term(), ...binders];
    return [...terms.map((term) => term && this.ids.of(term)), period?.stride, period?.width].join();
  }

  /** The stretches of one object that are apart from all those which this gives for another object. */
  private fencedIn(own: MemoryObject, other: MemoryObject): Stretch[] {
    const pairs = this.separations.flatMap(([first, second]) => {
      if (objectOf(first) === own && objectOf(second) === other) return [[first, second]];
      return objectOf(first) === other && objectOf(second) === own ? [[second, first]] : [];
    });
    const keyOf = (stretch: Stretch): string => this.keyOf(stretch);
    const [ours, theirs] = [0, 1].map((side) =>
      distinctBy(
        pairs.map((pair) => pair[side]),
        keyOf,
      ),
    );
    const hasAllPairs = distinctBy(pairs, (pair) => pair.map(keyOf).join(" ")).length === ours.length * theirs.length;
    return hasAllPairs ? ours : ours.slice(0, 1);
  }

  /** When an access cannot tell that the objects which the contract separates are kept wholly apart. */
  whenWithinFences(stretch: Stretch, isWritten: boolean): Term {
    const { leaves } = stretch.address.region;
    const fences = this.facts.outside.fences.filter(
      ({ ours, theirs }) =>
        leaves.some((leaf) => ours.includes(leaf)) &&
        theirs.some(({ isChanged, isRead }) => isChanged || (isWritten && isRead)),
    );
    return all(
      distinctTerms(fences.flatMap(({ own, other }) => conjuncts(whenCovered(stretch, this.fencedIn(own, other))))),
    );
  }

  /** When two stretches of different objects are sure to be apart in the real memory too. */
  whenKeptApart(first: Stretch, second: Stretch): Term {
    const [own, other] = [first, second].map(objectOf);
    if (!this.facts.outside.fences.some((fence) => fence.own === own && fence.other === other)) return TRUE;
    return all([whenCovered(first, this.fencedIn(own, other)), whenCovered(second, this.fencedIn(other, own))]);
  }
}
