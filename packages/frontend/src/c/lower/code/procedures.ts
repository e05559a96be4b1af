// Recursive functions. Each is lowered once, and takes and gives the variables that outlive its run.
import { type Position, type Procedure, type Statement, TRUE, variablesOf } from "@dtinv/core";
import { allStatements, mayFail, targetsOf, termsReadBy, writtenBy } from "../../../program/builder.js";
import type { Step } from "../../contracts/steps.js";
import { bodyOf } from "../../memory/lifetimes.js";
import type { Context, MemoryObject } from "../../memory/objects.js";
import type { CFunction } from "../../typed/program.js";
import { Activation } from "../state/activation.js";
import type { Value } from "../state/pointers.js";
import type { Snapshot } from "../state/snapshots.js";
import type { Watcher } from "../values/site.js";
import { frozen, passing, runBody, within } from "./calls.js";
import type { Code, Station } from "./code.js";
import { newStation } from "./loops.js";

/** A call whose procedure may not be complete yet. */
type Call = { -readonly [Key in keyof (Statement & { kind: "call" })]: (Statement & { kind: "call" })[Key] };

/** A procedure while the program is lowered. */
interface Draft {
  readonly index: number;
  readonly activation: Activation;
  readonly parameters: readonly number[];
  readonly results: readonly number[];
  /** Takes what has to run before its body. */
  readonly prologue: Statement[];
  body: readonly Statement[];
  readonly stations: Station[];
  readonly calls: Call[];
  /** The variables from outside that it uses, and those of them that it writes. */
  readonly used: Set<number>;
  readonly written: Set<number>;
}

/** The procedure whose runs each have their own variables of a context. */
export function procedureAround(context: Context | undefined): Context | undefined {
  return !context || context.isProcedure ? context : procedureAround(context.parent);
}

function isCallers(step: Step): boolean {
  return step.kind === "prove" && step.isCallers === true;
}

/** The variables of a parameter or a result that each run has for itself. */
function ownVariables({ slots }: Code, object: MemoryObject | undefined): number[] {
  if (!object) return [];
  if (object.instances === "many") return [slots.tally(object, "own")];
  const exists = object.mayDangle ? [slots.tally(object, "exists")] : [];
  const own = object.instances === "successive" ? [slots.tally(object, "own")] : [];
  return [...slots.variablesIn(object.root), ...exists, ...own];
}

export class Procedures {
  /** Those who watch over all writes of the entry, in its procedures too. */
  readonly watchers: Watcher[] = [];
  private readonly drafts = new Map<Context, Draft>();

  get exist(): boolean {
    return this.drafts.size > 0;
  }

  private draftFor(code: Code): Draft {
    const { output, facts } = code;
    const { context } = code.activation;
    const known = this.drafts.get(context);
    if (known) return known;
    const callee = context.callee as CFunction;
    const activation = new Activation(code, context, {});
    const parameters = callee.parameters.flatMap((each) => ownVariables(code, activation.objectOf(each)));
    const results = ownVariables(code, callee.result && activation.objectOf(callee.result));
    const draft: Draft = {
      index: this.drafts.size,
      activation,
      parameters,
      results,
      prologue: [],
      body: [],
      stations: [],
      calls: [],
      used: new Set(),
      written: new Set(),
    };
    this.drafts.set(context, draft);
    within({ ...code, watchers: this.watchers }, activation, (inner) => {
      const site = { position: callee.position, form: "statement" } as const;
      draft.stations.push(newStation(inner, site, { scope: callee.scopes?.entry }));
      draft.body = output.builder.statementsOf(() =>
        runBody(
          inner,
          bodyOf(facts, context).filter((step) => !isCallers(step)),
        ),
      );
      const snapshots = new Map([[callee.entry, activation.snapshots.get(callee.entry) as Snapshot]]);
      draft.stations.push(newStation(inner, site, { scope: callee.scopes?.exit, snapshots, isExit: true }));
    });
    return draft;
  }

  /** Emits a call. `inner` has an activation for the callee, in which its `requires` is read. `receive` takes the result. */
  call(caller: Code, inner: Code, values: readonly Value[], position: Position, receive: () => void): void {
    const { output, orders, facts } = caller;
    const { context } = inner.activation;
    const { name } = context.callee as CFunction;
    const draft = this.draftFor(inner);
    if (facts.task.termination) output.limit(TRUE, `calls "${name}", whose recursion is not shown to end`, position);
    for (const watcher of caller.watchers) if (!this.watchers.includes(watcher)) watcher.writeUnknown(position);
    // A procedure that calls itself lends its own parameters and its result to the call.
    const lent = procedureAround(caller.activation.context) === context ? [...draft.parameters, ...draft.results] : [];
    const transiently = (lower: () => void): void => {
      const statements = output.builder.statementsOf(lower);
      for (const statement of allStatements(statements))
        if (statement.kind === "assign" && draft.parameters.includes(statement.target)) orders.transient.add(statement);
      output.builder.release(statements);
    };
    const saved = lent.map((index) => output.keep(output.term(index)));
    const args = lent.length > 0 ? values.map((value) => frozen(caller, value)) : values;
    transiently(() => output.builder.release(passing(inner, args, position)));
    inner.lower(inner, bodyOf(facts, context).filter(isCallers));
    const statement: Call = { kind: "call", procedure: draft.index, args: [], results: [], asserts: false, position };
    draft.calls.push(statement);
    output.emit(statement);
    receive();
    transiently(() => lent.forEach((index, i) => void output.assign(index, saved[i])));
  }

  /** Whether a variable holds the result of a procedure. */
  isResult(index: number): boolean {
    return [...this.drafts.values()].some(({ results }) => results.includes(index));
  }

  isParameter(index: number): boolean {
    return [...this.drafts.values()].some(({ parameters }) => parameters.includes(index));
  }

  /** Where the statements go that give a context's variables their first values; nothing if it is in no procedure. */
  prologueFor(home: Context): Statement[] | undefined {
    const owner = procedureAround(home);
    return owner && this.drafts.get(owner)?.prologue;
  }

  private isOuter({ output }: Code, { activation: { context } }: Draft, index: number): boolean {
    const owner = procedureAround(output.homes[index]);
    return !owner || context.isInside(owner);
  }

  /** Whether a variable has a value in the runs of the procedure around a context. */
  isAvailable(code: Code, context: Context, index: number): boolean {
    const owner = procedureAround(context);
    const draft = owner && this.drafts.get(owner);
    return !draft || !this.isOuter(code, draft, index) || draft.used.has(index);
  }

  /** Completes each call, with all that its procedure turns out to use and to write. */
  settle(code: Code): void {
    const { output } = code;
    for (let hasGrown = true; hasGrown; ) {
      hasGrown = false;
      for (const draft of this.drafts.values()) {
        const { used, written, parameters, results, calls } = draft;
        const before = [used.size, written.size, calls[0].asserts].join();
        const statements = allStatements(draft.body);
        const targets = writtenBy(draft.body);
        for (const index of [...variablesOf(...statements.flatMap(termsReadBy)), ...targets])
          if (this.isOuter(code, draft, index)) used.add(index);
        for (const index of targets) if (used.has(index)) written.add(index);
        const args = [...parameters, ...used].map((index) => output.term(index));
        for (const call of calls)
          Object.assign(call, { args, results: [...written, ...results], asserts: statements.some(mayFail) });
        hasGrown ||= before !== [used.size, written.size, calls[0].asserts].join();
      }
    }
  }

  /** What ends each procedure's run, and which variables have its inputs' first values there. It makes copies, which then need names. */
  private ending(
    { orders }: Code,
    { activation, parameters, used, written, body }: Draft,
  ): { resets: Statement[]; originals: number[] } {
    const before = activation.snapshots.get((activation.context.callee as CFunction).entry) as Snapshot;
    const changed = new Set(
      allStatements(body)
        .filter((each) => !orders.transient.has(each))
        .flatMap(targetsOf),
    );
    // A summary speaks of the parameters as they were passed.
    const resets = parameters
      .filter((index) => changed.has(index))
      .map((target): Statement => ({ kind: "assign", target, value: before.moment(target) }));
    return {
      resets,
      originals: [...parameters, ...[...used].map((index) => (written.has(index) ? before.copyOf(index) : index))],
    };
  }

  /** The procedures, once their calls are settled. Their bodies still have gaps. */
  complete(code: Code): (() => Procedure)[] {
    return [...this.drafts.values()].map((draft) => {
      const { activation, parameters, results, used, written, prologue, body, stations } = draft;
      const { resets, originals } = this.ending(code, draft);
      const { name } = activation.context.callee as CFunction;
      const [entry, exit] = stations.map(({ head }) => head);
      const ends = {
        name,
        entry,
        exit,
        inputs: [...parameters, ...used],
        originals,
        outputs: [...written, ...results],
      };
      return () => ({ ...ends, body: code.output.closed([...prologue, ...body, ...resets]) });
    });
  }
}
