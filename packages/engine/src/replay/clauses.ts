import {
  ascending,
  type Caveat,
  Cells,
  type Choice,
  type ChoiceBlock,
  type ChoiceSite,
  type Clause,
  type Datum,
  type Decision,
  fullConstraint,
  type HornSystem,
  interpreter,
  type Meter,
  type Term,
  type Valuation,
  type Value,
  type Variable,
} from "@dtinv/core";

/** Ends a replay at a step that is not allowed, or that meets a caveat. */
export class Rejection {
  constructor(readonly caveat?: Caveat) {}
}

/** An arbitrary value that a run takes. */
export type Made = ChoiceBlock["choices"][number];

/** A clause that has been taken. */
export interface Taken {
  /** The value of each of its variables. */
  readonly values: Valuation;
  /** The state of its head. */
  readonly state: Valuation;
  /** For each of its choices, the value, if the run makes that choice. */
  readonly choices: readonly (Made | undefined)[];
  branches(): Decision[];
}

/** Whether a value is of a variable's sort. An array that the run chooses must hold only what its cells' type can. */
function fits(datum: Datum, { sort, layout, storage }: Variable, isChosen: boolean): boolean {
  if (sort !== "Array") return typeof datum === "bigint" && (sort === "Int" || datum === 0n || datum === 1n);
  if (!(datum instanceof Cells)) return false;
  const [least, greatest] = layout?.boolean ? [0n, 1n] : (storage ?? ([] as bigint[]));
  const isStorable = (at: Value): boolean => datum.at(at) >= least && datum.at(at) <= greatest;
  return !isChosen || least === undefined || Cells.representatives([datum]).every(isStorable);
}

/** Adds choices to a list of blocks, or to the count of the last block if it has the same. */
export function appendChoices(blocks: ChoiceBlock[], choices: readonly Made[], repeat: number): void {
  const last = blocks.at(-1);
  const isSame = ({ site, value }: Made, i: number): boolean =>
    site === choices[i].site && value === choices[i].value && !choices[i].cells;
  if (last?.choices.length === choices.length && last.choices.every(isSame))
    blocks[blocks.length - 1] = { choices: last.choices, repeat: last.repeat + repeat };
  else if (choices.length > 0) blocks.push({ choices, repeat });
}

/** Takes the clauses of a system with the reference evaluator, and checks all that each asks for. */
export class ClauseTaker {
  private readonly constraints: Term[] = [];
  /** For each array that the run chooses, the indices that it has read, and the list to put those cells in. */
  private readonly arrays: { chosen: Cells; reads: Set<Value>; cells: [bigint, bigint][] }[] = [];
  private readonly readsBySite = new Map<ChoiceSite, Set<Value>>();

  /** A derivation makes a choice once in each clause that follows it. With `sharesReads`, all of those count as one. */
  constructor(
    private readonly system: HornSystem,
    private readonly meter: Meter,
    private readonly sharesReads = false,
  ) {}

  constraint(clause: number): Term {
    this.constraints[clause] ??= fullConstraint(this.system.clauses[clause]);
    return this.constraints[clause];
  }

  /** Has each array that a clause chooses note its reads. The lists that it returns are filled by `finish`. */
  private noteReads({ choices = [] }: Clause, values: Datum[]): Map<Term, [bigint, bigint][]> {
    const lists = new Map<Term, [bigint, bigint][]>();
    for (const { site, value } of choices) {
      if (value.kind !== "variable" || value.sort !== "Array") continue;
      const chosen = values[value.index] as Cells;
      const reads = this.readsBySite.get(site) ?? new Set<Value>();
      const cells: [bigint, bigint][] = [];
      if (this.sharesReads) this.readsBySite.set(site, reads);
      values[value.index] = chosen.noting(reads);
      lists.set(value, cells);
      this.arrays.push({ chosen, reads, cells });
    }
    return lists;
  }

  /** Takes a clause from the states of its body. Throws a `Rejection` if these locals do not allow that. */
  take(index: number, given: Valuation, locals: Valuation): Taken {
    const clause = this.system.clauses[index];
    const values = [...given, ...locals];
    const isSorted = (each: Datum, i: number): boolean => fits(each, clause.variables[i], i >= given.length);
    if (values.length !== clause.variables.length || !values.every(isSorted)) throw new Rejection();
    const cellsRead = this.noteReads(clause, values);
    const datum = interpreter(values);
    const value = datum as (term: Term) => bigint;
    if (!value(this.constraint(index))) throw new Rejection();
    const caveat = clause.caveats?.find(({ when }) => value(when));
    if (caveat) throw new Rejection(caveat);
    this.meter.spend(4);
    const made = ({ site, value: term }: Choice): Made =>
      term.sort === "Array" ? { site, value: 0n, cells: cellsRead.get(term) } : { site, value: value(term) };
    return {
      values,
      state: clause.head?.args.map(datum) ?? [],
      choices: (clause.choices ?? []).map((choice) => (value(choice.when) ? made(choice) : undefined)),
      branches: () =>
        (clause.branches ?? [])
          .filter(({ when }) => value(when))
          .map(({ position, condition }) => ({ position, taken: value(condition) !== 0n })),
    };
  }

  /** Fills in the cells that the run has read of each array that it chose. */
  finish(): void {
    for (const { chosen, reads, cells } of this.arrays)
      for (const at of [...reads].sort(ascending)) cells.push([BigInt(at), BigInt(chosen.at(at))]);
  }
}
