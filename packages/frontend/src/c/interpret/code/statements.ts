// Statements, compiled to a flat list of instructions.
import type { Position } from "@dtinv/core";
import type { CFunction, Label, Statement } from "../../typed/program.js";
import { checkClause } from "../logic/clauses.js";
import { LoopChecks } from "../logic/loops.js";
import { Code } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { compileCall, compileOpening, compileReturn } from "./calls.js";
import { compileStored, compileTest } from "./expressions.js";
import {
  compileAllocate,
  compileCopy,
  compileDeclare,
  compileFill,
  compileFree,
  compileMeasure,
  compileRelease,
  compileScramble,
} from "./objects.js";
import { compileApproximate, compileChoose, compileOutside } from "./outside.js";
import { compileStore, type Evaluator } from "./places.js";
import { mayInterfere } from "./rivals.js";

type Of<Kind> = Statement & { readonly kind: Kind };
type Simple = Exclude<Statement, { readonly kind: "if" | "loop" | "unordered" | "label" | "goto" | "note" }>;

/** Where a jump leads, and in how many `unordered` that lies. Both are set once the place has been compiled. */
interface Target {
  index: number;
  nesting: number;
}

function failAssertion(run: Run, { assertion }: Of<"assert">): never {
  const { asserting, blamed } = run.frame;
  const call = asserting ?? blamed?.call;
  const isCompiled = assertion.kind === undefined;
  return run.fail(call && isCompiled ? { ...assertion, position: call.call, text: call.text } : assertion);
}

function compileSimple(code: Code, statement: Simple): Evaluator<void> {
  const { position } = statement;
  const unless = ({ condition }: Of<"assume" | "assert" | "check">, act: Evaluator<void>): Evaluator<void> => {
    const holds = compileTest(code, condition);
    return (run) => holds(run) || act(run);
  };
  switch (statement.kind) {
    case "declare":
      return compileDeclare(code, statement);
    case "release":
      return compileRelease(code, statement);
    case "assign": {
      const value = compileStored(code, statement.value);
      const store = compileStore(code, statement.place, statement.isInitial ? "initialise" : "write");
      return (run) => store(run, value(run));
    }
    case "copy":
      return compileCopy(code, statement);
    case "fill":
      return compileFill(code, statement);
    case "scramble":
      return compileScramble(code, statement);
    case "allocate":
      return compileAllocate(code, statement);
    case "free":
      return compileFree(code, statement);
    case "measure":
      return compileMeasure(code, statement);
    case "choose":
      return compileChoose(code, statement);
    case "approximate":
      return compileApproximate(code, statement);
    case "outside":
      return compileOutside(code, statement);
    case "call":
      return compileCall(code, statement);
    case "assume":
      return unless(statement, (run) => run.stop({ kind: "excluded", position: run.blamed() }));
    case "assert":
      return unless(statement, (run) => failAssertion(run, statement));
    case "check":
      return unless(statement, (run) => run.error(statement.check, statement.condition.position, statement.text));
    case "claim":
      return (run) => checkClause(run, statement.clause, statement.clause.start);
    case "doubt":
      return (run) => run.lean(statement.reason);
    case "exit":
      return (run) => run.stop({ kind: "finished", exit: statement.name });
    case "mark":
      return (run) => run.frame.mark(statement.state, run.memory.keep());
    case "refuse":
      return (run) => run.giveUp(`meets what cannot be read: ${statement.error.message}`, position);
  }
}

class Compiler {
  readonly code = new Code();
  private readonly labels = new Map<Label, Target>();
  private nesting = 0;

  emit(position: Position, execute: Evaluator<void>): void {
    this.code.instructions.push({ position, execute });
  }

  private targetOf(label: Label): Target {
    const target = this.labels.get(label) ?? { index: 0, nesting: 0 };
    this.labels.set(label, target);
    return target;
  }

  private place(label: Label): void {
    Object.assign(this.targetOf(label), { index: this.code.instructions.length, nesting: this.nesting });
  }

  private jump(position: Position, label: Label): void {
    const { nesting } = this;
    const target = this.targetOf(label);
    this.emit(position, (run) => {
      run.frame.next = target.index;
      if (nesting > target.nesting) run.order.end(nesting - target.nesting);
    });
  }

  private branch({ position, condition, whenTrue, whenFalse, test }: Of<"if">): void {
    const [otherwise, end]: Label[] = [{ name: "else" }, { name: "end" }];
    const holds = compileTest(this.code, condition);
    const target = this.targetOf(otherwise);
    this.emit(position, (run) => {
      const isTaken = holds(run);
      if (!isTaken) run.frame.next = target.index;
      if (test) run.observer?.atTest?.(test, isTaken, run.view);
    });
    this.block(whenTrue);
    if (whenFalse.length > 0) this.jump(position, end);
    this.place(otherwise);
    this.block(whenFalse);
    this.place(end);
  }

  private loop(statement: Of<"loop">): void {
    const { position, clauses } = statement;
    const head: Label = { name: "head" };
    const hasClauses = clauses.invariants.length > 0 || clauses.assigns.length > 0 || clauses.variant !== undefined;
    const checks = hasClauses ? new LoopChecks(clauses) : undefined;
    if (checks) this.emit(position, (run) => run.options.checksLoopClauses && checks.atEntry(run));
    this.place(head);
    this.emit(position, (run) => {
      run.observer?.atLoopHead?.(statement, run.view);
      if (run.options.checksLoopClauses) checks?.atHead(run);
    });
    this.block(statement.body);
    if (checks) this.emit(position, (run) => run.options.checksLoopClauses && checks.atEnd(run));
    this.jump(position, head);
  }

  private unordered({ position, parts }: Of<"unordered">): void {
    const lastRival = parts.findLastIndex((part) => mayInterfere(part));
    this.emit(position, (run) => run.order.begin());
    this.nesting++;
    for (const [index, part] of parts.entries()) {
      this.emit(position, (run) => run.order.nextPart(index < lastRival));
      this.block(part);
    }
    this.nesting--;
    this.emit(position, (run) => run.order.end(1));
  }

  private statement(statement: Statement): void {
    const { position } = statement;
    switch (statement.kind) {
      case "if":
        this.branch(statement);
        break;
      case "loop":
        this.loop(statement);
        break;
      case "unordered":
        this.unordered(statement);
        break;
      case "label":
        this.place(statement.label);
        if (statement.scope) this.emit(position, (run) => run.observer?.atLoopHead?.(statement, run.view));
        break;
      case "goto":
        this.jump(position, statement.label);
        break;
      case "note":
        break;
      default:
        this.emit(position, compileSimple(this.code, statement));
    }
  }

  block(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }
}

export function compileInitialiser(statements: readonly Statement[]): Code {
  const compiler = new Compiler();
  compiler.block(statements);
  return compiler.code;
}

export function compileFunction(callee: CFunction): Code {
  const compiler = new Compiler();
  const { code } = compiler;
  for (const parameter of callee.parameters) code.slotOf(parameter);
  compiler.emit(callee.position, compileOpening(code, callee));
  compiler.block(callee.body);
  compiler.emit(callee.position, compileReturn(code, callee));
  return code;
}
