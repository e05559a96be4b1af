import {
  add,
  all,
  and,
  bound,
  conjuncts,
  eq,
  FALSE,
  type FunctionInfo,
  forall,
  InputError,
  implies,
  int,
  operands,
  or,
  select,
  type Term,
  TermIds,
  TRUE,
  variablesOf,
  within,
} from "@dtinv/core";
import { divisionsDefined } from "../../../division.js";
import { type FormulaScope, readFormula, withName } from "../../../formula.js";
import type { AcslClause } from "../annotations/clauses.js";
import { PlaceThing } from "../annotations/things.js";
import { load, snapshot } from "../lower/access.js";
import { hasValue } from "../lower/call.js";
import { type Behaviours, lowerPreconditions, premiseOf, scopeOf } from "../lower/contract.js";
import { converted } from "../lower/convert.js";
import { choose } from "../lower/external.js";
import type { Lowering } from "../lower/lowering.js";
import { lowerOperands } from "../lower/operands.js";
import { havoc } from "../lower/outside.js";
import { memberOf } from "../lower/pointers.js";
import { isInteger, type Place, pointerInto, type Value } from "../lower/values.js";
import { isLibrary, resultOf } from "../roles.js";
import type { Contract, Expression, FunctionSymbol } from "../syntax.js";
import { type IntegerType, rangeOf } from "../types.js";
import { type Location, readAssigns, stretchesOf, whenCovered } from "./locations.js";
import { takeSnapshot } from "./snapshots.js";

type Call = Expression & { kind: "call" };

/** The `assigns` clauses of a contract that hold in every behaviour. */
function assignsOf({ clauses }: Contract): AcslClause[] {
  return clauses.filter(({ keyword, behaviours }) => keyword === "assigns" && behaviours.length === 0);
}

/** The contract that stands for a call of a function, if one does. Without `assigns`, it says too little. */
export function contractFor(
  { entry }: Lowering,
  callee: FunctionSymbol,
  role: FunctionInfo["role"],
): Contract | undefined {
  const mayUse = role === "body" ? entry?.isModular : entry && role === "choice" && !isLibrary(callee);
  const isTyped = callee.type?.parameters?.every(({ type }) => hasValue(type)) && resultOf(callee).kind !== "pointer";
  return mayUse && isTyped ? callee.contracts.find((contract) => assignsOf(contract).length > 0) : undefined;
}

/** The integers that make up one object, if it has nothing else. */
function integersIn(place: Place): Place[] | undefined {
  const type = place.type.target;
  if (type.kind === "integer") return [place];
  if (type.kind !== "struct") return undefined;
  const parts = (type.members ?? []).map((_, index) => integersIn(memberOf(place, index)));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** One call that is made by its contract. */
class ModularCall {
  private readonly ids = new TermIds();

  constructor(
    private readonly lowering: Lowering,
    private readonly call: Call,
  ) {}

  private get reason(): string {
    return `depends on more than the contract of "${this.call.callee.name}" says`;
  }

  /** The callee's promises, each under its behaviour. One that cannot be used is left out, which only weakens them. */
  promises(scopes: readonly FormulaScope[], behaviours: Behaviours): Term[] {
    const { lowering, call } = this;
    return call.callee.contracts.flatMap(({ clauses }, i) =>
      clauses
        .filter(({ keyword }) => keyword === "ensures")
        .flatMap((clause) => {
          const premise = premiseOf(clause, behaviours);
          const formula = readFormula(clause.formula, scopes[i]);
          if (premise && and(divisionsDefined([formula]), lowering.logic.whenUnfolded(formula)) === TRUE)
            return conjuncts(implies(premise, formula));
          lowering.builder.caveat(FALSE, `may break an "ensures" of "${call.callee.name}"`, call.position);
          return [];
        }),
    );
  }

  /** The value that a promise gives an integer, in terms that the call leaves alone. With it, a run need not guess. */
  definedValue(place: Place, promises: readonly Term[], changed: ReadonlySet<number>): Term | undefined {
    const own = this.ids.of(this.lowering.memory.integerAt(place, place.type.target as IntegerType).term);
    const values = promises.flatMap((promise) => {
      const sides = promise.kind === "eq" ? operands(promise) : [];
      return sides.filter((_, i) => this.ids.of(sides[1 - i]) === own);
    });
    return values.find((value) => ![...variablesOf(value)].some((index) => changed.has(index)));
  }

  /** Any value for an integer. The result of a function without a body is a choice that a harness can supply. */
  anyValue(type: IntegerType, isResult: boolean): Term {
    const { lowering, call } = this;
    if (isResult && !call.callee.definition) return choose(lowering, call, type, rangeOf(type)).term;
    const target = lowering.temporary(type, call.callee.name);
    lowering.builder.emit({
      kind: "approximate",
      target,
      range: lowering.rangeFor(type),
      reason: this.reason,
      position: call.position,
    });
    return lowering.builder.term(target);
  }

  /** Gives any values to the cells of some locations, and keeps the others. */
  havocRanges(locations: readonly Location[], before: (index: number) => Term): void {
    const { lowering, call } = this;
    const { builder, memory } = lowering;
    const stretches = locations.flatMap(stretchesOf);
    for (const leaf of new Set(stretches.flatMap(({ region }) => region.leaves()))) {
      const statements = builder.statementsOf(() =>
        havoc(lowering, leaf, { reason: () => this.reason, position: call.position }),
      );
      for (const statement of statements) lowering.entry?.vetted.add(statement);
      builder.release(statements);
      if (!leaf.isIndexed || leaf.type.kind !== "integer") continue;
      const index = memory.variable(leaf, "value");
      const k = bound(0);
      const isListed = whenCovered({ region: leaf, when: TRUE, from: k, to: add(k, int(1)) }, stretches);
      builder.emit({
        kind: "assume",
        condition: forall(k, or(isListed, eq(select(builder.term(index), k), select(before(index), k)))),
      });
    }
  }
}

/** The arguments of a call, as values that what it writes leaves alone. */
function argumentsOf(lowering: Lowering, call: Call): Value[] {
  const { callee, args, position } = call;
  const parameters = callee.type?.parameters ?? [];
  if (args.length !== parameters.length)
    throw new InputError(`"${callee.name}" takes ${parameters.length} argument(s), not ${args.length}`, position);
  const values = lowerOperands(lowering, args.toReversed()).reverse();
  return values.map((given, i) => {
    const value = converted(lowering, given, parameters[i].type, position);
    return isInteger(value) && value.term.kind === "constant"
      ? value
      : snapshot(lowering, value, call, `argument ${i}`);
  });
}

/** Lowers a call as its contract: asserts `requires`, gives any values to what it `assigns`, and assumes `ensures`. */
export function callByContract(lowering: Lowering, call: Call, contract: Contract): Value | undefined {
  const { builder, memory, entry } = lowering;
  const { callee, position } = call;
  const modular = new ModularCall(lowering, call);
  const args = argumentsOf(lowering, call);
  const behaviours = lowerPreconditions(lowering, callee, args, position);
  if (callee.definition) builder.caveat(FALSE, `follows the contract of "${callee.name}", and not its body`, position);

  const before = takeSnapshot(lowering, "call").moment;
  const assigned = memory.at(before, () =>
    assignsOf(contract).flatMap((clause) => readAssigns(clause, scopeOf(lowering, contract, args))),
  );
  const type = resultOf(callee);
  const result = hasValue(type) ? pointerInto(lowering.scratch(type, call, `${callee.name}_result`)) : undefined;
  const scopes = callee.contracts.map((each) => {
    const scope = scopeOf(lowering, each, args, before);
    return result ? withName(scope, "\\result", new PlaceThing(lowering, result)) : scope;
  });
  const promises = modular.promises(scopes, behaviours);

  const locations: Location[] = [...assigned, ...(result ? [{ pointer: result }] : [])];
  const integersOf = ({ pointer, offsets }: Location): Place[] | undefined =>
    offsets ? undefined : integersIn(pointer as Place);
  const ranges = locations.filter((location) => !integersOf(location));
  const leaves = locations.flatMap(stretchesOf).flatMap(({ region }) => region.leaves());
  const changed = new Set(leaves.map((leaf) => memory.variable(leaf, "value")));
  entry?.requireAllowed(ranges.flatMap(stretchesOf));
  modular.havocRanges(ranges, before);
  for (const place of locations.flatMap((location) => integersOf(location) ?? [])) {
    const own = place.type.target as IntegerType;
    // The result of a function without a body stays a choice, for a harness to supply.
    const defined = place === result && !callee.definition ? undefined : modular.definedValue(place, promises, changed);
    if (defined) builder.emit({ kind: "assume", condition: within(defined, lowering.rangeFor(own)) });
    memory.storeInteger(place, { term: defined ?? modular.anyValue(own, place === result), type: own });
  }
  builder.emit({ kind: "assume", condition: all(promises) });
  return result && load(lowering, result, position);
}
