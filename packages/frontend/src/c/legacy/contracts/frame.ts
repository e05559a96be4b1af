import { add, all, eq, implies, int, not, or, type Statement, select, type Term, TRUE } from "@dtinv/core";
import type { AcslClause } from "../annotations/clauses.js";
import { assertionOf, claim } from "../lower/contract.js";
import type { Lowering } from "../lower/lowering.js";
import { componentsOf, type Moment, plainName, tidied } from "../lower/memory.js";
import type { Region } from "../lower/regions.js";
import { type Assigned, type Stretch, stretchesOf, whenCovered } from "./locations.js";

/** What the `assigns` clauses of one behaviour allow, if it applies. */
export interface Allowance {
  readonly clause: AcslClause;
  readonly applies: Term;
  readonly locations: readonly Assigned[];
}

/** Some statements, each replaced by any number of others, inner ones first. */
export function rewritten(
  statements: readonly Statement[],
  change: (statement: Statement) => Statement[],
): Statement[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "loop") return change({ ...statement, body: rewritten(statement.body, change) });
    if (statement.kind !== "if") return change(statement);
    return change({
      ...statement,
      whenTrue: rewritten(statement.whenTrue, change),
      whenFalse: rewritten(statement.whenFalse, change),
    });
  });
}

/** Whether a caller could see a change of a region. */
export function isObservable({ origin }: Region): boolean {
  return origin.kind === "argument" || origin.symbol?.permanent === true;
}

/** When writing a stretch is allowed. */
function whenAllowed(stretch: Stretch, allowances: readonly Allowance[]): Term {
  return all(
    allowances.map(({ applies, locations }) => implies(applies, whenCovered(stretch, locations.flatMap(stretchesOf)))),
  );
}

/** The instances of a region that giving its variable a value may change. */
export function changedBy(region: Region, target: number, value: Term | undefined, when: Term = TRUE): Stretch[] {
  if (value?.kind === "variable" && value.index === target) return [];
  if (value?.kind === "ite" && value.args[2].kind === "variable" && value.args[2].index === target)
    return changedBy(region, target, value.args[1], all([when, value.args[0]]));
  if (value?.kind === "store") {
    const [array, index] = value.args;
    return [{ region, when, from: index, to: add(index, int(1)) }, ...changedBy(region, target, array, when)];
  }
  return [{ region, when, ...(region.count !== undefined && { from: int(0), to: int(region.count) }) }];
}

/**
 * Keeps a proof from passing a write that the contract does not allow, which is what WP asks for. That is stricter than
 * ACSL, which lets a value be put back, so it is no failure. `vetted` statements have been checked already.
 */
export function withWritesChecked(
  lowering: Lowering,
  body: readonly Statement[],
  allowances: readonly Allowance[],
  vetted: WeakSet<Statement>,
): Statement[] {
  return rewritten(body, (statement) => {
    const region =
      "target" in statement && !vetted.has(statement) ? lowering.memory.owners.get(statement.target) : undefined;
    if (!("target" in statement) || !region || !isObservable(region) || allowances.length === 0) return [statement];
    const stretches = changedBy(region, statement.target, statement.kind === "assign" ? statement.value : undefined);
    return [...lowering.builder.statementsOf(() => requireAllowed(lowering, stretches, allowances)), statement];
  });
}

/** Keeps a proof from passing here unless some stretches may be written. */
export function requireAllowed(
  lowering: Lowering,
  stretches: readonly Stretch[],
  allowances: readonly Allowance[],
): void {
  const isAllowed = all(
    stretches.filter(({ region }) => isObservable(region)).map((stretch) => whenAllowed(stretch, allowances)),
  );
  if (allowances.length > 0)
    lowering.leaveOpenIf(not(isAllowed), allowances[0].clause.position, 'writes what "assigns" does not list');
}

/** Asserts that all that the contract does not list has the value that it had at the entry. */
export function claimUnchanged(lowering: Lowering, allowances: readonly Allowance[], before: Moment): void {
  const { builder, memory, knowledge } = lowering;
  for (const allowance of allowances) {
    const { position } = allowance.clause;
    for (const region of [...knowledge.changed].filter(isObservable)) {
      let index = int(0);
      if (region.isIndexed) {
        const name = `the cell of ${plainName(tidied(region.name))} to compare`;
        const target = builder.declare("cell");
        builder.emit({ kind: "choose", target, range: undefined, site: { kind: "free", name, position } });
        index = builder.term(target);
      }
      const cellOf = (contents: Term): Term => (region.isIndexed ? select(contents, index) : contents);
      const variables = componentsOf(region).map((component) => memory.variable(region, component));
      const isSame = all(variables.map((each) => eq(cellOf(builder.term(each)), cellOf(before(each)))));
      const isListed = whenAllowed({ region, when: TRUE, from: index, to: add(index, int(1)) }, [allowance]);
      claim(lowering, or(isListed, isSame), assertionOf(allowance.clause, position));
    }
  }
}
