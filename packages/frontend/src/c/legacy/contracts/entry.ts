import {
  all,
  and,
  FALSE,
  type FunctionInfo,
  InputError,
  implies,
  not,
  type Position,
  type Statement,
  some,
  type Term,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import { divisionsDefined } from "../../../division.js";
import { type FormulaScope, readFormula, withName } from "../../../formula.js";
import { writtenBy } from "../../../program/builder.js";
import { spell } from "../../../tokens.js";
import type { AcslClause } from "../annotations/clauses.js";
import { assumeLemmas } from "../annotations/lemmas.js";
import { PlaceThing } from "../annotations/things.js";
import { load } from "../lower/access.js";
import { hasValue } from "../lower/call.js";
import {
  assertionOf,
  type Behaviours,
  claim,
  leaveUnchecked,
  premiseOf,
  scopeOf,
  TOO_DEEP,
} from "../lower/contract.js";
import type { Frame, Lowering } from "../lower/lowering.js";
import { componentsOf, type Moment } from "../lower/memory.js";
import type { Region } from "../lower/regions.js";
import { isStruct, type Place, pointerInto, type Value } from "../lower/values.js";
import type { Contract, FunctionSymbol, VariableSymbol } from "../syntax.js";
import { Arguments, type EntryPointer } from "./arguments.js";
import { Declarations } from "./declarations.js";
import { Ending } from "./ending.js";
import { type Allowance, claimUnchanged, isObservable, requireAllowed, rewritten, withWritesChecked } from "./frame.js";
import { type Location, readAssigns, type Stretch, stretchesOf } from "./locations.js";
import type { Plan } from "./plan.js";
import { declareCopy } from "./snapshots.js";
import { Windows } from "./validity.js";
import { inBody } from "./wording.js";

/** A clause, and the contract that it is in. */
export interface OwnClause {
  readonly clause: AcslClause;
  readonly contract: Contract;
}

/** The function that is verified by its contract: assumes `requires` before its body, and asserts its promises after. */
export class Entry {
  readonly windows: Windows;
  readonly separations: (readonly [Location, Location])[] = [];
  /** Set while the `requires` are being read. */
  declarations: Declarations | undefined;
  /** The functions whose contracts stand for their calls. */
  readonly reliesOn = new Set<FunctionSymbol>();
  /** Writes that need no further check against `assigns`. */
  readonly vetted = new WeakSet<Statement>();
  readonly clauses: readonly OwnClause[];
  readonly ending: Ending;
  private readonly arguments: Arguments;
  /** By variable, its value at the entry, for each that the body changes. */
  private readonly copies = new Map<number, number>();
  /** What holds at the entry of values that never change, and so holds at each loop. */
  private readonly facts: Term[] = [];
  private readonly behaviours: Behaviours = new Map();
  private readonly allowances: (Allowance & { readonly contract: Contract })[] = [];
  private args: readonly (Value | undefined)[] = [];
  /** The statement after which the body starts. */
  private start: Statement | undefined;

  constructor(
    private readonly lowering: Lowering,
    readonly symbol: FunctionSymbol,
    private readonly plan: Plan,
  ) {
    this.windows = new Windows(lowering.rules.checks.has("bounds"));
    this.arguments = new Arguments(lowering, plan);
    this.clauses = symbol.contracts.flatMap((contract) => contract.clauses.map((clause) => ({ clause, contract })));
    const clauses = this.clauses.map(({ clause }) => clause);
    this.ending = new Ending(lowering, clauses, this.behaviours);
  }

  get isModular(): boolean {
    return this.plan.isModular;
  }

  get checksLoopClauses(): boolean {
    return this.plan.extra === "loop clauses";
  }

  get checksNull(): boolean {
    return this.lowering.rules.checks.has("null");
  }

  get pointers(): readonly EntryPointer[] {
    return this.arguments.pointers;
  }

  get objects(): readonly Region[] {
    return this.arguments.objects;
  }

  /** Whether the body writes any part of a region. */
  changes(region: Region): boolean {
    return region.leaves().some((leaf) => this.lowering.knowledge.changed.has(leaf));
  }

  /** Whether a variable has the same value from the entry on. */
  isFixed(index: number): boolean {
    const region = this.lowering.memory.owners.get(index);
    if (!region) return [...this.copies.values()].includes(index);
    return this.existsAtEntry(region) && !this.changes(region);
  }

  private existsAtEntry(region: Region): boolean {
    const { symbol, kind } = region.origin;
    return (
      isObservable(region) ||
      kind === "literal" ||
      (this.symbol.definition?.parameters.includes(symbol as VariableSymbol) ?? false)
    );
  }

  /** Whether a proof needs an access to stay within its window, since only there is it separated from the others. */
  needsBounds({ targets }: Place): boolean {
    const isSeparated = ({ path, own }: EntryPointer): boolean =>
      this.plan.separated.has(path) && own.isIndexed && targets.some(({ pointee }) => pointee === own);
    return this.isModular && this.pointers.some(isSeparated);
  }

  /** Where a pointer leads in its memory at the entry, as a formula reads it. */
  offsetOf({ holder }: EntryPointer): Term {
    const { memory } = this.lowering;
    return memory.at(this.before, () => memory.pointerAt(pointerInto(holder), pointerInto(holder).type).offset);
  }

  private readonly before: Moment = (index) => {
    const region = this.lowering.memory.owners.get(index);
    if (region && !this.existsAtEntry(region))
      throw new InputError(`"${region.origin.name}" has no value at the label Pre`, region.origin.position);
    return this.lowering.builder.term(this.copies.get(index) ?? index);
  };

  private having(keyword: string): OwnClause[] {
    return this.clauses.filter(({ clause }) => clause.keyword === keyword);
  }

  private scopeOf(contract: Contract): FormulaScope {
    return scopeOf(this.lowering, contract, this.args, this.before);
  }

  /** Reads a clause in the state at the entry. */
  private atEntry<Result>({ contract }: OwnClause, read: (scope: FormulaScope) => Result): Result {
    const { lowering, before } = this;
    return lowering.memory.at(before, () => read(scopeOf(lowering, contract, this.args, before, before)));
  }

  /** Gives the parameters and the globals their values. */
  startWith(symbols: readonly VariableSymbol[]): void {
    this.arguments.start(symbols);
  }

  private keepEntryState(frame: Frame): void {
    const { lowering, copies, before } = this;
    const { builder, memory, knowledge } = lowering;
    for (const region of [...knowledge.changed].filter((each) => this.existsAtEntry(each))) {
      for (const index of componentsOf(region).map((component) => memory.variable(region, component))) {
        copies.set(index, declareCopy(lowering, index, "Pre"));
        builder.emit({ kind: "assign", target: copies.get(index) as number, value: builder.term(index) });
      }
    }
    frame.moments.set("Pre", before);
    lowering.snapshots.push({ label: "Pre", moment: before, copies });
    const places = (this.symbol.definition?.parameters ?? []).map((symbol) => pointerInto(lowering.objectOf(symbol)));
    const valueAt = (place: Place): Value | undefined =>
      hasValue(place.type.target) ? load(lowering, place, frame.callee.position as Position) : undefined;
    this.args = memory.at(before, () => places.map(valueAt));
    const changedStruct = this.args.find((arg) => arg && isStruct(arg) && this.changes(arg.at.targets[0].pointee));
    if (changedStruct && this.clauses.length > 0)
      throw new InputError(
        "a contract is not supported on a function that changes a struct parameter",
        this.clauses[0].clause.position,
      );
  }

  private assume(own: OwnClause): void {
    const { lowering } = this;
    const { clause } = own;
    const declarations = new Declarations(lowering, this.windows, this.separations);
    this.declarations = declarations;
    const formula = this.atEntry(own, (scope) => readFormula(clause.formula, scope));
    this.declarations = undefined;
    for (const part of declarations.settle(formula, premiseOf(clause, this.behaviours) ?? TRUE)) {
      const isExact = part ? and(divisionsDefined([part]), lowering.logic.whenUnfolded(part)) : FALSE;
      lowering.builder.caveat(isExact, 'may break a "requires" that is only partly understood', clause.position);
      if (part) this.facts.push(implies(isExact, part));
    }
  }

  private noteBehaviours(): void {
    for (const name of new Set(
      this.clauses.flatMap(({ clause }) => (/^(complete|disjoint)$/.test(clause.keyword) ? [] : clause.behaviours)),
    )) {
      const own = this.having("assumes").filter(({ clause }) => clause.behaviours.includes(name));
      const applies = all(own.map((each) => this.atEntry(each, (scope) => readFormula(each.clause.formula, scope))));
      this.behaviours.set(name, applies);
    }
  }

  /** Asserts that the behaviours are complete, or disjoint. */
  private claimCases({ clause }: OwnClause): void {
    const listed = clause.formula.slice(1).flatMap(({ kind, text, position }) => {
      if (kind === "name" && !this.behaviours.has(text))
        throw new InputError(`there is no behavior "${text}"`, position);
      return kind === "name" ? text : [];
    });
    const cases = (listed.length > 0 ? listed : [...this.behaviours.keys()]).map(
      (name) => this.behaviours.get(name) as Term,
    );
    const overlaps = cases.flatMap((first, i) => cases.slice(i + 1).map((second) => and(first, second)));
    const conditions = clause.keyword === "complete" ? [cases.length > 0 ? some(cases) : TRUE] : overlaps.map(not);
    for (const condition of conditions) claim(this.lowering, condition, assertionOf(clause, clause.position));
  }

  private noteAllowances(): void {
    const byBehaviour = new Map<string, OwnClause[]>();
    for (const own of this.having("assigns")) {
      const key = `${this.symbol.contracts.indexOf(own.contract)} ${own.clause.behaviours}`;
      byBehaviour.set(key, [...(byBehaviour.get(key) ?? []), own]);
      if (own.clause.formula.some(({ text }) => text === "\\from"))
        this.lowering.assumptions.add('What follows "\\from" is not checked.');
    }
    for (const group of byBehaviour.values()) {
      const locations = group.flatMap((own) => this.atEntry(own, (scope) => readAssigns(own.clause, scope)));
      this.allowances.push({ ...group[0], applies: premiseOf(group[0].clause, this.behaviours) ?? TRUE, locations });
    }
  }

  /** Lowers what comes before the body, and says which behaviours apply. */
  begin(frame: Frame): Behaviours {
    const { builder } = this.lowering;
    this.keepEntryState(frame);
    const requirements = this.having("requires");
    const isGeneral = ({ clause }: OwnClause): boolean => clause.behaviours.length === 0;
    for (const own of requirements.filter(isGeneral)) this.assume(own);
    this.noteBehaviours();
    for (const own of requirements.filter((each) => !isGeneral(each))) this.assume(own);
    this.noteAllowances();
    this.start = { kind: "assume", condition: TRUE };
    builder.emit(this.start);
    const isUnfolded = all(
      [...this.behaviours.values()].map((applies) => this.lowering.logic.whenUnfolded(applies ?? TRUE)),
    );
    this.lowering.leaveOpenIf(not(isUnfolded), this.symbol.position as Position, TOO_DEEP);
    for (const own of [...this.having("complete"), ...this.having("disjoint")]) this.claimCases(own);
    const isChecked = /^(requires|assumes|ensures|assigns|complete|disjoint|terminates|exits)$/;
    for (const { clause } of this.clauses) if (!isChecked.test(clause.keyword)) leaveUnchecked(this.lowering, clause);
    return this.behaviours;
  }

  /** Lowers what comes after the body. */
  end(result: Region | undefined): void {
    const { lowering } = this;
    for (const { clause, contract } of this.having("ensures")) {
      const outer = this.scopeOf(contract);
      const scope = result ? withName(outer, "\\result", new PlaceThing(lowering, pointerInto(result))) : outer;
      const condition = implies(premiseOf(clause, this.behaviours) ?? TRUE, readFormula(clause.formula, scope));
      claim(lowering, condition, assertionOf(clause, clause.position));
    }
    if (!this.isModular) claimUnchanged(lowering, this.allowances, this.before);
  }

  /** Notes a call of the body. One that is inlined shows by itself how it ends. */
  noteCall(callee: FunctionSymbol, role: FunctionInfo["role"], isByContract: boolean, position: Position): void {
    if (isByContract) this.reliesOn.add(callee);
    this.ending.checkCall(callee, role, isByContract, position);
  }

  /** Keeps a proof from passing here unless the contract lets some stretches be written. */
  requireAllowed(stretches: readonly Stretch[]): void {
    if (this.isModular) requireAllowed(this.lowering, stretches, this.allowances);
  }

  /** The contract's own words for what may be written of a variable, as a loop of the body can use them. */
  assignsOf(index: number): string[] | undefined {
    const region = this.lowering.memory.owners.get(index);
    const general = this.allowances.find(({ applies }) => applies === TRUE);
    if (!region?.isIndexed || !isObservable(region) || !general || !this.isModular) return undefined;
    const own = general.locations.filter((location) =>
      stretchesOf(location).some((stretch) => region.lineage.includes(stretch.region)),
    );
    return own.map(({ tokens }) => spell(inBody(this.lowering, tokens, general.contract)));
  }

  /** The statements of a pass, with the facts of the entry at its start and at each loop, and each write checked. */
  complete(statements: readonly Statement[]): Statement[] {
    const { lowering } = this;
    const { memory, knowledge, logic } = lowering;
    const start = statements.indexOf(this.start as Statement);
    const body = statements.slice(start + 1);
    for (const index of writtenBy(body))
      if (memory.owners.has(index)) knowledge.note(knowledge.changed, memory.owners.get(index) as Region);
    const assumed = (facts: readonly Term[]): Statement[] => facts.map((condition) => ({ kind: "assume", condition }));
    const lasting = this.facts.filter((fact) =>
      [...variablesOf(fact)].every((index) => this.isFixed(index) || logic.isTable(index)),
    );
    const theory = [...logic.axioms, ...(this.plan.extra === "lemmas" ? assumeLemmas(lowering) : [])];
    const atHead = assumed([...theory, ...lasting]);
    const checked = this.isModular ? withWritesChecked(lowering, body, this.allowances, this.vetted) : body;
    const framed = rewritten(checked, (statement) => {
      if (statement.kind === "loop") return [{ ...statement, body: [...atHead, ...statement.body] }];
      return statement.kind === "label" && statement.head ? [statement, ...atHead] : [statement];
    });
    return [...statements.slice(0, start), ...assumed([...theory, ...this.facts]), ...framed];
  }
}
