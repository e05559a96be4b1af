// Which functions are recursive.
import type { CFunction, TypedProgram } from "../typed/program.js";

const RECURSIVE = new WeakMap<TypedProgram, Set<CFunction>>();

/** The nodes of a graph, each after all that a walk comes to from it. */
function finishingOrder(edges: ReadonlyMap<CFunction, readonly CFunction[]>): CFunction[] {
  const [seen, order] = [new Set<CFunction>(), [] as CFunction[]];
  const pending = [...edges.keys()].map((node) => ({ node, isDone: false }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, isDone } = next;
    if (isDone) order.push(node);
    if (seen.has(node)) continue;
    seen.add(node);
    pending.push({ node, isDone: true });
    for (const callee of edges.get(node) ?? []) pending.push({ node: callee, isDone: false });
  }
  return order;
}

/** The functions of a program that can lead back to themselves, by Kosaraju's algorithm. */
export function recursiveFunctions(program: TypedProgram): Set<CFunction> {
  const known = RECURSIVE.get(program);
  if (known) return known;
  const { functions } = program;
  const byName = new Map(functions.map((each) => [each.name, each]));
  const callees = new Map(
    functions.map((each) => [each, [...each.mentions].flatMap((name) => byName.get(name) ?? [])]),
  );
  const callers = new Map(functions.map((each) => [each, [] as CFunction[]]));
  for (const [caller, own] of callees) for (const callee of own) callers.get(callee)?.push(caller);
  const [placed, recursive] = [new Set<CFunction>(), new Set<CFunction>()];
  for (const first of finishingOrder(callees).reverse()) {
    if (placed.has(first)) continue;
    const group = new Set([first]);
    for (const member of group)
      for (const caller of callers.get(member) ?? []) if (!placed.has(caller)) group.add(caller);
    for (const member of group) placed.add(member);
    if (group.size > 1 || first.mentions.has(first.name)) for (const member of group) recursive.add(member);
  }
  RECURSIVE.set(program, recursive);
  return recursive;
}
