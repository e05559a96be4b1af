import type { CFunction, Expression, Place, Statement, TypedProgram } from "../typed/program.js";
import { isPermanent, type Variable } from "../typed/types.js";
import { expressionsOf, operandsOf, placesOf } from "../typed/walk.js";
import { allSteps, type Step } from "./steps.js";

/** Whom some steps call, and whose addresses they take. */
export interface Uses {
  readonly called: Set<CFunction>;
  readonly taken: Set<CFunction>;
  /** For each call through a pointer, the number of its arguments. */
  readonly indirect: Set<number>;
}

const CONTRACT_STEPS = new Set<Step["kind"]>([
  "prove",
  "suppose",
  "havoc",
  "framed",
  "unchanged",
  "unchecked",
  "limit",
]);

function nodesOf(step: Step): readonly (Expression | Place)[] {
  if (CONTRACT_STEPS.has(step.kind)) return [];
  // Only what is nested in a step tells it from a statement, and these do not look at that.
  const statement = step as Statement;
  const nodes = [...expressionsOf(statement), ...placesOf(statement)];
  return step.kind === "call" && step.callee.kind === "function" ? nodes.filter((node) => node !== step.callee) : nodes;
}

/** The variables that the code of one step reads or writes, apart from the steps that are nested in it. */
export function variablesNamedBy(step: Step): Variable[] {
  const inNode = (node: Expression | Place): Variable[] =>
    node.kind === "variable" ? [node.variable] : operandsOf(node).flatMap(inNode);
  return [...nodesOf(step).flatMap(inNode), ...("result" in step && step.result ? [step.result] : [])];
}

/** The uses of functions in some steps, and in the initialisers of the globals that those name. */
export function usesIn(steps: readonly Step[], { permanents }: TypedProgram): Uses {
  const uses: Uses = { called: new Set(), taken: new Set(), indirect: new Set() };
  const globals = new Set<Variable>();
  const visit = (node: Expression | Place): void => {
    if (node.kind === "function") uses.taken.add(node.callee);
    if (node.kind === "variable" && isPermanent(node.variable)) globals.add(node.variable);
    for (const operand of operandsOf(node)) visit(operand);
  };
  for (const step of allSteps(steps)) {
    nodesOf(step).forEach(visit);
    if (step.kind !== "call") continue;
    if (step.callee.kind === "function") uses.called.add(step.callee.callee);
    else uses.indirect.add(step.args.length);
  }
  for (const global of globals)
    for (const statement of permanents.get(global) ?? []) nodesOf(statement as Step).forEach(visit);
  return uses;
}

/** For each function on a cycle of calls, all on that cycle. A call through a pointer may reach any function that fits it. */
export function cyclesIn(
  uses: ReadonlyMap<CFunction, Uses>,
  taken: ReadonlySet<CFunction>,
): Map<CFunction, Set<CFunction>> {
  const calleesOf = (caller: CFunction): CFunction[] => {
    const { called, indirect } = uses.get(caller) as Uses;
    return [...called, ...[...taken].filter(({ parameters }) => indirect.has(parameters.length))];
  };
  const reached = new Map<CFunction, Set<CFunction>>();
  for (const caller of uses.keys()) {
    const found = new Set(calleesOf(caller));
    for (const callee of found) for (const next of calleesOf(callee)) found.add(next);
    reached.set(caller, found);
  }
  const cycles = new Map<CFunction, Set<CFunction>>();
  for (const [caller, found] of reached) {
    if (!found.has(caller) || cycles.has(caller)) continue;
    const cycle = new Set([...found].filter((callee) => reached.get(callee)?.has(caller)));
    for (const member of cycle) cycles.set(member, cycle);
  }
  return cycles;
}
