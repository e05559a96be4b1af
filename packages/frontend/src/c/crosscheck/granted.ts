// Which cells of a parameter's array exist, by the function's `requires`, in a state that a solver has made up.
import type { Location, Term } from "../typed/logic.js";
import type { CFunction } from "../typed/program.js";

/** The integer that a name has in some state. */
type Lookup = (name: string) => bigint | undefined;

/** The locations that a formula makes valid whatever else holds. */
function validIn(term: Term): readonly Location[] {
  if (term.kind === "valid") return term.locations;
  return term.kind === "connective" && term.operator === "&&" ? [term.left, term.right].flatMap(validIn) : [];
}

/** The value at the entry of a sum or a product of variables. */
function evaluate(term: Term, integerNamed: Lookup): bigint | undefined {
  if (term.kind === "constant") return term.value;
  if (term.kind === "variable")
    return integerNamed(`\\at(${term.variable.name}, Pre)`) ?? integerNamed(term.variable.name);
  if (term.kind === "convert" && term.isImplicit) return evaluate(term.operand, integerNamed);
  if (term.kind !== "arithmetic") return undefined;
  const [left, right] = [term.left, term.right].map((operand) => evaluate(operand, integerNamed));
  if (left === undefined || right === undefined) return undefined;
  if (term.operator === "+") return left + right;
  if (term.operator === "-") return left - right;
  return term.operator === "*" ? left * right : undefined;
}

/** The `p` of the location `p + (first .. last)`. */
function pointerOf({ lvalue, spans }: Location): string | undefined {
  if (spans.length !== 1 || lvalue.kind !== "target" || lvalue.pointer.kind !== "move") return undefined;
  const { pointer, operator } = lvalue.pointer;
  return pointer.kind === "variable" && operator === "+" ? pointer.variable.name : undefined;
}

/** Whether a state's array holds the cells behind a pointer, or a member of each, now or at a label. */
function isBehind(array: string, pointer: string): boolean {
  return array === pointer || array.startsWith(`${pointer}[]`) || array.startsWith(`\\at(${pointer}[]`);
}

/** The first and the last index of an array of a state, if just one range of it is valid. */
export function grantedCells(
  { contract }: CFunction,
  array: string,
  integerNamed: Lookup,
): readonly [bigint, bigint] | undefined {
  const general = contract?.requires.filter(({ behaviours }) => behaviours.length === 0) ?? [];
  const [location, ...others] = general
    .flatMap(({ term }) => validIn(term))
    .filter((each) => {
      const pointer = pointerOf(each);
      return pointer !== undefined && isBehind(array, pointer);
    });
  if (!location || others.length > 0) return undefined;
  const [{ first, last }] = location.spans;
  const [from, to] = [first, last].map((end) => end && evaluate(end, integerNamed));
  return from === undefined || to === undefined ? undefined : [from, to];
}
