// The contract of the function that a run starts with.
import { InputError } from "@dtinv/core";
import type { Contract, Lemma, Location, Term } from "../../typed/logic.js";
import { subtermsOf } from "../../typed/walk-logic.js";
import type { Run } from "../state/run.js";
import { atEntry, check, checkClause, type Goal, goalsOf } from "./clauses.js";
import { Closure, type Truth } from "./context.js";
import { isUnchanged, listsBitField } from "./frames.js";
import { stretchesOf } from "./locations.js";
import { establish } from "./repair.js";

const verdicts = new WeakMap<Lemma, boolean>();

/** Whether an axiom says anything of the program's variables, by itself or through a definition. */
function restrictsInputs(lemma: Lemma): boolean {
  const known = verdicts.get(lemma);
  if (known !== undefined) return known;
  const parts = new Set<Term>(lemma.isAxiom ? subtermsOf(lemma.term) : []);
  for (const part of parts)
    if (part.kind === "apply" && part.definition.body)
      for (const inner of subtermsOf(part.definition.body)) parts.add(inner);
  const verdict = [...parts].some(({ kind }) => kind === "variable");
  verdicts.set(lemma, verdict);
  return verdict;
}

function axiomsOf(run: Run): Goal[] {
  const context = atEntry(run);
  return run.compiled.program.lemmas.filter(restrictsInputs).map(({ labels, term }) => {
    const named = new Map(labels.map((label) => [label, context.moment]));
    return { formula: new Closure(term, { ...context, labels: named }), applies: () => true };
  });
}

/** Lets a run start only in a state that the axioms and the entry's `requires` allow. */
export function meetPremises(run: Run): void {
  const { contract, position } = run.frame.callee;
  const goals = [...axiomsOf(run), ...goalsOf(run, contract?.requires.filter(({ isCheck }) => !isCheck) ?? [])];
  const holds = establish(run, goals, 0, !run.inputs.hasScript);
  if (holds === undefined) run.giveUp('may break a "requires" or an axiom that cannot be evaluated');
  if (!holds) run.stop({ kind: "excluded", position });
  if (run.options.isByContract) for (const clause of contract?.cases ?? []) checkClause(run, clause);
}

/** Checks the present function's `ensures` and `assigns` at its return. */
export function checkPromises(run: Run, { ensures, assigns }: Contract): void {
  const { frame, memory } = run;
  frame.mark(frame.callee.exit, memory.keep());
  for (const clause of ensures) checkClause(run, clause);
  const context = atEntry(run);
  for (const clause of assigns)
    check(run, clause, clause.position, (): Truth => {
      const listed = clause.locations instanceof InputError ? undefined : stretchesOf(clause.locations, context);
      const isKept = listed && isUnchanged(run, listed, context.moment);
      // The bytes of a bit-field that is listed hold its neighbours too.
      return isKept && listsBitField(clause.locations as Location[]) ? undefined : isKept;
    });
}
