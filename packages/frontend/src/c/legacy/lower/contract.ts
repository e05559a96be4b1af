import {
  type Assertion,
  all,
  and,
  asBool,
  FALSE,
  hasBits,
  InputError,
  implies,
  not,
  type Position,
  some,
  type Term,
  TRUE,
} from "@dtinv/core";
import { DIVIDES_BY_ZERO, divisionsDefined } from "../../../division.js";
import { type FormulaScope, readFormula } from "../../../formula.js";
import type { Meaning } from "../../../meaning.js";
import { spell } from "../../../tokens.js";
import type { AcslClause } from "../annotations/clauses.js";
import { formulaScope } from "../annotations/scope.js";
import { meaningOf } from "../annotations/things.js";
import type { Bindings, Contract, FunctionSymbol } from "../syntax.js";
import { BOOL } from "../types.js";
import type { Lowering } from "./lowering.js";
import type { Value } from "./values.js";

/** Completes "the run ...". */
export const TOO_DEEP = "needs a recursive definition to be unfolded further";

/** For each behaviour of a contract, whether it applies; nothing where that cannot be read. */
export type Behaviours = Map<string, Term | undefined>;

/** A clause as the assertion that fails at a place. */
export function assertionOf({ keyword, names, formula }: AcslClause, position: Position): Assertion {
  const text = [keyword, ...names.map((name) => `${name}:`), spell(formula).trim()].join(" ").trim();
  return { kind: "annotation", position, text, name: names[0] };
}

/** A clause's formula; nothing if it uses more of ACSL than is understood. */
function readable({ formula }: AcslClause, scope: FormulaScope): Term | undefined {
  try {
    return readFormula(formula, scope);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** When a clause applies; nothing if that is not known. */
export function premiseOf({ behaviours }: AcslClause, known: Behaviours): Term | undefined {
  const premises = behaviours.map((name) => known.get(name));
  if (!premises.every((premise) => premise !== undefined)) return undefined;
  return behaviours.length === 0 ? TRUE : some(premises);
}

/** Asserts a formula of ACSL, in which a division by zero has no particular value. */
export function claim(lowering: Lowering, condition: Term, assertion: Assertion): void {
  const { builder } = lowering;
  if (hasBits([condition])) lowering.effects(assertion.position).needBounds();
  lowering.leaveOpenIf(not(lowering.logic.whenUnfolded(condition)), assertion.position, TOO_DEEP);
  builder.caveat(divisionsDefined([condition]), DIVIDES_BY_ZERO, assertion.position);
  builder.emit({ kind: "assert", condition, assertion });
}

/** Keeps a verdict of safe from passing over a clause. */
export function leaveUnchecked(lowering: Lowering, clause: AcslClause, position = clause.position): void {
  lowering.leaveOpen(assertionOf(clause, position), `stands for an ACSL "${clause.keyword}" that is not checked`);
}

/** Lowers `//@ assert`. */
export function lowerAcslAssertion(lowering: Lowering, clause: AcslClause, scope: Bindings, position: Position): void {
  if (lowering.rules.property) return;
  const condition = readFormula(clause.formula, formulaScope(lowering, scope));
  if (!lowering.frame?.caller) lowering.assertions.push(clause.formula);
  const premise = premiseOf(clause, lowering.frameAt(position).behaviours);
  if (premise) claim(lowering, implies(premise, condition), assertionOf(clause, position));
  else leaveUnchecked(lowering, clause, position);
}

/** What names mean in a contract, given the arguments. `before` is the state at the call, and `now` that at the clause. */
export function scopeOf(
  lowering: Lowering,
  contract: Contract,
  args: readonly (Value | undefined)[],
  before = lowering.memory.now,
  now = lowering.memory.now,
): FormulaScope {
  const moments = new Map(Object.entries({ Pre: before, Old: before, Here: now, Post: now }));
  const outer = formulaScope(lowering, contract.scope, (label) => moments.get(label));
  const lookup = (name: string): Meaning | undefined => {
    const index = contract.parameters.indexOf(name);
    return index < 0 ? outer.lookup(name) : args[index] && meaningOf(lowering, args[index]);
  };
  return { ...outer, lookup };
}

function noteBehaviours(lowering: Lowering, { clauses }: Contract, scope: FormulaScope, into: Behaviours): void {
  const own = clauses.filter(({ keyword }) => keyword === "assumes");
  for (const name of new Set(clauses.flatMap(({ behaviours }) => behaviours))) {
    const parts = own.filter(({ behaviours }) => behaviours.includes(name)).map((clause) => readable(clause, scope));
    const known =
      parts.every((part) => part !== undefined) &&
      divisionsDefined(parts) === TRUE &&
      lowering.logic.whenUnfolded(all(parts)) === TRUE;
    // The body may change what the formula reads.
    into.set(name, known ? asBool(lowering.snapshot({ term: all(parts), type: BOOL }).term) : undefined);
  }
}

/**
 * Lowers a function's `requires` at a call of it, and says which of its behaviours apply. The caller must establish
 * them, but `main`, which has no `call`, may take them for granted.
 */
export function lowerPreconditions(
  lowering: Lowering,
  callee: FunctionSymbol,
  args: readonly (Value | undefined)[],
  call: Position | undefined,
): Behaviours {
  const { builder } = lowering;
  const behaviours: Behaviours = new Map();
  for (const contract of lowering.rules.property ? [] : callee.contracts) {
    const scope = scopeOf(lowering, contract, args);
    noteBehaviours(lowering, contract, scope, behaviours);
    for (const clause of contract.clauses.filter(({ keyword }) => keyword === "requires")) {
      const premise = premiseOf(clause, behaviours);
      const formula = readable(clause, scope);
      const condition = premise && formula && implies(premise, formula);
      if (call && condition) claim(lowering, condition, assertionOf(clause, call));
      else if (call) leaveUnchecked(lowering, clause, call);
      else if (condition && and(divisionsDefined([condition]), lowering.logic.whenUnfolded(condition)) === TRUE)
        builder.emit({ kind: "assume", condition });
      else builder.caveat(FALSE, 'may break a "requires" that is not understood', clause.position);
    }
  }
  return behaviours;
}

/** The file's ACSL clauses that promise something and that nothing checks. Those of a function without a body are its author's word. */
export function uncheckedClaims({ unit, rules, entry }: Lowering): readonly AcslClause[] {
  if (entry) return unit.strayClaims;
  const defined = [...unit.functions.values()].filter(({ definition }) => definition);
  const promised = defined.flatMap(({ contracts }) => contracts.flatMap(({ clauses }) => clauses));
  const claims = [
    ...promised.filter(({ keyword }) => keyword !== "requires" && keyword !== "assumes"),
    ...unit.strayClaims,
  ];
  return rules.property ? [] : claims;
}
