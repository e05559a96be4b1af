import {
  bodyArity,
  type Candidate,
  type Classifier,
  type HornSystem,
  hasJoins,
  type Learner,
  Sample,
  type Term,
  TRUE,
  vocabularyOf,
} from "@dtinv/core";
import type { Abstraction } from "./arrays/abstraction.js";
import { claimGuesses } from "./arrays/claims.js";
import { contextsOf } from "./arrays/contexts.js";
import { oneRowSystem, rowSystem } from "./arrays/row-clauses.js";
import { hasChecks } from "./arrays/safety.js";
import { type Material, tablesAt, viewsAt } from "./arrays/tables.js";
import { isRowCell, type View } from "./arrays/views.js";
import { refine, startAttempt } from "./feedback.js";
import { establish } from "./houdini.js";
import { withoutJoins } from "./joins.js";
import { eliminateLocals } from "./reduce/eliminate.js";
import { replay } from "./replay/index.js";
import { safetySchedule } from "./safety-schedule.js";
import { budgetAt, scalarSchedule } from "./schedule.js";
import {
  type Finding,
  type Findings,
  learningTask,
  requireJoins,
  type Search,
  type Setting,
  startSearch,
  withChecker,
} from "./search.js";
import { unrollAt } from "./unroll.js";

/** Rows take more rounds than scalars do, and each round is dearer, so a learner gets this multiple of its usual budget. */
const ROWS_FACTOR = 3;

/** What is found on an abstraction, marked as such. A failure there may not be real, so it only ends that search. */
async function* through(abstraction: Abstraction, search: Search, findings: Findings): Findings {
  for await (const finding of findings) {
    if (finding?.kind === "failure") return;
    yield finding && { ...finding, origin: { abstraction, search } };
  }
}

/** The ordinary search, with whatever stages were chosen, on a system that has one view of each predicate. */
function oneRowSearch(setting: Setting, system: HornSystem, views: readonly View[]): Findings {
  const abstraction = setting.supervisor.timed("reduce", () => withoutDefinedLocals(oneRowSystem(system, views)));
  const search = startSearch(setting, abstraction.system);
  return through(abstraction, search, scalarSchedule(search, undefined));
}

function withoutDefinedLocals(abstraction: Abstraction): Abstraction {
  const { system } = abstraction;
  const clauses = system.clauses.map(
    (clause) => eliminateLocals({ clause, origin: [] }, bodyArity(system, clause)).clause,
  );
  return { ...abstraction, system: { ...system, clauses } };
}

/** A view without the cells that a step may change behind its back: those at an index that is neither constant nor the row's. */
function withoutLooseCells(view: View): View {
  const stays = (column: Term): boolean =>
    column.kind === "select"
      ? isRowCell(column) || column.args[1].kind === "constant"
      : column.kind === "variable" || column.kind === "bound";
  return { ...view, columns: view.columns.filter(stays) };
}

/** The searches on one row at a time, for stages that take nothing else. The second has the cells beside the counters too. */
async function* oneRowSchedule(setting: Setting, material: Material): Findings {
  const views = viewsAt(material, 0).map(
    (own) => own.find(({ shape }) => shape === "single") ?? withoutLooseCells(own[0]),
  );
  yield* oneRowSearch(setting, material.system, views.map(withoutLooseCells));
  yield* oneRowSearch(setting, material.system, views);
}

/** A solver's model of an array may lack what the failure needs, so a run is tried out before it counts. */
async function unrolled(setting: Setting, system: HornSystem, level: number): Promise<Finding | undefined> {
  const found = await unrollAt(setting, system, level);
  return found?.trace && replay(system, found.trace, setting.supervisor.meter).counterexample && found;
}

/** One level of the search on rows: the tables are made anew, and each learner that takes rows has a turn. */
async function* rowsAt(setting: Setting, material: Material, level: number): Findings {
  const { supervisor, stages, random } = setting;
  const tables = supervisor.timed("features", () => tablesAt(material, level));
  const views = tables.map(({ view }) => view);
  const abstraction = supervisor.timed("reduce", () => rowSystem(material.system, views));
  const sample = new Sample();
  for (const [predicate, { good }] of tables.entries())
    for (const row of good) sample.markGood(sample.point(predicate, row));
  const vocabulary = {
    ...material.vocabulary,
    guards: tables.map(({ guards }) => guards),
    claims: tables.map(({ claims }) => claims),
    multiples: undefined,
    slopes: tables.map(({ slopes }) => slopes),
  };
  const search = await withChecker({
    ...setting,
    task: { system: abstraction.system, sample, vocabulary, random, meter: supervisor.meter },
    sampling: { grow: () => undefined },
    refutations: [],
    rows: tables.map(({ table }) => table),
    contexts: (predicate, whole) => contextsOf(tables[predicate], whole),
  });
  const budget = ROWS_FACTOR * budgetAt(material.system, level);
  const noFacts = views.map(() => TRUE);
  const marked = (finding: Finding | undefined): Finding | undefined =>
    finding && finding.kind !== "failure" ? { ...finding, origin: { abstraction, search } } : undefined;
  for (const [turn, learner] of stages.learners.filter(takesRows).entries()) {
    const task = learningTask(search, level, noFacts);
    if (turn === 0 && hasJoins(material.system)) {
      const own = supervisor.timed("learn", () => startAttempt(search, learner, task).learning.guesses?.());
      const guesses = supervisor.timed("features", () =>
        tables.map((tabled, i) => (tabled.table ? claimGuesses(tabled) : (own?.[i] ?? TRUE))),
      );
      yield marked(await establish(search, noFacts, guesses, budget));
    }
    const attempt = startAttempt(search, learner, task);
    yield marked(await refine(search, attempt, budget));
    if (turn === 0) yield await unrolled(setting, material.system, level);
    if (sample.conflicts.length > 0) return;
    const guesses = supervisor.timed("learn", () => attempt.learning.guesses?.());
    if (guesses) yield marked(await establish(search, noFacts, guesses, budget / 3));
  }
}

function takesRows(learner: Learner | Classifier): boolean {
  return "start" in learner && learner.rows === true;
}

/** Lets some searches take turns, so that each gets the same work. The first starts. */
async function* sharing({ supervisor }: Setting, searches: readonly Findings[]): Findings {
  const spent = new Map(searches.map((search) => [search, 0]));
  while (spent.size > 0) {
    const [search, used] = [...spent].reduce((least, each) => (each[1] < least[1] ? each : least));
    const before = supervisor.meter.spent;
    const step = await search.next();
    spent.set(search, used + supervisor.meter.spent - before + 1);
    if (step.done) spent.delete(search);
    else yield step.value;
    await supervisor.pause();
  }
}

/**
 * The search on a system with arrays. Runs and unrolling look for a failure. Proofs are looked for on systems of integers
 * that stand for it: one that forgets the cells, and one of rows. `failureLevels` limits it to failures, for so many levels.
 */
export async function* arraySchedule(
  setting: Setting,
  system: HornSystem,
  hints: Candidate | undefined,
  failureLevels?: number,
): Findings {
  const { supervisor, stages, random } = setting;
  if (hasJoins(system)) requireJoins(stages);
  const vocabulary = supervisor.timed("reduce", () => vocabularyOf(withoutJoins(system), hints));
  const sampling = stages.sampler.startOnArrays?.({ system, vocabulary, random, meter: supervisor.meter });
  const material: Material = {
    system,
    vocabulary,
    hints,
    random,
    get reached() {
      return sampling?.reached ?? [];
    },
  };
  const seeksProof = failureLevels === undefined;
  const hasRows =
    seeksProof && sampling !== undefined && stages.learners.some(takesRows) && setting.options.preset !== "paper";
  const run = (): Finding | undefined => {
    const trace = supervisor.timed("sample", () => sampling?.grow());
    return trace && { kind: "failure", trace };
  };
  async function* levels(): Findings {
    for (let level = 0; level < (failureLevels ?? Number.POSITIVE_INFINITY); level++) {
      if (level > 0) yield run();
      if (hasRows) yield* rowsAt(setting, material, level);
      else yield await unrolled(setting, system, level);
    }
  }

  if (hasRows && !hints && hasChecks(system) && !hasJoins(system)) yield* safetySchedule(setting, system, vocabulary);
  yield run();
  if (!seeksProof) return yield* levels();
  if (hints) yield await proveHints(setting, system, hints);
  const scalars = viewsAt(material, 0).map(([view]) => withoutLooseCells(view));
  const forgetful = oneRowSearch(setting, system, scalars);
  yield* sharing(setting, [forgetful, ...(hasRows ? [] : [oneRowSchedule(setting, material)]), levels()]);
}

/** A person's hints may be a proof as they stand. If they are not, they still lend their cells, ends and claims to the tables. */
async function proveHints(setting: Setting, system: HornSystem, hints: Candidate): Promise<Finding | undefined> {
  const { supervisor, random } = setting;
  const task = { system, sample: new Sample(), vocabulary: vocabularyOf(system), random, meter: supervisor.meter };
  const search = await withChecker({ ...setting, task, sampling: { grow: () => undefined }, refutations: [] });
  const { checker } = search;
  const isProof = supervisor.timed("check", () => checker.check(hints)).status === "valid";
  return isProof ? { kind: "proof", candidate: hints, checker, origin: { search } } : undefined;
}
