// Quantifiers, over the finite ranges that their guards give.
import type { LogicVariable, Term } from "../../typed/logic.js";
import type { Comparison } from "../../typed/program.js";
import { rangeOf } from "../../typed/types.js";
import { bind, bindingOf, type Context, holdsOfAll, negated, type Truth, unwidened, withoutGrants } from "./context.js";
import { integers } from "./lvalues.js";
import { integerOf, truthOf } from "./terms.js";

type Quantifier = Term & { readonly kind: "quantifier" };

/** Of a range that is endless or too long, this many values are tried, in case one of them decides. */
const SAMPLES = 24n;

/** `low + gap <= high`. */
interface Inequality {
  readonly low: Term;
  readonly high: Term;
  readonly gap: bigint;
}

export const OPPOSITES: Record<Comparison, Comparison> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

function inequalitiesOf(left: Term, operator: Comparison, right: Term): Inequality[] {
  const gap = operator === "<" || operator === ">" ? 1n : 0n;
  const upwards = operator === "<" || operator === "<=" || operator === "==" ? [{ low: left, high: right, gap }] : [];
  const downwards = operator === ">" || operator === ">=" || operator === "==" ? [{ low: right, high: left, gap }] : [];
  return [...upwards, ...downwards];
}

/** Inequalities that hold whenever a formula has some truth. The variables of its quantifiers then have some values. */
function consequencesOf(term: Term, truth: boolean): Inequality[] {
  if (term.kind === "unary" && term.operator === "!") return consequencesOf(term.operand, !truth);
  if (term.kind === "quantifier")
    return truth === (term.quantifier === "\\exists") ? consequencesOf(term.body, truth) : [];
  if (term.kind === "connective") {
    const { operator, left, right } = term;
    const fixesBoth = truth ? operator === "&&" : operator === "||" || operator === "==>";
    return fixesBoth ? [...consequencesOf(left, operator === "==>" || truth), ...consequencesOf(right, truth)] : [];
  }
  if (term.kind !== "compare" || (!truth && term.operators.length > 1)) return [];
  const { operands, operators } = term;
  return operators.flatMap((each, index) =>
    inequalitiesOf(operands[index], truth ? each : OPPOSITES[each], operands[index + 1]),
  );
}

const guards = new WeakMap<Quantifier, readonly Inequality[]>();

/** What holds of each instance that can decide a quantifier. */
function guardOf(term: Quantifier): readonly Inequality[] {
  const guard = guards.get(term) ?? consequencesOf(term.body, term.quantifier === "\\exists");
  guards.set(term, guard);
  return guard;
}

/** A term as a variable that has no value yet, plus a number. */
function linearOf(given: Term, context: Context): { variable: LogicVariable; plus: bigint } | undefined {
  const term = unwidened(given);
  if (term.kind === "bound")
    return bindingOf(context, term.variable) ? undefined : { variable: term.variable, plus: 0n };
  if (term.kind !== "arithmetic" || (term.operator !== "+" && term.operator !== "-")) return undefined;
  const left = linearOf(term.left, context);
  const inner = left ?? (term.operator === "+" ? linearOf(term.right, context) : undefined);
  const other = inner && integerOf(left ? term.right : term.left, context);
  if (!inner || other === undefined) return undefined;
  return { variable: inner.variable, plus: term.operator === "+" ? inner.plus + other : inner.plus - other };
}

/** With `sign` 1 the greatest value that a guard leaves to a variable, and with -1 the least. */
function limitOf(
  variable: LogicVariable,
  sign: bigint,
  guard: readonly Inequality[],
  context: Context,
): bigint | undefined {
  const { type } = variable;
  const ends = type.kind === "integer" ? rangeOf(type) : type.kind === "boolean" ? [0n, 1n] : [];
  let limit: bigint | undefined = ends[sign > 0n ? 1 : 0];
  for (const inequality of guard) {
    const { low, high, gap } = inequality;
    const own = linearOf(sign > 0n ? low : high, context);
    if (own?.variable !== variable) continue;
    const beyond = sign > 0n ? high : low;
    const other = linearOf(beyond, context);
    const rest = other ? guard.filter((each) => each !== inequality) : guard;
    const reach = other ? limitOf(other.variable, sign, rest, context) : integerOf(beyond, context);
    if (reach === undefined) continue;
    const found = reach + (other?.plus ?? 0n) - sign * gap - own.plus;
    if (limit === undefined || sign * found < sign * limit) limit = found;
  }
  return limit;
}

/** The values of a variable to try, and whether they are all that matter. */
function valuesOf(term: Quantifier, variable: LogicVariable, context: Context): [Iterable<bigint>, boolean] {
  const { kind } = variable.type;
  if (kind !== "integer" && kind !== "unbounded" && kind !== "boolean") return [[], false];
  const [least, greatest] = [-1n, 1n].map((sign) => limitOf(variable, sign, guardOf(term), withoutGrants(context)));
  if (least !== undefined && greatest !== undefined && greatest - least < context.run.stepsLeft)
    return [integers(least, greatest), true];
  const usual = -SAMPLES / 4n;
  const below = greatest !== undefined && greatest - SAMPLES < usual ? greatest - SAMPLES : usual;
  const first = least !== undefined && least > below ? least : below;
  const last = greatest !== undefined && greatest < first + SAMPLES ? greatest : first + SAMPLES;
  return [integers(first, last), false];
}

/** The contexts of a quantifier's body. `undefined` among them stands for instances that are left out. */
export function* instancesOf(term: Quantifier, context: Context, index = 0): Generator<Context | undefined> {
  const variable = term.variables[index];
  const [values, areAll] = valuesOf(term, variable, context);
  for (const value of values) {
    context.run.spend(1);
    const inner = bind(context, variable, value);
    if (index + 1 < term.variables.length) yield* instancesOf(term, inner, index + 1);
    else yield inner;
  }
  if (!areAll) yield undefined;
}

export function quantified(term: Quantifier, context: Context): Truth {
  const { quantifier, body } = term;
  const instances = instancesOf(term, context);
  if (quantifier === "\\forall") return holdsOfAll(instances, (inner) => inner && truthOf(body, inner));
  return negated(holdsOfAll(instances, (inner) => inner && negated(truthOf(body, inner))));
}
