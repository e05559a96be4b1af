import {
  ANY_INDEX,
  all,
  type Clause,
  conjuncts,
  eq,
  FALSE,
  type FunctionInfo,
  type FunctionSummary,
  type InfixStyle,
  implies,
  namesOf,
  substitute,
  type Term,
  TRUE,
  toInfix,
  type UnnamedWrite,
  uniqueNames,
  type Variable,
  variable,
  variablesOf,
  within,
} from "@dtinv/core";
import { Inexpressible } from "./errors.js";
import type { LoopInvariant } from "./loops.js";
import { keyOfPlace } from "./places.js";
import { withAddresses } from "./pointers.js";

/** A variable, or the cells of an array, as an annotation names it. ACSL's own types hide a variable of their name. */
export function acslName(place: string): string {
  const clash = /^(?:\\old\()?(integer|real|boolean)\b/.exec(place)?.[1];
  if (clash) throw new Inexpressible(`the variable "${clash}" has the name of one of ACSL's types; rename it`);
  return place;
}

/** A term in ACSL. */
function toAcsl(term: Term, names: readonly string[], layouts?: InfixStyle["layouts"]): string {
  for (const index of variablesOf(term)) acslName(names[index]);
  return toInfix(term, names, { booleans: ["\\false", "\\true"], equivalence: "<==>", layouts });
}

/** A formula over a clause's variables, with those that have no name bound by a quantifier. `more` names further variables. */
function quantified(
  quantifier: "forall" | "exists",
  clause: Clause,
  formula: Term,
  known: readonly (string | undefined)[],
  more: readonly string[] = [],
): string {
  const taken = new Set([...known, ...more]);
  const fresh = uniqueNames(
    clause.variables.map(({ name }) => `${name.replace(/\W/g, "")}_`),
    (name) => taken.has(name),
  );
  const bound = [...variablesOf(formula)].filter((index) => index < clause.variables.length && !known[index]);
  const ranges = all(bound.map((index) => within(variable(index), clause.variables[index].range)));
  const text = toAcsl(quantifier === "forall" ? implies(ranges, formula) : all([ranges, formula]), [
    ...fresh.map((name, index) => known[index] ?? name),
    ...more,
  ]);
  const binders = bound.map(
    (index) => `${clause.variables[index].sort === "Int" ? "integer" : "boolean"} ${fresh[index]}`,
  );
  return bound.length > 0 ? `\\${quantifier} ${binders.join(", ")}; ${text}` : text;
}

/** Why a loop or a function gets no list of what it writes. */
export function describeUnnamed(writer: "loop" | "function", write: UnnamedWrite): string {
  const what = write.kind === "variable" ? `a variable "${write.name}"` : "memory";
  return `No assigns clause: this ${writer} writes ${what} that cannot be named here.`;
}

/** A function's contract, in the parts that ACSL wants in this order. */
export interface Contract {
  readonly requires: readonly string[];
  /** The clauses that follow those. */
  readonly promises: readonly string[];
  /** Why it has no `assigns`, if so. */
  readonly remark?: string;
}

/**
 * The contract of a defined function. It requires what keeps its assertions and starts its loops' invariants,
 * and ensures what follows from its last loop's invariant, or from its entry, on the way out.
 */
export function functionContract(
  name: string,
  { system, exit, result, writes, unnamedWrite, unchanged }: FunctionSummary,
  loops: readonly LoopInvariant[],
): Contract {
  const invariantAt = (predicate: number): Term => {
    const { loop, parameters } = system.predicates[predicate];
    const found =
      predicate === 0 || predicate === exit
        ? undefined
        : loops.find(({ site }) => loop && keyOfPlace(site.position) === keyOfPlace(loop.position));
    if (found && loop?.function !== name)
      throw new Inexpressible(`"${name}" needs a contract, and calls another function that has a loop`);
    return found
      ? substitute(
          found.formula,
          found.variables.map((each) => variable(namesOf(parameters).indexOf(each.name), each.sort)),
        )
      : TRUE;
  };
  const entry = namesOf(system.predicates[0].parameters);
  const requires = system.clauses
    .filter(({ body, head }) => body[0] === 0 && (!head || head.predicate !== exit))
    .flatMap((clause) => {
      const goals = clause.head ? conjuncts(substitute(invariantAt(clause.head.predicate), clause.head.args)) : [FALSE];
      return goals
        .map((goal) => implies(clause.constraint, goal))
        .filter((part) => part !== TRUE)
        .map((part) => quantified("forall", clause, part, entry));
    });
  const outputs = system.predicates[exit ?? 0].parameters.map((each, i) => (i === result ? "\\result" : each.name));
  const ensures = system.clauses
    .filter(({ body, head }) => head && head.predicate === exit && body[0] !== exit)
    .map((clause) => {
      const [from] = clause.body;
      const results = (clause.head?.args ?? []).flatMap((arg, i) =>
        i === result || writes.includes(outputs[i]) ? [eq(variable(clause.variables.length + i), arg)] : [],
      );
      const known =
        from === 0 ? entry.map((each) => (writes.includes(each) ? `\\old(${each})` : each)) : unchanged[from];
      return quantified("exists", clause, all([invariantAt(from), clause.constraint, ...results]), known, outputs);
    });
  const outcome = ensures.length === 1 ? ensures[0] : ensures.map((text) => `(${text})`).join(" || ") || "\\false";
  const assigns = unnamedWrite ? [] : [`assigns ${writes.map(acslName).join(", ") || "\\nothing"};`];
  return {
    requires: requires.map((text) => `requires ${text};`),
    promises: [...assigns, ...(outcome === "\\true" ? [] : [`ensures ${outcome};`])],
    remark: unnamedWrite && describeUnnamed("function", unnamedWrite),
  };
}

/** A formula over some variables in ACSL, with each pointer compared to addresses. */
export function showInAcsl(term: Term, variables: readonly Variable[]): string {
  const shown = withAddresses(term, variables);
  const addresses = [...variablesOf(shown.formula)].flatMap((index) =>
    index < variables.length ? [] : shown.names[index],
  );
  const nameless = addresses.find((address) => /\(\)|^(stray|foreign)$/.test(address));
  if (nameless) throw new Inexpressible(`the proof needs the address "${nameless}", which has no name in the source`);
  const names = shown.names.map((name, i) => (i >= variables.length && name === "NULL" ? "\\null" : name));
  return toAcsl(
    shown.formula,
    names,
    variables.map(({ layout }) => layout),
  );
}

/** A place that is written, as `assigns` names it. What a parameter points to has no constant length. */
export function assignedPlace(place: string, info: FunctionInfo | undefined): string {
  const isParameter = info?.parameters?.some(({ name }) => place.startsWith(`${name}[..]`));
  return acslName(isParameter ? place.replace("[..]", `[${ANY_INDEX}]`) : place);
}
