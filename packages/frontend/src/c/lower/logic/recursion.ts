import type { Definition, LogicVariable, Term } from "../../typed/logic.js";
import { subtermsOf } from "../../typed/walk-logic.js";

/** How a definition calls itself: with one integer argument changed, and each time in one direction if there is one. */
export interface Recursion {
  readonly changing: LogicVariable;
  readonly direction?: "down" | "up";
}

function asWritten(term: Term): Term {
  return term.kind === "convert" && term.isImplicit ? asWritten(term.operand) : term;
}

function isVariable(term: Term, variable: LogicVariable): boolean {
  const written = asWritten(term);
  return written.kind === "bound" && written.variable === variable;
}

function directionOf(arg: Term, changing: LogicVariable): Recursion["direction"] {
  const term = asWritten(arg);
  if (term.kind !== "arithmetic" || !isVariable(term.left, changing)) return undefined;
  const step = asWritten(term.right);
  if (step.kind !== "constant" || step.value <= 0n) return undefined;
  return term.operator === "-" ? "down" : term.operator === "+" ? "up" : undefined;
}

function isDivided(arg: Term, changing: LogicVariable): boolean {
  const term = asWritten(arg);
  const divisor =
    term.kind === "arithmetic" && term.operator === "/" && isVariable(term.left, changing)
      ? asWritten(term.right)
      : undefined;
  return divisor?.kind === "constant" && divisor.value > 1n;
}

function leadsTo(start: Definition, goal: Definition): boolean {
  const reached = new Set([start]);
  for (const { body } of reached)
    for (const term of body ? subtermsOf(body) : []) if (term.kind === "apply") reached.add(term.definition);
  return reached.has(goal);
}

/** Nothing if no table can stand for a definition. */
export function recursionOf(definition: Definition): Recursion | undefined {
  const { body, parameters, labels, returns } = definition;
  const terms = body ? subtermsOf(body) : [];
  const uses = terms.filter((term) => term.kind === "apply");
  const calls = uses.filter((use) => use.definition === definition);
  const isMutual = uses.some((use) => use.definition !== definition && leadsTo(use.definition, definition));
  const isCallIn = (term: Term): boolean =>
    subtermsOf(term).some((part) => part.kind === "apply" && calls.includes(part));
  const keepsStates =
    calls.every(({ states }) => (states ? states.every((state, i) => state === labels[i]) : labels.length === 1)) &&
    !terms.some((term) => term.kind === "at" && term.state !== labels[0] && isCallIn(term));
  const isNumber = ({ kind }: LogicVariable["type"]): boolean => kind === "unbounded" || kind === "integer";
  const changed = [...parameters.keys()].filter((i) => calls.some(({ args }) => !isVariable(args[i], parameters[i])));
  if (isMutual || !keepsStates || changed.length !== 1 || !(isNumber(returns) || returns.kind === "boolean"))
    return undefined;
  const changing = parameters[changed[0]];
  const args = calls.map((call) => call.args[changed[0]]);
  // A table's axiom must be one that some table satisfies, which it is not if a cell can be defined by itself.
  const moves = (arg: Term): boolean =>
    directionOf(arg, changing) !== undefined || (isDivided(arg, changing) && body?.kind === "conditional");
  if (!isNumber(changing.type) || !args.every(moves)) return undefined;
  const directions = new Set(args.map((arg) => directionOf(arg, changing)));
  if (directions.has("up") && directions.size > 1) return undefined;
  return { changing, direction: directions.size === 1 ? [...directions][0] : undefined };
}
