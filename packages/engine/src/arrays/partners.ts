import { type HornSystem, substitute, variable, variablesOf } from "@dtinv/core";
import type { Idiom } from "./mining.js";

/** The summaries that one is made from, or that are made from it. */
function partnersOf({ predicates, clauses }: HornSystem, summary: number): number[] {
  const isSummary = (predicate: number | undefined): predicate is number =>
    predicates[predicate ?? -1]?.procedure?.role === "summary";
  const groups = clauses
    .filter(({ head }) => isSummary(head?.predicate))
    .map(({ body, head }) => [head?.predicate, ...body]);
  const near = groups.filter((group) => group.includes(summary)).flat();
  return [...new Set(near)].filter(isSummary).filter((other) => other !== summary);
}

/**
 * What is said about the outputs of the functions that a function calls or is called by, in its own parameters of the same
 * names. Functions that call each other mostly promise the same, but only one of them meets the caller's assertion.
 */
export function fromPartners(system: HornSystem, summary: number, idioms: readonly Idiom[][]): Idiom[] {
  const own = system.predicates[summary].parameters;
  return partnersOf(system, summary).flatMap((partner) => {
    const { parameters, procedure } = system.predicates[partner];
    const images = parameters.map(({ name, sort }) => {
      const index = own.findIndex((other) => other.name === name && other.sort === sort);
      return index < 0 ? undefined : variable(index, sort);
    });
    const isOutput = (index: number): boolean => index >= (procedure?.inputs ?? 0);
    return idioms[partner].flatMap((idiom) => {
      const used = [...variablesOf(idiom.term)];
      const carries = used.some(isOutput) && used.every((index) => images[index]);
      return carries ? [{ ...idiom, term: substitute(idiom.term, images) }] : [];
    });
  });
}
