// What a name stands for.
import type { Position } from "@dtinv/core";
import type { Of } from "../../parse/acsl/index.js";
import type { LogicVariable, State, Term } from "../../typed/logic.js";
import { VOID } from "../../typed/machine.js";
import type { Variable } from "../../typed/types.js";
import { type Context, fail, stateOf } from "./context.js";
import { elaborateValue } from "./term.js";
import { truth } from "./values.js";

function termOf(variable: Variable | LogicVariable, position: Position): Term {
  const { type } = variable;
  return "storage" in variable
    ? { kind: "variable", type, variable, position }
    : { kind: "bound", type, variable, position };
}

function implicitlyAt(state: State, operand: Term): Term {
  return { kind: "at", type: operand.type, operand, state, isImplicit: true, position: operand.position };
}

function variableTerm(context: Context, variable: Variable | LogicVariable, position: Position): Term {
  const { owner, state, isContract } = context;
  const term = termOf(variable, position);
  if (!owner || term.kind !== "variable") return term;
  if (context.isDeclaredAfter?.(term.variable, state))
    fail(`"${variable.name}" has no value at the label ${state.name}`, position);
  const keepsEntryValue = isContract && state !== owner.entry && owner.parameters.includes(term.variable);
  return keepsEntryValue ? implicitlyAt(owner.entry, term) : term;
}

/** `\result` has one value, whichever state is being read. */
function resultTerm({ owner, state, isContract, stateAt }: Context, position: Position): Term {
  const exit = isContract ? stateAt("Post") : undefined;
  if (!owner?.result || !exit) return fail("\\result has no value here", position);
  const term = termOf(owner.result, position);
  return state === owner.entry ? implicitlyAt(exit, term) : term;
}

/** A use of one of the file's predicates or logic functions. */
export function elaborateApplication(
  context: Context,
  { name, labels, args, position }: Omit<Of<"call">, "kind">,
): Term {
  if (!context.vocabulary.defines(name)) fail("a call is not supported in a formula", position);
  const given = args.map((arg) => elaborateValue(context, arg));
  const { definition, args: taken } = context.vocabulary.resolve({ text: name, position }, given);
  if (labels.length > 0 && labels.length !== definition.labels.length)
    fail(`"${name}" takes ${definition.labels.length} label(s), not ${labels.length}`, position);
  const states = labels.length > 0 ? labels.map((label) => stateOf(context, label)) : undefined;
  return { kind: "apply", type: definition.returns, definition, states, args: taken, position };
}

function builtInConstant({ machine }: Context, name: string, position: Position): Term | undefined {
  if (/^\\?(true|false)$/.test(name)) return truth(name.endsWith("true"), position);
  const isNullPointer = name === "\\null" || name === "NULL";
  return isNullPointer ? { kind: "constant", type: machine.pointerTo(VOID), value: 0n, position } : undefined;
}

function outerTerm(context: Context, name: string, position: Position): Term | undefined {
  const named = context.names.lookup(name);
  if (named?.kind === "variable") return variableTerm(context, named.variable, position);
  if (named?.kind === "enumerator")
    return { kind: "constant", type: named.type, value: named.value, text: name, position };
  if (context.vocabulary.defines(name)) return elaborateApplication(context, { name, labels: [], args: [], position });
  const other = context.others?.(name);
  return other ? termOf(other, position) : builtInConstant(context, name, position);
}

export function elaborateName(context: Context, { name, position }: Of<"name">): Term {
  if (name === "\\result") return resultTerm(context, position);
  const inner = context.inner.get(name);
  if (inner) return variableTerm(context, inner, position);
  const term = context.inner.has(name) ? undefined : outerTerm(context, name, position);
  if (term) return term;
  return fail(
    name.startsWith("\\") ? `ACSL's ${name} is not supported` : `"${name}" is not a variable in scope here`,
    position,
  );
}
