import { FALSE, int, type Position, type Statement } from "@dtinv/core";
import { Entry } from "../contracts/entry.js";
import type { Plan } from "../contracts/plan.js";
import { nameSnapshots } from "../contracts/snapshots.js";
import type { FunctionSymbol, Unit, VariableSymbol } from "../syntax.js";
import { rangeOf } from "../types.js";
import { save } from "./access.js";
import { inline } from "./call.js";
import { leaveUnchecked, uncheckedClaims } from "./contract.js";
import { initialise, initialiseText, leaveUnset, zero } from "./initialise.js";
import { Lowering, type Rules } from "./lowering.js";
import { havoc } from "./outside.js";
import { FOREIGN, Knowledge, type Region } from "./regions.js";
import { pointerInto } from "./values.js";

function startGlobal(lowering: Lowering, symbol: VariableSymbol): void {
  const { type, initialiser, position } = symbol;
  const object = lowering.objectOf(symbol);
  if (type.kind === "union" || type.kind === "unsupported") return;
  if (!symbol.external) initialise(lowering, object, initialiser);
  else if (type.kind === "integer") leaveUnset(lowering, object, { kind: "extern", position });
  else havoc(lowering, object, { reason: (name) => `depends on "${name}", which another file defines`, position });
  if (type.kind === "array" && type.length === undefined) {
    const reason = `depends on the length of "${symbol.name}", which the file does not give`;
    lowering.builder.emit({
      kind: "approximate",
      target: lowering.memory.variable(object.part("element"), "length"),
      range: undefined,
      reason,
      position,
    });
  }
}

function startOther(lowering: Lowering, object: Region): void {
  const { kind, bytes } = object.origin;
  if (bytes) initialiseText(lowering, object, bytes);
  if (kind !== "heap") return;
  lowering.builder.emit({ kind: "assign", target: lowering.existenceOf(object), value: FALSE });
  // No run can depend on these, but a loop that comes before the allocation carries them.
  zero(lowering, object);
  if (object.type.kind === "array")
    lowering.builder.emit({
      kind: "assign",
      target: lowering.memory.variable(object.part("element"), "length"),
      value: int(0),
    });
}

function startMain(lowering: Lowering, parameters: readonly VariableSymbol[], entry: Position): void {
  for (const symbol of parameters) {
    const { name, position, type } = symbol;
    if (type.kind === "pointer") save(lowering, pointerInto(lowering.objectOf(symbol)), pointerInto(FOREIGN), position);
    if (type.kind !== "integer") continue;
    const [least, greatest] = rangeOf(type);
    const isCount = parameters[1]?.type.kind === "pointer";
    const site = { kind: "parameter", name, position, end: entry, type: type.name } as const;
    lowering.builder.emit({
      kind: "choose",
      target: lowering.slot(symbol),
      range: [isCount ? 0n : least, greatest],
      site,
    });
  }
}

/** Emits the initialisation of the globals, and then the function. Only `main` starts with their initial values. */
function lowerOnce(lowering: Lowering, start: FunctionSymbol): Statement[] {
  const { entry, parameters, body } = start.definition as NonNullable<FunctionSymbol["definition"]>;
  const byContract = start.name === "main" ? undefined : lowering.entry;
  const statements = lowering.builder.statementsOf(() => {
    for (const clause of uncheckedClaims(lowering)) leaveUnchecked(lowering, clause);
    for (const object of [...lowering.knowledge.used]) startOther(lowering, object);
    const globals = lowering.unit.permanents.filter((symbol) => lowering.isUsed(symbol));
    const isArbitrary = (symbol: VariableSymbol): boolean => byContract !== undefined && !symbol.constant;
    for (const symbol of globals) if (!isArbitrary(symbol)) startGlobal(lowering, symbol);
    inline(lowering, start, body, () => {
      if (byContract) byContract.startWith([...parameters, ...globals.filter(isArbitrary)]);
      else startMain(lowering, parameters, entry);
    });
  });
  nameSnapshots(lowering);
  return [...lowering.prologue, ...(lowering.entry?.complete(statements) ?? statements)];
}

/** A function as statements. */
export interface Lowered {
  readonly lowering: Lowering;
  readonly body: Statement[];
}

/**
 * Lowers a file again and again, until a pass finds no new target for any pointer. A file without memory takes one pass.
 * With a plan, the function is verified by its contract.
 */
export function lowerUnit(unit: Unit, rules: Rules, start: FunctionSymbol, plan?: Plan): Lowered {
  let knowledge = new Knowledge();
  for (;;) {
    knowledge.hasGrown = false;
    const lowering = new Lowering(unit, rules, knowledge);
    lowering.entry = plan && new Entry(lowering, start, plan);
    const { callGraph } = knowledge;
    const recursive = callGraph.recursive.size;
    const body = lowerOnce(lowering, start);
    // A function that was inlined has turned out to be recursive, so what is known of its regions is of no use.
    if (callGraph.recursive.size > recursive) {
      knowledge = new Knowledge(callGraph);
      continue;
    }
    if (knowledge.hasGrown) continue;
    // Another plan means other regions, so what is known of these is of no use.
    if (lowering.entry && plan?.revise(lowering.entry)) knowledge = new Knowledge(callGraph);
    else return { lowering, body };
  }
}
