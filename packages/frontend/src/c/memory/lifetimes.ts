import { variablesNamedBy } from "../contracts/calls.js";
import { allSteps, blocksOf, type Step } from "../contracts/steps.js";
import type { Label } from "../typed/program.js";
import type { Variable } from "../typed/types.js";
import { addressesIn } from "./aims.js";
import type { Facts } from "./facts.js";
import type { Context, MemoryObject } from "./objects.js";

/** What the order of a body's steps shows. */
export interface Outline {
  /** The steps that one run of the body may take more than once. */
  readonly repeated: ReadonlySet<Step>;
  readonly repeatedLocals: ReadonlySet<Variable>;
  /** The labels that are jumped back to. */
  readonly loopLabels: ReadonlySet<Label>;
  /** For each local, the number of the step that first declares it. */
  readonly declared: ReadonlyMap<Variable, number>;
  /** For each local, the steps that release it, with their numbers. */
  readonly releases: ReadonlyMap<Variable, readonly Release[]>;
  /** For each temporary, the numbers of the first and the last step that name it. */
  readonly uses: ReadonlyMap<Variable, readonly [number, number]>;
}

interface Release {
  readonly index: number;
  readonly variables: readonly Variable[];
}

const NO_STEPS: readonly Step[] = [];
const OUTLINES = new WeakMap<readonly Step[], Outline>();

function repeatedIn(steps: readonly Step[]): Set<Step> {
  const repeated = new Set<Step>();
  const labels = new Map<Label, number>();
  for (const [index, step] of steps.entries()) {
    if (step.kind === "loop" && !repeated.has(step))
      for (const inner of allSteps(blocksOf(step)[0])) repeated.add(inner);
    if (step.kind === "label") labels.set(step.label, index);
    if (step.kind === "goto" && labels.has(step.label))
      for (const inner of steps.slice(labels.get(step.label), index)) repeated.add(inner);
  }
  return repeated;
}

export function outlineOf(body: readonly Step[]): Outline {
  const known = OUTLINES.get(body);
  if (known) return known;
  const steps = allSteps(body);
  const repeated = repeatedIn(steps);
  const outline = {
    repeated,
    repeatedLocals: new Set<Variable>(),
    loopLabels: new Set<Label>(),
    declared: new Map<Variable, number>(),
    releases: new Map<Variable, Release[]>(),
    uses: new Map<Variable, readonly [number, number]>(),
  };
  const passed = new Set<Label>();
  for (const [index, step] of steps.entries()) {
    if (step.kind === "label") passed.add(step.label);
    if (step.kind === "goto" && passed.has(step.label)) outline.loopLabels.add(step.label);
    if (step.kind === "declare" && !outline.declared.has(step.variable)) outline.declared.set(step.variable, index);
    if (step.kind === "declare" && repeated.has(step)) outline.repeatedLocals.add(step.variable);
    if (step.kind === "release")
      for (const variable of step.variables)
        outline.releases.set(variable, [...(outline.releases.get(variable) ?? []), { ...step, index }]);
    for (const variable of variablesNamedBy(step))
      if (variable.storage === "temporary")
        outline.uses.set(variable, [outline.uses.get(variable)?.[0] ?? index, index]);
  }
  OUTLINES.set(body, outline);
  return outline;
}

/** The steps that a context runs. */
export function bodyOf({ task, outermost }: Facts, context: Context): readonly Step[] {
  const isEntry = context.parent === outermost && !context.isProcedure;
  return isEntry ? task.steps : (context.callee && task.bodies.get(context.callee)) || NO_STEPS;
}

/** Whether a holder is sure to be gone, or never read again, once a variable's object is. */
function endsFirst(facts: Facts, holder: MemoryObject, object: MemoryObject): boolean {
  const [own, other] = [holder.variable, object.variable as Variable];
  if (!own || holder.isPermanent) return false;
  if (holder.context !== object.context) return holder.context.isInside(object.context);
  if (own.storage === "result") return false;
  const { declared, releases, uses, loopLabels } = outlineOf(bodyOf(facts, object.context));
  const ends = releases.get(other) ?? [];
  const [first, last] = uses.get(own) ?? [0, 0];
  if (own.storage === "temporary") return !ends.some(({ index }) => first <= index && index <= last);
  // Without a jump back, a holder that is declared later lies in the object's block.
  const isInside = loopLabels.size === 0 && (declared.get(own) ?? -1) > (declared.get(other) ?? -1);
  return isInside || ends.every(({ variables }) => variables.includes(own));
}

/** Whether a pointer in a holder may be seen by another run of the recursive function that an object belongs to. */
function reachesOtherRun(holder: MemoryObject, object: MemoryObject): boolean {
  const { recursion } = object.context;
  if (!recursion) return false;
  const isParameter = holder.variable?.storage === "parameter" && holder.context.isProcedure;
  const isResult = holder.variable?.storage === "result" && holder.context.isProcedure;
  const staysInRun =
    holder.context.recursion === recursion ? !isParameter && !isResult : holder.context.isInside(object.context);
  return !holder.variable || holder.isPermanent || holder.instances === "many" || !staysInRun;
}

/** Finds the variables that a pointer may outlive, and how many instances of each it can tell apart. That may reshape them. */
export function reviseLifetimes(facts: Facts): void {
  const needs = (object: MemoryObject, instances: MemoryObject["instances"]): void => {
    if (object.instances === "many" || object.instances === instances) return;
    object.instances = instances;
    facts.isReshaped = true;
  };
  for (const object of facts.escaped) if (object.variable && object.context.recursion) needs(object, "many");
  for (const holder of facts.objects) {
    const held = holder.root.leaves.flatMap(({ aims }) => addressesIn(aims)).map(({ region }) => region.object);
    for (const object of held.filter(({ variable, isPermanent }) => variable && !isPermanent)) {
      if (reachesOtherRun(holder, object)) needs(object, "many");
      else if (endsFirst(facts, holder, object)) continue;
      object.mayDangle = true;
      const { repeatedLocals } = outlineOf(bodyOf(facts, object.context));
      if (object.context.isRepeated || repeatedLocals.has(object.variable as Variable)) needs(object, "successive");
    }
  }
}
