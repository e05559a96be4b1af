import {
  type ChoiceSite,
  type Clause,
  type Head,
  type HornSystem,
  indices,
  type Predicate,
  type Procedure,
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
import { flatten, has, type Instruction, liveness, type VariableSet } from "./flatten.js";
import { type Code, Fragment } from "./fragment.js";

function predicateOf(head: Head, parameters: readonly Variable[], procedures: readonly Procedure[]): Predicate {
  const { position } = head.site;
  const own = procedures.find(({ entry, exit }) => entry === head || exit === head);
  if (!own) return { name: `loop_${position.line}`, parameters, position, loop: head.site };
  const role = own.entry === head ? "call" : "summary";
  return {
    name: `${own.name}_${role}`,
    parameters,
    position,
    procedure: { name: own.name, index: procedures.indexOf(own), role, inputs: own.inputs.length },
  };
}

/**
 * Tells the sites whose values a run lists: each call, and any other whose value may be read. A site that is inlined twice is
 * listed for both copies or for neither, so that its values can be counted.
 */
function listedSites(instructions: readonly Instruction[], live: readonly VariableSet[]): Code["isListed"] {
  const keyOf = ({ kind, name, position }: ChoiceSite): string => [kind, name, position.offset, position.file].join();
  const read = instructions.flatMap((each, at) =>
    each.kind === "choose" && has(live[at + 1], each.target) ? keyOf(each.site) : [],
  );
  const keys = new Set(read);
  return (site) => /^(call|allocation|scanned)$/.test(site.kind) || keys.has(keyOf(site));
}

/** The Horn system of a program: one predicate for each loop head that control can reach, and two for each procedure. */
export function programToHorn(
  variables: readonly Variable[],
  body: readonly Statement[],
  procedures: readonly Procedure[] = [],
): { system: HornSystem; program: Program } {
  const instructions = flatten(body, procedures);
  const kept = liveness(instructions, true);
  const found = new Map<number, ReturnType<Code["predicateAt"]> & { head: Head }>();
  const predicateAt: Code["predicateAt"] = (at) => {
    let entry = found.get(at);
    if (entry) return entry;
    const { head, variables: fixed } = instructions[at] as Instruction & { kind: "head" };
    const named = new Map([...head.scope].map(([name, index]) => [index, name]));
    const members = fixed ?? [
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
  const placeOf = (head: Head): number => instructions.findIndex((each) => each.kind === "head" && each.head === head);
  const ends = procedures.map(({ entry, exit }) => ({ entry: placeOf(entry), exit: placeOf(exit) }));
  const live = liveness(instructions, false);
  const code = { variables, instructions, live, kept, predicateAt, ends, isListed: listedSites(instructions, live) };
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
  const described = heads.map(({ head, parameters }) => predicateOf(head, parameters, procedures));
  const names = uniqueNames(described.map(({ name }) => name));
  const predicates = described.map((predicate, index) => ({ ...predicate, name: names[index] }));
  return {
    system: { predicates, clauses },
    program: {
      variables,
      body,
      ...(procedures.length > 0 && { procedures }),
      heads: heads.map(({ head, variables }) => ({ head, variables })),
    },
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
