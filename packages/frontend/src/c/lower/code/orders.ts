// Operands whose order C leaves open. Where they interfere, a proof must hold for first-to-last and for last-to-first, and a run
// that depends on the choice is no counterexample.
import { asBool, int, type Statement } from "@dtinv/core";
import { allStatements, mayFail, readBy, targetsOf, writtenBy } from "../../../program/builder.js";
import type { Step } from "../../contracts/steps.js";
import type { Code, Of } from "./code.js";
import { lowerAfresh } from "./loops.js";

const DEPENDS_ON_ORDER = "depends on an order of evaluation that C leaves open";

const WHOLE_OPERANDS =
  "The proof assumes that operands and arguments are evaluated one at a time, from left to right or from right to left.";

/** For each step whose parts interfere, whether they do so in runs that can be counterexamples. */
export type Interferences = ReadonlyMap<Step, boolean>;

/** A label with a head is the source's own, and may start a loop. */
function canStop(statement: Statement): boolean {
  return (
    (statement.kind === "assume" && !statement.certain) ||
    statement.kind === "loop" ||
    statement.kind === "call" ||
    (statement.kind === "label" && statement.head !== undefined)
  );
}

/** What a part does is known only once the procedures that it calls are complete. So it is lowered in one order until then. */
export class Orders {
  /** The statements that only pass values to a procedure and back. */
  readonly transient = new WeakSet<Statement>();
  private readonly lowered: { readonly step: Step; readonly parts: readonly (readonly Statement[])[] }[] = [];

  constructor(readonly known: Interferences) {}

  note(step: Step, parts: readonly (readonly Statement[])[]): void {
    this.lowered.push({ step, parts });
  }

  /** The steps that turn out to interfere. `isPrivate` tells the results of procedures, which no two calls share. */
  find(
    closed: (statements: readonly Statement[]) => Statement[],
    isPrivate: (index: number) => boolean,
  ): Interferences {
    const found = new Map<Step, boolean>();
    for (const { step, parts } of this.lowered) {
      const bodies = parts.map(closed);
      const touched = bodies.map((body) => new Set([...writtenBy(body), ...readBy(body)]));
      const flat = bodies.map((body) => allStatements(body).filter((statement) => !this.transient.has(statement)));
      const disturbs = (statement: Statement, other: number): boolean =>
        (canStop(statement) && fails[other]) ||
        targetsOf(statement).some((index) => !isPrivate(index) && touched[other].has(index));
      const fails = flat.map((statements) => statements.some(mayFail));
      const culprits = flat.flatMap((statements, own) =>
        statements.filter((statement) => flat.some((_, other) => other !== own && disturbs(statement, other))),
      );
      // What a function without a body may write does not happen in a run that is a counterexample.
      const isReal = culprits.some((statement) => statement.kind !== "approximate" || !statement.usual);
      if (culprits.length > 0) found.set(step, isReal || found.get(step) === true);
    }
    return found;
  }
}

export function unordered(code: Code, step: Of<"unordered">): void {
  const { output, orders } = code;
  const { position } = step;
  const lowered = (parts: typeof step.parts): Statement[][] =>
    parts.map((part) => output.builder.statementsOf(() => lowerAfresh(code, part)));
  const isReal = orders.known.get(step);
  const forwards = lowered(step.parts);
  if (isReal === undefined) {
    orders.note(step, forwards);
    output.builder.release(forwards.flat());
    return;
  }
  output.assumptions.add(WHOLE_OPERANDS);
  if (isReal) output.warn("the result depends on an order of evaluation that C leaves open", position);
  const backwards = lowered(step.parts.toReversed());
  const order = output.approximate({
    reason: DEPENDS_ON_ORDER,
    position,
    range: [0n, 1n],
    usual: isReal ? undefined : int(1),
  });
  output.emit({ kind: "if", condition: asBool(order), whenTrue: forwards.flat(), whenFalse: backwards.flat() });
}
