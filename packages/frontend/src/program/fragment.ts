import {
  type Assertion,
  all,
  and,
  type Branch,
  type Caveat,
  type Choice,
  type Clause,
  FALSE,
  ite,
  ne,
  not,
  or,
  substitute,
  type Term,
  TRUE,
  type Variable,
  variable,
  variablesOf,
} from "@dtinv/core";
import { has, type Instruction, type VariableSet } from "./flatten.js";

/** A flattened program with its analyses. */
export interface Code {
  readonly variables: readonly Variable[];
  readonly instructions: readonly Instruction[];
  readonly live: readonly VariableSet[];
  /** Live, or named at a loop head ahead. */
  readonly kept: readonly VariableSet[];
  /** The predicate for the head at an instruction, and the program variable behind each parameter. */
  predicateAt(at: number): { predicate: number; variables: readonly number[]; parameters: readonly Variable[] };
}

/** All the ways to reach one instruction: when it is reached, and what the variables then hold. */
interface Flow {
  readonly path: readonly Term[];
  readonly values: Map<number, Term>;
}

function narrowed(flow: Flow, condition: Term, values: Map<number, Term>): Flow | undefined {
  if (condition.kind === "constant") return condition.value ? { path: flow.path, values } : undefined;
  return { path: [...flow.path, condition], values };
}

/** Joins two flows, which exclude each other because every test is decided by the clause's variables. */
function join(first: Flow, second: Flow, kept: VariableSet, read: (flow: Flow, index: number) => Term): Flow {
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
  return { path: [...first.path.slice(0, shared), ...(either === TRUE ? [] : [either])], values };
}

/** Executes the loop-free code after one loop head (or the start) symbolically: a clause per head or assertion reached. */
export class Fragment {
  private readonly clauses: Clause[] = [];
  private readonly variables: Variable[] = [];
  private readonly caveats: Caveat[] = [];
  private readonly choices: Choice[] = [];
  private readonly branches: Branch[] = [];
  private readonly approximations = new Map<number, Caveat>();
  private readonly waiting = new Map<number, Flow[]>();
  private readonly body: number[] = [];

  constructor(
    private readonly code: Code,
    private readonly start: number | undefined,
  ) {}

  run(): Clause[] {
    const { instructions, predicateAt, live } = this.code;
    const values = new Map<number, Term>();
    if (this.start !== undefined) {
      const source = predicateAt(this.start);
      this.body.push(source.predicate);
      source.variables.forEach((index, i) => void values.set(index, this.fresh(source.parameters[i])));
    }
    let at = (this.start ?? -1) + 1;
    this.send(at, { path: [], values });
    const arrivals = new Map<number, Flow>();
    for (; at < instructions.length && this.waiting.size > 0; at++) {
      if (instructions[at].kind === "head" || !this.waiting.has(at)) {
        if (![...this.waiting.keys()].some((other) => other > at)) break;
      } else this.send(at + 1, this.execute(at, this.collect(at)));
    }
    for (const head of [...this.waiting.keys()].sort((a, b) => a - b))
      if (head < instructions.length) arrivals.set(head, this.collect(head));
    for (const [head, flow] of arrivals) {
      const { predicate, variables } = predicateAt(head);
      const args = variables.map((index) => this.read(flow, index));
      this.addClause(
        all(flow.path),
        args.filter((_, i) => has(live[head], variables[i])),
        { head: { predicate, args } },
      );
    }
    return this.clauses;
  }

  private send(at: number, flow: Flow | undefined): void {
    if (flow) this.waiting.set(at, [...(this.waiting.get(at) ?? []), flow]);
  }

  private collect(at: number): Flow {
    const flows = this.waiting.get(at) as Flow[];
    this.waiting.delete(at);
    return flows.reduceRight((later, flow) =>
      join(flow, later, this.code.kept[at], (from, index) => this.read(from, index)),
    );
  }

  private fresh(declaration: Variable): Term {
    return variable(this.variables.push(declaration) - 1, declaration.sort);
  }

  private approximate(declaration: Variable, caveat: Caveat): Term {
    this.approximations.set(this.variables.length, caveat);
    return this.fresh(declaration);
  }

  private read(flow: Flow, index: number): Term {
    const value =
      flow.values.get(index) ??
      this.approximate(this.code.variables[index], {
        when: all(flow.path),
        reason: "reads a variable that was never set",
      });
    flow.values.set(index, value);
    return value;
  }

  private value(flow: Flow, term: Term): Term {
    const values: Term[] = [];
    for (const index of variablesOf(term)) values[index] = this.read(flow, index);
    return substitute(term, values);
  }

  private execute(at: number, flow: Flow): Flow | undefined {
    const instruction = this.code.instructions[at];
    switch (instruction.kind) {
      case "assign":
        flow.values.set(instruction.target, this.value(flow, instruction.value));
        return flow;
      case "choose": {
        const { target, range, site } = instruction;
        const { sort, storage, layout } = this.code.variables[target];
        const value = this.fresh({
          name: site.name === "*" ? "choice" : site.name,
          sort,
          range,
          ...(sort === "Array" && { storage, layout }),
        });
        if (/^(call|allocation|scanned)$/.test(site.kind) || has(this.code.live[at + 1], target))
          this.choices.push({ site, value, when: all(flow.path) });
        flow.values.set(target, value);
        return flow;
      }
      case "approximate": {
        const { target, range, reason, position } = instruction;
        const declaration = { ...this.code.variables[target], range };
        const usual = instruction.usual && this.value(flow, instruction.usual);
        const differs = usual ? ne(variable(this.variables.length, declaration.sort), usual) : TRUE;
        flow.values.set(
          target,
          this.approximate(declaration, { when: all([...flow.path, differs]), reason, position }),
        );
        return flow;
      }
      case "caveat": {
        const broken = not(this.value(flow, instruction.unless));
        if (broken !== FALSE)
          this.caveats.push({
            when: all([...flow.path, broken]),
            reason: instruction.reason,
            position: instruction.position,
          });
        return flow;
      }
      case "assume":
        return narrowed(flow, this.value(flow, instruction.condition), flow.values);
      case "assert": {
        const { assertion } = instruction;
        const condition = this.value(flow, instruction.condition);
        this.addClause(and(all(flow.path), not(condition)), [], { assertion, position: assertion.position });
        return narrowed(flow, condition, flow.values);
      }
      case "jump": {
        const when = this.value(flow, instruction.when);
        if (instruction.position)
          this.branches.push({ position: instruction.position, condition: not(when), when: all(flow.path) });
        this.send(instruction.target, narrowed(flow, when, when === TRUE ? flow.values : new Map(flow.values)));
        return narrowed(flow, not(when), flow.values);
      }
      case "head":
      case "skip":
        return flow;
    }
  }

  /** An approximated value spoils a run only if the run's course, or a value that is still needed, depends on it. */
  private addClause(
    constraint: Term,
    liveArgs: readonly Term[],
    rest: Pick<Clause, "head" | "position"> & { assertion?: Assertion },
  ): void {
    const caveats = [...this.caveats];
    if (this.approximations.size > 0) {
      const used = variablesOf(constraint, ...liveArgs, ...caveats.map(({ when }) => when));
      // Latest first, since whether one is harmless can depend on an earlier one.
      for (const [index, caveat] of [...this.approximations].reverse()) {
        if (!used.has(index)) continue;
        caveats.unshift(caveat);
        for (const earlier of variablesOf(caveat.when)) used.add(earlier);
      }
    }
    this.clauses.push({
      variables: [...this.variables],
      body: this.body,
      constraint,
      caveats,
      choices: [...this.choices],
      branches: [...this.branches],
      ...rest,
    });
  }
}
