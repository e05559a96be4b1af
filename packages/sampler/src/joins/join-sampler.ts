import { type Sampling, type SamplingTask, type Trace, thin, traceOf, type Value } from "@dtinv/core";
import { type Habits, largestOf, randomHabits } from "../habits.js";
import type { Action } from "../machine.js";
import { Deriver, rulesOf } from "./deriver.js";

/** A broad run takes the starts this often, for this many facts and this much work. All grow with each call of `grow`. */
const BROAD = { starts: 40, facts: 1200, work: 40_000 };
const MOST_SCALE = 8;
/** A deep run takes each start once. It may derive this many facts for each unit of the program's largest constant, within limits. */
const FACTS_PER_UNIT = 4;
const FEWEST_DEEP_FACTS = 400;
/** The most facts of a deep run, call by call. */
const MOST_DEEP_FACTS = [6000, 450_000];
/** A deep run ends after this much work for each fact that it may derive, since failed tries derive none. */
const WORK_PER_FACT = 30;
/** This many deep runs share the work that one may take. */
const DEEP_RUNS = 8;
/** Of each predicate's facts in a broad run, the sample gets the first so many, and a few of the rest. */
const FIRST_KEPT = 150;
const LATER_KEPT = 30;

/** Samples a system over integers whose clauses join several predicates. It finds good states only. */
export function startOnJoins(task: SamplingTask): Sampling {
  const { system, sample, random, vocabulary, meter } = task;
  const rules = rulesOf(task);
  const largest = largestOf(vocabulary.constants);
  let level = -1;
  const habits = (): Habits =>
    randomHabits(random, vocabulary.constants, ({ clause }) => system.clauses[clause].body[0], false, level > 0);

  const keep = ({ facts }: Deriver, first: number): void => {
    for (const predicate of system.predicates.keys()) {
      const own = facts.filter((fact) => fact.predicate === predicate);
      for (const fact of [...own.slice(0, first), ...thin(own.slice(first), Math.min(first, LATER_KEPT))])
        sample.markDerived(sample.point(predicate, (fact.state as Value[]).map(BigInt)), fact);
    }
  };

  const derive = (starts: number, facts: number, work: number): Deriver => {
    let own = habits();
    const deriver = new Deriver(rules, (action, retry) => own.draw(action as Action, retry), meter);
    for (let count = 0; count < starts; count++) {
      own = habits();
      deriver.start();
    }
    deriver.run(facts, work);
    return deriver;
  };

  const grow = (): Trace | undefined => {
    level++;
    const scale = Math.min(2 ** level, MOST_SCALE);
    const broad = derive(BROAD.starts * scale, BROAD.facts * scale, BROAD.work * scale);
    if (broad.failure) return traceOf(broad.failure);
    keep(broad, FIRST_KEPT * Math.min(scale, 2));
    const most = MOST_DEEP_FACTS[Math.min(level, MOST_DEEP_FACTS.length - 1)];
    const facts = Math.min(FEWEST_DEEP_FACTS + FACTS_PER_UNIT * largest, most);
    const until = meter.spent + WORK_PER_FACT * facts * (facts < most ? scale : 1);
    for (let run = 0; run < DEEP_RUNS * scale && meter.spent < until; run++) {
      const deep = derive(1, facts, until - meter.spent);
      if (deep.failure) return traceOf(deep.failure);
      keep(deep, 2);
    }
    return undefined;
  };
  return { grow };
}
