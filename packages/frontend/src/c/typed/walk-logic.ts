// The parts of the typed logic's terms, for the passes that look at all of one kind. No definition's body is entered.
import type { Location, Term } from "./logic.js";

type Mapping = (part: Term) => Term;

/** A location with the ends of its spans and its lvalue replaced. */
export function mapLocation({ lvalue, spans }: Location, map: Mapping): Location {
  const mapped = spans.map(({ variable, first, last }) => ({
    variable,
    first: first && map(first),
    last: last && map(last),
  }));
  return { spans: mapped, lvalue: map(lvalue) };
}

/** A term with each of its direct parts replaced, from left to right. It keeps its type. */
export function mapParts(term: Term, map: Mapping): Term {
  const mapAll = (locations: readonly Location[]): Location[] => locations.map((each) => mapLocation(each, map));
  switch (term.kind) {
    case "constant":
    case "bound":
    case "variable":
    case "unreadable":
      return term;
    case "target":
    case "block":
      return { ...term, pointer: map(term.pointer) };
    case "member":
      return { ...term, record: map(term.record) };
    case "element":
      return { ...term, array: map(term.array), index: map(term.index) };
    case "address":
      return { ...term, lvalue: map(term.lvalue) };
    case "move":
      return { ...term, pointer: map(term.pointer), count: map(term.count) };
    case "distance":
    case "arithmetic":
    case "connective":
      return { ...term, left: map(term.left), right: map(term.right) };
    case "unary":
    case "convert":
    case "at":
      return { ...term, operand: map(term.operand) };
    case "compare":
      return { ...term, operands: term.operands.map((operand) => map(operand)) };
    case "conditional":
      return { ...term, condition: map(term.condition), whenTrue: map(term.whenTrue), whenFalse: map(term.whenFalse) };
    case "quantifier":
      return { ...term, body: map(term.body) };
    case "fold":
      return { ...term, first: map(term.first), last: map(term.last), body: map(term.body) };
    case "let":
      return { ...term, value: map(term.value), body: map(term.body) };
    case "apply":
      return { ...term, args: term.args.map((arg) => map(arg)) };
    case "valid":
      return { ...term, locations: mapAll(term.locations) };
    case "separated":
      return { ...term, sets: term.sets.map(mapAll) };
  }
}

/** The terms that stand directly in one, with those of its locations and their spans. */
export function partsOf(term: Term): Term[] {
  const parts: Term[] = [];
  mapParts(term, (part) => {
    parts.push(part);
    return part;
  });
  return parts;
}

/** A term, followed by all that are nested in it. */
export function subtermsOf(term: Term): Term[] {
  const found: Term[] = [];
  const pending = [term];
  for (let next = pending.pop(); next; next = pending.pop()) {
    found.push(next);
    for (const part of partsOf(next).reverse()) pending.push(part);
  }
  return found;
}
