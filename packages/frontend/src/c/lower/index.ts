// Lowers a program whose memory has been analysed to the statements that Horn clauses are made of.
import { all, conjuncts, constant, type Procedure, type Statement, type Term, variablesOf } from "@dtinv/core";
import { Depth } from "../../limits.js";
import type { Analysed } from "../memory/index.js";
import type { CFunction } from "../typed/program.js";
import { beginTemporaries, within } from "./code/calls.js";
import type { Code } from "./code/code.js";
import { watchUnknownWrites } from "./code/frames.js";
import { Inputs } from "./code/inputs.js";
import { firstContents } from "./code/objects.js";
import { type Interferences, Orders } from "./code/orders.js";
import { Procedures, procedureAround } from "./code/procedures.js";
import { startEntry, startPermanents } from "./code/start.js";
import { lowerSteps } from "./code/steps.js";
import { instancesOf } from "./logic/lemmas.js";
import { Theory } from "./logic/theory.js";
import { nameVariables } from "./names.js";
import { Activation, existsAtEntry, type Memory } from "./state/activation.js";
import { Output } from "./state/output.js";
import { Premises } from "./state/premises.js";
import { type Slot, Slots } from "./state/slots.js";
import { Snapshot } from "./state/snapshots.js";
import { Binders } from "./state/stretches.js";

/** A program as statements, with all that describes them. `code` is that of the entry. */
export interface Lowered {
  readonly code: Code;
  readonly body: readonly Statement[];
  readonly procedures: readonly Procedure[];
  /** The statements of the entry itself, without those that make its first state. */
  readonly run: readonly Statement[];
}

/** What an earlier attempt has shown. */
interface Knowledge {
  /** Whether a solver needs every value to have a range. */
  readonly isBounded: boolean;
  readonly interferences: Interferences;
}

function newCode({ facts }: Analysed, { isBounded, interferences }: Knowledge, prologue: Statement[]): Code {
  const output = new Output(facts.task.program.rules, isBounded, facts.outermost);
  const slots = new Slots(facts, output);
  const memory: Memory = { facts, output, slots, premises: new Premises(facts), binders: new Binders() };
  return {
    ...memory,
    activation: new Activation(memory, facts.outermost, {}),
    watchers: [],
    theory: new Theory(memory, prologue),
    inputs: new Inputs(output, slots),
    procedures: new Procedures(),
    orders: new Orders(interferences),
    stations: [],
    called: new Set<CFunction>(),
    depth: new Depth(),
    lower: lowerSteps,
  };
}

/** Keeps the state at the entry. In a function that is verified by itself, each loop can name all of it. */
function keepEntry(code: Code): void {
  const { facts, output, slots, theory, activation, premises } = code;
  const snapshot = new Snapshot(output, "Pre");
  activation.snapshots.set(facts.task.entry.entry, snapshot);
  premises.moment = snapshot.moment;
  if (facts.task.approach.start !== "contract" || facts.task.entry.name === "main") return;
  for (const [index, { leaf, object }] of [...slots.owners])
    if (leaf?.isChanged && existsAtEntry(facts, object)) theory.constants.add(snapshot.copyOf(index));
}

/** Whether a run may read a variable before its object begins: a store through a pointer keeps the old value of each other target. */
function needsFirstValue({ facts }: Code, { object, leaf }: Slot): boolean {
  if (!leaf) return true;
  if (object.instances === "many" || existsAtEntry(facts, object)) return false;
  const isSetByCells = leaf.isIndexed && object.variable?.storage !== "local";
  return !object.variable || object.isPointedTo || object.hasEscaped || isSetByCells;
}

/** Emits the first values of the objects that begin later, and the contents of all that have many instances. */
function startObjects(code: Code, prologue: Statement[]): void {
  const { facts, slots, output, procedures } = code;
  for (const object of facts.objects) if (object.instances === "many") prologue.push(...firstContents(code, object));
  for (const [target, slot] of slots.owners) {
    if (!needsFirstValue(code, slot) || procedures.isParameter(target)) continue;
    const value = constant(0n, output.builder.variables[target].sort);
    (procedures.prologueFor(output.homes[target]) ?? prologue).push({ kind: "assign", target, value });
  }
}

/** What holds of the tables, and of the values that never change. It is assumed at the entry, and again at each loop. */
function assumeLasting(code: Code, atEntry: Statement[]): void {
  const { facts, theory, premises, stations, output } = code;
  const { approach, program } = facts.task;
  theory.isClosed = true;
  const lemmas = (approach.extra === "lemmas" ? program.lemmas : []).flatMap((lemma) => {
    const instances = instancesOf(lemma, theory);
    if (instances.length > 0)
      output.assumptions.add(`The proof assumes the ${lemma.isAxiom ? "axiom" : "lemma"} "${lemma.name}".`);
    return instances;
  });
  const assumed = (facts: readonly Term[]): Statement[] => facts.map((condition) => ({ kind: "assume", condition }));
  const lasting = premises.formulas.flatMap((formula) => {
    const parts = conjuncts(formula).filter((part) => [...variablesOf(part)].every((index) => theory.isFixed(index)));
    return parts.length > 0 ? all(parts) : [];
  });
  atEntry.push(...assumed([...theory.axioms, ...lemmas]));
  for (const { known, activation } of stations)
    if (!procedureAround(activation.context)) known?.push(...assumed([...theory.axioms, ...lemmas, ...lasting]));
}

function nameStations(code: Code): void {
  for (const station of code.stations) {
    const isAvailable = (index: number): boolean =>
      code.procedures.isAvailable(code, station.activation.context, index);
    nameVariables(code, station, isAvailable);
    station.head.keeps = [...variablesOf(...station.hints.map(({ formula }) => formula))].filter(isAvailable);
  }
}

function lowerOnce(analysed: Analysed, knowledge: Knowledge): Lowered {
  const prologue: Statement[] = [];
  const outermost = newCode(analysed, knowledge, prologue);
  const { output, facts, procedures } = outermost;
  const { steps, approach, entry } = facts.task;
  const { builder } = output;
  const globals = builder.statementsOf(() => startPermanents(outermost));
  if (approach.start === "contract" && entry.contract?.assigns.length)
    procedures.watchers.push(watchUnknownWrites(outermost));
  const watched = { ...outermost, watchers: [...procedures.watchers] };
  return within(watched, new Activation(outermost, analysed.entry, {}), (code) => {
    const start = builder.statementsOf(() => startEntry(code));
    let atEntry: Statement[] = [];
    const run = builder.statementsOf(() => {
      keepEntry(code);
      beginTemporaries(code);
      atEntry = output.gap();
      lowerSteps(code, steps);
    });
    assumeLasting(code, atEntry);
    procedures.settle(code);
    const pending = procedures.complete(code);
    startObjects(code, prologue);
    nameStations(code);
    const closed = output.closed(run);
    return {
      code,
      run: closed,
      body: [...prologue, ...output.closed([...globals, ...start]), ...closed],
      procedures: pending.map((close) => close()),
    };
  });
}

/** Lowers a program. Whether values need ranges, and which operands interfere, shows only then, and may call for another attempt. */
export function lower(analysed: Analysed): Lowered {
  let knowledge: Knowledge = {
    isBounded: analysed.facts.task.program.rules.checks.has("overflow"),
    interferences: new Map(),
  };
  for (;;) {
    const lowered = lowerOnce(analysed, knowledge);
    const { output, orders, procedures } = lowered.code;
    const found = orders.find(
      (statements) => output.closed(statements),
      (index) => procedures.isResult(index),
    );
    const isBounded = knowledge.isBounded || output.needsBounds;
    if (found.size === 0 && isBounded === knowledge.isBounded) return lowered;
    knowledge = { isBounded, interferences: new Map([...knowledge.interferences, ...found]) };
  }
}
