import {
  Algebra,
  add,
  bound,
  type Candidate,
  eq,
  type Guard,
  type HornSystem,
  hasJoins,
  int,
  le,
  openIn,
  type Predicate,
  type Random,
  type RowTable,
  type Snapshot,
  type State,
  select,
  type Term,
  type Vocabulary,
  variableTerms,
} from "@dtinv/core";
import { withoutJoins } from "../joins.js";
import { type Counters, countersOf } from "./counters.js";
import { idiomsOf } from "./idioms.js";
import type { Idiom } from "./mining.js";
import { fromPartners } from "./partners.js";
import { rowsOf, variedFirst } from "./rows.js";
import { endsOf, tableOf } from "./segments.js";
import { overColumns, termsIn, type View, viewsOf } from "./views.js";

/** How many good rows a view has at level 0. Each level has as many more, up to a few times that. */
const ROWS = { scalars: 300, single: 1200, ordered: 2000, grid: 1500 };
const MOST_SCALE = 4;
/** A summary has to say which cells a call leaves alone, so it has rows this far beyond its ends too. */
const MARGIN = 1;

/** A view, with all that the runs and the program's text say about it. */
export interface Tabled {
  readonly view: View;
  readonly ends: readonly Term[];
  readonly good: readonly State[];
  /** Absent for the view of the scalars. */
  readonly table?: RowTable;
  readonly guards: readonly Guard[];
  readonly claims: readonly Term[];
  readonly slopes: readonly Term[];
}

/** What the tables of a system are made from. */
export interface Material {
  readonly system: HornSystem;
  readonly vocabulary: Vocabulary;
  readonly reached: readonly Snapshot[];
  readonly hints?: Candidate;
  readonly random: Random;
}

/** A guard over a view's columns, in the normal form that a vocabulary has. */
function guardOver(atom: Term | undefined, guard: Omit<Guard, "atom">): Guard[] {
  const algebra = new Algebra();
  const found = atom && algebra.comparison(atom);
  if (typeof found !== "object") return [];
  const slope = algebra.term(found.slope);
  const limit = int(found.relation === ">=" ? found.bound - 1n : found.bound);
  return [{ ...guard, atom: found.relation === "==" ? eq(slope, limit) : le(slope, limit) }];
}

/** Whether a predicate is the summary of a function that writes to an array. */
function writesArrays({ procedure, parameters }: Predicate): boolean {
  return procedure !== undefined && parameters.slice(procedure.inputs).some(({ sort }) => sort === "Array");
}

/**
 * The idioms of a system with joins. A summary relates the cells of all its arrays, whichever its own clauses read. A step
 * from one summary to the next would only repeat the idioms of the call, shifted, and a caller has no use for the callee's cells.
 */
function idiomsWithJoins(paths: HornSystem, counters: readonly Counters[], hints: Candidate | undefined): Idiom[][] {
  const roleOf = (predicate: number | undefined): string | undefined =>
    paths.predicates[predicate ?? -1]?.procedure?.role;
  const among = (keeps: (from?: string, to?: string) => boolean): Idiom[][] => {
    const clauses = paths.clauses.filter(({ body, head }) => keeps(roleOf(body[0]), roleOf(head?.predicate)));
    return idiomsOf({ ...paths, clauses }, counters, hints);
  };
  const isFixedCell = ({ role, term }: Idiom): boolean => role === "cell" && openIn(term).length === 0;
  const withoutCalls = among((from, to) => !from && !to);
  return among((from, to) => from !== "summary" || !to).map((own, predicate, every) => {
    const arrays = variableTerms(paths.predicates[predicate].parameters).filter(({ sort }) => sort === "Array");
    const rows = arrays.map((array): Idiom => ({ role: "cell", term: select(array, bound(0)), rank: 0 }));
    if (roleOf(predicate)) return [...rows, ...own, ...fromPartners(paths, predicate, every)];
    return [...rows, ...withoutCalls[predicate].filter(isFixedCell), ...own.filter((idiom) => !isFixedCell(idiom))];
  });
}

/** The counters and the idioms of each predicate. */
function mined({ system, reached, hints }: Material): { counters: Counters[]; idioms: Idiom[][] } {
  const paths = withoutJoins(system);
  const counters = countersOf(paths, reached);
  return { counters, idioms: (hasJoins(system) ? idiomsWithJoins : idiomsOf)(paths, counters, hints) };
}

/** The views of each predicate at one level. The first of each is that of its scalars. */
export function viewsAt(material: Material, level: number): View[][] {
  const { counters, idioms } = mined(material);
  return material.system.predicates.map(({ parameters }, predicate) =>
    viewsOf(predicate, parameters, idioms[predicate], counters[predicate], level),
  );
}

/** Turns the states that runs have reached into tables, which grow wider and longer with the level. */
export function tablesAt(material: Material, level: number): Tabled[] {
  const { system, vocabulary, reached, random } = material;
  const { counters, idioms: allIdioms } = mined(material);
  return allIdioms.flatMap((idioms, predicate) => {
    const isOpenEnded = writesArrays(system.predicates[predicate]);
    const ownGuards = vocabulary.guards[predicate];
    const own = reached.filter((snapshot) => snapshot.predicate === predicate);
    const snapshots = variedFirst(
      own,
      ownGuards.map(({ atom }) => atom),
      random,
    );
    const rankedEnds = endsOf(idioms, snapshots, level);
    const plainEnds = rankedEnds.map(({ term }) => term);
    const margins = isOpenEnded
      ? [-MARGIN, MARGIN].flatMap((margin) => plainEnds.map((end) => add(end, int(margin))))
      : [];
    const ends = [...plainEnds, ...margins];
    const rowTests = termsIn(idioms, "test");
    const { parameters } = system.predicates[predicate];
    return viewsOf(predicate, parameters, idioms, counters[predicate], level).map((view): Tabled => {
      const convert = overColumns(view);
      const good = rowsOf(view, snapshots, ends, ROWS[view.shape] * Math.min(level + 1, MOST_SCALE), random);
      const guards = [
        ...rowTests.flatMap((test) => guardOver(convert(test), { distance: 0, steers: true })),
        ...ownGuards.flatMap((guard) => guardOver(convert(guard.atom), guard)),
      ];
      const claims = [...termsIn(idioms, "claim"), ...vocabulary.claims[predicate]].flatMap(
        (claim) => convert(claim) ?? [],
      );
      const slopes = vocabulary.slopes?.[predicate].flatMap((slope) => convert(slope) ?? []) ?? [];
      if (view.shape === "scalars") return { view, ends, good, guards, claims, slopes };
      const table = tableOf(view, good, rankedEnds, [...rowTests, ...ownGuards.map(({ atom }) => atom)], isOpenEnded);
      return { view, ends, good, table, guards, claims, slopes };
    });
  });
}
