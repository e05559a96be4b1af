// Sets of locations, and what a formula says of them.
import { all, and, bool, FALSE, forall, implies, le, lt, not, openIn, or, type Term, TRUE } from "@dtinv/core";
import type { Aim } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { Term as Formula, Location } from "../../typed/logic.js";
import type { CType } from "../../typed/types.js";
import { Extents, whenAnchored, whenInOwnWindow } from "../state/extents.js";
import { addressesOf, type Pointer, whenKind } from "../state/pointers.js";
import type { Moment } from "../state/slots.js";
import { type Stretch, spread, stretchAt, unlessEmpty, whenApart } from "../state/stretches.js";
import { clean, type Doubt, provided, surely, unknown, whenKnown, withoutHarmless } from "./doubts.js";
import { NOT_FOLLOWED, placeOf, sizeIn } from "./reads.js";
import { numberOf, wholeOf } from "./terms.js";
import { type View, withBindings } from "./view.js";

const NOT_REQUIRED: Doubt = { kind: "absence", reason: 'depends on memory of which "requires" says nothing' };

/** A location in terms of the memory. */
export interface Located {
  /** Its place, for any values of its spans. */
  readonly pointer: Pointer;
  readonly stretches: readonly Stretch[];
  /** When all of it lies in the regions that its pointer is anchored at. */
  readonly whenAnchored: Term;
  /** When none of it lies in some kinds of place. */
  avoids(...kinds: Aim["kind"][]): Term;
}

interface Ends {
  readonly binder: Term;
  readonly first?: Term;
  readonly last?: Term;
}

function throughout(formula: Term, { binder, first, last }: Ends): Term {
  if (openIn(binder).some((number) => openIn(formula).includes(number)))
    return forall(binder, implies(and(first ? le(first, binder) : TRUE, last ? le(binder, last) : TRUE), formula));
  return or(first && last ? lt(last, first) : FALSE, formula);
}

export function located(outer: View, { lvalue, spans }: Location): Located {
  const { binders } = outer.activation.memory;
  let view = outer;
  const ends = spans.map(({ variable, first, last }): Ends => {
    const own = { binder: binders.next(), first: first && numberOf(view, first), last: last && numberOf(view, last) };
    view = withBindings(view, [[variable, own.binder]]);
    return own;
  });
  const pointer = placeOf(wholeOf(view, lvalue));
  const type = lvalue.type as CType;
  const shift = lvalue.kind === "member" ? lvalue.member.shift : undefined;
  const isField = shift !== undefined && type.kind === "integer";
  const bits = isField ? Linear.of(BigInt(type.bits)) : sizeIn(view, type).times(8n);
  const isOpen = type.kind === "array" && type.length === undefined;
  const stretches = addressesOf(pointer).map(({ aim, when }) => {
    const one = { ...stretchAt(aim, bits, when, shift), ...(isOpen && { to: undefined }) };
    return ends.reduceRight<Stretch>((stretch, { binder, first, last }) => spread(stretch, binder, first, last), one);
  });
  const size = bits.plus(7n).quotient(8n);
  const isAnchored = addressesOf(pointer).map(({ aim, when }) =>
    implies(when, and(whenInOwnWindow(aim, size), whenAnchored(aim, size))),
  );
  return {
    pointer,
    stretches,
    whenAnchored: ends.reduceRight(throughout, all(isAnchored)),
    avoids: (...kinds) => ends.reduceRight(throughout, not(whenKind(pointer, ...kinds))),
  };
}

/** The terms that a stretch is made of. */
export function termsOfStretch({ when, address, from, to, period }: Stretch): Term[] {
  return [when, ...[address.block, from, to, period?.phase].flatMap((number) => number?.term() ?? [])];
}

/** A stretch with each of its terms changed. */
function mapStretch(stretch: Stretch, change: (term: Term) => Term): Stretch {
  const { when, address, from, to, period } = stretch;
  return {
    ...stretch,
    when: change(when),
    address: { ...address, block: address.block.map(change) },
    from: from?.map(change),
    to: to?.map(change),
    period: period && { ...period, phase: period.phase.map(change) },
  };
}

/** When all the ends of a stretch are known. */
export function whenSettled(stretch: Stretch): Term {
  return all(termsOfStretch(stretch).map((term) => whenKnown(withoutHarmless(term))));
}

/** A stretch as far as it is known. */
export function settled(stretch: Stretch): Stretch {
  const known = whenSettled({ ...stretch, when: TRUE });
  return { ...mapStretch(stretch, clean), when: and(surely(withoutHarmless(stretch.when)), known) };
}

function whenStretchValid(view: View, stretch: Stretch, isWritable: boolean): Term {
  const { slots, premises } = view.activation.memory;
  const { address, from, to } = stretch;
  const { object } = address.region;
  const extents = new Extents(slots, view.moment);
  const exists = and(extents.whenExisting(address), bool(object.isWritable || !isWritable));
  if (object.origin.kind === "returned") return unlessEmpty(stretch, unknown("Bool", NOT_FOLLOWED));
  if (object.isEndless) {
    const isGranted = view.isPremise ? FALSE : premises.whenGranted(stretch, isWritable);
    return and(unlessEmpty(stretch, exists), or(isGranted, unlessEmpty(stretch, unknown("Bool", NOT_REQUIRED))));
  }
  const isInside = from && to ? extents.whenBetween(address, from.quotient(8n), to.plus(7n).quotient(8n)) : FALSE;
  return unlessEmpty(stretch, and(exists, isInside));
}

/** Whether some locations exist in a state. Their own terms are read in that of the view. */
export function whenValid(view: View, { locations, isWritable }: Formula & { kind: "valid" }, moment: Moment): Term {
  return all(
    locations.flatMap((location) => {
      const { stretches, avoids } = located(view, location);
      const isFollowed = or(avoids("stray", "foreign"), unknown("Bool", NOT_FOLLOWED));
      return [
        avoids("null", "function"),
        isFollowed,
        ...stretches.map((each) => whenStretchValid({ ...view, moment }, each, isWritable)),
      ];
    }),
  );
}

function whenTwoApart(view: View, first: Located, second: Located): Term {
  const { premises } = view.activation.memory;
  const pairs = first.stretches.flatMap((own) =>
    second.stretches.map((other) => {
      const isTold = view.isPremise ? TRUE : premises.whenKeptApart(own, other);
      return provided(isTold, whenApart(own, other), NOT_FOLLOWED);
    }),
  );
  const areKnown = and(first.avoids("stray", "foreign"), second.avoids("stray", "foreign"));
  const isOneSomewhere = or(first.avoids("null"), second.avoids("null"));
  // Two null pointers overlap or not, as their offsets say. A premise may take it that they do not.
  const isTold = and(areKnown, view.isPremise ? TRUE : isOneSomewhere);
  return and(...pairs, or(isTold, unknown("Bool", NOT_FOLLOWED)));
}

/** Each pair of locations that a `\separated` keeps apart. */
export function pairsOf(view: View, { sets }: Formula & { kind: "separated" }): (readonly [Located, Located])[] {
  const found = sets.map((set) => set.map((location) => located(view, location)));
  return found.flatMap((set, i) =>
    set.flatMap((first) => found.slice(i + 1).flatMap((later) => later.map((second) => [first, second] as const))),
  );
}

export function whenSeparated(view: View, formula: Formula & { kind: "separated" }): Term {
  return all(pairsOf(view, formula).map(([first, second]) => whenTwoApart(view, first, second)));
}
