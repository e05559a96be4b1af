// Sets of bits of one object. Bits, since a bit-field can be assigned by itself.
import {
  all,
  and,
  bound,
  FALSE,
  forall,
  gcd,
  implies,
  le,
  not,
  numberOfBound,
  openIn,
  or,
  some,
  type Term,
  TRUE,
} from "@dtinv/core";
import { type Address, rooted } from "../../memory/addresses.js";
import { atMost, below, equal, Linear } from "../../memory/linear.js";

/** Stretches are used under the quantifiers of formulas, so the numbers of their own start above any that those have. */
const FIRST_BINDER = 100;

/** The variable for one bit of a stretch. No comparison of stretches stands inside another. */
const ANY_BIT = bound(FIRST_BINDER);

/** Makes the variables of spans. Each has a number of its own, since stretches are kept and then combined. */
export class Binders {
  private last = FIRST_BINDER;

  next(): Term {
    return bound(++this.last);
  }
}

/** The bits from `from` up to but without `to`, if a condition holds. A missing end is open. */
export interface Stretch {
  /** An address in it, which gives the object and its instance. */
  readonly address: Address;
  readonly when: Term;
  readonly from?: Linear;
  readonly to?: Linear;
  /** Set if it has only the first `width` of each `stride` bits, counted from `phase`. */
  readonly period?: { readonly phase: Linear; readonly stride: bigint; readonly width: bigint };
  /** It is the union over all values of these variables. */
  readonly binders: readonly Term[];
}

/** Some bits from an address on. */
export function stretchAt(address: Address, bits: Linear, when: Term = TRUE, shift = 0): Stretch {
  const from = rooted(address).offset.times(8n).plus(BigInt(shift));
  return { address, when, from, to: from.plus(bits), binders: [] };
}

/** The union of a stretch over the values of a variable between two ends, both included. */
export function spread(stretch: Stretch, binder: Term, first: Term | undefined, last: Term | undefined): Stretch {
  const { address, when, from, to, period, binders } = stretch;
  const mentions = (term: Term): boolean => openIn(term).includes(numberOfBound(binder));
  const stride = from?.parts.find(({ term }) => term === binder)?.factor ?? 0n;
  const width = from && to?.minus(from);
  const base = from?.minus(Linear.of(binder).times(stride));
  const isEven = base && width?.isConstant && width.constant > 0n && width.constant <= stride;
  if (!isEven || period || binders.length > 0 || [when, address.block.term(), base.term()].some(mentions)) {
    const range = and(first ? le(first, binder) : TRUE, last ? le(binder, last) : TRUE);
    return { ...stretch, when: and(range, when), binders: [binder, ...binders] };
  }
  const at = (index: Term): Linear => base.plus(Linear.of(index).times(stride));
  const gaps = width.constant < stride ? { phase: base, stride, width: width.constant } : undefined;
  return { address, when, from: first && at(first), to: last && at(last).plus(width), period: gaps, binders };
}

function forAll(binders: readonly Term[], body: Term): Term {
  return binders.reduceRight((formula, binder) => forall(binder, formula), body);
}

function whenEmpty({ from, to }: Stretch): Term {
  return from && to ? atMost(to, from) : FALSE;
}

/** That something holds of a stretch, unless it is empty. */
export function unlessEmpty(stretch: Stretch, holds: Term): Term {
  return forAll(stretch.binders, implies(stretch.when, or(whenEmpty(stretch), holds)));
}

function isInSameObject({ address: own }: Stretch, { address: other }: Stretch): boolean {
  return own.region.object === other.region.object;
}

/** When a stretch has a bit of one instance of its object. */
function whenHas({ address, when, from, to, period, binders }: Stretch, block: Linear, bit: Linear): Term {
  const isInPeriod = period ? below(bit.minus(period.phase).remainder(period.stride), Linear.of(period.width)) : TRUE;
  const isBetween = and(from ? atMost(from, bit) : TRUE, to ? below(bit, to) : TRUE);
  return not(forAll(binders, not(and(when, equal(address.block, block), isBetween, isInPeriod))));
}

/** The greatest step that all the ends of some stretches lie on, counted from a bit. */
function gridOf(origin: Linear, stretches: readonly Stretch[]): bigint {
  const ends = stretches.flatMap(({ from, to, period }) => {
    const gaps = period ? [period.phase, period.phase.plus(period.width), period.phase.plus(period.stride)] : [];
    return [from ?? origin, to ?? origin, ...gaps];
  });
  // An end is compared with the origin only up to the steps of both, since their variables may stand for different values.
  return ends.reduce((grid, end) => [end.step, origin.step, end.constant - origin.constant].reduce(gcd, grid), 0n);
}

/** That something holds of each bit of a stretch, given that it is the same between any two ends of some others. */
function forEachBit(stretch: Stretch, others: readonly Stretch[], holds: (bit: Linear) => Term): Term {
  const { from, to, binders, address } = stretch;
  const origin = from ?? to ?? Linear.ZERO;
  const grid = gridOf(origin, [stretch, ...others]) || 1n;
  const width = from && to?.minus(from);
  if (width?.isConstant && width.constant > 0n && width.constant <= grid) return unlessEmpty(stretch, holds(origin));
  const bit = Linear.of(ANY_BIT).times(grid).plus(origin.remainder(grid));
  return forAll([...binders, ANY_BIT], implies(whenHas({ ...stretch, binders: [] }, address.block, bit), holds(bit)));
}

function isPlain({ period, binders }: Stretch): boolean {
  return !period && binders.length === 0;
}

/** When each bit of a stretch lies in one of some others. */
export function whenCovered(inner: Stretch, candidates: readonly Stretch[]): Term {
  const outers = candidates.filter((outer) => isInSameObject(inner, outer) && outer.when !== FALSE);
  const { address, from, to } = inner;
  const isCovered = (bit: Linear): Term => some(outers.map((outer) => whenHas(outer, address.block, bit)));
  if (outers.length === 0) return unlessEmpty(inner, FALSE);
  const [only] = outers;
  if (outers.length === 1 && isPlain(only)) {
    const startsInside = only.from ? (from ? atMost(only.from, from) : FALSE) : TRUE;
    const endsInside = only.to ? (to ? atMost(to, only.to) : FALSE) : TRUE;
    return unlessEmpty(inner, and(only.when, equal(only.address.block, address.block), startsInside, endsInside));
  }
  const width = from && to?.minus(from);
  const isOnePiece = from && width?.isConstant && width.constant <= gridOf(from, [inner, ...outers]);
  if (isOnePiece || !from || inner.period || !outers.every(isPlain)) return forEachBit(inner, outers, isCovered);
  // The first bit that is not covered would be the first of all, or else follow the last of an outer stretch.
  const ends = outers.flatMap((outer) => outer.to ?? []);
  const continues = ends.map((end) => implies(and(below(from, end), to ? below(end, to) : TRUE), isCovered(end)));
  return unlessEmpty(inner, and(isCovered(from), all(continues)));
}

/** When two stretches share no bit. */
export function whenApart(first: Stretch, second: Stretch): Term {
  if (!isInSameObject(first, second)) return TRUE;
  const { block } = first.address;
  if (first.period || second.period) return forEachBit(first, [second], (bit) => not(whenHas(second, block, bit)));
  const precedes = ({ to }: Stretch, { from }: Stretch): Term => (to && from ? atMost(to, from) : FALSE);
  const isElsewhere = not(equal(block, second.address.block));
  return unlessEmpty(first, unlessEmpty(second, or(isElsewhere, precedes(first, second), precedes(second, first))));
}
