import {
  type Assertion,
  all,
  and,
  type Branch,
  type Caveat,
  type Choice,
  type ChoiceSite,
  type Clause,
  eq,
  FALSE,
  InputError,
  ne,
  not,
  type Statement,
  substitute,
  type Term,
  TRUE,
  type Variable,
  variable,
  variablesOf,
} from "@dtinv/core";
import { LIMITS } from "../limits.js";
import { has, type Instruction, type VariableSet } from "./flatten.js";
import { type Call, type Flow, join, narrowed, withPremises } from "./flow.js";
import { Known } from "./known.js";

/** A flattened program with its analyses. */
export interface Code {
  readonly variables: readonly Variable[];
  readonly instructions: readonly Instruction[];
  readonly live: readonly VariableSet[];
  /** Live, or named at a loop head ahead. */
  readonly kept: readonly VariableSet[];
  /** Whether a run lists the values that it chooses at a site. */
  isListed(site: ChoiceSite): boolean;
  /** For each procedure, the instructions of its two heads. */
  readonly ends: readonly { readonly entry: number; readonly exit: number }[];
  /** The predicate for the head at an instruction, and the program variable behind each parameter. */
  predicateAt(at: number): { predicate: number; variables: readonly number[]; parameters: readonly Variable[] };
}

/** Executes the loop-free code after one loop head (or the start) symbolically: a clause per head or assertion reached. */
export class Fragment {
  private readonly clauses: Clause[] = [];
  private readonly variables: Variable[] = [];
  private readonly caveats: Caveat[] = [];
  private readonly choices: Choice[] = [];
  private readonly branches: Branch[] = [];
  private readonly known = new Known();
  private readonly approximations = new Map<number, Caveat>();
  private readonly waiting = new Map<number, Flow[]>();
  private readonly body: number[] = [];
  private readonly calls: Call[] = [];
  /** For each caveat, choice and branch, the calls that were made before it. */
  private readonly pasts = new Map<Caveat | Choice | Branch, readonly Call[]>();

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
    this.send(at, { path: [], values, calls: [] });
    for (; at < instructions.length && this.waiting.size > 0; at++) {
      if (instructions[at].kind === "head" || !this.waiting.has(at)) {
        if (![...this.waiting.keys()].some((other) => other > at)) break;
      } else for (const flow of this.collect(at)) this.send(at + 1, this.execute(at, flow));
    }
    const heads = [...this.waiting.keys()].filter((head) => head < instructions.length).sort((a, b) => a - b);
    const arrivals = heads.flatMap((head) => this.collect(head).map((flow) => ({ head, flow })));
    for (const { head, flow } of arrivals) {
      const { predicate, variables } = predicateAt(head);
      const args = variables.map((index) => this.read(flow, index));
      this.addClause(
        flow,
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

  /** The flows that wait at an instruction, joined as far as they have made the same calls. */
  private collect(at: number): Flow[] {
    const flows = this.waiting.get(at) as Flow[];
    const histories = [...new Set(flows.map(({ calls }) => calls))];
    this.waiting.delete(at);
    return histories.map((calls) =>
      flows
        .filter((flow) => flow.calls === calls)
        .reduceRight((later, flow) => join(flow, later, this.code.kept[at], (from, index) => this.read(from, index))),
    );
  }

  private note<Note extends Caveat | Choice | Branch>({ calls }: Flow, list: Note[], note: Note): void {
    list.push(note);
    if (calls.length > 0) this.pasts.set(note, calls);
  }

  /** A call gives a clause for the procedure's entry, and goes on with its summary as a premise. */
  private call(
    flow: Flow,
    { procedure, args: given, results, position }: Statement & { kind: "call" },
  ): Flow | undefined {
    const { predicateAt, ends } = this.code;
    const args = given.map((arg) => this.value(flow, arg));
    this.addClause(flow, all(flow.path), args, {
      head: { predicate: predicateAt(ends[procedure].entry).predicate, args },
    });
    const { predicate, parameters } = predicateAt(ends[procedure].exit);
    const terms = parameters.map((parameter) => this.fresh(parameter));
    const call = { predicate, variables: [...variablesOf(...terms)] };
    if (this.calls.push(call) > LIMITS.calls)
      throw new InputError(
        `the ways through the code before this call make more than ${LIMITS.calls} calls of recursive functions`,
        position,
      );
    for (const [i, target] of results.entries()) flow.values.set(target, terms[args.length + i]);
    const passed = args.map((arg, i) => eq(terms[i], arg));
    return narrowed({ ...flow, calls: [...flow.calls, call] }, all(passed), flow.values);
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
    return this.known.decided(flow.path, value);
  }

  /** The part of a flow in which a condition holds, if there may be one. */
  private narrowed(flow: Flow, condition: Term, values = flow.values): Flow | undefined {
    const part = narrowed(flow, condition, values);
    if (part && part.path !== flow.path) this.known.note(part.path);
    return part;
  }

  /** What a flow leaves open of a condition. */
  private test(flow: Flow, condition: Term): Term {
    return this.known.rest(flow.path, this.value(flow, condition));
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
        if (this.code.isListed(site)) this.note(flow, this.choices, { site, value, when: all(flow.path) });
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
        const broken = not(this.test(flow, instruction.unless));
        if (broken !== FALSE)
          this.note(flow, this.caveats, {
            when: all([...flow.path, broken]),
            reason: instruction.reason,
            position: instruction.position,
          });
        return flow;
      }
      case "assume":
        return this.narrowed(flow, this.test(flow, instruction.condition));
      case "assert": {
        const { assertion } = instruction;
        const condition = this.test(flow, instruction.condition);
        // One of the user's own assertions keeps its clause even so, since reports count those.
        if (condition === TRUE && assertion.kind !== undefined && assertion.kind !== "annotation") return flow;
        this.addClause(flow, and(all(flow.path), not(condition)), [], { assertion, position: assertion.position });
        return this.narrowed(flow, condition);
      }
      case "jump": {
        const when = this.test(flow, instruction.when);
        if (instruction.position)
          this.note(flow, this.branches, {
            position: instruction.position,
            condition: not(when),
            when: all(flow.path),
          });
        this.send(instruction.target, this.narrowed(flow, when, when === TRUE ? flow.values : new Map(flow.values)));
        return this.narrowed(flow, not(when));
      }
      case "call":
        return this.call(flow, instruction);
      case "head":
      case "skip":
        return flow;
    }
  }

  /** An approximated value spoils a run only if the run's course, or a value that is still needed, depends on it. */
  private addClause(
    { calls }: Flow,
    constraint: Term,
    liveArgs: readonly Term[],
    rest: Pick<Clause, "head" | "position"> & { assertion?: Assertion },
  ): void {
    const isOnTheWay = (note: Caveat | Choice | Branch): boolean =>
      (this.pasts.get(note) ?? []).every((call, i) => calls[i] === call);
    const caveats = this.caveats.filter(isOnTheWay);
    if (this.approximations.size > 0) {
      const used = variablesOf(constraint, ...liveArgs, ...caveats.map(({ when }) => when));
      // Latest first, since whether one is harmless can depend on an earlier one.
      for (const [index, caveat] of [...this.approximations].reverse()) {
        if (!used.has(index)) continue;
        caveats.unshift(caveat);
        for (const earlier of variablesOf(caveat.when)) used.add(earlier);
      }
    }
    const choices = this.choices.filter(isOnTheWay);
    const branches = this.branches.filter(isOnTheWay);
    const clause = { variables: [...this.variables], body: this.body, constraint, caveats, choices, branches, ...rest };
    const madeBefore = (count: number): number =>
      choices.filter((choice) => (this.pasts.get(choice)?.length ?? 0) <= count).length;
    const choicesBefore = [...this.body.map(() => 0), ...[...calls.keys()].map(madeBefore)];
    const arity = this.start === undefined ? 0 : this.code.predicateAt(this.start).variables.length;
    this.clauses.push(calls.length > 0 ? withPremises({ ...clause, choicesBefore }, arity, calls) : clause);
  }
}
