// What the program does not say: its inputs, what is approximated, and what code without a body writes.
import type { Statement } from "../../typed/program.js";
import { type CType, membersOf, type ScalarType } from "../../typed/types.js";
import type { Choice } from "../inputs/inputs.js";
import { Blank } from "../memory/contents.js";
import type { MemoryObject } from "../memory/objects.js";
import { objectIn } from "../memory/values.js";
import { spendOnBytes } from "../state/access.js";
import type { Code } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { compileStored } from "./expressions.js";
import { compileSetter, type Evaluator } from "./places.js";

type Of<Kind> = Statement & { readonly kind: Kind };

/** That a run which explores takes an unusual value, or lets code without a body write. */
const ODDS_OF_UNUSUAL = 0.5;

function isUnusual({ options, inputs }: Run): boolean {
  return options.explores === true && inputs.random.chance(ODDS_OF_UNUSUAL);
}

export function noteChoice(run: Run, choice: Choice): void {
  run.inputs.noteChoice(choice);
  run.observer?.atChoice?.(choice, run.view);
}

export function compileChoose(code: Code, statement: Of<"choose">): Evaluator<void> {
  const { result, source, range } = statement;
  const type = result.type as ScalarType;
  const set = compileSetter(code, result);
  return (run) => {
    const site = run.siteOf(statement);
    const value = run.inputs.choose(site, source, type, range);
    set(run, value);
    noteChoice(run, { kind: "choice", name: site.name, call: site.call, end: site.end, source, type, value });
  };
}

export function compileApproximate(code: Code, { result, range, usual, reason }: Of<"approximate">): Evaluator<void> {
  const usualOf = usual && compileStored(code, usual);
  const set = compileSetter(code, result);
  const type = result.type as ScalarType;
  return (run) => set(run, usualOf && !isUnusual(run) ? usualOf(run) : run.inputs.guess(type, reason, range));
}

/** Some objects, and all that the pointers in them lead to. */
function reachableFrom(run: Run, roots: readonly MemoryObject[]): Set<MemoryObject> {
  const reached = new Set(roots);
  for (const object of reached) {
    const known = object.isAlive ? object.contents.known() : [];
    spendOnBytes(run, known.length);
    for (const [, { value }] of known) {
      const next = value instanceof Blank ? undefined : objectIn(value);
      if (next) reached.add(next);
    }
  }
  return reached;
}

function hasConstPart(type: CType): boolean {
  if (type.kind === "array") return hasConstPart(type.element);
  return (
    type.isConst === true || (type.kind === "record" && membersOf(type).some((member) => hasConstPart(member.type)))
  );
}

function isWritable({ origin, isAlive, isReadOnly }: MemoryObject): boolean {
  return isAlive && !isReadOnly && origin.kind !== "function" && origin.kind !== "nowhere";
}

export function compileOutside(code: Code, { name, pointers, writes, mayKeep }: Of<"outside">): Evaluator<void> {
  const args = pointers.map((pointer) => compileStored(code, pointer));
  const reason = `depends on what "${name}" writes`;
  return (run) => {
    const { memory, compiled, options } = run;
    const given = args.flatMap((arg) => objectIn(arg(run)) ?? []);
    for (const object of options.explores ? reachableFrom(run, given) : given) memory.escaped.add(object);
    if (writes === "nothing" || (mayKeep && !isUnusual(run))) return;
    const shared = writes === "everything" ? compiled.globals.filter(({ isShared }) => isShared) : [];
    const others = writes === "everything" ? [...memory.escaped, ...shared.map((each) => run.permanent(each))] : [];
    for (const object of reachableFrom(run, [...given, ...others])) {
      const { origin } = object;
      if (!isWritable(object)) continue;
      // Objects are replaced whole, which is more than can happen to one with a part that nothing may write.
      const isPartlyConst = origin.kind === "variable" && hasConstPart(origin.variable.type);
      if (isPartlyConst && mayKeep) continue;
      if (isPartlyConst) run.giveUp(reason);
      memory.noteChange(object);
      object.contents.renew(run.inputs.guesses(reason));
    }
  };
}
