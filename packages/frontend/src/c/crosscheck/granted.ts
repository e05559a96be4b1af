// Which cells of a parameter's array exist, by the function's `requires`, in a state that a solver has made up.
import type { Location, LogicVariable, Term } from "../typed/logic.js";
import type { CFunction } from "../typed/program.js";

/** The integer that a name has in some state. */
type Lookup = (name: string) => bigint | undefined;

/** What the parameters of the predicates around a term stand for. */
type Arguments = ReadonlyMap<LogicVariable, Applied>;

/** A term, which may be part of a predicate's body. */
interface Applied {
  readonly term: Term;
  readonly given: Arguments;
}

/** The cells from `first` to `last` behind a variable that is a pointer. */
interface Grant {
  readonly pointer: string;
  readonly first: Applied;
  readonly last: Applied;
}

/** A term without its implicit conversions, and with an argument in place of a parameter. */
function resolved({ term, given }: Applied): Applied {
  if (term.kind === "convert" && term.isImplicit) return resolved({ term: term.operand, given });
  const argument = term.kind === "bound" ? given.get(term.variable) : undefined;
  return argument ? resolved(argument) : { term, given };
}

/** The grant of a location of the form `p + (first .. last)`. */
function grantOf({ lvalue, spans }: Location, given: Arguments): Grant | undefined {
  if (spans.length !== 1 || lvalue.kind !== "target" || lvalue.pointer.kind !== "move") return undefined;
  const [{ first, last }] = spans;
  const { term: pointer } = resolved({ term: lvalue.pointer.pointer, given });
  if (pointer.kind !== "variable" || lvalue.pointer.operator !== "+" || !first || !last) return undefined;
  return { pointer: pointer.variable.name, first: { term: first, given }, last: { term: last, given } };
}

/** What a formula makes valid whatever else holds. */
function grantsIn(term: Term, given: Arguments): Grant[] {
  if (term.kind === "valid") return term.locations.flatMap((location) => grantOf(location, given) ?? []);
  if (term.kind === "connective" && term.operator === "&&")
    return [term.left, term.right].flatMap((part) => grantsIn(part, given));
  if (term.kind !== "apply") return [];
  const { body, parameters, isRecursive } = term.definition;
  const inner = new Map(parameters.map((parameter, index) => [parameter, { term: term.args[index], given }]));
  return body && !isRecursive ? grantsIn(body, inner) : [];
}

/** The value at the entry of a sum or a product of variables. */
function evaluate(applied: Applied, integerNamed: Lookup): bigint | undefined {
  const { term, given } = resolved(applied);
  if (term.kind === "constant") return term.value;
  if (term.kind === "variable")
    return integerNamed(`\\at(${term.variable.name}, Pre)`) ?? integerNamed(term.variable.name);
  if (term.kind !== "arithmetic") return undefined;
  const [left, right] = [term.left, term.right].map((operand) => evaluate({ term: operand, given }, integerNamed));
  if (left === undefined || right === undefined) return undefined;
  if (term.operator === "+") return left + right;
  if (term.operator === "-") return left - right;
  return term.operator === "*" ? left * right : undefined;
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
  const [grant, ...others] = general
    .flatMap(({ term }) => grantsIn(term, new Map()))
    .filter(({ pointer }) => isBehind(array, pointer));
  if (!grant || others.length > 0) return undefined;
  const [from, to] = [grant.first, grant.last].map((end) => evaluate(end, integerNamed));
  return from === undefined || to === undefined ? undefined : [from, to];
}
