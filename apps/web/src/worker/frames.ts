import {
  ascending,
  type Candidate,
  type Cells,
  compact,
  conjuncts,
  disjuncts,
  evaluate,
  type HornSystem,
  holds,
  ifEvaluable,
  indices,
  instanceOf,
  int,
  isScalar,
  limitsOf,
  namesOf,
  openIn,
  operands,
  type Snapshot,
  subterms,
  type Term,
  TRUE,
  toInfix,
  type Valuation,
  type Variable,
  variablesOf,
} from "@dtinv/core";
import type { DrawnCell, Frame } from "../protocol.js";

/** A strip has at most this many cells: those nearest to the index variables. */
const MOST_CELLS = 48;
/** A quantifier is followed over at most this many values at each end of its range. */
const MOST_INSTANCES = 64n;

/** Cells, each as its array's parameter and its index. */
type Segment = Set<`${number}:${bigint}`>;

function valuesFrom(least: bigint, greatest: bigint): bigint[] {
  const count = greatest - least + 1n;
  if (count <= 2n * MOST_INSTANCES) return indices(Math.max(0, Number(count))).map((offset) => least + BigInt(offset));
  return [...valuesFrom(least, least + MOST_INSTANCES - 1n), ...valuesFrom(greatest - MOST_INSTANCES + 1n, greatest)];
}

/** Adds the cells that a formula speaks of in a state, through a quantifier or a sum. */
function cover(term: Term, state: Valuation, into: Segment, isQuantified = false): void {
  const [first, second, third] = operands(term);
  const value = (part: Term): bigint => evaluate(part, state);
  if (term.kind === "forall") {
    const { least, greatest } = limitsOf(term);
    if (least.length === 0 || greatest.length === 0) return;
    const from = least.map(value).sort(ascending)[least.length - 1];
    const [to] = greatest.map(value).sort(ascending);
    for (const index of valuesFrom(from, to)) cover(instanceOf(term, int(index)), state, into, true);
    return;
  }
  const isExcused = term.kind === "or" && disjuncts(term).some((part) => isScalar([part]) && holds(part, state));
  if (isExcused) return;
  if (first?.kind === "variable" && term.kind === "total")
    for (const index of valuesFrom(value(second), value(third) - 1n)) into.add(`${first.index}:${index}`);
  if (first?.kind === "variable" && term.kind === "select" && isQuantified) into.add(`${first.index}:${value(second)}`);
  for (const part of operands(term)) cover(part, state, into, isQuantified);
}

/** The parameters of a predicate that index one of its arrays, or that end a range of it in the invariant. */
function indexVariables(system: HornSystem, predicate: number, array: number, invariant: Term): number[] {
  const { parameters } = system.predicates[predicate];
  const steps = system.clauses
    .filter(({ body }) => body[0] === predicate)
    .flatMap(({ constraint, head }) => [constraint, ...(head?.args ?? [])]);
  const subscripts = subterms([invariant, ...steps]).flatMap((term): readonly Term[] => {
    const [subject, ...rest] = operands(term);
    if (term.kind === "forall" && variablesOf(term).has(array))
      return [...limitsOf(term).least, ...limitsOf(term).greatest];
    if (subject?.sort !== "Array" || !variablesOf(subject).has(array)) return [];
    return term.kind === "total" ? rest : rest.slice(0, 1);
  });
  const plain = subscripts.filter((term) => isScalar([term]) && openIn(term).length === 0);
  return [...variablesOf(...plain)].filter((index) => parameters[index]?.sort === "Int");
}

/** An array's contents at the end of each loop of a run. */
function lastContents(name: string, system: HornSystem, run: readonly Snapshot[]): Cells[] {
  const lastStates = new Map(run.map(({ predicate, state }) => [predicate, state]));
  return [...lastStates].flatMap(([predicate, state]) => {
    const cells = state[system.predicates[predicate].parameters.findIndex((each) => each.name === name)];
    return typeof cells === "object" ? [cells] : [];
  });
}

/** The indices inside an array: all if its length is fixed, and otherwise those that the run touches and that `exist`. */
function extentOf(
  { name, layout }: Variable,
  system: HornSystem,
  run: readonly Snapshot[],
  exist: ReadonlySet<bigint>,
): Set<bigint> {
  if (layout?.length !== undefined && layout.length <= MOST_CELLS) return new Set(valuesFrom(0n, layout.length - 1n));
  const touched = lastContents(name, system, run).flatMap((cells) => cells.touched().map(BigInt));
  return new Set(touched.filter((index) => exist.size === 0 || exist.has(index)));
}

/**
 * The indices at which a sampled run writes some array, or its invariants speak of one. A read proves less, since the
 * sampler also reads for steps that it does not take, just past an array's end.
 */
function sureIndices(run: readonly Snapshot[], segments: readonly (readonly Segment[])[]): Set<bigint> {
  const arrays = run.flatMap(({ state }) => state.filter((datum) => typeof datum === "object"));
  const written = arrays.flatMap((cells) => cells.exceptions());
  const covered = segments.flat().flatMap((segment) => [...segment].map((cell) => cell.split(":")[1]));
  return new Set([...written, ...covered].map(BigInt));
}

/** What is drawn of one array, in every state of its predicate. */
interface Strip {
  readonly array: number;
  readonly extent: ReadonlySet<bigint>;
  readonly pointers: readonly number[];
}

function cellsOf(strip: Strip, names: readonly string[], state: Valuation, segments: readonly Segment[]): DrawnCell[] {
  const pointed = strip.pointers.map((index) => state[index] as bigint);
  const distance = (index: bigint): number => Math.min(...[0n, ...pointed].map((at) => Math.abs(Number(at - index))));
  const nearest = [...new Set([...strip.extent, ...pointed])].sort((a, b) => distance(a) - distance(b));
  const shown = nearest.slice(0, MOST_CELLS).sort((a, b) => Number(a - b));
  return shown.map((index) => ({
    index: `${index}`,
    value: `${(state[strip.array] as Cells).at(compact(index))}`,
    pointers: strip.pointers.filter((pointer) => state[pointer] === index).map((pointer) => names[pointer]),
    segments: [...segments.keys()].filter((segment) => segments[segment].has(`${strip.array}:${index}`)),
    isOutside: !strip.extent.has(index),
  }));
}

/** A run as frames. Each part of an invariant that speaks of a range marks the cells that it covers. */
export function framesOf(system: HornSystem, run: readonly Snapshot[], invariants?: Candidate): Frame[] {
  const hasRange = (part: Term): boolean => subterms([part]).some(({ kind }) => kind === "forall" || kind === "total");
  const ranged = system.predicates.map((_, predicate) => conjuncts(invariants?.[predicate] ?? TRUE).filter(hasRange));
  const segments = run.map(({ predicate, state }) =>
    ranged[predicate].map((part) => {
      const segment: Segment = new Set();
      ifEvaluable(() => cover(part, state, segment));
      return segment;
    }),
  );
  // A failing run has been replayed, so each of its reads is a real one.
  const exist = invariants ? sureIndices(run, segments) : new Set<bigint>();
  const strips = system.predicates.map(({ parameters }, predicate) => {
    const arrays = indices(parameters.length).filter(
      (index) => parameters[index].sort === "Array" && !(parameters[index].hidden && !parameters[index].layout),
    );
    return arrays.map((array) => ({
      array,
      extent: extentOf(parameters[array], system, run, exist),
      pointers: indexVariables(system, predicate, array, invariants?.[predicate] ?? TRUE),
    }));
  });
  return run.map(({ predicate, state }, step) => {
    const { name, loop, parameters } = system.predicates[predicate];
    const names = namesOf(parameters);
    const scalars = names.flatMap((each, index) =>
      typeof state[index] === "bigint" && !parameters[index].hidden ? `${each} = ${state[index]}` : [],
    );
    return {
      predicate,
      line: loop?.position.line ?? 0,
      caption: `${loop ? `Loop at line ${loop.position.line}` : name}: ${scalars.join(", ")}`,
      segments: ranged[predicate].map((part) => toInfix(part, names)),
      strips: strips[predicate].map((strip) => ({
        name: names[strip.array],
        cells: cellsOf(strip, names, state, segments[step]),
      })),
    };
  });
}
