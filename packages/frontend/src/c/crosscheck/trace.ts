// Watches a run that is known to fail, and writes down what a person is shown of it.
import type { Decision, Position, SourceRun, SourceState, SourceValues } from "@dtinv/core";
import { keyOf, type Observer, type Outcome, type View } from "../interpret/index.js";
import type { CFunction, Statement } from "../typed/program.js";
import type { ObjectKey } from "../typed/script.js";
import { CallTree } from "./calls.js";
import { Naming } from "./naming.js";
import { Scopes, type Visible } from "./scopes.js";
import type { Subject } from "./subject.js";
import { type Extent, Snapshot } from "./values.js";

/** How many states are shown at each end of a long run, and how many tests before each. */
const SHOWN = 100;

/** The head of a loop. */
export type LoopHead = Statement & { readonly kind: "loop" | "label" };

/** Where a loop stands. */
export function positionOf(head: LoopHead): Position {
  return head.kind === "loop" ? head.site.position : head.position;
}

/** Whether the innermost of some calls is in the user's own code. */
function isInFile(callees: readonly CFunction[]): boolean {
  return callees.at(-1)?.origin === "file";
}

/** Counts what a trace lists, so that a second run knows where its last states begin. */
export class Counter implements Observer {
  arrivals = 0;
  calls = 0;
  private readonly callees: CFunction[] = [];

  constructor(readonly recursive: ReadonlySet<CFunction>) {}

  atLoopHead(): void {
    if (isInFile(this.callees)) this.arrivals++;
  }

  atCall(callee: CFunction): void {
    this.callees.push(callee);
    if (this.recursive.has(callee)) this.calls++;
  }

  atReturn(): void {
    this.callees.pop();
  }
}

/** By key, the bytes that a run has touched of each block from outside. */
function touchedBy({ inputs }: Outcome): Map<ObjectKey, Extent> {
  const entries = inputs.flatMap((input): [ObjectKey, Extent][] => {
    if (input.kind !== "object" || input.object.origin.kind !== "outside") return [];
    const [key, extent] = [keyOf(input.object), input.object.touched()];
    return key && extent ? [[key, extent]] : [];
  });
  return new Map(entries);
}

/** Records the second making of a run. */
export class Tracer implements Observer {
  /** For each object, the first name that it has had. */
  readonly naming = new Naming();
  private readonly scopes: Scopes;
  private readonly touched: ReadonlyMap<ObjectKey, Extent>;
  private readonly tree: CallTree;
  private readonly states: SourceState[] = [];
  private readonly callees: CFunction[] = [];
  private branches: Decision[] = [];
  private arrivals = 0;
  private atExit: SourceValues | undefined;

  /** `first` and `counted` are of its first making. */
  constructor(
    private readonly subject: Subject,
    first: Outcome,
    private readonly counted: Counter,
  ) {
    this.scopes = new Scopes(subject.program);
    this.touched = touchedBy(first);
    this.tree = new CallTree(counted.calls);
  }

  private valuesOf(view: View, variables: Visible): SourceValues {
    const snapshot = new Snapshot(view, variables, this.touched);
    const { anchors } = this.naming;
    for (const [object, anchor] of snapshot.naming.anchors) if (!anchors.has(object)) anchors.set(object, anchor);
    return snapshot.values();
  }

  atLoopHead(head: LoopHead, view: View): void {
    if (!isInFile(this.callees) || !head.scope) return;
    const step = ++this.arrivals;
    const isShown = this.counted.calls === 0 && (step <= SHOWN || step > this.counted.arrivals - SHOWN);
    if (isShown) {
      const values = this.valuesOf(view, this.scopes.atLoop(head.scope));
      this.states.push({ step, position: positionOf(head), values, branches: this.branches.slice(-SHOWN) });
    }
    this.branches = [];
  }

  atTest(position: Position, taken: boolean): void {
    if (isInFile(this.callees)) this.branches.push({ position, taken });
  }

  atCall(callee: CFunction, view: View): void {
    this.callees.push(callee);
    // This names the entry's memory as its caller sees it, before any pointer has moved.
    if (this.callees.length === 1) this.valuesOf(view, this.scopes.atEntry(callee, this.subject.program));
    if (!this.counted.recursive.has(callee)) return;
    this.tree.enter(callee, () => this.valuesOf(view, this.scopes.atCall(callee)));
    this.branches = [];
  }

  atReturn(callee: CFunction, view: View): void {
    this.callees.pop();
    // The entry's variables are gone by the time that its promises are checked.
    if (this.callees.length === 0) this.atExit = this.valuesInside(callee, view);
    if (!this.counted.recursive.has(callee)) return;
    this.tree.leave(() => {
      const values = new Map(this.valuesOf(view, this.withResult(callee, this.scopes.atCall(callee))));
      // What a function leaves in its own parameters is no result.
      for (const { name } of callee.parameters) if (typeof values.get(name) === "string") values.delete(name);
      return values;
    });
    this.branches = [];
  }

  private withResult({ result }: CFunction, variables: Visible): Visible {
    return result ? new Map([...variables, ["\\result", result]]) : variables;
  }

  private valuesInside(callee: CFunction, view: View): SourceValues {
    const variables = this.scopes.inside(callee, (variable) => view.objectOf(variable) !== undefined);
    return this.valuesOf(view, this.withResult(callee, variables));
  }

  /** The trace, once the run has failed. */
  finish({ view }: Outcome): Pick<SourceRun, "steps" | "states" | "branches" | "values" | "calls"> {
    const own = view.calls.findLast(({ callee }) => callee.origin === "file" && !callee.isAssertion);
    const { callee } = own ?? view.calls[0];
    return {
      steps: this.arrivals + 1,
      states: this.states,
      branches: this.branches.slice(-SHOWN),
      values: this.atExit ?? this.valuesInside(callee, view),
      ...(this.counted.calls > 0 && { calls: this.tree.listed() }),
    };
  }
}
