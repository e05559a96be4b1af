import {
  type FunctionProblem,
  InputError,
  namesOf,
  type Outcome,
  type Problem,
  subterms,
  type Term,
  termsOf,
  type Variable,
} from "@dtinv/core";
/** The problems that one function may be verified by. */
export type Version = "problem" | "withLemmas" | "inlined";

/** What an earlier search found for a function. */
interface Entry {
  readonly key: string;
  readonly version: Version;
  readonly outcome: Outcome;
}

/** Some terms as text that two lists share exactly when they have the same structure. */
function spelled(terms: readonly Term[]): unknown[] {
  const numbers = new Map(subterms(terms).map((term, number) => [term, number]));
  const numbered = (list: readonly Term[]): unknown[] => list.map((term) => numbers.get(term));
  const nodes = [...numbers.keys()].map((term) => ("args" in term ? [term.kind, numbered(term.args)] : term));
  return [nodes, numbered(terms)];
}

/** All of a problem that a search looks at. Positions are in it only if the outcome has some. */
function contentOf({ system, hints = [] }: Problem, hasPositions: boolean): unknown {
  const sortsOf = (variables: readonly Variable[]): unknown =>
    variables.map(({ sort, range, storage }) => [sort, range, storage]);
  const clauses = system.clauses.map((clause) => {
    const { variables, body, head, caveats = [], assertion, choices = [], branches = [] } = clause;
    const places = hasPositions && [
      assertion,
      choices.map(({ site }) => site),
      branches.map(({ position }) => position),
    ];
    return [
      sortsOf(variables),
      body,
      head?.predicate,
      spelled([...termsOf(clause), ...caveats.map(({ when }) => when)]),
      places,
    ];
  });
  return [
    system.predicates.map(({ parameters }) => [sortsOf(parameters), namesOf(parameters)]),
    clauses,
    spelled(hints),
  ];
}

function versionOf(own: FunctionProblem, version: Version): Problem | undefined {
  const problem = version === "problem" ? own.problem : own[version]?.();
  return problem instanceof InputError ? undefined : problem;
}

/** A verdict rests on one problem. That there is none rests on them all. */
function keyOf(own: FunctionProblem, { version, outcome }: Omit<Entry, "key">): string {
  const versions: Version[] = outcome.verdict === "unknown" ? ["problem", "withLemmas", "inlined"] : [version];
  const contents = versions
    .map((each) => versionOf(own, each))
    .map((problem) => problem && contentOf(problem, outcome.verdict === "unsafe"));
  return JSON.stringify([contents, own.termination !== undefined], (_, value) =>
    typeof value === "bigint" ? `${value}` : value,
  );
}

/**
 * Remembers the outcomes of one file's functions from one call of `verify` to the next. A function is verified again only if its
 * clauses have changed, whatever else has. Use it with the same options each time.
 */
export class FunctionMemory {
  private readonly entries = new Map<string, Entry>();

  /** Called by `verify` for each function that has had its turn. */
  remember(own: FunctionProblem, version: Version, found: Outcome): void {
    // The places in a reason would not move with the function.
    const reason =
      found.verdict === "unknown" &&
      found.reason.replace(/^.* open: | \(at [^()]*\d+:\d+\)| at line \d+( of \S+)?/g, "");
    const outcome = reason === false ? found : { ...found, reason };
    this.entries.set(own.name, { key: keyOf(own, { version, outcome }), version, outcome });
  }

  /** The outcome of a function that has not changed, with its problem as it is now. */
  recall(own: FunctionProblem): { problem: Problem; outcome: Outcome } | undefined {
    const entry = this.entries.get(own.name);
    const problem = entry && entry.key === keyOf(own, entry) ? versionOf(own, entry.version) : undefined;
    return entry && problem && { problem, outcome: entry.outcome };
  }
}
