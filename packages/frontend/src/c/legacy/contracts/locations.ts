import { add, all, and, FALSE, InputError, implies, int, le, lt, mul, or, some, type Term, TRUE } from "@dtinv/core";
import { type FormulaScope, readMeaning } from "../../../formula.js";
import type { Meaning, Range } from "../../../meaning.js";
import { Cursor, type Token } from "../../../tokens.js";
import type { AcslClause } from "../annotations/clauses.js";
import { divided } from "../annotations/definitions.js";
import { PlaceThing, PointerThing } from "../annotations/things.js";
import { noteComparison } from "../lower/pointers.js";
import { FOREIGN, type Region } from "../lower/regions.js";
import { flatIndex, type Pointer } from "../lower/values.js";

/** Some objects in a row, such as `a + (0 .. n - 1)`. Without `offsets`, it is the one that the pointer leads to. */
export interface Location {
  readonly pointer: Pointer;
  readonly offsets?: Range;
}

/** Some instances of one region, by flat index from `from` up to but without `to`, if a condition holds. */
export interface Stretch {
  readonly region: Region;
  readonly when: Term;
  readonly from?: Term;
  readonly to?: Term;
}

/** One item of an `assigns` clause. */
export interface Assigned extends Location {
  readonly tokens: readonly Token[];
}

/** The location that a pointer in a formula leads to. */
export function locationOf(meaning: Meaning, { text, position }: Token): Location {
  if (!(meaning instanceof PointerThing)) throw new InputError(`ACSL's ${text} needs a pointer`, position);
  if (meaning.pointer.targets.some(({ pointee }) => pointee === FOREIGN))
    throw new InputError(`ACSL's ${text} is not supported on a pointer whose target is not known`, position);
  return meaning;
}

/** The locations of an `assigns` clause, without any `\from`. */
export function readAssigns({ formula }: AcslClause, scope: FormulaScope): Assigned[] {
  const [items] = divided(formula.slice(0, -1), "\\from");
  return divided(items ?? [])
    .filter(([first]) => first.text !== "\\nothing" && first.text !== "\\result")
    .map((tokens) => {
      const cursor = new Cursor([...tokens, formula[formula.length - 1]], "location");
      const meaning = readMeaning(cursor, scope);
      if (!cursor.done) cursor.fail('","');
      if (!(meaning instanceof PlaceThing))
        throw new InputError("this is no location that can be assigned", tokens[0].position);
      return { pointer: meaning.place, offsets: meaning.offsets, tokens };
    });
}

/** A location as a stretch of each region that it may lie in. */
export function stretchesOf({ pointer, offsets = { from: int(0), last: int(0) } }: Location): Stretch[] {
  return pointer.targets.flatMap(({ pointee: region, when }) => {
    if (region.kind !== "region") return [];
    const start = flatIndex(pointer, region);
    return {
      region,
      when,
      from: offsets.from && add(start, offsets.from),
      to: offsets.last && add(start, offsets.last, int(1)),
    };
  });
}

/** When a stretch has no instance. */
export function whenEmpty({ from, to }: Stretch): Term {
  return from && to ? le(to, from) : FALSE;
}

/** The same memory as a stretch of a part of its region. Nothing if the region has no such part. */
export function narrowed(stretch: Stretch, part: Region): Stretch | undefined {
  const { region, when, from, to } = stretch;
  if (!part.lineage.includes(region)) return undefined;
  if (!region.isIndexed && part.isIndexed)
    return { region: part, when: and(when, from ? le(from, int(0)) : TRUE, to ? lt(int(0), to) : TRUE) };
  const scale = int(region.isIndexed ? part.strides[region.strides.length - 1] : 1n);
  return { region: part, when, from: from && mul(scale, from), to: to && mul(scale, to) };
}

/** When all of one stretch lies in one of some others. */
export function whenCovered(inner: Stretch, outers: readonly Stretch[]): Term {
  const covers = ({ when, from, to }: Stretch): Term =>
    and(
      when,
      !from ? TRUE : inner.from ? le(from, inner.from) : FALSE,
      !to ? TRUE : inner.to ? le(inner.to, to) : FALSE,
    );
  const candidates = outers.flatMap((outer) => narrowed(outer, inner.region) ?? []);
  return implies(inner.when, or(whenEmpty(inner), some(candidates.map(covers))));
}

function whenApart(first: Stretch, second: Stretch): Term {
  const [a, b] = [narrowed(first, second.region) ?? first, narrowed(second, first.region) ?? second];
  if (a.region !== b.region) return TRUE;
  const precedes = ({ to }: Stretch, { from }: Stretch): Term => (to && from ? le(to, from) : FALSE);
  return implies(and(a.when, b.when), or(whenEmpty(a), whenEmpty(b), precedes(a, b), precedes(b, a)));
}

/** When two locations share no object. With `isQuestion`, regions that are apart only by default are noted, to be joined. */
export function whenSeparate(first: Location, second: Location, isQuestion: boolean): Term {
  if (isQuestion) noteComparison(first.pointer, second.pointer);
  return all(stretchesOf(first).flatMap((a) => stretchesOf(second).map((b) => whenApart(a, b))));
}
