import { all, and, asInt, int, le, lt, type Statement, type Term, variablesOf } from "@dtinv/core";
import { readTerm } from "../../../formula.js";
import { writtenBy } from "../../../program/builder.js";
import { Cursor } from "../../../tokens.js";
import type { AcslClause } from "../annotations/clauses.js";
import { formulaScope } from "../annotations/scope.js";
import { assertionOf } from "../lower/contract.js";
import type { Lowering } from "../lower/lowering.js";
import type { Region } from "../lower/regions.js";
import type { CStatement } from "../syntax.js";
import { changedBy, isObservable, rewritten } from "./frame.js";
import { readAssigns, stretchesOf, whenCovered } from "./locations.js";

type Loop = CStatement & { kind: "loop" };

/** Lowers one iteration, and asserts that it starts with the variant at least 0 and ends with it lower. */
function withVariant(lowering: Lowering, clause: AcslClause, { scope }: Loop, iteration: Statement[]): Statement[] {
  const { builder } = lowering;
  const value = asInt(readTerm(new Cursor(clause.formula, "formula"), formulaScope(lowering, scope)));
  const before = builder.declare(`variant@${clause.position.line}`);
  const falls = and(le(int(0), builder.term(before)), lt(value, builder.term(before)));
  const assertion = assertionOf(clause, clause.position);
  return [{ kind: "assign", target: before, value }, ...iteration, { kind: "assert", condition: falls, assertion }];
}

/** Asserts that each write of an iteration is to a listed location. A range that moves with the loop counts as its whole array. */
function withAssigns(
  lowering: Lowering,
  clauses: readonly AcslClause[],
  { scope }: Loop,
  iteration: Statement[],
): Statement[] {
  const written = writtenBy(iteration);
  const steady = (end: Term | undefined): Term | undefined =>
    end && [...variablesOf(end)].some((index) => written.has(index)) ? undefined : end;
  const allowed = clauses
    .flatMap((clause) => readAssigns(clause, formulaScope(lowering, scope)))
    .flatMap(stretchesOf)
    .map((stretch) => ({ ...stretch, from: steady(stretch.from), to: steady(stretch.to) }));
  const outlivesIteration = (region: Region): boolean => isObservable(region) || lowering.inScope.has(region.root);
  const assertion = assertionOf(clauses[0], clauses[0].position);
  return rewritten(iteration, (statement): Statement[] => {
    const region = statement.kind === "assign" ? lowering.memory.owners.get(statement.target) : undefined;
    if (statement.kind !== "assign" || !region || !outlivesIteration(region)) return [statement];
    const stretches = changedBy(region, statement.target, statement.value);
    const condition = all(stretches.map((stretch) => whenCovered(stretch, allowed)));
    return [{ kind: "assert", condition, assertion }, statement];
  });
}

/** An iteration of a loop, with its `loop assigns` and its `loop variant` asserted if the plan asks for that. */
export function withLoopClauses(lowering: Lowering, loop: Loop, iteration: Statement[]): Statement[] {
  const { entry } = lowering;
  for (const clause of entry ? [] : loop.clauses)
    lowering.warn(clause, `this ${clause.keyword} is not checked, and no proof uses it`, clause.position);
  if (!entry?.checksLoopClauses) return iteration;
  const assigns = loop.clauses.filter(({ keyword }) => keyword === "loop assigns");
  const variant = loop.clauses.find(({ keyword }) => keyword === "loop variant");
  const framed = assigns.length > 0 ? withAssigns(lowering, assigns, loop, iteration) : iteration;
  return variant ? withVariant(lowering, variant, loop, framed) : framed;
}
