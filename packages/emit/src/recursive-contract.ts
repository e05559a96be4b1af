import {
  type Candidate,
  conjuncts,
  type FunctionInfo,
  type HornSystem,
  type Predicate,
  subscripted,
  type Term,
  variablesOf,
} from "@dtinv/core";
import { withPlainDivision } from "./division.js";
import { Inexpressible } from "./errors.js";
import { assignedPlace, type Contract, showInAcsl } from "./function-contract.js";

/** The conjuncts of a predicate's invariant in ACSL. Those about nothing that the function can name are left out. */
function clausesOf({ parameters, procedure }: Predicate, invariant: Term): string[] {
  return conjuncts(withPlainDivision(invariant, parameters)).flatMap((part) => {
    const used = [...variablesOf(part)].map((index) => parameters[index]);
    const hidden = used.filter((each) => each.hidden);
    if (hidden.length > 0 && hidden.length < used.length)
      throw new Inexpressible(
        `the contract of "${procedure?.name}" needs "${hidden[0].name}", which is not in scope there`,
      );
    return hidden.length > 0 ? [] : [showInAcsl(part, parameters)];
  });
}

function conjunction(clauses: readonly string[]): string {
  return clauses.map((clause) => `(${clause})`).join(" && ") || "\\true";
}

/** What a summary's outputs are, as `assigns` names them. */
function writesOf({ parameters, procedure }: Predicate, info: FunctionInfo): string[] {
  const outputs = parameters.slice(procedure?.inputs).filter(({ name }) => !name.startsWith("\\result"));
  return outputs.map(({ name, hidden, layout }) => {
    if (hidden) throw new Inexpressible(`"${procedure?.name}" writes "${name}", which its contract cannot name`);
    return assignedPlace(subscripted(name, layout?.strides.map(() => "..") ?? []), info);
  });
}

/** That the objects behind a function's pointers differ from each other and from its globals. WP does not take that for granted. */
function separations({ parameters }: Predicate, info: FunctionInfo): string[] {
  const isParameter = (name: string): boolean => info.parameters?.some((each) => each.name === name) ?? false;
  const addresses = parameters.flatMap(({ name, hidden, sort, pointer }) => {
    const base = /^\*?(\w+)/.exec(name)?.[1];
    const isPassedByValue = base !== undefined && isParameter(base) && sort !== "Array" && !/^\*|->/.test(name);
    return base === undefined || hidden || pointer || isPassedByValue ? [] : [isParameter(base) ? base : `&${base}`];
  });
  const objects = [...new Set(addresses)];
  return objects.flatMap((first, i) =>
    objects
      .slice(i + 1)
      .filter((second) => isParameter(first) || isParameter(second))
      .map((second) => `\\base_addr(${first}) != \\base_addr(${second})`),
  );
}

/**
 * The contract of a recursive function; nothing for any other. One that takes pointers has a pair of predicates for each call
 * from outside, and each pair is then a behaviour.
 */
export function recursiveContract(
  { predicates }: HornSystem,
  invariants: Candidate,
  info: FunctionInfo,
): Contract | undefined {
  const having = (role: string): number[] =>
    [...predicates.keys()].filter(
      (i) => predicates[i].procedure?.name === info.name && predicates[i].procedure.role === role,
    );
  const [calls, summaries] = [having("call"), having("summary")];
  if (calls.length === 0) return undefined;
  const requires = calls.map((call) => [
    ...separations(predicates[call], info),
    ...clausesOf(predicates[call], invariants[call]),
  ]);
  const ensures = summaries.map((summary) =>
    clausesOf(predicates[summary], invariants[summary]).map((text) => `ensures ${text};`),
  );
  const writes = new Set(summaries.flatMap((summary) => writesOf(predicates[summary], info)));
  const assigns = `assigns ${[...writes].join(", ") || "\\nothing"};`;
  if (calls.length === 1)
    return { requires: requires[0].map((text) => `requires ${text};`), promises: [assigns, ...ensures[0]] };
  const behaviours = requires.flatMap((own, i) => [
    `behavior call_${i + 1}:`,
    `assumes ${conjunction(own)};`,
    ...ensures[i],
  ]);
  const someCall = requires.map((own) => `(${conjunction(own)})`).join(" || ");
  return { requires: [`requires ${someCall};`], promises: [assigns, ...behaviours] };
}
