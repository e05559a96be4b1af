// Evaluates a proof's invariants, read back from their printed text, at the states that runs reach.
import { describeLine, InputError, type Predicate } from "@dtinv/core";
import type { Observer, View } from "../interpret/index.js";
import type { Term } from "../typed/logic.js";
import type { CFunction, Scope } from "../typed/program.js";
import { keyOfPosition } from "./subject.js";
import { type LoopHead, positionOf } from "./trace.js";

/** Of one run's arrivals at one place, so many are all tested. After those, each power of two is. */
const DENSE_ARRIVALS = 8;

/** One conjunct of an invariant. It has no `term` if it cannot be read. */
interface Conjunct {
  readonly text: string;
  readonly term?: Term;
}

function keyOfPredicate({ loop, procedure }: Predicate): string | undefined {
  if (procedure) return `${procedure.role} ${procedure.name}`;
  return loop && loop.form !== "library" ? keyOfPosition(loop.position) : undefined;
}

/** Tests the invariants of one proof over many runs. */
export class InvariantTester implements Observer {
  /** At how many states an invariant has been seen to hold. */
  states = 0;
  /** How many conjuncts have been evaluated. */
  evaluations = 0;
  contradiction: string | undefined;
  /** By place, the invariant of each copy of it. A function that is inlined twice has two, and a state must meet one. */
  private readonly texts = new Map<string, (readonly string[])[]>();
  private readonly read = new Map<Scope, Conjunct[][]>();
  private readonly arrivals = new Map<Scope, number>();
  /** The conjuncts that have had no truth at some state, each with what it is a part of. */
  private readonly undecided = new Map<Conjunct, string>();
  private readonly decided = new Set<Conjunct>();

  /** With `trustsContracts`, the proof says nothing of the states inside a callee that has a contract. */
  constructor(
    predicates: readonly Predicate[],
    invariants: readonly (readonly string[])[],
    private readonly trustsContracts: boolean,
  ) {
    for (const [index, predicate] of predicates.entries()) {
      const key = keyOfPredicate(predicate);
      if (key !== undefined) this.texts.set(key, [...(this.texts.get(key) ?? []), invariants[index]]);
    }
  }

  /** What no state has tested. A conjunct that is too long to evaluate at some states is tested by the others. */
  get untold(): ReadonlySet<string> {
    const untested = [...this.undecided].filter(([conjunct]) => !this.decided.has(conjunct));
    return new Set(untested.map(([, subject]) => `a part of ${subject} could not be evaluated`));
  }

  startRun(): void {
    this.arrivals.clear();
  }

  atLoopHead(head: LoopHead, view: View): void {
    if (!head.scope || !this.isDue(head.scope, view)) return;
    const position = positionOf(head);
    this.test(keyOfPosition(position), head.scope, view, `the invariant of the loop at ${describeLine(position)}`);
  }

  atCall({ name, scopes }: CFunction, view: View): void {
    // The entry's own call is none that the predicate stands for.
    if (scopes && this.texts.has(`call ${name}`) && this.isDue(scopes.entry, view) && view.calls.length > 1)
      this.test(`call ${name}`, scopes.entry, view, `the invariant of the calls of "${name}"`);
  }

  atReturn({ name, scopes }: CFunction, view: View): void {
    if (scopes && this.texts.has(`summary ${name}`) && this.isDue(scopes.exit, view) && view.calls.length > 1)
      this.test(`summary ${name}`, scopes.exit, view, `the summary of "${name}"`);
  }

  private isDue(scope: Scope, view: View): boolean {
    const count = (this.arrivals.get(scope) ?? 0) + 1;
    this.arrivals.set(scope, count);
    if (count > DENSE_ARRIVALS && (count & (count - 1)) !== 0) return false;
    const isInsideContract = view.calls.some(({ callee }, depth) => depth > 0 && callee.contract);
    return !(this.trustsContracts && isInsideContract) && view.calls[view.calls.length - 1].callee.origin === "file";
  }

  private conjunctsAt(key: string, scope: Scope): Conjunct[][] {
    const readOne = (text: string): Conjunct => {
      try {
        return { text, term: scope.read(text) };
      } catch (error) {
        if (error instanceof InputError) return { text };
        throw error;
      }
    };
    const copies = this.read.get(scope) ?? (this.texts.get(key) ?? []).map((texts) => texts.map(readOne));
    this.read.set(scope, copies);
    return copies;
  }

  private test(key: string, scope: Scope, view: View, subject: string): void {
    let broken: Conjunct | undefined;
    for (const conjuncts of this.conjunctsAt(key, scope)) {
      const values = conjuncts.map(({ term }) => term && view.holds(term));
      this.evaluations += conjuncts.length;
      broken = conjuncts[values.indexOf(false)];
      if (broken) continue;
      for (const [index, conjunct] of conjuncts.entries()) {
        if (values[index] === undefined) this.undecided.set(conjunct, subject);
        else this.decided.add(conjunct);
      }
      if (values.includes(true)) this.states++;
      return;
    }
    if (broken) this.contradiction ??= `a run breaks ${subject}, at ${broken.text}`;
  }
}
