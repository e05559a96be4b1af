import {
  accessesIn,
  all,
  asInt,
  bound,
  forall,
  InputError,
  implies,
  isQuantified,
  openIn,
  subterms,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import { isTerm, type Meaning, termOf } from "../../../meaning.js";
import type { Lowering } from "../lower/lowering.js";
import type { Definition } from "./definitions.js";
import type { Application } from "./logic.js";
import { PointerThing } from "./things.js";

/** A lemma with more ways than this to give its parameters values is left out. */
const MOST_WAYS = 200;

/** The ways to give a lemma's parameters values: each is one of a table's arguments, or an integer that stays quantified. */
function argumentLists({ parameters }: Definition, given: readonly Meaning[]): Meaning[][] {
  let lists: Meaning[][] = [[]];
  for (const [index, { isPointer, words }] of parameters.entries()) {
    const fitting = given.filter((arg) => arg instanceof PointerThing === isPointer);
    const values = words.join() === "integer" ? [bound(index), ...fitting] : fitting;
    lists = lists.flatMap((list) => values.map((value) => [...list, value]));
    if (lists.length > MOST_WAYS) return [];
  }
  return lists;
}

/** The instances of a lemma that speaks of `f(n + 1)`, of `a[f(n)]` or of a whole range would only call for further ones. */
function isWorthInstantiating({ logic }: Lowering, formula: Term): boolean {
  const reads = accessesIn([formula]);
  const isAboutTable = reads.some(({ bases }) => bases.some((base) => logic.isTable(base)));
  const matrix = subterms([formula]).findLast(({ kind }) => kind !== "forall") ?? formula;
  return isAboutTable && reads.every(({ index }) => index.kind === "bound") && !isQuantified([matrix]);
}

/** What a lemma says about one table; nothing if it cannot be read as being about that table. */
function instanceFor(lowering: Lowering, lemma: Definition, table: Application): Term | undefined {
  const [first] = lemma.body ?? [];
  const depth = lemma.parameters.length;
  for (const args of argumentLists(lemma, table.args)) {
    const fits = (arg: Meaning, i: number): Term => {
      const { isPointer, words } = lemma.parameters[i];
      const wanted = isPointer ? undefined : lowering.logic.limitsOf(words);
      const given = isTerm(arg) ? undefined : arg.limits;
      const isSure = !wanted || (given && wanted[0] <= given[0] && given[1] <= wanted[1]);
      return isSure ? TRUE : within(asInt(termOf(arg, first)), wanted);
    };
    try {
      const body = implies(all(args.map(fits)), lowering.logic.body(lemma, { ...table, args, depth }, first));
      const binders = openIn(body).toSorted((a, b) => b - a);
      return binders.reduce((formula, number) => forall(bound(number), formula), body);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** What the file's lemmas say about the tables of a function. Each that says anything becomes an assumption of the proof. */
export function assumeLemmas(lowering: Lowering): Term[] {
  const { logic, unit } = lowering;
  logic.isClosed = true;
  return unit.lemmas.flatMap((lemma) => {
    const instances = logic.tableArguments.flatMap((table) => instanceFor(lowering, lemma, table) ?? []);
    const useful = instances.filter((formula) => isWorthInstantiating(lowering, formula));
    if (useful.length > 0) lowering.assumptions.add(`The proof assumes the lemma "${lemma.name}".`);
    return useful;
  });
}
