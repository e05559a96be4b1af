// The meaning of the file's predicates and logic functions. A use stands for the definition's body. A recursive one becomes a
// table, an array with a cell for each value of the argument that changes; where it cannot, it is unfolded.
import {
  asBool,
  asInt,
  binding,
  bound,
  eq,
  forall,
  implies,
  le,
  openIn,
  type Statement,
  select,
  substitute,
  type Term,
  TermIds,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import { Depth, LIMITS } from "../../../limits.js";
import type { Definition, Term as Formula, LogicVariable } from "../../typed/logic.js";
import { isFixedSlot, type Memory } from "../state/activation.js";
import { isPointer, termsIn } from "../state/pointers.js";
import { clean, type Doubt, doubtsIn, madeOfAll } from "./doubts.js";
import { recursionOf } from "./recursion.js";
import { meaningOf, unknownOf } from "./terms.js";
import { type Meaning, type View, withBindings } from "./view.js";

type Use = Formula & { readonly kind: "apply" };

/** How deep a recursive definition is unfolded where it has no table. A failing run is looked for within that. */
const DEEPEST = 7;
/** The same where all its arguments are constants, so that each level is only a number. */
const DEEPEST_ON_CONSTANTS = 64;

const TOO_DEEP: Doubt = { kind: "grave", reason: "needs a recursive definition to be unfolded further" };

/** The number of the variable that a table's axiom binds while it is made, above any that a formula has around it. */
const CELL = 50;

function isTerm(meaning: Meaning): meaning is Term {
  return "sort" in meaning;
}

function termsOf(meaning: Meaning): Term[] {
  if (isPointer(meaning)) return termsIn(meaning);
  if (isTerm(meaning)) return [meaning];
  return meaning.kind === "cells" ? [meaning.array] : meaning.cases.flatMap(({ pointer }) => termsIn(pointer));
}

export class Theory {
  /** What each table holds. */
  readonly axioms: Term[] = [];
  /** For each table, the view of its definition's body, which binds the arguments that are the same in all its cells. */
  readonly uses: View[] = [];
  /** The variables that are the same from the entry on, beside those of the memory: the tables and the entry's copies. */
  readonly constants = new Set<number>();
  readonly tables = new Set<number>();
  /** Set once the program is complete, so that a formula cannot add a table. */
  isClosed = false;
  private readonly ids = new TermIds();
  /** By the structure of what their cells hold. */
  private readonly byCell = new Map<number, Term>();
  /** For each definition, the array that stands for its table while that is made. */
  private readonly standIns = new Map<Definition, number>();
  private readonly making = new Set<Definition>();
  private readonly levels = new Map<Definition, number>();
  private readonly unfolded = new Map<string, Meaning>();
  private readonly numbers = new Map<unknown, number>();
  private readonly depth = new Depth(LIMITS.formulaNesting);

  /** `prologue` takes what has to run before all else. */
  constructor(
    private readonly memory: Memory,
    private readonly prologue: Statement[],
  ) {}

  /** Whether a variable has the same value from the entry on. */
  isFixed(index: number): boolean {
    return this.constants.has(index) || this.tables.has(index) || isFixedSlot(this.memory, index);
  }

  private body(view: View, { definition, position }: Use): Meaning {
    return this.depth.within(position, () => meaningOf(view, definition.body as Formula));
  }

  /** Text that is the same for two uses only if they are. */
  private keyOf({ bindings, states, depth, activation, isPremise }: View, definition: Definition): string {
    const numberOf = (thing: unknown): number => {
      this.numbers.set(thing, this.numbers.get(thing) ?? this.numbers.size);
      return this.numbers.get(thing) as number;
    };
    const args = [...bindings.values()].map((arg) => {
      const places = isPointer(arg)
        ? arg.map(({ aim }) => (aim.kind === "address" ? aim.region : aim))
        : isTerm(arg)
          ? []
          : [arg];
      return [places.map(numberOf), termsOf(arg).map((term) => this.ids.of(term))];
    });
    const things = [definition, activation, ...definition.labels.map((label) => states.get(label))];
    return JSON.stringify([things.map(numberOf), args, depth, isPremise]);
  }

  private unfold(view: View, use: Use): Meaning {
    const { definition } = use;
    const level = this.levels.get(definition) ?? 0;
    const isConstant = [...view.bindings.values()].flatMap(termsOf).every(({ kind }) => kind === "constant");
    if (level >= (isConstant ? DEEPEST_ON_CONSTANTS : DEEPEST)) return unknownOf(view, use.type, TOO_DEEP);
    const key = `${isConstant ? "" : level} ${this.keyOf(view, definition)}`;
    this.levels.set(definition, level + 1);
    try {
      this.unfolded.set(key, this.unfolded.get(key) ?? this.body(view, use));
    } finally {
      this.levels.set(definition, level);
    }
    return this.unfolded.get(key) as Meaning;
  }

  private standInFor(definition: Definition): number {
    const { output, facts } = this.memory;
    const index =
      this.standIns.get(definition) ?? output.declare({ name: definition.name, sort: "Array" }, facts.outermost);
    this.standIns.set(definition, index);
    return index;
  }

  /** What the cell of a table holds, for the given values of all the arguments but one. */
  private cellOf(view: View, use: Use, changing: LogicVariable): Term {
    this.making.add(use.definition);
    try {
      const cell = this.body(withBindings({ ...view, depth: 1 }, [[changing, bound(0)]]), use);
      return substitute(asInt(cell as Term), view.activation.givens);
    } finally {
      this.making.delete(use.definition);
    }
  }

  /** The table whose cells hold a term; nothing if that is not the same throughout the run. */
  private tableOf(cell: Term, view: View, { definition, position }: Use): Term | undefined {
    const { output, facts } = this.memory;
    const { name } = definition;
    const standIn = this.standInFor(definition);
    const known = this.byCell.get(this.ids.of(cell));
    if (known || this.isClosed) return known;
    if (![...variablesOf(cell)].every((index) => index === standIn || this.isFixed(index))) return undefined;
    const target = output.declare({ name, sort: "Array" }, facts.outermost);
    const table = output.term(target);
    const images: Term[] = [];
    images[standIn] = table;
    this.prologue.push({
      kind: "approximate",
      target,
      range: undefined,
      reason: `needs the value of "${name}"`,
      position,
    });
    this.axioms.push(forall(bound(0), eq(select(table, bound(0)), substitute(cell, images))));
    this.byCell.set(this.ids.of(cell), table);
    this.tables.add(target);
    this.uses.push(view);
    output.assumptions.add(`The proof assumes that the recursion of "${name}" ends.`);
    return table;
  }

  private lookUp(view: View, use: Use): Term | undefined {
    const { definition } = use;
    const recursion = recursionOf(definition);
    if (!recursion) return undefined;
    const { changing, direction } = recursion;
    const index = asInt(view.bindings.get(changing) as Term);
    const standIn = this.memory.output.term(this.standInFor(definition));
    if (this.making.has(definition)) return select(standIn, index);
    const others = [...view.bindings].filter(([parameter]) => parameter !== changing);
    if (others.flatMap(([, arg]) => termsOf(arg)).some((term) => openIn(term).length > 0)) return undefined;
    const cell = this.cellOf(view, use, changing);
    if (doubtsIn(cell).some(({ kind }) => kind === "grave" || kind === "absence")) return undefined;
    const table = this.tableOf(clean(cell), { ...view, bindings: new Map(others) }, use);
    if (!table) return undefined;
    const other = bound(CELL);
    const isNeeded = direction === "down" ? le(other, index) : direction === "up" ? le(index, other) : TRUE;
    const images: Term[] = [];
    images[this.standInFor(definition)] = table;
    const everywhere = (formula: Term): Term =>
      forall(other, implies(isNeeded, binding(0, other)(substitute(formula, images))));
    return madeOfAll(cell, everywhere, select(table, index));
  }

  /** What a use of a definition means, given the view of its body. */
  apply(view: View, use: Use): Meaning {
    const { definition } = use;
    const { name, body, isRecursive, returns } = definition;
    if (!body)
      return unknownOf(view, returns, {
        kind: "grave",
        reason: `needs the value of "${name}", which only axioms give`,
      });
    if (!isRecursive) return this.body(view, use);
    const { approach } = this.memory.facts.task;
    const mayHaveTable = approach.start === "contract" && approach.style === "modular";
    if (!mayHaveTable || this.levels.get(definition)) return this.unfold(view, use);
    // A use on constants is worked out, since a proof would have to find each step of it in the table.
    const isConstant = [...view.bindings.values()].every((arg) => isTerm(arg) && arg.kind === "constant");
    const value = isConstant && !this.making.has(definition) ? (this.unfold(view, use) as Term) : undefined;
    if (value?.kind === "constant") return value;
    const cell = this.lookUp(view, use);
    if (!cell) return this.isClosed ? unknownOf(view, returns, TOO_DEEP) : this.unfold(view, use);
    return returns.kind === "boolean" ? asBool(cell) : cell;
  }
}
