import {
  asBool,
  asInt,
  bound,
  eq,
  FALSE,
  forall,
  InputError,
  int,
  openIn,
  select,
  substitute,
  type Term,
  TermIds,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import { whenDefined } from "../../../division.js";
import { type FormulaScope, readMeaning } from "../../../formula.js";
import { isTerm, type Meaning, termOf, typed } from "../../../meaning.js";
import { Cursor, spell, type Token } from "../../../tokens.js";
import type { Lowering } from "../lower/lowering.js";
import type { Moment } from "../lower/memory.js";
import { termsIn } from "../lower/values.js";
import { type Definition, type LogicParameter, ownCalls } from "./definitions.js";
import { formulaScope } from "./scope.js";
import { PointerThing } from "./things.js";

/** What a definition is applied to. */
export interface Application {
  readonly args: readonly Meaning[];
  /** Empty if the use gives no labels. */
  readonly moments: readonly Moment[];
  /** How many quantifiers stand around it. */
  readonly depth: number;
}

/** How deep a recursive definition is unfolded where it has no table. A failing run is looked for within that. */
const DEEPEST = 7;

/**
 * Gives the file's predicates and logic functions their meaning. A use stands for the definition's body. A recursive one
 * becomes a table, an array with a cell for each value of the argument that changes; or, if the rules say so, it is unfolded.
 */
export class Logic {
  /** What each table holds. */
  readonly axioms: Term[] = [];
  /** For each table, the arguments that are the same in all its cells. */
  readonly tableArguments: Application[] = [];
  /** Set once the program is complete, so that a formula cannot add a table. */
  isClosed = false;
  private readonly ids = new TermIds();
  /** By the structure of what their cells hold. */
  private readonly tables = new Map<number, Term>();
  /** For each definition whose table is being made, its arguments and the array that stands for the table meanwhile. */
  private readonly making = new Map<Definition, Application>();
  private readonly standIns = new Map<Definition, number>();
  private readonly unfolded = new Map<string, Term>();
  private readonly depths = new Map<Definition, number>();
  private readonly numbers = new Map<unknown, number>();
  /** The variable that stands for a value beyond the deepest unfolding. */
  private beyond: number | undefined;

  constructor(private readonly lowering: Lowering) {}

  defines(name: string): boolean {
    return this.lowering.unit.definitions.some((definition) => definition.name === name);
  }

  /** Whether a variable is a table. */
  isTable(index: number): boolean {
    return [...this.tables.values()].some((table) => variablesOf(table).has(index));
  }

  /** When the value of a formula does not depend on anything beyond the deepest unfolding. */
  whenUnfolded(formula: Term): Term {
    if (this.beyond === undefined) return TRUE;
    return whenDefined([formula], (term) => (term.kind === "variable" && term.index === this.beyond ? FALSE : TRUE));
  }

  /** The least and the greatest value of a C type. */
  limitsOf(words: readonly string[]): readonly [bigint, bigint] | undefined {
    return formulaScope(this.lowering, this.lowering.unit.scope).rangeOfType?.(words);
  }

  /** As in Frama-C: an argument fits a C type only if it has one that is no wider, and such a fit is preferred. */
  private resolve({ text, position }: Token, { args }: Application): Definition {
    const hasShape = ({ name, parameters }: Definition): boolean =>
      name === text &&
      parameters.length === args.length &&
      parameters.every(({ isPointer }, i) => isPointer === args[i] instanceof PointerThing);
    const shaped = this.lowering.unit.definitions.filter(hasShape);
    if (shaped.length === 1) return shaped[0];
    const fit = ({ words, isPointer }: LogicParameter, arg: Meaning): number => {
      const wanted = isPointer ? undefined : this.limitsOf(words);
      if (!wanted) return 0;
      const given = isTerm(arg) ? undefined : arg.limits;
      return given && wanted[0] <= given[0] && given[1] <= wanted[1] ? 1 : Number.NEGATIVE_INFINITY;
    };
    const scores = shaped.map(({ parameters }) => parameters.reduce((sum, each, i) => sum + fit(each, args[i]), 0));
    const best = shaped.filter((_, i) => scores[i] >= 0 && scores[i] === Math.max(...scores));
    if (best.length !== 1) throw new InputError(`no single definition of "${text}" fits these arguments`, position);
    return best[0];
  }

  /** The definition's body with the arguments in place. */
  body(definition: Definition, { args, moments, depth }: Application, name: Token): Term {
    const { lowering } = this;
    const { labels, parameters, returns, body } = definition;
    if (!body)
      throw new InputError(`"${name.text}" has no definition of the form "= ...", which is needed`, name.position);
    const unknown = [returns, ...parameters.filter(({ isPointer }) => !isPointer).map(({ words }) => words)].find(
      (words) => /^(real|float|double)$/.test(words.join()),
    );
    if (unknown)
      throw new InputError(`"${name.text}" uses the type ${unknown.join(" ")}, which is not supported`, name.position);
    const [first = lowering.memory.moment] = moments;
    const outer = formulaScope(lowering, lowering.unit.scope, (label) =>
      labels.includes(label) ? (moments[labels.indexOf(label)] ?? first) : undefined,
    );
    const lookup = (wanted: string): Meaning | undefined => {
      const index = parameters.findIndex((parameter) => parameter.name === wanted);
      if (index < 0) return outer.lookup(wanted);
      const arg = args[index];
      if (!isTerm(arg) && !arg.limits) return arg;
      return typed(termOf(arg, name), outer.rangeOfType?.(parameters[index].words));
    };
    const scope: FormulaScope = { ...outer, lookup, depth };
    const cursor = new Cursor(body, "definition");
    const value = lowering.depth.within(name.position, () =>
      lowering.memory.at(first, () => termOf(readMeaning(cursor, scope), name)),
    );
    if (!cursor.done) cursor.fail("an operator");
    return isTruthValue(definition) ? asBool(value) : asInt(value);
  }

  /** Text that is the same for two applications only if they are. */
  private keyOf(definition: Definition, { args, moments, depth }: Application, name: Token): string {
    const numberOf = (thing: unknown): number => {
      this.numbers.set(thing, this.numbers.get(thing) ?? this.numbers.size);
      return this.numbers.get(thing) as number;
    };
    const parts = args.map((arg) =>
      arg instanceof PointerThing
        ? [
            arg.pointer.targets.map(({ pointee }) => numberOf(pointee)),
            termsIn(arg.pointer).map((term) => this.ids.of(term)),
          ]
        : this.ids.of(termOf(arg, name)),
    );
    const states = moments.length > 0 ? moments : [this.lowering.memory.moment];
    return JSON.stringify([
      numberOf(definition),
      parts,
      [...new Set(states)].length > 1 ? states.map(numberOf) : numberOf(states[0]),
      depth,
    ]);
  }

  private unfold(definition: Definition, application: Application, name: Token): Term {
    const { builder, prologue } = this.lowering;
    const depth = this.depths.get(definition) ?? 0;
    if (depth === DEEPEST) {
      if (this.beyond === undefined) {
        this.beyond = builder.declare("beyond");
        prologue.push({ kind: "assign", target: this.beyond, value: int(0) });
      }
      return builder.term(this.beyond);
    }
    const key = `${depth} ${this.keyOf(definition, application, name)}`;
    this.depths.set(definition, depth + 1);
    try {
      this.unfolded.set(key, this.unfolded.get(key) ?? asInt(this.body(definition, application, name)));
    } finally {
      this.depths.set(definition, depth);
    }
    return this.unfolded.get(key) as Term;
  }

  /** The table of a definition, for the given values of all the arguments but one. */
  private tableOf(definition: Definition, application: Application, changing: number, name: Token): Term {
    const { builder, entry, prologue } = this.lowering;
    const refuse = (why: string): never => {
      throw new InputError(`the recursive "${name.text}" is not supported ${why}`, name.position);
    };
    const general = { ...application, args: application.args.with(changing, bound(0)), depth: 1 };
    const standIn = this.standIns.get(definition) ?? builder.declare(name.text, "Array");
    this.standIns.set(definition, standIn);
    const outer = this.making.get(definition);
    if (outer && this.keyOf(definition, outer, name) !== this.keyOf(definition, general, name))
      refuse("with several changing arguments");
    if (outer) return builder.term(standIn);

    const fixed = application.args
      .toSpliced(changing, 1)
      .flatMap((arg) => (arg instanceof PointerThing ? termsIn(arg.pointer) : termOf(arg, name)));
    if (fixed.some((term) => openIn(term).length > 0)) refuse("with a quantified variable among its other arguments");
    this.making.set(definition, general);
    let cell: Term;
    try {
      cell = asInt(this.body(definition, general, name));
    } finally {
      this.making.delete(definition);
    }
    const known = this.tables.get(this.ids.of(cell));
    if (known) return known;
    const isFixed = (index: number): boolean =>
      index === standIn || this.isTable(index) || entry?.isFixed(index) === true;
    if (this.isClosed || ![...variablesOf(cell)].every(isFixed)) refuse("on values that the function changes");

    const target = builder.declare(name.text, "Array");
    const images: Term[] = [];
    images[standIn] = builder.term(target);
    prologue.push({
      kind: "approximate",
      target,
      range: undefined,
      reason: `needs the value of "${name.text}"`,
      position: name.position,
    });
    this.axioms.push(forall(bound(0), eq(select(builder.term(target), bound(0)), substitute(cell, images))));
    this.tables.set(this.ids.of(cell), builder.term(target));
    const moments = application.moments.length > 0 ? application.moments : [this.lowering.memory.moment];
    this.tableArguments.push({ args: application.args.toSpliced(changing, 1), moments, depth: 0 });
    this.lowering.assumptions.add(`The proof assumes that the recursion of "${name.text}" ends.`);
    return builder.term(target);
  }

  private lookUp(definition: Definition, application: Application, name: Token): Term {
    const { parameters } = definition;
    const calls = ownCalls(definition);
    const changing = [...parameters.keys()].filter((i) => calls.some((args) => spell(args[i]) !== parameters[i].name));
    if (changing.length !== 1 || parameters[changing[0]].isPointer)
      throw new InputError(
        `the recursive "${name.text}" is supported only if one integer argument changes`,
        name.position,
      );
    const index = asInt(termOf(application.args[changing[0]], name));
    if (this.making.has(definition) && this.ids.of(index) === this.ids.of(bound(0)))
      throw new InputError(`"${name.text}" is defined by itself`, name.position);
    return select(this.tableOf(definition, application, changing[0], name), index);
  }

  /** A use on constants is worked out, since a proof would have to find each step of it in the table. */
  private valueOf(definition: Definition, application: Application, name: Token): Term {
    const isUnfolding = (this.depths.get(definition) ?? 0) > 0;
    if (!this.lowering.entry?.isModular || isUnfolding) return this.unfold(definition, application, name);
    const isConstant = (arg: Meaning): boolean =>
      !(arg instanceof PointerThing) && termOf(arg, name).kind === "constant";
    const mayFold = !this.isClosed && !this.making.has(definition) && application.args.every(isConstant);
    const folded = mayFold ? this.unfold(definition, application, name) : undefined;
    return folded?.kind === "constant" ? folded : this.lookUp(definition, application, name);
  }

  /** What a use of a predicate or a logic function means. */
  apply(name: Token, application: Application): Meaning {
    const definition = this.resolve(name, application);
    const callsItself = ownCalls(definition).length > 0 && this.isRecursive(definition);
    if (!callsItself) return typed(this.body(definition, application, name), this.limitsOf(definition.returns));
    const value = this.valueOf(definition, application, name);
    return isTruthValue(definition) ? asBool(value) : typed(value, this.limitsOf(definition.returns));
  }

  /** A call by the same name and number of arguments may be one of an overload. Only a body with a case can be recursive. */
  private isRecursive({ name, parameters, body = [] }: Definition): boolean {
    const rivals = this.lowering.unit.definitions.filter(
      (other) => other.name === name && other.parameters.length === parameters.length,
    );
    return rivals.length === 1 || body.some(({ text }) => text === "?" || text === "||" || text === "==>");
  }
}

function isTruthValue({ returns }: Definition): boolean {
  return returns.length === 0 || returns.join() === "boolean";
}
