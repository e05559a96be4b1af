// Sets of locations, as the bytes that they cover.
import type { Location, Span, Term } from "../../typed/logic.js";
import { bytesOfField, type IntegerType } from "../../typed/types.js";
import { isInWindow, type Moment, type Pointer } from "../memory/values.js";
import { FARTHEST_OFFSET } from "../state/access.js";
import { bind, type Context, holdsOfAll, momentOf, type Truth, unwidened } from "./context.js";
import { integers, locate, sizeIn } from "./lvalues.js";
import { integerOf } from "./terms.js";

/** One byte or more, side by side. */
export interface Stretch {
  readonly start: Pointer;
  readonly size: bigint;
}

/** Whether the values of a span give neighbouring objects. */
function isLastSubscript(lvalue: Term, { variable }: Span): boolean {
  const isOwn = (term: Term): boolean => {
    const index = unwidened(term);
    return index.kind === "bound" && index.variable === variable;
  };
  if (lvalue.kind === "element") return isOwn(lvalue.index);
  const pointer = lvalue.kind === "target" ? lvalue.pointer : undefined;
  return pointer?.kind === "move" && pointer.operator === "+" && isOwn(pointer.count);
}

function stretchOf(lvalue: Term, count: bigint, context: Context): Stretch[] | undefined {
  const shift = lvalue.kind === "member" ? lvalue.member.shift : undefined;
  const each = shift === undefined ? sizeIn(lvalue.type, context) : bytesOfField(shift, lvalue.type as IntegerType);
  const start = locate(lvalue, context)?.pointer;
  if (!start || each === undefined || start.object?.origin.kind === "nowhere") return undefined;
  return each === 0n ? [] : [{ start, size: count * each }];
}

function joined<Item>(items: Iterable<Item>, expand: (item: Item) => Stretch[] | undefined): Stretch[] | undefined {
  const all: Stretch[] = [];
  for (const item of items) {
    const stretches = expand(item);
    if (!stretches) return undefined;
    for (const stretch of stretches) all.push(stretch);
  }
  return all;
}

function expanded({ lvalue, spans }: Location, context: Context): Stretch[] | undefined {
  const [span, ...rest] = spans;
  context.run.spend(1);
  if (!span) return stretchOf(lvalue, 1n, context);
  const first = span.first ? integerOf(span.first, context) : -FARTHEST_OFFSET;
  const last = span.last ? integerOf(span.last, context) : FARTHEST_OFFSET;
  if (first === undefined || last === undefined) return undefined;
  if (last < first) return [];
  if (rest.length === 0 && isLastSubscript(lvalue, span))
    return stretchOf(lvalue, last - first + 1n, bind(context, span.variable, first));
  if (last - first > context.run.stepsLeft) return undefined;
  return joined(integers(first, last), (index) =>
    expanded({ lvalue, spans: rest }, bind(context, span.variable, index)),
  );
}

/** The bytes of some locations; nothing if they cannot be told. */
export function stretchesOf(locations: readonly Location[], context: Context): Stretch[] | undefined {
  return joined(locations, (location) => expanded(location, context));
}

function isValid({ start, size }: Stretch, isWritable: boolean, moment: Moment, { grantsSince }: Context): Truth {
  const { object, offset } = start;
  if (!object?.existsAt(moment) || object.origin.kind === "function" || !isInWindow(start, size)) return false;
  if (object.contains(offset, size, isWritable)) return true;
  if (object.size !== undefined) return false;
  if (grantsSince === undefined || object.born < grantsSince)
    return object.origin.kind === "outside" ? false : undefined;
  object.valid = [...object.valid, { from: offset, to: offset + size, isWritable }];
  return true;
}

export function areValid({ locations, isWritable, state }: Term & { readonly kind: "valid" }, context: Context): Truth {
  const moment = momentOf(context, state);
  const stretches = stretchesOf(locations, context);
  if (moment === undefined || !stretches) return undefined;
  return holdsOfAll(stretches, (stretch) => isValid(stretch, isWritable, moment, context));
}

function areApart({ start: one, size }: Stretch, { start: other, size: otherSize }: Stretch): Truth {
  if (one.object !== other.object) return true;
  if (!one.object) return undefined;
  return one.offset + size <= other.offset || other.offset + otherSize <= one.offset;
}

export function areSeparated({ sets }: Term & { readonly kind: "separated" }, context: Context): Truth {
  const earlier: Stretch[] = [];
  return holdsOfAll(sets, (set) => {
    const stretches = stretchesOf(set, context);
    if (!stretches) return undefined;
    context.run.spend(stretches.length * earlier.length);
    const truth = holdsOfAll(stretches, (stretch) => holdsOfAll(earlier, (other) => areApart(stretch, other)));
    for (const stretch of stretches) earlier.push(stretch);
    return truth;
  });
}
