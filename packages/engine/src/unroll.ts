import {
  accessesIn,
  all,
  bodyArity,
  Cells,
  clausesFrom,
  compact,
  distinctTerms,
  eq,
  fullConstraint,
  type HornSystem,
  hasArrays,
  hasBits,
  hasJoins,
  implies,
  indices,
  int,
  openIn,
  plainMove,
  type Solver,
  type Step,
  type Stored,
  select,
  some,
  substitution,
  subterms,
  type Term,
  TRUE,
  type Trace,
  termsOf,
  type Value,
  type Variable,
  variable,
  within,
} from "@dtinv/core";
import type { Finding, Setting } from "./search.js";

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

/** An index that no run is likely to touch. An array has its value there wherever the formulas say nothing. */
const ELSEWHERE = int(-1_000_003);
/** Under a quantifier, a run can read cells that no term names. The first so many are asked for. */
const FIRST_CELLS = 16;

/** The indices at which a model of some formulas must be asked for its arrays' cells. */
function placesIn(formulas: readonly Term[]): Term[] {
  const touched = accessesIn(formulas).map(({ index }) => index);
  const closed = touched.filter((index) => openIn(index).length === 0);
  return distinctTerms([ELSEWHERE, ...closed, ...indices(FIRST_CELLS).map(int)]);
}

/** Looks for a failing run of at most `depth` clauses, by one query of about `size` subterms at most. */
export function unroll(...question: Parameters<typeof unrolling>): Trace | undefined {
  return unrolling(...question).trace;
}

/** `mayGoDeeper` says that there is no such run, and that some runs are longer. */
function unrolling(
  system: HornSystem,
  solver: Solver,
  depth: number,
  size: number,
  budget: number,
): { trace?: Trace; mayGoDeeper?: boolean } {
  const needsRanges = hasBits(system.clauses.flatMap(termsOf));
  const leaving = clausesFrom(system);
  const sizes = system.clauses.map((clause) => subterms(termsOf(clause)).length + clause.variables.length);
  const [variables, formulas]: Term[][] = [[], []];
  const fresh = ({ sort, range }: Pick<Variable, "sort" | "range">): Term => {
    const term = variable(variables.length, sort);
    variables.push(term);
    // Bit-vectors get their widths from these.
    if (needsRanges) formulas.push(within(term, range));
    return term;
  };
  const failure: Station = { reached: TRUE, state: [], arrivals: [] };
  const stations = [failure];
  let layer = new Map<number, Station>([[system.predicates.length, { reached: TRUE, state: [], arrivals: [] }]]);
  let room = size;
  for (let step = 0; step < depth && room > 0; step++) {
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
  const arrays = stations
    .flatMap(({ arrivals }) => arrivals.flatMap(({ locals }) => locals))
    .filter(({ sort }) => sort === "Array");
  const places = arrays.length > 0 ? placesIn(formulas) : [];
  const scalars = variables.map((term) => (term.sort === "Array" ? int(0) : term));
  const cells = arrays.flatMap((array) => places.map((place) => select(array, place)));
  const answer = solver.check({
    formulas: [...formulas, ...arrivals],
    wanted: [...scalars, ...places, ...cells],
    budget,
  });
  if (answer.status !== "sat") return { mayGoDeeper: answer.status === "unsat" && room > 0 && layer.size > 0 };
  const value = (term: Term): bigint => (term.kind === "variable" ? answer.values[term.index] : 0n);
  const valuesFrom = (first: number): Value[] => answer.values.slice(first, first + places.length).map(compact);
  const drawn = (local: Term, { layout, storage }: Variable): Stored => {
    if (local.sort !== "Array") return compact(value(local));
    const at = valuesFrom(scalars.length);
    const given = valuesFrom(scalars.length + places.length * (1 + arrays.indexOf(local)));
    const fitted = (cell: Value): Value => (storage && (cell < storage[0] || cell > storage[1]) ? 0 : cell);
    const contents = given.map((cell) => (layout?.boolean ? Number(cell !== 0) : fitted(cell)));
    return contents.reduce((array, cell, i) => array.with(at[i], cell), Cells.repeating([contents[0]]));
  };
  const steps: Step[] = [];
  for (
    let leg = failure.arrivals.find(({ taken }) => value(taken));
    leg;
    leg = leg.from.arrivals.find(({ taken }) => value(taken))
  ) {
    const declared = system.clauses[leg.clause].variables.slice(-leg.locals.length);
    steps.unshift({
      move: plainMove(system, leg.clause),
      draws: leg.locals.map((local, i) => drawn(local, declared[i])),
      repeat: 1,
    });
  }
  return { trace: steps };
}

/** At level 0: the clauses in a run, beside one for each of the first few predicates; subterms; and solver steps. */
const FIRST_DEPTH = 6;
const MOST_COUNTED_PREDICATES = 12;
const FIRST_SIZE = 4000;
const FIRST_BUDGET = 150_000;
/** Unrolling goes on at twice the depth until it has used this share of its budget. */
const EASY_SHARE = 1 / 3;
/** All three double at each level up to this one. */
const DEEPEST_LEVEL = 10;

/** Looks for a shallow failure, deeper at each level. A derivation with joins is no path, and is left to the learners. */
export async function unrollAt(
  { solvers, supervisor }: Setting,
  system: HornSystem,
  level: number,
): Promise<(Finding & { kind: "failure" }) | undefined> {
  if (hasJoins(system)) return undefined;
  const solver = await solvers.of("search");
  if (!solver.arrays && hasArrays(system)) return undefined;
  const scale = 2 ** Math.min(level, DEEPEST_LEVEL);
  const depth = FIRST_DEPTH + Math.min(system.predicates.length, MOST_COUNTED_PREDICATES);
  const budget = FIRST_BUDGET * scale;
  const start = supervisor.meter.spent;
  for (let reach = scale; ; reach *= 2) {
    const { trace, mayGoDeeper } = supervisor.timed("unroll", () =>
      unrolling(system, solver, depth * reach, FIRST_SIZE * reach, budget),
    );
    if (trace) return { kind: "failure", trace };
    // Where the queries are easy, as for loops of constant length, the same budget goes much deeper.
    if (!mayGoDeeper || supervisor.meter.spent - start > EASY_SHARE * budget) return undefined;
  }
}
