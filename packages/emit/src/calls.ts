import { describeLine, type HornSystem, type Inference, type Predicate, type Variable } from "@dtinv/core";
import { lineOf } from "./places.js";
import type { CallReport, InvariantReport } from "./report-types.js";
import { stateReport } from "./state.js";

/** How many nodes are listed at each end of a large tree. */
const SHOWN = 100;

/** A node of the tree, as the inference that gives its state. */
interface Node {
  readonly inference: number;
  readonly depth: number;
  readonly repeated?: true;
}

/** Reads the calls of a run off its derivation. */
class CallTree {
  readonly nodes: Node[] = [];
  private readonly expanded = new Set<number>();

  constructor(
    private readonly system: HornSystem,
    private readonly derivation: readonly Inference[],
  ) {
    const frames: { entry?: number; calls: number[] }[] = [];
    for (let last: number | undefined = derivation.length - 1; last !== undefined; last = frames.at(-1)?.entry)
      frames.push(this.frameOf(last));
    for (const [depth, { entry, calls }] of frames.reverse().entries()) {
      if (entry !== undefined) this.nodes.push({ inference: entry, depth: depth - 1 });
      this.addFinished(calls, depth);
    }
  }

  predicateOf(inference: number): number {
    return this.system.clauses[this.derivation[inference].clause].head?.predicate as number;
  }

  /** The calls that one run of a function has finished before an inference, in order, and the entry that it began at. */
  private frameOf(last: number): { entry?: number; calls: number[] } {
    const { system, derivation } = this;
    const predicateAt = (inference: number): Predicate => system.predicates[this.predicateOf(inference)];
    const isOnTheWay = (inference: number): boolean =>
      predicateAt(inference).loop !== undefined || predicateAt(inference).procedure?.role === "call";
    const latestFirst: number[] = [];
    for (let at = last; ; ) {
      const { premises } = derivation[at];
      const before = premises.find(isOnTheWay);
      latestFirst.push(...premises.filter((premise) => !isOnTheWay(premise)).reverse());
      if (before === undefined || predicateAt(before).procedure) return { entry: before, calls: latestFirst.reverse() };
      at = before;
    }
  }

  private addFinished(calls: readonly number[], depth: number): void {
    const pending = calls.map((inference) => ({ inference, depth })).reverse();
    for (let node = pending.pop(); node; node = pending.pop()) {
      const below = this.frameOf(node.inference).calls;
      const isRepeat = this.expanded.has(node.inference) && below.length > 0;
      this.expanded.add(node.inference);
      this.nodes.push(isRepeat ? { ...node, repeated: true } : node);
      for (const inference of isRepeat ? [] : below.reverse()) pending.push({ inference, depth: node.depth + 1 });
    }
  }
}

/** The tree of calls of a failing run. */
export function callsOf(system: HornSystem, derivation: readonly Inference[]): { calls: CallReport[] } {
  const tree = new CallTree(system, derivation);
  const omitted = Math.max(0, tree.nodes.length - 2 * SHOWN);
  const calls = tree.nodes.toSpliced(SHOWN, omitted).map(({ inference, depth, repeated }, index): CallReport => {
    const predicate = tree.predicateOf(inference);
    const { name, parameters, procedure } = system.predicates[predicate];
    const { values } = stateReport(system, predicate, derivation[inference].state);
    const inputs = procedure?.inputs ?? parameters.length;
    const valuesOf = (variables: readonly Variable[]): Record<string, string> =>
      Object.fromEntries(
        variables
          .filter(({ hidden }) => !hidden)
          .map((each) => [each.name.replace(/^\\old\((.*?)(\[\])*\)$/, "$1"), values[each.name]]),
      );
    const position = procedure
      ? system.predicates[predicate].position
      : system.clauses[derivation[inference].clause].position;
    return {
      depth,
      name: procedure?.name ?? name,
      ...lineOf(position),
      arguments: valuesOf(parameters.slice(0, inputs)),
      ...(procedure?.role !== "call" && { results: valuesOf(parameters.slice(inputs)) }),
      ...(repeated && { repeated }),
      ...(index === SHOWN && omitted > 0 && { omitted }),
    };
  });
  return { calls };
}

/** A node of a tree of calls as one line, such as `fib(n = 5) returns 5`. */
export function describeCall({ name, arguments: given, results, repeated }: CallReport): string {
  const listed = (values: Readonly<Record<string, string>>): string =>
    Object.entries(values)
      .map((pair) => pair.join(" = "))
      .join(", ");
  const { "\\result": result, ...written } = results ?? {};
  const effects = [
    ...(result === undefined ? [] : [`returns ${result}`]),
    ...(listed(written) ? [`leaves ${listed(written)}`] : []),
  ];
  return [`${name}(${listed(given)})`, effects.join(" and "), repeated ? "(as above)" : ""].filter(Boolean).join(" ");
}

/** What a formula of a program is about, such as `loop at line 7` or `summary of fib`. */
export function describePredicate({ function: name, role, line, file }: InvariantReport): string {
  return role ? `${role === "call" ? "calls" : "summary"} of ${name}` : `loop at ${describeLine({ line, file })}`;
}

/** Words for a program's invariant in a proof, if it is only a truth value. */
export function describeTrivial({ text, role }: InvariantReport): string | undefined {
  if (text === "1" || text === "true") return role ? "nothing is needed" : "no invariant is needed";
  if (text === "0" || text === "false") return role === "summary" ? "it never returns" : "never reached";
  return undefined;
}
