import {
  all,
  bodyArity,
  clausesFrom,
  compact,
  eq,
  fullConstraint,
  type HornSystem,
  implies,
  plainMove,
  type Solver,
  type Sort,
  type Step,
  some,
  substitution,
  subterms,
  type Term,
  TRUE,
  type Trace,
  termsOf,
  variable,
} from "@dtinv/core";
import type { Finding, Search } from "./search.js";

/** A predicate at one depth: whether the run is there, in what state, and by which clauses it can arrive. */
interface Station {
  readonly reached: Term;
  readonly state: readonly Term[];
  readonly arrivals: Leg[];
}

interface Leg {
  readonly clause: number;
  readonly taken: Term;
  readonly locals: readonly Term[];
  readonly from: Station;
}

/** Looks for a failing run of at most `depth` clauses, by one query of about `size` subterms at most. */
export function unroll(
  system: HornSystem,
  solver: Solver,
  depth: number,
  size: number,
  budget: number,
): Trace | undefined {
  const leaving = clausesFrom(system);
  const sizes = system.clauses.map((clause) => subterms(termsOf(clause)).length + clause.variables.length);
  const [variables, formulas]: Term[][] = [[], []];
  const fresh = ({ sort }: { sort: Sort }): Term => variables[variables.push(variable(variables.length, sort)) - 1];
  const failure: Station = { reached: TRUE, state: [], arrivals: [] };
  const stations = [failure];
  let layer = new Map<number, Station>([[system.predicates.length, { reached: TRUE, state: [], arrivals: [] }]]);
  for (let step = 0, room = size; step < depth && room > 0; step++) {
    const next = new Map<number, Station>();
    for (const [predicate, from] of layer) {
      for (const index of leaving[predicate]) {
        const clause = system.clauses[index];
        const { head } = clause;
        if (head && !next.has(head.predicate))
          next.set(head.predicate, {
            reached: fresh(TRUE),
            state: system.predicates[head.predicate].parameters.map(fresh),
            arrivals: [],
          });
        const to = head ? (next.get(head.predicate) as Station) : failure;
        const leg = {
          clause: index,
          taken: fresh(TRUE),
          locals: clause.variables.slice(bodyArity(system, clause)).map(fresh),
          from,
        };
        const fill = substitution([...from.state, ...leg.locals]);
        formulas.push(
          implies(
            leg.taken,
            all([
              from.reached,
              fill(fullConstraint(clause)),
              ...(head?.args ?? []).map((arg, i) => eq(to.state[i], fill(arg))),
            ]),
          ),
        );
        to.arrivals.push(leg);
        room -= sizes[index];
      }
    }
    stations.push(...next.values());
    layer = next;
  }
  const arrivals = stations.map(({ reached, arrivals }) => implies(reached, some(arrivals.map(({ taken }) => taken))));
  const answer = solver.check({ formulas: [...formulas, ...arrivals], wanted: variables, budget });
  if (answer.status !== "sat") return undefined;
  const value = (term: Term): bigint => (term.kind === "variable" ? answer.values[term.index] : 0n);
  const steps: Step[] = [];
  for (
    let leg = failure.arrivals.find(({ taken }) => value(taken));
    leg;
    leg = leg.from.arrivals.find(({ taken }) => value(taken))
  ) {
    steps.unshift({
      move: plainMove(system, leg.clause),
      draws: leg.locals.map((local) => compact(value(local))),
      repeat: 1,
    });
  }
  return steps;
}

/** At level 0: the clauses in a run, beside one for each of the first few predicates; subterms; and solver steps. */
const FIRST_DEPTH = 6;
const MOST_COUNTED_PREDICATES = 12;
const FIRST_SIZE = 4000;
const FIRST_BUDGET = 150_000;
/** All three double at each level up to this one. */
const DEEPEST_LEVEL = 10;

/** Looks for a shallow failure, deeper at each level. */
export async function unrollAt(
  { task, solvers, supervisor }: Search,
  level: number,
): Promise<(Finding & { kind: "failure" }) | undefined> {
  const solver = await solvers.of("search");
  const scale = 2 ** Math.min(level, DEEPEST_LEVEL);
  const depth = FIRST_DEPTH + Math.min(task.system.predicates.length, MOST_COUNTED_PREDICATES);
  const trace = supervisor.timed("unroll", () =>
    unroll(task.system, solver, depth * scale, FIRST_SIZE * scale, FIRST_BUDGET * scale),
  );
  return trace && { kind: "failure", trace };
}
