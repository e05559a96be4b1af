import type { Step } from "../contracts/steps.js";
import type { CFunction } from "../typed/program.js";
import { holdsPointers } from "../typed/types.js";
import type { Facts } from "./facts.js";
import { bodyOf, outlineOf } from "./lifetimes.js";
import { Context, Recursion } from "./objects.js";

/** Whether a step may be taken more than once in a whole run. */
export function isRepeated(facts: Facts, context: Context, step: Step): boolean {
  return context.isRepeated || outlineOf(bodyOf(facts, context)).repeated.has(step);
}

/**
 * The recursion that a call enters from outside. One that can be given pointers is analysed and lowered anew for each such
 * call, as if it were inlined, so that its pointers have few targets.
 */
function recursionFor(facts: Facts, caller: Context, members: ReadonlySet<CFunction>): Recursion {
  const variables = [...[...members].flatMap(({ parameters }) => parameters), ...facts.task.program.permanents.keys()];
  const isUsersOwn = ({ position }: { position: { file?: string } }): boolean => !position.file?.startsWith("<");
  if (variables.some((variable) => isUsersOwn(variable) && holdsPointers(variable.type)))
    return new Recursion(members, caller);
  const shared = facts.sharedRecursions.get(members) ?? new Recursion(members, facts.outermost);
  facts.sharedRecursions.set(members, shared);
  return shared;
}

function newContext(facts: Facts, caller: Context, step: Step & { kind: "call" }, callee: CFunction): Context {
  const isUsersCall = caller.callee?.origin === "file";
  const ownCall = { name: callee.name, text: step.text, call: step.call, end: step.end };
  const userCall = isUsersCall ? ownCall : caller.userCall;
  const members = facts.task.cycles.get(callee);
  if (!members) {
    const context = new Context(callee, caller, caller.recursion, userCall);
    context.isRepeated = isRepeated(facts, caller, step);
    return context;
  }
  const recursion = caller.recursion?.members === members ? caller.recursion : recursionFor(facts, caller, members);
  const context = recursion.contexts.get(callee) ?? new Context(callee, recursion.outside, recursion, userCall);
  context.isRepeated = true;
  recursion.contexts.set(callee, context);
  return context;
}

/** The context in which a call runs a function. */
export function enter(facts: Facts, caller: Context, step: Step & { kind: "call" }, callee: CFunction): Context {
  const byCallee = caller.calls.get(step) ?? new Map<CFunction, Context>();
  const context = byCallee.get(callee) ?? newContext(facts, caller, step, callee);
  caller.calls.set(step, byCallee.set(callee, context));
  return context;
}
