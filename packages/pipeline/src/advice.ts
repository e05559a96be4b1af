// What a person can do about an unknown verdict on C.
import { describeLine, type Problem } from "@dtinv/core";
import type { Analysis } from "./verify.js";

const MOST_NAMED = 3;

export const MORE_TIME = "More time may help: raise --timeout.";

/** What is known of a search beside its problem and its outcome. */
export interface Circumstances {
  readonly ranOut: boolean;
  /** The functions whose contracts stood for their bodies. */
  readonly reliesOn?: readonly string[];
}

/** The first few of some things, each once. */
function listed(things: readonly string[]): string {
  const distinct = [...new Set(things)];
  const more = distinct.length - MOST_NAMED;
  return distinct.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function adviceOn(
  { system, program }: Problem,
  open: readonly number[],
  { ranOut, reliesOn = [] }: Circumstances,
): string[] {
  const quoted = (names: readonly string[]): string => listed(names.map((name) => `"${name}"`));
  const missing = (program?.c?.functions ?? []).flatMap(({ name, called, isMissing }) =>
    called && isMissing ? name : [],
  );
  const assertions = open.map((clause) => system.clauses[clause].assertion);
  const limits = assertions.flatMap((each) => (each?.kind === "limit" ? describeLine(each.position) : []));
  // The loops that an open check comes straight after are named first.
  const loops = [...open.flatMap((clause) => system.clauses[clause].body), ...system.predicates.keys()]
    .map((predicate) => system.predicates[predicate].loop)
    .flatMap((loop) => (loop?.form === "statement" ? describeLine(loop.position) : []));
  const isProvable = limits.length < open.length;
  return [
    ...(missing.length > 0 ? [`Give a body, with --link or -p, or a contract for ${quoted(missing)}.`] : []),
    ...(limits.length > 0
      ? [`dtinv cannot follow all that happens at ${listed(limits)}; a "requires" may rule that out.`]
      : []),
    ...(isProvable && reliesOn.length > 0 ? [`A stronger contract may help, for ${quoted(reliesOn)}.`] : []),
    ...(isProvable && loops.length > 0 ? [`A "loop invariant" may help, at ${listed(loops)}.`] : []),
    ...(isProvable && ranOut ? [MORE_TIME] : []),
  ];
}

/** An analysis with advice, if it is of C and its verdict is unknown. */
export function withAdvice(analysis: Analysis, circumstances: Circumstances): Analysis {
  const { problem, outcome, report } = analysis;
  if (problem?.language !== "c" || outcome?.verdict !== "unknown") return analysis;
  const advice = adviceOn(problem, outcome.open, circumstances);
  return advice.length > 0 ? { ...analysis, report: { ...report, advice } } : analysis;
}
