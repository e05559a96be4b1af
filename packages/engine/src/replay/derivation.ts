import {
  type ChoiceBlock,
  type Counterexample,
  type HornSystem,
  type Inference,
  interpreter,
  type Meter,
  type Trace,
  toDatum,
  type Valuation,
} from "@dtinv/core";
import { appendChoices, ClauseTaker, type Made, Rejection, type Taken } from "./clauses.js";

/** Every state of a derivation is kept, and this many take about 400 MB. */
const MOST_INFERENCES = 1_000_000;
/** Shared calls can make a run exponentially longer than its derivation, so only this many of its choices are listed. */
const MOST_CHOICES = 1_000_000;

/** An inference, with what taking its clause has shown. */
export interface Replayed extends Inference, Pick<Taken, "values" | "choices"> {}

/** Takes each clause of a trace from the states that earlier ones have given. Throws a `Rejection` at one that is not allowed. */
export function inferencesOf(system: HornSystem, trace: Trace, taker: ClauseTaker): Replayed[] {
  const inferences: Replayed[] = [];
  /** For each step, its last inference. */
  const ends: number[] = [];
  const statesOf = (premises: readonly number[]): Valuation => premises.flatMap((index) => inferences[index].state);
  const requireFit = (clause: number, premises: readonly number[]): void => {
    const { body } = system.clauses[clause];
    const predicateOf = (index: number): number | undefined =>
      system.clauses[inferences[index]?.clause]?.head?.predicate;
    const isFitting =
      body.length === premises.length && body.every((predicate, i) => predicateOf(premises[i]) === predicate);
    if (!isFitting || inferences.length >= MOST_INFERENCES) throw new Rejection();
  };
  for (const step of trace) {
    let premises = step.premises?.map((index) => ends[index]) ?? ends.slice(-1);
    for (let round = 0; round < step.repeat; round++) {
      requireFit(step.move[0].clause, premises);
      const given = interpreter([...statesOf(premises), ...step.draws.map(toDatum)]);
      for (const { clause, locals } of step.move) {
        requireFit(clause, premises);
        const { values, state, choices } = taker.take(clause, statesOf(premises), locals.map(given));
        inferences.push({ clause, premises, values, state, choices });
        premises = [inferences.length - 1];
      }
    }
    ends.push(inferences.length - 1);
  }
  return inferences;
}

/** A choice, or an inference whose choices are still to be listed. Inside a call, the way to the function's entry is no part of it. */
type Part = Made | { readonly inference: number; readonly isInCall: boolean };

/** The choices that the run behind a derivation makes, in order. A call makes its own again each time. */
function choicesOf(
  system: HornSystem,
  inferences: readonly Replayed[],
): Pick<Counterexample, "choices" | "omittedChoices"> {
  const isProgram = system.predicates.some(({ procedure }) => procedure);
  const partsOf = (index: number, isInCall: boolean): Part[] => {
    const { clause, premises, choices } = inferences[index];
    const { body, choicesBefore } = system.clauses[clause];
    const parts: (Part | undefined)[] = [];
    let done = 0;
    for (const [i, inference] of premises.entries()) {
      const role = system.predicates[body[i]].procedure?.role;
      parts.push(...choices.slice(done, choicesBefore?.[i] ?? 0));
      done = choicesBefore?.[i] ?? 0;
      if (role !== "call" || !isInCall) parts.push({ inference, isInCall: isInCall || role === "summary" });
    }
    return [...parts, ...choices.slice(done)].filter((part) => part !== undefined);
  };
  const blocks: ChoiceBlock[] = [];
  if (!isProgram) {
    for (const { choices } of inferences)
      appendChoices(
        blocks,
        choices.filter((choice) => choice !== undefined),
        1,
      );
    return { choices: blocks };
  }
  /** By inference, how many choices it stands for: outside a call, and inside one. */
  const counts: [number[], number[]] = [[], []];
  const countOf = (part: Part): number => ("site" in part ? 1 : counts[Number(part.isInCall)][part.inference]);
  for (const index of inferences.keys())
    for (const isInCall of [false, true])
      counts[Number(isInCall)][index] = partsOf(index, isInCall).reduce((total, part) => total + countOf(part), 0);
  const whole = { inference: inferences.length - 1, isInCall: false };
  const pending: Part[] = [whole];
  let listed = 0;
  for (let part = pending.pop(); part && listed < MOST_CHOICES; part = pending.pop()) {
    if ("site" in part) {
      appendChoices(blocks, [part], 1);
      listed++;
    } else if (countOf(part) > 0) pending.push(...partsOf(part.inference, part.isInCall).reverse());
  }
  const omittedChoices = Math.min(countOf(whole) - listed, Number.MAX_SAFE_INTEGER);
  return { choices: blocks, ...(omittedChoices > 0 && { omittedChoices }) };
}

/** Replays a derivation, in which a step may take several earlier states. Nothing if it ends in no query. */
export function replayDerivation(system: HornSystem, trace: Trace, meter: Meter): Counterexample | undefined {
  const taker = new ClauseTaker(system, meter, true);
  const inferences = inferencesOf(system, trace, taker);
  const last = inferences.at(-1);
  if (!last || system.clauses[last.clause].head) return undefined;
  taker.finish();
  return {
    clause: last.clause,
    assertion: system.clauses[last.clause].assertion,
    steps: inferences.length,
    visits: [],
    branches: [],
    ...choicesOf(system, inferences),
    derivation: inferences.map(({ clause, premises, state }) => ({ clause, premises, state })),
  };
}
