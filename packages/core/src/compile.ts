import { isQuantified } from "./binders.js";
import type { Cells } from "./cells.js";
import { build, EXACT_LIMIT, generate, isCompilable } from "./codegen.js";
import { type Datum, holds, ifEvaluable, interpreter, type State } from "./evaluate.js";
import { abs } from "./integers.js";
import type { Term } from "./term.js";
import { compact, INPUT_LIMIT, type Value } from "./value.js";
import { subterms, variablesOf } from "./walk.js";

/** Compiles terms into one function from a state to their exact values. */
export function compileValues(terms: readonly Term[]): (state: State) => Value[] {
  const flavour = <Result>(bail?: string): ((state: readonly Value[]) => Result) => {
    const code = generate(terms, bail);
    const loads = [...variablesOf(...terms)].map((index) => `const v${index}=s[${index}];`);
    const checks = bail ? terms.filter((term) => term.kind === "constant").map(code.guardInput) : [];
    return build("s", `${loads.join("")}${code.lines}${checks.join("")}return [${terms.map(code.value)}];`);
  };
  const fast = flavour<number[] | undefined>("return");
  let exact: ((state: State) => bigint[]) | undefined;
  return (state) => {
    const small = state.map(compact);
    const values = small.every((value) => typeof value === "number") ? fast(small) : undefined;
    if (values) return values;
    exact ??= flavour<bigint[]>();
    return exact(state).map((value) => (abs(value) <= EXACT_LIMIT ? Number(value) : value));
  };
}

/** What compiled code keeps in a variable of any sort. */
export type Stored = Value | Cells;

/** A value in the form that compiled code takes. */
export function toStored(datum: Datum): Stored {
  return typeof datum === "bigint" ? compact(datum) : datum;
}

/** A value in the form that the evaluator takes. */
export function toDatum(stored: Stored): Datum {
  return typeof stored === "number" ? BigInt(stored) : stored;
}

/** A guarded update. Variables below `arity` are the state, and the others are drawn. */
export interface Transition {
  readonly arity: number;
  readonly guard: Term;
  readonly updates: readonly Term[];
  /** Terms whose change ends a repetition. */
  readonly watched: readonly Term[];
}

/**
 * Takes a transition up to `limit` times with the same draws, writes the last state to `next`, and returns how
 * often it was taken. It stops early at a false guard, or at a state where a watched term that is switched on in
 * `mask` differs from its value in the first state. Only a loop may have a limit above 1.
 */
export type Stepper<Item extends Stored = Value> = (
  state: readonly Item[],
  draws: readonly Item[],
  next: Item[],
  limit: number,
  mask: Uint8Array,
) => number;

/** Repetition stops once a value outgrows this, since each step then costs more than the last. */
const HUGE = 1n << 512n;

function each(terms: readonly Term[], text: (term: Term, i: number) => string): string {
  return terms.map(text).join("");
}

/** The body of a `Stepper`, on doubles if there is a `bail`. It returns -1 where doubles cannot take the first step. */
function stepperCode({ arity, guard, updates, watched }: Transition, bail?: string): string {
  const [code, first] = [generate([guard, ...updates, ...watched], bail), generate(watched, bail && "return -1")];
  const loops = updates.length === arity;
  const used = subterms([guard, ...updates, ...watched]);
  const arrays = new Set(used.flatMap((term) => (term.kind === "variable" && term.sort === "Array" ? term.index : [])));
  const read = variablesOf(guard, ...updates, ...watched);
  const loads = [...new Set([...read, ...(loops ? updates.keys() : [])])].map((index) => {
    const source = index < arity ? `s[${index}]` : `d[${index - arity}]`;
    if (arrays.has(index) || !read.has(index)) return `let v${index}=${source};`;
    return bail
      ? `let v${index}=${source};if(typeof v${index}!=="number")return -1;`
      : `let v${index}=BigInt(${source});`;
  });
  const store = (i: number, value: string): string =>
    `o[${i}]=${bail || updates[i].sort === "Array" ? value : `${value}<=${INPUT_LIMIT}&&${value}>=-${INPUT_LIMIT}?Number(${value}):${value}`};`;
  // For a formula, which outcome ends the loop is worked out beforehand, so that watching it costs one branch.
  const remember = (term: Term, i: number): string =>
    term.sort === "Bool"
      ? `a${i}=m[${i}]===1&&!${first.name(term)};b${i}=m[${i}]===1&&${first.name(term)};`
      : `a${i}=m[${i}]===1;b${i}=${first.name(term)};`;
  const changed = (term: Term, i: number): string =>
    term.sort === "Bool" ? `if(${code.name(term)}?a${i}:b${i})break;` : `if(a${i}&&b${i}!==${code.name(term)})break;`;
  const stopIfHuge = ({ sort }: Term, i: number): string =>
    sort === "Int" ? `if(v${i}>${HUGE}n||v${i}<-${HUGE}n)break;` : "";
  const advance =
    each(updates, (term, i) => `const u${i}=${code.value(term)};`) + each(updates, (_, i) => `v${i}=u${i};`);
  return `${loads.join("")}let n=0,lost=false;${each(watched, (_, i) => `let a${i},b${i};`)}
    {${first.lines}${each(watched, remember)}}
    while(n<limit){${code.lines}
      if(!${code.name(guard)})break;${each(watched, changed)}${each(updates, code.guardInput)}
      ${loops ? advance : `${each(updates, (term, i) => store(i, code.value(term)))}return 1;`}
      n++;${bail || !loops ? "" : each(updates, stopIfHuge)}
    }
    if(n>0){${loops ? each(updates, (_, i) => store(i, `v${i}`)) : ""}}
    return lost&&n===0?-1:n;`;
}

/** A test of a formula that keeps its last answer. One about a long array that no step changes is asked again at each step. */
function rememberingTest(formula: Term): (values: readonly Datum[]) => boolean {
  const variables = [...variablesOf(formula)];
  let last: { readonly values: readonly Datum[]; readonly isTrue: boolean } | undefined;
  return (values) => {
    const known = last;
    if (known && variables.every((index) => values[index] === known.values[index])) return known.isTrue;
    last = { values, isTrue: holds(formula, values) };
    return last.isTrue;
  };
}

/** A `Stepper` that takes one step at most, with the evaluator. A step that cannot be evaluated is not taken. */
function interpreted({ guard, updates }: Transition): Stepper<Stored> {
  const parts = guard.kind === "and" ? guard.args : [guard];
  const tests = parts.map((part) => (isQuantified([part]) ? rememberingTest(part) : undefined));
  return (state, draws, next) => {
    const given = [...state, ...draws].map(toDatum);
    const datum = interpreter(given);
    const isOpen = (): boolean => parts.every((part, i) => tests[i]?.(given) ?? datum(part));
    const values = ifEvaluable(() => (isOpen() ? updates.map(datum) : undefined));
    for (const [index, value] of values?.entries() ?? []) next[index] = toStored(value);
    return values ? 1 : 0;
  };
}

/** Compiles a transition. It runs on doubles while they are exact, and goes on with bigints. */
export function compileTransition<Item extends Stored = Value>(transition: Transition): Stepper<Item> {
  if (!isCompilable([transition.guard, ...transition.updates, ...transition.watched])) return interpreted(transition);
  const flavour = (bail?: string): Stepper<Item> => build("s,d,o,limit,m", stepperCode(transition, bail));
  const fast = flavour("{lost=true;break}");
  let exact: Stepper<Item> | undefined;
  return (state, draws, next, limit, mask) => {
    const taken = fast(state, draws, next, limit, mask);
    if (taken >= 0) return taken;
    exact ??= flavour();
    return exact(state, draws, next, limit, mask);
  };
}
