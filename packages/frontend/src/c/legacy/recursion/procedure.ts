import { type Head, type Position, type Procedure, type Statement, variablesOf } from "@dtinv/core";
import { allStatements, mayFail, termsReadBy, writtenBy } from "../../../program/builder.js";
import { type Snapshot, takeSnapshot } from "../contracts/snapshots.js";
import { lowerBody, newFrame } from "../lower/call.js";
import type { Frame, HeadScope, Lowering } from "../lower/lowering.js";
import { componentsOf, plainName } from "../lower/memory.js";
import { headAt } from "../lower/names.js";
import type { Region } from "../lower/regions.js";
import type { Bindings, FunctionSymbol } from "../syntax.js";
import { nestOf, refuseEscape, type Signature, type Slot } from "./nest.js";
/** A recursive function in one pass: its place among the program's procedures, and the variables that it takes and gives. */
export interface Interface {
  readonly index: number;
  readonly signature: Signature;
  readonly parameters: readonly Region[];
  readonly result?: Region;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

function variableOf(lowering: Lowering, { region, component }: Slot): number {
  return component === "exists" ? lowering.existenceOf(region) : lowering.memory.variable(region, component);
}

/** The variables that hold an object. */
export function variablesIn({ memory }: Lowering, object: Region): number[] {
  return object.leaves().flatMap((leaf) => componentsOf(leaf).map((component) => memory.variable(leaf, component)));
}

/** Notes what a body uses and writes of the objects that outlive its run. The copies of a caller's locals are such. */
function noteEffects(lowering: Lowering, signature: Signature, body: readonly Statement[]): void {
  const { knowledge } = lowering;
  const { used, written, copies, context } = signature;
  const statements = allStatements(body);
  const targets = writtenBy(body);
  for (const index of new Set([...variablesOf(...statements.flatMap(termsReadBy)), ...targets])) {
    const found = lowering.slotOf(index);
    if (!found || (nestOf(found.region) === context.nest && ![...copies.values()].includes(found.region.root)))
      continue;
    const slot =
      used.find(({ region, component }) => region === found.region && component === found.component) ?? found;
    if (slot === found) used.push(slot);
    knowledge.hasGrown ||= slot === found;
    if (targets.has(index)) knowledge.note(written, slot);
  }
  knowledge.hasGrown ||= !signature.asserts && statements.some(mayFail);
  signature.asserts ||= statements.some(mayFail);
  const escaped = [...knowledge.escaped].find((region) => nestOf(region) === context.nest);
  if (escaped) refuseEscape(escaped);
}

/** The entry or the exit of a procedure, at which its parameters and the globals have names. */
function boundary(lowering: Lowering, { definition, position }: FunctionSymbol): Head {
  const parameters = definition?.parameters ?? [];
  const bindings = parameters.reduce<Bindings>((outer, symbol) => ({ symbol, outer }), definition?.scope);
  return headAt(lowering, { position: position as Position, form: "statement" }, bindings);
}

/** Gives the result its names at the exit, and has `\old` mean the entry there. */
function nameOutcome(lowering: Lowering, exit: Head, result: Region | undefined, before: Snapshot): void {
  const scope = lowering.scopes.get(exit) as HeadScope;
  for (const leaf of result?.leaves() ?? [])
    if (leaf.type.kind === "integer")
      scope.names.set(plainName(`\\result${leaf.pathFrom(result as Region)}`), lowering.memory.variable(leaf, "value"));
  lowering.scopes.set(exit, { ...scope, result, moments: new Map([["Old", before.moment]]) });
  lowering.snapshots.push({ ...before, label: "Old" });
}

/** Leaves out of each of a function's loop heads the outer objects that it does not use. Its runs know nothing of those. */
function forgetUnused(lowering: Lowering, { signature, inputs }: Interface, heads: readonly HeadScope[]): void {
  for (const { names } of heads) {
    for (const [name, index] of names) {
      const region = lowering.slotOf(index)?.region;
      if (region && nestOf(region) !== signature.context.nest && !inputs.includes(index)) names.delete(name);
    }
  }
}

function lowerProcedure(lowering: Lowering, callee: FunctionSymbol, own: Interface, frame: Frame): Procedure {
  const { builder } = lowering;
  const { signature, inputs, outputs, result } = own;
  const known = lowering.scopes.size;
  const entry = boundary(lowering, callee);
  const { statements: start, result: before } = builder.capture(() => takeSnapshot(lowering, "Pre"));
  frame.moments.set("Pre", before.moment);
  lowering.snapshots.push(before);
  const run = builder.statementsOf(() => lowerBody(lowering, frame, callee.position as Position));
  noteEffects(lowering, signature, run);
  const written = writtenBy(run);
  const changed = inputs.filter((index) => written.has(index));
  // A summary speaks of the parameters as they were passed.
  const resets = changed.flatMap((target): Statement[] => {
    const value = before.moment(target);
    return outputs.includes(target) ? [] : [{ kind: "assign", target, value }];
  });
  const originals = inputs.map((index) =>
    outputs.includes(index) ? [...variablesOf(before.moment(index))][0] : index,
  );
  const exit = boundary(lowering, callee);
  nameOutcome(lowering, exit, result, before);
  forgetUnused(
    lowering,
    own,
    [...lowering.scopes.values()].slice(known).filter((scope) => scope.frame?.context.nest === frame.context.nest),
  );
  return { name: callee.name, entry, exit, inputs, originals, outputs, body: [...start, ...run, ...resets] };
}

/** The interface of a recursive function, whose body is lowered when a pass first asks for it. `alive` are the outer locals that exist. */
export function interfaceOf(
  lowering: Lowering,
  callee: FunctionSymbol,
  signature: Signature,
  alive: readonly Region[],
): Interface {
  const known = lowering.interfaces.get(signature);
  if (known) return known;
  const { builder, inScope, frame: caller } = lowering;
  const { position } = builder;
  const frame = newFrame(lowering, callee, signature.context, callee.position as Position);
  lowering.frame = frame;
  const parameters = callee.definition?.parameters.map((symbol) => lowering.objectOf(symbol)) ?? [];
  const { result } = frame;
  const inputs = [
    ...parameters.flatMap((each) => variablesIn(lowering, each)),
    ...signature.used.map((slot) => variableOf(lowering, slot)),
  ];
  const outputs = [
    ...[...signature.written].map((slot) => variableOf(lowering, slot)),
    ...(result ? variablesIn(lowering, result) : []),
  ];
  const own = { index: lowering.interfaces.size, signature, parameters, result, inputs, outputs };
  lowering.interfaces.set(signature, own);
  const outer = [...inScope];
  const setScope = (regions: readonly Region[]): void => {
    inScope.clear();
    for (const region of regions) inScope.add(region);
  };
  setScope([...alive, ...parameters]);
  lowering.procedures[own.index] = lowerProcedure(lowering, callee, own, frame);
  setScope(outer);
  lowering.frame = caller;
  builder.position = position;
  return own;
}
