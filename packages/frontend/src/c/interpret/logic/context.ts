// Where a term is evaluated. A value that is `undefined` could not be told, and a Boolean is 0 or 1.
import { HERE, type LogicVariable, type State, type Term } from "../../typed/logic.js";
import type { Drawn } from "../memory/contents.js";
import type { Moment, Pointer, Value } from "../memory/values.js";
import type { Run } from "../state/run.js";

/** An object as it is at some moment. It is also the value of an array, a struct or a union. */
export class Located {
  constructor(
    readonly pointer: Pointer,
    readonly moment: Moment,
  ) {}
}

export type LogicValue = Value | Located | undefined;
export type Truth = boolean | undefined;

/** A term with its context. Bound to a variable, it is evaluated at each use. */
export class Closure {
  constructor(
    readonly term: Term,
    readonly context: Context,
  ) {}
}

interface Binding {
  readonly variable: LogicVariable;
  readonly value: LogicValue | Closure;
  readonly outer?: Binding;
}

export interface Context {
  readonly run: Run;
  /** The state of the annotation, and the one that is being read. */
  readonly here: Moment;
  readonly moment: Moment;
  readonly bindings?: Binding;
  /** The labels of the definition whose body this is. */
  readonly labels?: ReadonlyMap<State, Moment | undefined>;
  /** How many definitions are being applied. */
  readonly depth: number;
  /** If set, `\valid` makes valid what it asks about, in memory without ends that is no older than this. */
  readonly grantsSince?: Moment;
  /** If set, it collects the inputs that are read. */
  readonly reads?: Drawn[];
}

export function contextAt(run: Run, moment: Moment): Context {
  return {
    run,
    here: moment,
    moment,
    bindings: undefined,
    labels: undefined,
    depth: 0,
    grantsSince: undefined,
    reads: undefined,
  };
}

export function bind(context: Context, variable: LogicVariable, value: LogicValue | Closure): Context {
  return { ...context, bindings: { variable, value, outer: context.bindings } };
}

export function bindingOf({ bindings }: Context, variable: LogicVariable): Binding | undefined {
  let binding = bindings;
  while (binding && binding.variable !== variable) binding = binding.outer;
  return binding;
}

export function momentOf(context: Context, state: State | undefined): Moment | undefined {
  if (!state) return context.moment;
  if (state === HERE) return context.here;
  return context.labels?.has(state) ? context.labels.get(state) : context.run.frame.momentOf(state);
}

/** The context in which a state is read; nothing if the run has not passed it. */
export function inState(context: Context, state: State): Context | undefined {
  const moment = momentOf(context, state);
  return moment === undefined ? undefined : { ...context, moment };
}

/** The context of a part that a formula does not need to be true. */
export function withoutGrants(context: Context): Context {
  return context.grantsSince === undefined ? context : { ...context, grantsSince: undefined };
}

/** A definition is applied no deeper than this, which JavaScript's stack can hold. */
const DEEPEST = 200;

/** The body of a definition that is applied; nothing if it has none, or lies too deep. */
export function bodyOf(
  { definition, states, args }: Term & { readonly kind: "apply" },
  context: Context,
  pass: (argument: Term) => LogicValue | Closure,
): Closure | undefined {
  const { body, labels, parameters } = definition;
  const moments = labels.map((_, index) => momentOf(context, states?.[index]));
  const [moment] = moments;
  if (!body || moment === undefined || context.depth >= DEEPEST) return undefined;
  context.run.spend(1);
  let bindings: Binding | undefined;
  for (const [index, variable] of parameters.entries())
    bindings = { variable, value: pass(args[index]), outer: bindings };
  const named = new Map(labels.map((label, index) => [label, moments[index]]));
  return new Closure(body, { ...context, here: moment, moment, bindings, labels: named, depth: context.depth + 1 });
}

/** Whether something holds of each of some items, in three-valued logic. */
export function holdsOfAll<Item>(items: Iterable<Item>, truthOf: (item: Item) => Truth): Truth {
  let result: Truth = true;
  for (const item of items) {
    const truth = truthOf(item);
    if (truth === false) return false;
    if (truth === undefined) result = undefined;
  }
  return result;
}

export function negated(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

/** A term without the conversions that only widen an integer. */
export function unwidened(term: Term): Term {
  const widens = term.kind === "convert" && term.type.kind === "unbounded";
  return widens ? unwidened(term.operand) : term;
}
