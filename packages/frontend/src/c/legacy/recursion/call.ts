import { TRUE } from "@dtinv/core";
import { load, save } from "../lower/access.js";
import { lowerPreconditions } from "../lower/contract.js";
import type { Lowering } from "../lower/lowering.js";
import type { Moment } from "../lower/memory.js";
import type { Region } from "../lower/regions.js";
import { pointerInto, type Value } from "../lower/values.js";
import type { Expression, FunctionSymbol } from "../syntax.js";
import type { CType } from "../types.js";
import { Nest, nestOf, refuseEscape } from "./nest.js";
import { Passing } from "./passing.js";
import { interfaceOf, variablesIn } from "./procedure.js";

/** Whether a call of a function can lead to a pointer to one of its caller's locals. */
function mayReachLocals({ unit }: Lowering, callee: FunctionSymbol): boolean {
  const holdsPointer = (type: CType): boolean =>
    type.kind === "pointer" ||
    (type.kind === "array" && holdsPointer(type.element)) ||
    (type.kind === "struct" && (type.members ?? []).some((member) => holdsPointer(member.type)));
  return [...(callee.definition?.parameters ?? []), ...unit.permanents].some(({ type }) => holdsPointer(type));
}

/**
 * The recursion that a call enters or stays in, and the outer locals that exist during it. One that can reach those is
 * lowered anew for each call from outside, as if inlined, so that its pointers have few targets.
 */
function nestFor(lowering: Lowering, callee: FunctionSymbol, syntax: Expression): { nest: Nest; alive: Region[] } {
  const { knowledge, inScope } = lowering;
  const { context } = lowering.frameAt(syntax.position);
  const reached = knowledge.callGraph.reachedFrom(callee);
  const isInside = [...(context.nest?.signatures.keys() ?? [])].some((member) => reached.has(member));
  if (context.nest && isInside)
    return { nest: context.nest, alive: [...inScope].filter((each) => nestOf(each) !== context.nest) };
  const isShared = !mayReachLocals(lowering, callee);
  const first = [...reached].find(
    (other) => knowledge.nests.has(other) && knowledge.callGraph.reachedFrom(other).has(callee),
  );
  const key = isShared ? (first ?? callee) : context.enter(syntax, callee);
  const nest = knowledge.nests.get(key) ?? new Nest(isShared ? knowledge.outermost : context);
  knowledge.nests.set(key, nest);
  return { nest, alive: isShared ? [] : [...inScope] };
}

/** Lowers a call of a recursive function, given the value of each argument that has one. */
export function callProcedure(
  lowering: Lowering,
  callee: FunctionSymbol,
  syntax: Expression,
  args: readonly (Value | undefined)[],
): Value | undefined {
  const { builder, memory } = lowering;
  const { position } = syntax;
  const { nest, alive } = nestFor(lowering, callee, syntax);
  const signature = nest.signatureOf(callee);
  lowerPreconditions(lowering, callee, args, position);
  if (lowering.entry?.ending.termination)
    lowering.leaveOpenIf(TRUE, position, `calls "${callee.name}", whose recursion is not shown to end`);
  const passing = new Passing(lowering, signature, position);
  for (const [i, symbol] of callee.definition?.parameters.entries() ?? [])
    if (args[i]) passing.bind(lowering.objectIn(signature.context, symbol), args[i]);
  const { index: procedure, inputs, outputs, result } = interfaceOf(lowering, callee, signature, alive);
  const results = outputs.map(
    (index) => builder.variables.push({ ...builder.variables[index], fullName: undefined }) - 1,
  );
  const passed = inputs.map((index) => passing.argumentFor(index));
  builder.emit({ kind: "call", procedure, args: passed, results, asserts: signature.asserts, position });
  const after: Moment = (index) => builder.term(results[outputs.indexOf(index)] ?? index);
  const returned = result ? variablesIn(lowering, result) : [];
  for (const index of outputs) if (!returned.includes(index)) passing.receive(index, after(index));
  if (!result) return undefined;
  const pointees = result.leaves().flatMap((leaf) => leaf.pointees);
  for (const pointee of pointees) if (pointee.kind === "region" && nestOf(pointee) === nest) refuseEscape(pointee);
  const place = pointerInto(lowering.scratch(result.type, syntax, `${callee.name}_result`));
  memory.at(after, () => save(lowering, place, load(lowering, pointerInto(result), position), position));
  return load(lowering, place, position);
}
