// Lowers one step at a time.
import { FALSE, InputError } from "@dtinv/core";
import type { Step } from "../../contracts/steps.js";
import type { CFunction } from "../../typed/program.js";
import { assumable, claim, premiseOf } from "../logic/clauses.js";
import { possibly, withoutHarmless } from "../logic/doubts.js";
import { truthOf } from "../logic/terms.js";
import type { Pointer } from "../state/pointers.js";
import { Snapshot } from "../state/snapshots.js";
import { save } from "../values/access.js";
import { copyRange } from "../values/copies.js";
import { conditionOf, measured, scalarOf } from "../values/expressions.js";
import type { Access } from "../values/guards.js";
import { addressOf, spotOf } from "../values/places.js";
import { fillRange, type Job, scrambleRange } from "../values/ranges.js";
import { call } from "./calls.js";
import { type Code, type Of, viewOf } from "./code.js";
import { claimUnchanged, watchFrame } from "./frames.js";
import { havoc, truthOrUnknown } from "./havoc.js";
import { label, loop } from "./loops.js";
import { allocate, declare, free, measure, release } from "./objects.js";
import { unordered } from "./orders.js";
import { approximate, choose, outside } from "./outside.js";

function accessOf(step: Of<"assign" | "copy" | "fill" | "scramble">): Access {
  return "isInitial" in step && step.isInitial ? "initialise" : "write";
}

function assign(code: Code, step: Of<"assign">): void {
  const { place } = step;
  const value = scalarOf(code, step.value);
  const shift = place.kind === "member" ? place.member.shift : undefined;
  const scalar = { type: step.value.type, shift, position: place.position };
  save(code, spotOf(code, place, "access", true), scalar, value, accessOf(step));
}

function jobOf(code: Code, step: Of<"copy" | "fill" | "scramble">): Job {
  return { site: code, size: measured(code, step.size), access: accessOf(step), position: step.to.position };
}

/** Where a range of bytes starts. Whether its pointer may be followed depends on its size. */
function startOfRange(code: Code, place: Of<"copy">["to"]): Pointer {
  return place.kind === "target" ? addressOf(code, place) : spotOf(code, place, "access", true).pointer;
}

function branch(code: Code, { condition: test, whenTrue, whenFalse, test: position }: Of<"if">): void {
  const { output, activation } = code;
  const condition = conditionOf(code, test);
  const arms = [whenTrue, whenFalse].map((arm) => output.builder.statementsOf(() => code.lower(code, arm)));
  output.emit({
    kind: "if",
    condition,
    whenTrue: arms[0],
    whenFalse: arms[1],
    position: activation.blame ? undefined : position,
  });
}

function prove(code: Code, { term, assertion, isCallers }: Of<"prove">): void {
  const { context, call: position } = code.activation;
  if (!isCallers) {
    claim(viewOf(code), truthOf(viewOf(code), term), assertion);
    return;
  }
  const view = viewOf(code, [(context.callee as CFunction).entry]);
  const truth = truthOrUnknown(view, term, 'stands for an ACSL "requires" that is not checked');
  claim(view, truth, { ...assertion, position: position ?? assertion.position });
}

function suppose(code: Code, { term, isPremise, doubt, position }: Of<"suppose">): void {
  const { output, premises, facts, activation } = code;
  if (!isPremise || facts.task.approach.start === "program") {
    const view = viewOf(code, isPremise ? [(activation.context.callee as CFunction).entry] : []);
    output.assume(assumable(view, truthOrUnknown(view, term, doubt), position, doubt));
    return;
  }
  try {
    const premise = premiseOf(viewOf(code), term, position);
    premises.formulas.push(premise);
    output.assume(premise);
  } catch (error) {
    if (!(error instanceof InputError) || doubt === undefined) throw error;
    output.caveat(FALSE, doubt, position);
  }
}

function framed(code: Code, { permissions, body }: Of<"framed">): void {
  const watcher = watchFrame(code, permissions);
  code.procedures.watchers.push(watcher);
  code.lower({ ...code, watchers: [...code.watchers, watcher] }, body);
}

function lowerStep(code: Code, step: Step): void {
  const { output, activation } = code;
  const { position } = step;
  switch (step.kind) {
    case "declare":
      return declare(code, step);
    case "release":
      return release(
        code,
        step.variables.map((variable) => activation.objectOf(variable)),
      );
    case "assign":
      return assign(code, step);
    case "copy":
      return copyRange(jobOf(code, step), startOfRange(code, step.to), startOfRange(code, step.from), step.overlap);
    case "fill":
      return fillRange(jobOf(code, step), startOfRange(code, step.to), measured(code, step.byte).term());
    case "scramble":
      return scrambleRange(jobOf(code, step), startOfRange(code, step.to), step.reason);
    case "allocate":
      return allocate(code, step);
    case "free":
      return free(code, step);
    case "measure":
      return measure(code, step);
    case "choose":
      return choose(code, step);
    case "approximate":
      return approximate(code, step);
    case "outside":
      return outside(code, step);
    case "call":
      return call(code, step);
    case "unordered":
      return unordered(code, step);
    case "assume":
      return output.assume(conditionOf(code, step.condition));
    case "assert":
      return output.emit({
        kind: "assert",
        condition: conditionOf(code, step.condition),
        assertion: { ...step.assertion, ...activation.blame },
      });
    case "check":
      return output.require(step.check, conditionOf(code, step.condition), position, step.text);
    case "doubt":
      return step.open ? output.leaveOpen(step.open, step.reason) : output.caveat(FALSE, step.reason, position);
    case "note":
      return output.note(step);
    case "exit":
      return output.assume(FALSE);
    case "if":
      return branch(code, step);
    case "loop":
      return loop(code, step);
    case "label":
      return label(code, step);
    case "goto":
      return output.emit({ kind: "goto", label: activation.labelOf(step.label) });
    case "mark":
      return void activation.snapshots.set(step.state, new Snapshot(output, step.state.name));
    case "prove":
      return prove(code, step);
    case "suppose":
      return suppose(code, step);
    case "havoc":
      return havoc(code, step);
    case "framed":
      return framed(code, step);
    case "unchanged":
      return claimUnchanged(code, step);
    case "limit":
      return output.limit(possibly(withoutHarmless(truthOf(viewOf(code), step.when))), step.reason, position);
    case "refuse":
      throw step.error;
    default:
      step satisfies never;
  }
}

export function lowerSteps(code: Code, steps: readonly Step[]): void {
  const isUsers = code.activation.context.callee?.origin === "file";
  for (const step of steps) {
    if (isUsers) code.output.builder.position = step.position;
    lowerStep(code, step);
  }
}
