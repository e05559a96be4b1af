// The predicates, the logic functions and the lemmas of a file. Each is typed when it is first needed.
import { InputError } from "@dtinv/core";
import { Depth, LIMITS } from "../../../limits.js";
import {
  type Declarations,
  type DefinitionSyntax,
  type Formula,
  type LemmaSyntax,
  type Name,
  orError,
} from "../../parse/acsl/index.js";
import { BOOLEAN, type Definition, type Lemma, type State, type Term } from "../../typed/logic.js";
import type { Machine } from "../../typed/machine.js";
import type { Names } from "../../typed/names.js";
import { printLogicType } from "../../typed/print-logic.js";
import { subtermsOf } from "../../typed/walk-logic.js";
import { binding, type Context, fail, type Shared, type Vocabulary } from "./context.js";
import { bestFit, type Fit, fitOf } from "./overloads.js";
import { elaborateFormula, elaborateValue, orUnreadable } from "./term.js";
import { elaborateBinders, elaborateValueType } from "./types.js";
import { isSameType } from "./values.js";

type Draft = { -readonly [Key in keyof Definition]: Definition[Key] };

/** A definition whose signature has been typed. */
interface Overload extends Omit<Definition, "body" | "isRecursive"> {
  readonly body?: Formula;
  /** It has one for each list of types with which it has been used. */
  readonly instances: Definition[];
}

/** The states of some labels, or the one that stands for none. */
function statesOf(labels: readonly string[]): State[] {
  return (labels.length > 0 ? labels : ["Here"]).map((name) => ({ name }));
}

function usedBy({ body }: Definition): Definition[] {
  return (body ? subtermsOf(body) : []).flatMap((term) => (term.kind === "apply" ? term.definition : []));
}

function leadsToItself(definition: Definition): boolean {
  const reached = new Set(usedBy(definition));
  for (const each of reached) for (const next of usedBy(each)) reached.add(next);
  return reached.has(definition);
}

/** A definition without its body. Whether it is recursive is found out when that is asked, once all bodies are there. */
function draftOf(
  { name, labels, hasLabels, returns, position }: Overload,
  parameters: Definition["parameters"],
): Draft {
  let isRecursive: boolean | undefined;
  return {
    name,
    labels,
    hasLabels,
    parameters,
    returns,
    position,
    get isRecursive(): boolean {
      isRecursive ??= leadsToItself(this);
      return isRecursive;
    },
  };
}

export class Definitions implements Vocabulary {
  readonly shared: Shared;
  private readonly written = new Map<string, DefinitionSyntax[]>();
  private readonly overloads = new Map<DefinitionSyntax, Overload | InputError>();
  private readonly writtenLemmas: LemmaSyntax[] = [];
  private readonly added = new Set<Declarations>();

  constructor(
    machine: Machine,
    private readonly fileNames: () => Names,
  ) {
    this.shared = { machine, vocabulary: this, depth: new Depth(LIMITS.formulaNesting) };
  }

  add(declarations: Declarations): void {
    if (this.added.has(declarations)) return;
    this.added.add(declarations);
    for (const each of declarations.definitions)
      this.written.set(each.name, [...(this.written.get(each.name) ?? []), each]);
    for (const lemma of declarations.lemmas) this.writtenLemmas.push(lemma);
  }

  defines(name: string): boolean {
    return this.written.has(name);
  }

  resolve({ text, position }: Name, args: readonly Term[]): { definition: Definition; args: Term[] } {
    const all = (this.written.get(text) ?? []).map((syntax) => this.overloadOf(syntax));
    const readable = all.filter((each): each is Overload => !(each instanceof InputError));
    const best = bestFit(this.shared.machine, readable, args);
    if (best) {
      const lacksCast = best.fits.some(({ retyped }) => retyped);
      // Axioms say nothing of values outside the declared types.
      if (lacksCast && !best.candidate.body) fail(`an argument of "${text}" needs a cast`, position);
      return { definition: this.instanceOf(best.candidate, best.fits), args: best.fits.map(({ arg }) => arg) };
    }
    const fault = all.find((each) => each instanceof InputError);
    if (fault) fail(`the definition of "${text}" cannot be read: ${fault.message}`, position);
    return fail(`no single definition of "${text}" fits these arguments`, position);
  }

  lemmas(): Lemma[] {
    return this.writtenLemmas.map(({ name, isAxiom, labels: names, formula }) => {
      const labels = statesOf(names);
      const term = orUnreadable(BOOLEAN, formula.position, () => elaborateFormula(this.contextOf(labels), formula));
      return { name, isAxiom, labels, term };
    });
  }

  private contextOf(labels: readonly State[]): Context {
    const [state] = labels;
    const stateAt = (label: string): State | undefined =>
      labels.find(({ name }) => name === label) ?? (label === "Here" && labels.length === 1 ? state : undefined);
    return { ...this.shared, names: this.fileNames(), inner: new Map(), stateAt, state };
  }

  private overloadOf(syntax: DefinitionSyntax): Overload | InputError {
    const { name, signature, body, position } = syntax;
    if (signature instanceof InputError) return signature;
    const known = this.overloads.get(syntax);
    if (known) return known;
    // The length of an array among its parameters may name it.
    this.overloads.set(syntax, new InputError("its type depends on itself", position));
    const overload = orError((): Overload => {
      const labels = statesOf(signature.labels);
      const context = this.contextOf(labels);
      const parameters = elaborateBinders(context, signature.parameters);
      const returns = signature.returns ? elaborateValueType(context, signature.returns) : BOOLEAN;
      return {
        name,
        labels,
        hasLabels: signature.labels.length > 0,
        parameters,
        returns,
        body,
        position,
        instances: [],
      };
    });
    this.overloads.set(syntax, overload);
    return overload;
  }

  private instanceOf(overload: Overload, fits: readonly Fit[]): Definition {
    const parameters = overload.parameters.map(({ name, type }, index) => ({
      name,
      type: fits[index].retyped ?? type,
    }));
    const known = overload.instances.find((instance) =>
      instance.parameters.every(({ type }, index) => isSameType(type, parameters[index].type)),
    );
    if (known) return known;
    const draft = draftOf(overload, parameters);
    overload.instances.push(draft);
    const { body } = overload;
    if (body) draft.body = orUnreadable(draft.returns, body.position, () => this.elaborateBody(draft, body));
    return draft;
  }

  private elaborateBody(draft: Draft, body: Formula): Term {
    const value = elaborateValue(binding(this.contextOf(draft.labels), draft.parameters), body);
    const fit = fitOf(this.shared.machine, value, draft.returns);
    const isUnbounded = fit?.retyped?.kind === "unbounded";
    if (!fit || (fit.retyped && !isUnbounded))
      fail(`the body of "${draft.name}" does not have the type ${printLogicType(draft.returns)}`, body.position);
    if (!fit.retyped) return fit.arg;
    // It lacks a cast to its type of C's. It keeps its value, and so its own uses in it have another type too.
    draft.returns = fit.retyped;
    return this.elaborateBody(draft, body);
  }
}
