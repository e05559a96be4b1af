import {
  Algebra,
  type Candidate,
  eq,
  type Guard,
  type HornSystem,
  int,
  le,
  type Random,
  type RowTable,
  type Snapshot,
  type State,
  type Term,
  type Vocabulary,
} from "@dtinv/core";
import { countersOf } from "./counters.js";
import { idiomsOf } from "./idioms.js";
import { rowsOf, variedFirst } from "./rows.js";
import { endsOf, tableOf } from "./segments.js";
import { overColumns, termsIn, type View, viewsOf } from "./views.js";

/** How many good rows a view has at level 0. Each level has as many more, up to a few times that. */
const ROWS = { scalars: 300, single: 1200, ordered: 2000, grid: 1500 };
const MOST_SCALE = 4;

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

/** The views of each predicate at one level. The first of each is that of its scalars. */
export function viewsAt({ system, reached, hints }: Material, level: number): View[][] {
  const counters = countersOf(system, reached);
  const idioms = idiomsOf(system, counters, hints);
  return system.predicates.map(({ parameters }, predicate) =>
    viewsOf(predicate, parameters, idioms[predicate], counters[predicate], level),
  );
}

/** Turns the states that runs have reached into tables, which grow wider and longer with the level. */
export function tablesAt({ system, vocabulary, reached, hints, random }: Material, level: number): Tabled[] {
  const counters = countersOf(system, reached);
  return idiomsOf(system, counters, hints).flatMap((idioms, predicate) => {
    const ownGuards = vocabulary.guards[predicate];
    const own = reached.filter((snapshot) => snapshot.predicate === predicate);
    const snapshots = variedFirst(
      own,
      ownGuards.map(({ atom }) => atom),
      random,
    );
    const rankedEnds = endsOf(idioms, snapshots, level);
    const ends = rankedEnds.map(({ term }) => term);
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
      const table = tableOf(view, good, rankedEnds, [...rowTests, ...ownGuards.map(({ atom }) => atom)]);
      return { view, ends, good, table, guards, claims, slopes };
    });
  });
}
