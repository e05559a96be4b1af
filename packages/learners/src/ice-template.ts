import {
  all,
  and,
  asInt,
  type Candidate,
  evaluator,
  FALSE,
  holds,
  implies,
  indices,
  int,
  type Learner,
  type Learning,
  type LearningTask,
  le,
  neg,
  type Point,
  type Sort,
  some,
  type Term,
  TRUE,
  variable,
  within,
} from "@dtinv/core";
import { breaks, type Example, examplesOf, FeatureValues, SHAPES } from "./examples.js";

/** An atom of a template: the solver picks one signed feature, and the threshold that it must not exceed. */
interface Slot {
  readonly picks: readonly Term[];
  readonly threshold: Term;
}

/** The ranges that thresholds are sought in. */
const RANGES = [2n, 8n, 128n, 10_000n, 1n << 40n];
const BUDGET = 1_500_000;
/** How many broken examples join the constraint at a time. It holds only those that some solution has broken. */
const BATCH = 3;

/** Dovetails the Boolean shapes with the ranges, so that neither is exhausted before the other grows. */
const TEMPLATES = SHAPES.flatMap((shape, i) => RANGES.map((range, j) => ({ shape, range, rank: i + j }))).sort(
  (a, b) => a.rank - b.rank,
);

function start(task: LearningTask): Learning {
  const { system, solver, meter, random, level } = task;
  const features = new FeatureValues(task);
  const active: Example[] = [];
  let current = 0;

  /** Asks the solver for an instance of the current template that meets the active examples. */
  const instantiate = (): Candidate | undefined => {
    const { shape, range } = TEMPLATES[current];
    const unknowns: Term[] = [];
    const fresh = (sort: Sort): Term => unknowns[unknowns.push(variable(unknowns.length, sort)) - 1];
    const signed = system.predicates.map((_, predicate) =>
      features.terms(predicate).flatMap((term) => [asInt(term), neg(asInt(term))]),
    );
    // The extra pick is the constant 0, which makes an atom true or false.
    const templates = signed.map((terms) =>
      indices(shape[0]).map(() =>
        indices(shape[1]).map(
          (): Slot => ({ picks: [...terms, TRUE].map(() => fresh("Bool")), threshold: fresh("Int") }),
        ),
      ),
    );
    const accepts = (point: Point): Term => {
      const values = [...features.at(point).flatMap((value) => [BigInt(value), -BigInt(value)]), 0n];
      // An atom is true if some picked feature is within the threshold; exactly one is picked.
      const atom = ({ picks, threshold }: Slot): Term =>
        some(
          picks.map((pick, i) =>
            values[i] > range ? FALSE : values[i] <= -range ? pick : and(pick, le(int(values[i]), threshold)),
          ),
        );
      return some(templates[point.predicate].map((conjunction) => all(conjunction.map(atom))));
    };
    const exactlyOne = (picks: readonly Term[]): Term => {
      const earlier = picks.map(() => fresh("Bool"));
      return all([
        some(picks),
        ...picks.flatMap((pick, i) => [
          implies(pick, earlier[i]),
          i > 0 ? implies(earlier[i - 1], and(earlier[i], implies(pick, FALSE))) : TRUE,
        ]),
      ]);
    };
    const wanted = [...unknowns];
    const wellFormed = templates
      .flat(2)
      .map(({ picks, threshold }) => and(exactlyOne(picks), within(threshold, [-range, range])));
    const demands = active.map(({ from, to }) => implies(from ? accepts(from) : TRUE, to ? accepts(to) : FALSE));
    const answer = solver.check({ formulas: [...wellFormed, ...demands], wanted, budget: BUDGET * (level + 1) });
    if (answer.status !== "sat") return undefined;
    const value = evaluator(answer.values);
    const solved = (predicate: number, { picks, threshold }: Slot): Term =>
      le(signed[predicate][picks.findIndex(value)] ?? int(0), int(value(threshold)));
    return templates.map((template, predicate) =>
      some(template.map((conjunction) => all(conjunction.map((slot) => solved(predicate, slot))))),
    );
  };

  return {
    propose: (failure) => {
      const examples = examplesOf(task);
      while (current < TEMPLATES.length && !meter.exhausted && failure?.status !== "undecided") {
        const candidate = instantiate();
        const broken =
          candidate &&
          examples.filter((example) => breaks(({ predicate, state }) => holds(candidate[predicate], state), example));
        meter.spend(examples.length);
        if (!broken) current++;
        else if (broken.length === 0) return { candidate };
        else active.push(...new Set(indices(BATCH).map(() => random.pick(broken))));
      }
      return undefined;
    },
  };
}

/** ICE (Garg et al. 2014): Boolean templates and threshold ranges, dovetailed, and each solved by an SMT solver. */
export const iceTemplate: Learner = { name: "ice-template", start };
