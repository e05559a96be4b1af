import { type SamplingTask, type Snapshot, type Stored, type Trace, toDatum, traceOf } from "@dtinv/core";
import { Deriver, type rulesOf } from "../joins/deriver.js";
import type { Action } from "../machine.js";
import type { Draws } from "./draws.js";

/** The facts of a run on short arrays. More come only from a recursion that does not end. */
const FACTS_PER_TURN = 0.2;
const WORK_PER_FACT = 60;

/** One run on a system with arrays whose clauses join several predicates. Its states are the facts that it derives. */
export class DerivedRun {
  private readonly deriver: Deriver;
  visited: Snapshot[] = [];

  constructor({ system, meter }: Omit<SamplingTask, "sample">, rules: ReturnType<typeof rulesOf>, draws: Draws) {
    const loops = ({ clause, target }: Action<Stored>): boolean =>
      target !== undefined && system.clauses[clause].body[0] === target;
    this.deriver = new Deriver(rules, (action, retry) => draws.values(action.draws, loops(action), retry), meter);
  }

  get length(): number {
    return this.deriver.facts.length;
  }

  /** As for an `ArrayRun`. */
  finish(mostTurns: number, mostSteps: number): Trace | undefined {
    const { deriver } = this;
    const most = Math.min(FACTS_PER_TURN * mostTurns, mostSteps);
    deriver.start();
    deriver.run(most, WORK_PER_FACT * most);
    this.visited = deriver.facts.map(({ predicate, state }) => ({ predicate, state: state.map(toDatum) }));
    return deriver.failure && traceOf(deriver.failure);
  }
}
