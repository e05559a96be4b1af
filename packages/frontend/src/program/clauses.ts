import {
  type Clause,
  type Head,
  type HornSystem,
  indices,
  type Predicate,
  type Program,
  type Statement,
  substitute,
  type Term,
  uniqueNames,
  type Variable,
  variable,
  variablesOf,
} from "@dtinv/core";
import { type Meaning, meaningOfVariable } from "../meaning.js";
import { flatten, has, liveness } from "./flatten.js";
import { type Code, Fragment } from "./fragment.js";

/** The Horn system of a program: one predicate for each loop head that control can reach. */
export function programToHorn(
  variables: readonly Variable[],
  body: readonly Statement[],
): { system: HornSystem; program: Program } {
  const instructions = flatten(body);
  const kept = liveness(instructions, true);
  const found = new Map<number, ReturnType<Code["predicateAt"]> & { head: Head }>();
  const predicateAt: Code["predicateAt"] = (at) => {
    let entry = found.get(at);
    if (entry) return entry;
    const { head } = instructions[at] as { head: Head };
    const named = new Map([...head.scope].map(([name, index]) => [index, name]));
    const members = [
      ...[...named.keys()].sort((a, b) => a - b),
      ...indices(variables.length).filter((index) => !named.has(index) && has(kept[at], index)),
    ];
    const nameOf = (index: number): string => named.get(index) ?? variables[index].fullName ?? variables[index].name;
    const names = uniqueNames(members.map(nameOf));
    const parameters = members.map((index, i) => ({
      ...variables[index],
      name: names[i],
      hidden: !named.has(index),
      ...(head.pointers?.has(index) && { pointer: head.pointers.get(index) }),
    }));
    entry = { predicate: found.size, variables: members, parameters, head };
    found.set(at, entry);
    return entry;
  };
  const code = { variables, instructions, live: liveness(instructions, false), kept, predicateAt };
  const fragments: Clause[][] = [new Fragment(code, undefined).run()];
  for (const at of found.keys()) fragments.push(new Fragment(code, at).run());

  // Heads were numbered as they were reached; users expect the order of the text.
  const heads = [...found].sort(([a], [b]) => a - b).map(([, entry]) => entry);
  const rank = new Map(heads.map((entry, index) => [entry.predicate, index]));
  const renumber = (predicate: number): number => rank.get(predicate) as number;
  const clauses = fragments.flat().map((clause) => ({
    ...clause,
    body: clause.body.map(renumber),
    head: clause.head && { ...clause.head, predicate: renumber(clause.head.predicate) },
    position: clause.position ?? (clause.head && heads[renumber(clause.head.predicate)].head.site.position),
  }));
  const names = uniqueNames(heads.map(({ head }) => `loop_${head.site.position.line}`));
  const predicates = heads.map(
    ({ head, parameters }, index): Predicate => ({
      name: names[index],
      parameters,
      position: head.site.position,
      loop: head.site,
    }),
  );
  return {
    system: { predicates, clauses },
    program: { variables, body, heads: heads.map(({ head, variables }) => ({ head, variables })) },
  };
}

/** Rewrites a formula over the program's variables as one over a predicate's parameters, which must cover them. */
export function atHead(program: Program, predicate: number, formula: Term): Term {
  const images: Term[] = [];
  for (const index of variablesOf(formula))
    images[index] = variable(program.heads[predicate].variables.indexOf(index), program.variables[index].sort);
  return substitute(formula, images);
}

/** The parameter of a predicate that has this name. */
export function parameterNamed(predicate: Predicate, name: string): Meaning | undefined {
  const index = predicate.parameters.findIndex((parameter) => parameter.name === name);
  return index < 0 ? undefined : meaningOfVariable(index, predicate.parameters[index]);
}
