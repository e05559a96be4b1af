// Rewritings of the terms that guesses are made of. A guess is printed and then read again, so its types need not fit.
import { HERE, INTEGER, type LogicVariable, type State, type Term } from "../../typed/logic.js";
import { mapParts, subtermsOf } from "../../typed/walk-logic.js";

/** The names that a new bound variable may get, in the order in which they are tried. */
const BINDER_NAMES = ["k", "l", "m"];

export function freshName(taken: ReadonlySet<string>): string {
  return BINDER_NAMES.find((name) => !taken.has(name)) ?? `k${taken.size}`;
}

/** A term that is printed as some text: a name, or a sum or a difference of two. */
export function phrase(text: string, { position }: Term): Term {
  const atom = (own: string): Term => ({ kind: "constant", type: INTEGER, value: 0n, text: own, position });
  const [, left, operator, right] = /^(.*) ([-+]) (\w+|\\at\(\w+, Pre\))$/.exec(text) ?? [];
  if (!operator) return atom(text);
  return {
    kind: "arithmetic",
    type: INTEGER,
    operator: operator as "+" | "-",
    left: atom(left),
    right: atom(right),
    position,
  };
}

/** A term with some parts replaced. Nothing inside a replacement is looked at. */
export function replaced(term: Term, replacement: (part: Term) => Term | undefined): Term {
  return replacement(term) ?? mapParts(term, (part) => replaced(part, replacement));
}

function bindersOf(term: Term): readonly LogicVariable[] {
  if (term.kind === "quantifier") return term.variables;
  return term.kind === "fold" || term.kind === "let" ? [term.variable] : [];
}

/** The names of the variables that a term binds or uses. */
export function namesIn(term: Term): string[] {
  return subtermsOf(term).flatMap((part) =>
    part.kind === "bound" || part.kind === "variable" ? part.variable.name : bindersOf(part).map(({ name }) => name),
  );
}

/** The same term with other names for its bound variables, where they have one of `taken`. */
export function withFreshBinders(term: Term, taken: ReadonlySet<string>): Term {
  const used = new Set([...taken, ...namesIn(term)]);
  const fresh = new Map<LogicVariable, LogicVariable>();
  for (const variable of subtermsOf(term)
    .flatMap(bindersOf)
    .filter(({ name }) => taken.has(name))) {
    const name = freshName(used);
    used.add(name);
    fresh.set(variable, { ...variable, name });
  }
  const renamed = (variable: LogicVariable): LogicVariable => fresh.get(variable) ?? variable;
  const rename = (part: Term): Term => {
    const inner = mapParts(part, rename);
    if (inner.kind === "quantifier") return { ...inner, variables: inner.variables.map(renamed) };
    return inner.kind === "bound" || inner.kind === "fold" || inner.kind === "let"
      ? { ...inner, variable: renamed(inner.variable) }
      : inner;
  };
  return fresh.size === 0 ? term : rename(term);
}

/** The smallest formulas that a term is made of by connectives. A quantifier stays whole. */
export function atomsOf(term: Term): Term[] {
  if (term.kind === "connective") return [...atomsOf(term.left), ...atomsOf(term.right)];
  return term.kind === "unary" && term.operator === "!" ? atomsOf(term.operand) : [term];
}

/** What a term stands for, if it is one use of a predicate. */
export function unfolded(term: Term, taken: ReadonlySet<string>): Term | undefined {
  if (term.kind !== "apply" || term.type.kind !== "boolean" || !term.definition.body) return undefined;
  const { definition, args, states } = term;
  const { labels, parameters } = definition;
  const stateFor = (state: State): State =>
    labels.includes(state) ? (states?.[labels.indexOf(state)] ?? HERE) : state;
  const substitute = (part: Term): Term => {
    if (part.kind === "bound") return args[parameters.indexOf(part.variable)] ?? part;
    const inner = mapParts(part, substitute);
    if (inner.kind === "at") return { ...inner, state: stateFor(inner.state) };
    return inner.kind === "apply" ? { ...inner, states: inner.states?.map(stateFor) } : inner;
  };
  return substitute(withFreshBinders(definition.body as Term, new Set([...taken, ...args.flatMap(namesIn)])));
}
