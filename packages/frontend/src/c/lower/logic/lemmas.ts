// What the file's lemmas say about the tables of a function.
import {
  accessesIn,
  all,
  asInt,
  bound,
  forall,
  InputError,
  implies,
  isQuantified,
  openIn,
  substitute,
  subterms,
  type Term,
  TRUE,
  variablesOf,
  within,
} from "@dtinv/core";
import type { Term as Formula, Lemma, LogicVariable } from "../../typed/logic.js";
import { rangeOf, sizeOf } from "../../typed/types.js";
import { doubtsIn, possibly, withoutHarmless } from "./doubts.js";
import { truthOf } from "./terms.js";
import type { Theory } from "./theory.js";
import type { Meaning, View } from "./view.js";

/** A lemma with more ways than this to give its variables values is left out. */
const MOST_WAYS = 200;

/** The variables that a formula starts by binding for all values, and what follows them. */
function opened(term: Formula): { variables: readonly LogicVariable[]; body: Formula } {
  if (term.kind !== "quantifier" || term.quantifier !== "\\forall") return { variables: [], body: term };
  const inner = opened(term.body);
  return { variables: [...term.variables, ...inner.variables], body: inner.body };
}

function isAlike({ type: own }: LogicVariable, { type: other }: LogicVariable): boolean {
  if (own.kind === "pointer" && other.kind === "pointer") return sizeOf(own.target) === sizeOf(other.target);
  return [own, other].every(({ kind }) => kind === "unbounded" || kind === "integer");
}

/** A value for a lemma's variable, and when the variable's type has that value. */
type Given = readonly [Meaning, Term];

function given({ type }: LogicVariable, { type: own }: LogicVariable, value: Meaning): Given {
  if (type.kind !== "integer") return [value, TRUE];
  const [least, greatest] = rangeOf(type);
  const isSure = own.kind === "integer" && least <= rangeOf(own)[0] && rangeOf(own)[1] <= greatest;
  return [value, isSure ? TRUE : within(asInt(value as Term), [least, greatest])];
}

/** The ways to give some variables values: each is one of a table's arguments, or an integer that stays quantified. */
function waysFor(variables: readonly LogicVariable[], { bindings }: View): Given[][] {
  let ways: Given[][] = [[]];
  for (const [index, variable] of variables.entries()) {
    const fitting = [...bindings].filter(([parameter]) => isAlike(variable, parameter));
    const open: Given[] = variable.type.kind === "unbounded" ? [[bound(index), TRUE]] : [];
    const values = [...open, ...fitting.map(([parameter, value]) => given(variable, parameter, value))];
    ways = ways.flatMap((way) => values.map((value) => [...way, value]));
    if (ways.length > MOST_WAYS) return [];
  }
  return ways;
}

/** The instances of a lemma that speaks of `f(n + 1)`, of `a[f(n)]` or of a whole range would only call for further ones. */
function isWorthInstantiating(theory: Theory, formula: Term): boolean {
  const reads = accessesIn([formula]);
  const isAboutTable = reads.some(({ bases }) => bases.some((base) => theory.tables.has(base)));
  const matrix = subterms([formula]).findLast(({ kind }) => kind !== "forall") ?? formula;
  return isAboutTable && reads.every(({ index }) => index.kind === "bound") && !isQuantified([matrix]);
}

/** What a lemma says about one table; nothing if it cannot be read as being about that table. */
function instanceFor({ term, labels }: Lemma, table: View): Term | undefined {
  const { variables, body } = opened(term);
  const states = new Map([...table.states, ...labels.map((label) => [label, table.moment] as const)]);
  for (const way of waysFor(variables, table)) {
    const bindings = new Map(variables.map((variable, i) => [variable, way[i][0]]));
    const truth = withoutHarmless(truthOf({ ...table, states, bindings, depth: variables.length }, body));
    if (truth.kind === "constant" || doubtsIn(truth).some(({ kind }) => kind === "grave")) continue;
    const instance = substitute(possibly(implies(all(way.map(([, fits]) => fits)), truth)), table.activation.givens);
    const binders = openIn(instance).toSorted((a, b) => b - a);
    return binders.reduce((formula, number) => forall(bound(number), formula), instance);
  }
  return undefined;
}

/** What a lemma says about the tables of a theory that is closed. */
export function instancesOf(lemma: Lemma, theory: Theory): Term[] {
  try {
    const instances = theory.uses.flatMap((table) => instanceFor(lemma, table) ?? []);
    const isLasting = (formula: Term): boolean => [...variablesOf(formula)].every((index) => theory.isFixed(index));
    return instances.filter((formula) => isLasting(formula) && isWorthInstantiating(theory, formula));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
