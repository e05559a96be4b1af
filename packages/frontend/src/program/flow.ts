import { all, type Clause, indices, ite, or, renumbering, type Term, TRUE } from "@dtinv/core";
import { has, type VariableSet } from "./flatten.js";

/** A call that has returned: the summary that it takes, and the clause's variables that are the summary's arguments. */
export interface Call {
  readonly predicate: number;
  readonly variables: readonly number[];
}

/** All the ways to reach one instruction: when it is reached, and what the variables then hold. */
export interface Flow {
  readonly path: readonly Term[];
  readonly values: Map<number, Term>;
  /** The procedures that it has called. Only flows that have made the same calls are joined. */
  readonly calls: readonly Call[];
}

/** The part of a flow in which a condition holds, if there may be one. */
export function narrowed(flow: Flow, condition: Term, values: Map<number, Term>): Flow | undefined {
  if (condition.kind === "constant") return condition.value ? { ...flow, values } : undefined;
  return { ...flow, path: [...flow.path, condition], values };
}

/** Joins two flows, which exclude each other because every test is decided by the clause's variables. */
export function join(first: Flow, second: Flow, kept: VariableSet, read: (flow: Flow, index: number) => Term): Flow {
  let shared = 0;
  while (shared < first.path.length && first.path[shared] === second.path[shared]) shared++;
  const [left, right] = [first.path.slice(shared), second.path.slice(shared)];
  const negates = (a?: Term, b?: Term): boolean => a?.kind === "not" && a.args[0] === b;
  const inFirst = negates(left[0], right[0]) || negates(right[0], left[0]) ? left[0] : all(left);
  const values = new Map<number, Term>();
  for (const index of new Set([...first.values.keys(), ...second.values.keys()])) {
    if (has(kept, index)) values.set(index, ite(inFirst, read(first, index), read(second, index)));
  }
  const either = or(all(left), all(right));
  return { calls: first.calls, path: [...first.path.slice(0, shared), ...(either === TRUE ? [] : [either])], values };
}

/** A clause with the summaries of some calls in its body. Their arguments move up behind the first `arity` variables. */
export function withPremises(clause: Clause, arity: number, calls: readonly Call[]): Clause {
  const order = [
    ...new Set([...indices(arity), ...calls.flatMap(({ variables }) => variables), ...clause.variables.keys()]),
  ];
  const rename = renumbering(clause.variables, order);
  const { head, caveats, choices, branches } = clause;
  return {
    ...clause,
    variables: order.map((old) => clause.variables[old]),
    body: [...clause.body, ...calls.map(({ predicate }) => predicate)],
    constraint: rename(clause.constraint),
    head: head && { ...head, args: head.args.map(rename) },
    caveats: caveats?.map((each) => ({ ...each, when: rename(each.when) })),
    choices: choices?.map((each) => ({ ...each, value: rename(each.value), when: rename(each.when) })),
    branches: branches?.map((each) => ({ ...each, condition: rename(each.condition), when: rename(each.when) })),
  };
}
