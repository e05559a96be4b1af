import type { FunctionDefinition } from "../parse/syntax.js";
import type { State } from "../typed/logic.js";
import type { States } from "../typed/names.js";
import type { Label, Statement } from "../typed/program.js";
import type { IntegerType, Variable } from "../typed/types.js";
import type { Context } from "./context.js";
import type { Draft } from "./linker.js";

/** A block of the source, with all its locals. */
export interface Block {
  readonly outer?: Point;
  readonly variables: Variable[];
  /** Set for gcc's `({ ... })`, which no jump may enter. */
  isExpression?: boolean;
}

/** What the parser has seen of a function. */
type Survey = Pick<FunctionDefinition, "labels" | "addressed" | "assigned">;

const NO_NAMES: ReadonlySet<string> = new Set();

/** A place in a block, after some of its declarations. */
export interface Point {
  readonly block: Block;
  readonly count: number;
}

/** A label, with its place once that is known. */
export interface Target {
  readonly label: Label;
  point?: Point;
  /** How many jumps lead to it. */
  uses: number;
}

/** The labels of one `switch`. `default` has no values. */
export interface Cases {
  readonly type: IntegerType;
  readonly labels: { readonly target: Target; readonly values?: readonly [bigint, bigint] }[];
}

/** The states of one loop. */
export type LoopStates = Readonly<Record<"LoopEntry" | "LoopCurrent", State>>;

/** The statements around the present one. */
export interface Surroundings {
  readonly breakTo?: Target;
  readonly continueTo?: Target;
  readonly cases?: Cases;
  readonly loop?: LoopStates;
}

/** What is known of the function being elaborated. */
export class Body {
  block: Block = { variables: [] };
  around: Surroundings = {};
  /** Where `return` leads. */
  readonly end = this.newTarget("return");
  /** Its parameters, locals and static locals. */
  readonly variables: Variable[] = [];
  /** For each local with the attribute `cleanup`, the call that ends its scope. */
  readonly cleanups = new Map<Variable, readonly Statement[]>();
  /** Whether any label `ERROR` is a failure. That is known only once all bodies have been read. */
  isErrorFatal = false;
  private readonly labels = new Map<string, { readonly target: Target; readonly state: State }>();
  /** For each state whose place has been passed, how many such states and how many variables come before it. */
  private readonly passed = new Map<State, { readonly states: number; readonly variables: number }>();
  private readonly marked = new Set<State>();
  private readonly postponed = new Map<Statement, () => readonly Statement[]>();
  private isFinished = false;
  private targets = 0;

  constructor(
    readonly draft: Draft,
    readonly survey: Survey = { labels: NO_NAMES, addressed: NO_NAMES, assigned: NO_NAMES },
    readonly sourceName = draft.name,
  ) {
    for (const name of survey.labels) this.labels.set(name, { target: this.newTarget(name), state: { name } });
  }

  get point(): Point {
    return { block: this.block, count: this.block.variables.length };
  }

  get hasLabels(): boolean {
    return this.labels.size > 0;
  }

  private newTarget(name: string): Target {
    return { label: { name }, uses: 0 };
  }

  /** A label that the source does not have, for a place in the present block. */
  target(purpose: string): Target {
    return { label: { name: `${purpose}$${++this.targets}` }, point: this.point, uses: 0 };
  }

  /** A label of the source's. The parser has made sure that it is defined. */
  label(name: string): { readonly target: Target; readonly state: State } {
    return this.labels.get(name) as { target: Target; state: State };
  }

  /** The states that annotations can name here. Once the body is finished, only those that it marks. */
  states(loop = this.around.loop): States {
    const passedHere = this.passed.size;
    const earlier = (label: string): State | undefined => {
      const state = this.labels.get(label)?.state;
      return state && (this.passed.get(state)?.states ?? passedHere) < passedHere ? state : undefined;
    };
    const stateAt = (label: string): State | undefined => {
      if (label === "Pre") return this.draft.entry;
      const state = label === "LoopEntry" || label === "LoopCurrent" ? loop?.[label] : earlier(label);
      if (state && !this.isFinished) this.marked.add(state);
      return state && this.marked.has(state) ? state : undefined;
    };
    const isDeclaredAfter = (variable: Variable, state: State): boolean => {
      const before = state === this.draft.entry ? 0 : this.passed.get(state)?.variables;
      return before !== undefined && variable.storage === "local" && this.variables.includes(variable, before);
    };
    return { stateAt, isDeclaredAfter };
  }

  /** Keeps a place for statements that depend on what comes later. */
  postpone(context: Context, emit: () => void): void {
    const { position } = context;
    const placeholder: Statement = { kind: "note", position };
    this.postponed.set(placeholder, () => {
      context.position = position;
      return context.capture(emit).statements;
    });
    context.emitAll([placeholder]);
  }

  /** Marks a state here, if any annotation asks for it. */
  mark(context: Context, state: State): void {
    this.passed.set(state, { states: this.passed.size, variables: this.variables.length });
    this.postpone(context, () => this.marked.has(state) && context.emit({ kind: "mark", state }));
  }

  /** Fills in what was postponed. */
  finish(statements: readonly Statement[]): readonly Statement[] {
    this.isFinished = true;
    if (this.postponed.size === 0) return statements;
    const finished: Statement[] = [];
    for (const statement of statements) {
      const filling = statement.kind === "note" ? this.postponed.get(statement) : undefined;
      if (filling) finished.push(...filling());
      else finished.push(this.finishInside(statement));
    }
    return finished;
  }

  private finishInside(statement: Statement): Statement {
    if (statement.kind === "if")
      return { ...statement, whenTrue: this.finish(statement.whenTrue), whenFalse: this.finish(statement.whenFalse) };
    if (statement.kind === "loop") return { ...statement, body: this.finish(statement.body) };
    if (statement.kind !== "unordered") return statement;
    return { ...statement, parts: statement.parts.map((part) => this.finish(part)) };
  }
}
