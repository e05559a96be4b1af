// Lowers one step at a time.
import { FALSE, gcd, InputError } from "@dtinv/core";
import type { Step } from "../../contracts/steps.js";
import type { CFunction } from "../../typed/program.js";
import { assumable, claim, premiseOf } from "../logic/clauses.js";
import { possibly, withoutHarmless } from "../logic/doubts.js";
import { truthOf } from "../logic/terms.js";
import { addressesOf, type Pointer } from "../state/pointers.js";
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

/** A statement on the bytes at some pointers. Its size has to show only whether it is made of their whole elements. */
function jobOf(code: Code, step: Of<"copy" | "fill" | "scramble">, pointers: readonly Pointer[]): Job {
  const units = pointers.flatMap(addressesOf).map(({ aim }) => aim.region.unit);
  const grid = units.reduce((multiple, unit) => (multiple * unit) / gcd(multiple, unit), 1n);
  return { site: code, size: measured(code, step.size, grid), access: accessOf(step), position: step.to.position };
}

/** Where a range of bytes starts. Whether its pointer may be followed depends on its size. */
function startOfRange(code: Code, place: Of<"copy">["to"]): Pointer {
  return place.kind === "target" ? addressOf(code, place) : spotOf(code, place, "access", true).pointer;
}

function onRange(code: Code, step: Of<"copy" | "fill" | "scramble">): void {
  const to = startOfRange(code, step.to);
  if (step.kind === "copy") {
    const from = startOfRange(code, step.from);
    copyRange(jobOf(code, step, [to, from]), to, from, step.overlap);
  } else if (step.kind === "fill") fillRange(jobOf(code, step, [to]), to, measured(code, step.byte).term());
  else scrambleRange(jobOf(code, step, [to]), to, step.reason);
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
      declare(code, step);
      break;
    case "release":
      release(
        code,
        step.variables.map((variable) => activation.objectOf(variable)),
      );
      break;
    case "assign":
      assign(code, step);
      break;
    case "copy":
    case "fill":
    case "scramble":
      onRange(code, step);
      break;
    case "allocate":
      allocate(code, step);
      break;
    case "free":
      free(code, step);
      break;
    case "measure":
      measure(code, step);
      break;
    case "choose":
      choose(code, step);
      break;
    case "approximate":
      approximate(code, step);
      break;
    case "outside":
      outside(code, step);
      break;
    case "call":
      call(code, step);
      break;
    case "unordered":
      unordered(code, step);
      break;
    case "assume":
      output.assume(conditionOf(code, step.condition));
      break;
    case "assert":
      output.emit({
        kind: "assert",
        condition: conditionOf(code, step.condition),
        assertion: { ...step.assertion, ...activation.blame },
      });
      break;
    case "check":
      output.require(step.check, conditionOf(code, step.condition), position, step.text);
      break;
    case "doubt":
      if (step.open) output.leaveOpen(step.open, step.reason);
      output.caveat(FALSE, step.reason, position);
      break;
    case "unchecked":
      output.leaveOpen(step.assertion, step.reason);
      break;
    case "note":
      output.note(step);
      break;
    case "exit":
      output.assume(FALSE);
      break;
    case "if":
      branch(code, step);
      break;
    case "loop":
      loop(code, step);
      break;
    case "label":
      label(code, step);
      break;
    case "goto":
      output.emit({ kind: "goto", label: activation.labelOf(step.label) });
      break;
    case "mark":
      activation.snapshots.set(step.state, new Snapshot(output, step.state.name));
      break;
    case "prove":
      prove(code, step);
      break;
    case "suppose":
      suppose(code, step);
      break;
    case "havoc":
      havoc(code, step);
      break;
    case "framed":
      framed(code, step);
      break;
    case "unchanged":
      claimUnchanged(code, step);
      break;
    case "limit":
      output.limit(possibly(withoutHarmless(truthOf(viewOf(code), step.when))), step.reason, position);
      break;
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
