// Gives the terms of the logic their meaning in the encoding.
import {
  all,
  and,
  asBool,
  asInt,
  bool,
  bound,
  eq,
  exists,
  FALSE,
  forall,
  implies,
  int,
  ite,
  lt,
  ne,
  neg,
  not,
  or,
  select,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import { complement } from "../../../bits.js";
import { FOREIGN, movable, NULL, retargeted, rooted, STRAY } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { Term as Formula, LogicType, State } from "../../typed/logic.js";
import { type CType, isBool, type PointerType, rangeOf } from "../../typed/types.js";
import { Extents } from "../state/extents.js";
import { convert, wrap } from "../state/numbers.js";
import { byCase, either, mapAddresses, type Pointer, pointerTo, under } from "../state/pointers.js";
import { type Doubt, unknown } from "./doubts.js";
import { compared, distanceOf } from "./equality.js";
import { arithmetic, folded } from "./integers.js";
import { whenSeparated, whenValid } from "./locations.js";
import {
  elementOf,
  memberOf,
  NOT_FOLLOWED,
  placeOf,
  readNumber,
  readPointer,
  shiftedBy,
  sizeIn,
  whenNotNull,
} from "./reads.js";
import { type Cells, type Meaning, momentOf, type View, type Whole, wholeAt, withBindings } from "./view.js";

type Of<Kind> = Formula & { readonly kind: Kind };

const NO_SUCH_STATE: Doubt = { kind: "grave", reason: "evaluates a formula in a state that is not kept" };
const NOT_AN_INTEGER: Doubt = { kind: "grave", reason: "evaluates a formula that is not about integers" };

export function numberOf(view: View, term: Formula): Term {
  return asInt(meaningOf(view, term) as Term);
}

export function truthOf(view: View, term: Formula): Term {
  return asBool(meaningOf(view, term) as Term);
}

function pointerOf(view: View, term: Formula): Pointer {
  return meaningOf(view, term) as Pointer;
}

/** A value of a type that is not known. */
export function unknownOf(view: View, { kind }: LogicType, doubt: Doubt): Meaning {
  if (kind === "pointer") return pointerTo(STRAY);
  if (kind === "array" || kind === "record") return wholeAt(pointerTo(FOREIGN), view.moment);
  return unknown(kind === "boolean" ? "Bool" : "Int", doubt);
}

/** The same view in another state; nothing if that is not kept. */
export function viewAt(view: View, state: State | undefined): View | undefined {
  const moment = state ? momentOf(view, state) : view.moment;
  return moment && { ...view, moment };
}

/** Where an lvalue or a whole value lies. */
export function wholeOf(view: View, term: Formula): Whole {
  const { activation, moment } = view;
  switch (term.kind) {
    case "variable": {
      const object = activation.objectOf(term.variable);
      return wholeAt(pointerTo(object ? activation.startOf(object) : FOREIGN), moment);
    }
    case "target":
      return wholeAt(pointerOf(view, term.pointer), moment);
    case "member":
      return memberOf(view, wholeOf(view, term.record), term.member);
    case "element": {
      const bytes = sizeIn(view, term.type as CType).times(Linear.of(numberOf(view, term.index)));
      return elementOf(wholeOf(view, term.array), bytes);
    }
    case "at": {
      const other = viewAt(view, term.state);
      return other ? wholeOf(other, term.operand) : wholeAt(pointerTo(FOREIGN), moment);
    }
    default: {
      const meaning = meaningOf(view, term) as Whole | Cells;
      return meaning.kind === "whole" ? meaning : wholeAt(pointerTo(FOREIGN), moment);
    }
  }
}

function read(view: View, term: Of<"variable" | "target" | "member" | "element">): Meaning {
  const type = term.type as CType;
  const array = term.kind === "element" && term.array.kind === "bound" && view.bindings.get(term.array.variable);
  if (array && "array" in array) return select(array.array, numberOf(view, term.index));
  const place = wholeOf(view, term);
  if (type.kind === "integer")
    return readNumber(view, place, type, term.kind === "member" ? term.member.shift : undefined);
  if (type.kind === "pointer") return readPointer(view, place, type);
  return type.kind === "array" || type.kind === "record" ? place : unknown("Int", NOT_AN_INTEGER);
}

function connective(view: View, { operator, left, right }: Of<"connective">): Term {
  const first = truthOf(view, left);
  // A recursive definition must not be unfolded where it is not needed.
  if (operator === "&&") return first === FALSE ? FALSE : and(first, truthOf(view, right));
  if (operator === "||") return first === TRUE ? TRUE : or(first, truthOf(view, right));
  if (operator === "==>") return first === FALSE ? TRUE : implies(first, truthOf(view, right));
  return (operator === "<==>" ? eq : ne)(first, truthOf(view, right));
}

function conditional(view: View, term: Of<"conditional">): Meaning {
  const condition = truthOf(view, term.condition);
  if (condition.kind === "constant") return meaningOf(view, condition.value ? term.whenTrue : term.whenFalse);
  const { type, whenTrue, whenFalse } = term;
  if (type.kind === "pointer") return either(condition, pointerOf(view, whenTrue), pointerOf(view, whenFalse));
  if (type.kind === "boolean") return ite(condition, truthOf(view, whenTrue), truthOf(view, whenFalse));
  if (type.kind !== "array" && type.kind !== "record")
    return ite(condition, numberOf(view, whenTrue), numberOf(view, whenFalse));
  const casesOf = (when: Term, arm: Formula): Whole["cases"] =>
    wholeOf(view, arm).cases.map(({ pointer, moment }) => ({ pointer: under(when, pointer), moment }));
  return { kind: "whole", cases: [...casesOf(condition, whenTrue), ...casesOf(not(condition), whenFalse)] };
}

function converted(view: View, { operand, type }: Of<"convert">): Meaning {
  const isTest = type.kind === "boolean" || (type.kind === "integer" && isBool(type));
  if (operand.type.kind === "pointer") {
    const pointer = pointerOf(view, operand);
    if (type.kind === "pointer") return mapAddresses(pointer, (address) => retargeted(address, type.target));
    return isTest ? whenNotNull(pointer) : unknown("Int", NOT_AN_INTEGER);
  }
  if (type.kind === "array" || type.kind === "record") return wholeOf(view, operand);
  if (isTest) return truthOf(view, operand);
  const term = numberOf(view, operand);
  if (type.kind === "pointer") return either(eq(term, int(0)), pointerTo(NULL), pointerTo(STRAY));
  if (type.kind !== "integer") return type.kind === "unbounded" ? term : unknown("Int", NOT_AN_INTEGER);
  return (operand.type.kind === "integer" ? convert({ term, type: operand.type }, type) : wrap(term, type)).term;
}

/** The view inside a quantifier, with its binders and what their types say of them. Nothing if one is no integer. */
export function quantified(
  outer: View,
  { variables }: Of<"quantifier">,
  binderFor: (index: number) => Term,
): { view: View; binders: Term[]; ranges: Term } | undefined {
  if (!variables.every(({ type }) => ["unbounded", "integer", "boolean"].includes(type.kind))) return undefined;
  const binders = variables.map((_, index) => binderFor(index));
  const ranges = variables.map(({ type }, i) =>
    within(binders[i], type.kind === "integer" ? rangeOf(type) : type.kind === "boolean" ? [0n, 1n] : undefined),
  );
  const bindings = variables.map(
    (each, i) => [each, each.type.kind === "boolean" ? asBool(binders[i]) : binders[i]] as const,
  );
  return { view: withBindings(outer, bindings), binders, ranges: all(ranges) };
}

function quantifier(view: View, term: Of<"quantifier">): Term {
  const { depth } = view;
  const inside = quantified({ ...view, depth: depth + term.variables.length }, term, (index) => bound(depth + index));
  if (!inside) return unknown("Bool", NOT_AN_INTEGER);
  const body = truthOf(inside.view, term.body);
  if (term.quantifier === "\\exists")
    return inside.binders.reduceRight((formula, binder) => exists(binder, formula), and(inside.ranges, body));
  return inside.binders.reduceRight((formula, binder) => forall(binder, formula), implies(inside.ranges, body));
}

function fold(view: View, { operator, first, last, variable, body }: Of<"fold">): Term {
  const binder = bound(view.depth);
  const inside = withBindings({ ...view, depth: view.depth + 1 }, [[variable, binder]]);
  const each = operator === "\\numof" ? asInt(truthOf(inside, body)) : numberOf(inside, body);
  return folded(operator !== "\\product", each, binder, numberOf(view, first), numberOf(view, last));
}

function unary(view: View, { operator, operand }: Of<"unary">): Term {
  if (operator === "!") return not(truthOf(view, operand));
  const value = numberOf(view, operand);
  if (operator === "\\abs") return ite(lt(value, int(0)), neg(value), value);
  return operator === "-" ? neg(value) : complement(value);
}

function chain(view: View, { operands, operators }: Of<"compare">): Term {
  const meanings = operands.map((operand) => {
    if (operand.type.kind === "boolean") return truthOf(view, operand);
    const isNumber = !["pointer", "array", "record"].includes(operand.type.kind);
    return isNumber ? numberOf(view, operand) : meaningOf(view, operand);
  });
  return all(operators.map((operator, i) => compared(view, operator, operands[i].type, meanings[i], meanings[i + 1])));
}

/** Where memory from outside begins and ends is not known. */
function block(view: View, { operator, pointer }: Of<"block">): Meaning {
  const extents = new Extents(view.activation.memory.slots);
  const targets = pointerOf(view, pointer).map(({ aim, when }) => {
    return { when, address: aim.kind === "address" && !aim.region.object.isEndless ? rooted(aim) : undefined };
  });
  if (operator === "\\base_addr")
    return targets.map(({ when, address }) => ({ when, aim: address ? { ...address, offset: Linear.ZERO } : STRAY }));
  return byCase(targets, ({ address }) => {
    const bytes = address && (operator === "\\offset" ? address.offset : extents.sizeOf(address));
    return bytes?.term() ?? unknown("Int", NOT_FOLLOWED);
  });
}

/** What a term stands for. Throws an `InputError` if it could not be read. */
export function meaningOf(view: View, term: Formula): Meaning {
  switch (term.kind) {
    case "constant":
      if (term.type.kind === "pointer") return pointerTo(NULL);
      return term.type.kind === "boolean" ? bool(term.value !== 0n) : int(term.value);
    case "bound":
      return view.bindings.get(term.variable) ?? unknownOf(view, term.type, NOT_AN_INTEGER);
    case "variable":
    case "target":
    case "member":
    case "element":
      return read(view, term);
    case "address":
      return placeOf(wholeOf(view, term.lvalue));
    case "move": {
      const size = sizeIn(view, (term.type as PointerType).target).times(term.operator === "+" ? 1n : -1n);
      const start = mapAddresses(pointerOf(view, term.pointer), movable);
      return shiftedBy(start, size.times(Linear.of(numberOf(view, term.count))));
    }
    case "distance": {
      const size = sizeIn(view, (term.left.type as PointerType).target);
      return distanceOf(pointerOf(view, term.left), pointerOf(view, term.right), size);
    }
    case "unary":
      return unary(view, term);
    case "arithmetic":
      return arithmetic(term, numberOf(view, term.left), numberOf(view, term.right));
    case "compare":
      return chain(view, term);
    case "connective":
      return connective(view, term);
    case "conditional":
      return conditional(view, term);
    case "convert":
      return converted(view, term);
    case "quantifier":
      return quantifier(view, term);
    case "fold":
      return fold(view, term);
    case "let":
      return meaningOf(withBindings(view, [[term.variable, meaningOf(view, term.value)]]), term.body);
    case "at": {
      const other = viewAt(view, term.state);
      return other ? meaningOf(other, term.operand) : unknownOf(view, term.type, NO_SUCH_STATE);
    }
    case "apply": {
      const inside = enterDefinition(view, term);
      return inside ? view.theory.apply(inside, term) : unknownOf(view, term.type, NO_SUCH_STATE);
    }
    case "valid": {
      const other = viewAt(view, term.state);
      return other ? whenValid(view, term, other.moment) : unknown("Bool", NO_SUCH_STATE);
    }
    case "separated":
      return whenSeparated(view, term);
    case "block":
      return block(view, term);
    case "unreadable":
      throw term.error;
  }
}

/** The view of a definition's body at one of its uses; nothing if a state is not kept. */
export function enterDefinition(view: View, { definition, states, args }: Of<"apply">): View | undefined {
  const moments = definition.labels.map((_, i) => (states?.[i] ? momentOf(view, states[i]) : view.moment));
  if (!moments.every((moment) => moment !== undefined)) return undefined;
  return {
    ...view,
    moment: moments[0],
    states: new Map([...view.states, ...definition.labels.map((label, i) => [label, moments[i]] as const)]),
    bindings: new Map(definition.parameters.map((parameter, i) => [parameter, meaningOf(view, args[i])])),
  };
}
