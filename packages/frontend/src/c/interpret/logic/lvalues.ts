// The terms that name objects, and what those hold.
import type { LogicType, Term } from "../../typed/logic.js";
import { BYTE } from "../../typed/machine.js";
import {
  bytesOfField,
  type CType,
  type IntegerType,
  isPermanent,
  membersOf,
  type ScalarType,
  sizeOf,
  type Variable,
} from "../../typed/types.js";
import type { Drawn } from "../memory/contents.js";
import { readField } from "../memory/fields.js";
import { isInWindow, memberAddress, moved, startOf, type Value } from "../memory/values.js";
import { FARTHEST_OFFSET } from "../state/access.js";
import { bindingOf, Closure, type Context, holdsOfAll, inState, Located, type Truth } from "./context.js";
import { areEqual, evaluate, integerOf, pointerOf } from "./terms.js";

function locateVariable(variable: Variable, { run, moment }: Context): Located | undefined {
  const object = isPermanent(variable) ? run.permanent(variable) : run.frame.find(variable);
  return object && new Located(startOf(object), moment);
}

/** The size of a type, which may have variable lengths. */
export function sizeIn(type: LogicType, context: Context): bigint | undefined {
  if (type.kind === "unbounded" || type.kind === "boolean") return undefined;
  if (type.kind !== "array" || type.length === undefined) return sizeOf(type);
  const [length, each] = [lengthIn(type.length, context), sizeIn(type.element, context)];
  return length === undefined || each === undefined ? undefined : length * each;
}

function lengthIn(length: bigint | Variable, context: Context): bigint | undefined {
  if (typeof length === "bigint") return length;
  const { frame, memory } = context.run;
  const value = frame.find(length)?.contents.read(0, length.type as ScalarType, memory.now);
  return typeof value === "bigint" ? value : undefined;
}

/** The object of an lvalue, or of a term whose value is an array, a struct or a union. */
export function locate(term: Term, context: Context): Located | undefined {
  if (term.kind === "variable") return locateVariable(term.variable, context);
  if (term.kind === "target") {
    const pointer = pointerOf(term.pointer, context);
    return pointer && new Located(pointer, context.moment);
  }
  if (term.kind === "member") {
    const record = locate(term.record, context);
    return record && new Located(memberAddress(term.member)(record.pointer), record.moment);
  }
  if (term.kind === "element") {
    const [array, index, size] = [
      locate(term.array, context),
      integerOf(term.index, context),
      sizeIn(term.type, context),
    ];
    if (!array || index === undefined || size === undefined) return undefined;
    return new Located(moved(array.pointer, index * size), array.moment);
  }
  if (term.kind === "at") {
    const inner = inState(context, term.state);
    return inner && locate(term.operand, inner);
  }
  const bound = term.kind === "bound" ? bindingOf(context, term.variable)?.value : undefined;
  const value = bound instanceof Closure ? locate(bound.term, bound.context) : evaluate(term, context);
  return value instanceof Located ? value : undefined;
}

function isReadable({ pointer, moment }: Located, size: bigint): boolean {
  const { object, offset } = pointer;
  if (!object?.existsAt(moment) || object.origin.kind === "function" || !isInWindow(pointer, size)) return false;
  if (object.size !== undefined) return object.contains(offset, size, false);
  return offset > -FARTHEST_OFFSET && offset < FARTHEST_OFFSET;
}

/** The input that a scalar still holds, if it does. */
export function inputAt(located: Located, type: ScalarType): Drawn | undefined {
  const { object, offset } = located.pointer;
  const piece = isReadable(located, type.size)
    ? object?.contents.wholeAt(Number(offset), type, located.moment)
    : undefined;
  return (piece as Drawn | undefined)?.blank?.input ? (piece as Drawn) : undefined;
}

/** What a scalar holds. Nothing is known of one that does not exist. */
export function read(located: Located, type: ScalarType, context: Context, shift?: number): Value | undefined {
  const { pointer, moment } = located;
  const { run, reads } = context;
  const size = shift === undefined ? type.size : bytesOfField(shift, type as IntegerType);
  if (!pointer.object || !isReadable(located, size)) return undefined;
  const { contents } = pointer.object;
  const offset = Number(pointer.offset);
  const input = reads && inputAt(located, shift === undefined ? type : BYTE);
  if (input) reads?.push(input);
  if (shift === undefined) return run.use(contents.read(offset, type, moment));
  return run.use(readField(contents, offset, shift, type as IntegerType, moment));
}

/** Whether two objects of one type hold the same. */
export function holdTheSame(left: Located, right: Located, type: CType, context: Context, shift?: number): Truth {
  context.run.spend(1);
  const inside = (find: (start: Located["pointer"]) => Located["pointer"], part: CType, bits?: number): Truth => {
    const [first, second] = [left, right].map(({ pointer, moment }) => new Located(find(pointer), moment));
    return holdTheSame(first, second, part, context, bits);
  };
  switch (type.kind) {
    case "integer":
    case "floating":
    case "pointer":
      return areEqual(read(left, type, context, shift), read(right, type, context, shift));
    case "record":
      return holdsOfAll(membersOf(type), (member) => inside(memberAddress(member), member.type, member.shift));
    case "array": {
      const [length, size] = [type.length && lengthIn(type.length, context), sizeIn(type.element, context)];
      if (length === undefined || size === undefined) return undefined;
      const element = (index: bigint): Truth => inside((start) => moved(start, index * size), type.element);
      return holdsOfAll(integers(0n, length - 1n), element);
    }
    case "void":
    case "function":
      return undefined;
  }
}

export function* integers(first: bigint, last: bigint): Generator<bigint> {
  for (let next = first; next <= last; next++) yield next;
}
