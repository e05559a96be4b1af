// What some statements and values may touch, to tell whether the order of two operands can matter.
import type { Expression, Place, Statement } from "../typed/program.js";
import { holdsArrays, isPermanent, isReadOnly, type Variable } from "../typed/types.js";
import { allStatements, isPlace, operandsOf, partsOf } from "../typed/walk.js";
import type { Context } from "./context.js";

/** Stands for every object that a pointer may lead into, or that a callee can name. */
const MEMORY = "memory";

type Touched = Variable | typeof MEMORY;

const RISKY = new Set(["target", "element", "arithmetic", "move", "distance"]);

/** Whether evaluating something may meet a run-time error. */
export function mayFail(node: Expression | Place): boolean {
  return RISKY.has(node.kind) || (node.kind === "unary" && node.operator === "-") || operandsOf(node).some(mayFail);
}

function objectOf(place: Place): Touched {
  if (place.kind === "member") return objectOf(place.record);
  if (place.kind === "element") return objectOf(place.array);
  return place.kind === "variable" ? place.variable : MEMORY;
}

export class Footprint {
  readonly reads = new Set<Touched>();
  private readonly writes = new Set<Touched>();
  /** Whether it may end the run or never come back. */
  private mayStop = false;
  private mayFail = false;
  private mayJump = false;

  constructor(private readonly context: Context) {}

  /** Evaluates a scalar, or works out which bytes a place is without accessing them. */
  evaluate(node: Expression | Place): void {
    this.mayFail ||= this.context.rules.checks.size > 0 && mayFail(node);
    this.visit(node);
  }

  /** Evaluates a scalar, or reads a struct or a union. */
  use(value: Expression | Place): void {
    this.evaluate(value);
    if (isPlace(value)) this.reads.add(objectOf(value));
  }

  run(statements: readonly Statement[]): void {
    for (const statement of allStatements(statements)) {
      for (const part of partsOf(statement)) this.evaluate(part);
      this.step(statement);
    }
  }

  /** Whether it does more than read, and write temporaries of its own. */
  get isActive(): boolean {
    return this.mayStop || this.writes.size > 0;
  }

  /** Whether it can matter to another operand that this one comes first. */
  disturbs(other: Footprint): boolean {
    if (this.mayStop && other.mayFail) return true;
    if (this.mayJump && other.writes.size > 0) return true;
    return [...this.writes].some((written) => other.touches(written));
  }

  private touches(object: Touched): boolean {
    if (this.reads.has(object) || this.writes.has(object)) return true;
    if (object !== MEMORY) return this.isExposed(object) && (this.reads.has(MEMORY) || this.writes.has(MEMORY));
    return [...this.reads, ...this.writes].some((each) => each !== MEMORY && this.isExposed(each));
  }

  /** Whether a variable may be reached by other means than its name. */
  isExposed(variable: Variable): boolean {
    const { name, type, storage } = variable;
    if (storage === "temporary") return false;
    if (isPermanent(variable)) return !isReadOnly(type);
    // An array gives its address away without any `&`.
    return holdsArrays(type) || name.startsWith("literal$") || this.context.body?.survey.addressed.has(name) === true;
  }

  private write(place: Place): void {
    const object = objectOf(place);
    if (object === MEMORY || object.storage !== "temporary") this.writes.add(object);
  }

  private visit(node: Expression | Place): void {
    if (node.kind === "load") this.reads.add(objectOf(node.place));
    for (const operand of operandsOf(node)) this.visit(operand);
  }

  private step(statement: Statement): void {
    switch (statement.kind) {
      case "assign":
        this.write(statement.place);
        return;
      case "copy":
        this.reads.add(objectOf(statement.from));
        this.write(statement.to);
        return;
      case "fill":
      case "scramble":
        this.write(statement.to);
        return;
      case "call":
        this.writes.add(MEMORY);
        this.mayStop = true;
        this.mayFail = true;
        return;
      case "outside":
        (statement.writes === "nothing" ? this.reads : this.writes).add(MEMORY);
        return;
      case "free":
        this.writes.add(MEMORY);
        return;
      case "claim":
        // Its formula may read any variable in scope.
        for (const variable of this.context.body?.variables ?? []) this.reads.add(variable);
        this.reads.add(MEMORY);
        this.mayFail = true;
        return;
      case "assert":
      case "check":
      case "doubt":
        this.mayFail = true;
        return;
      case "goto":
        this.mayJump = true;
        this.mayStop = true;
        return;
      case "assume":
      case "exit":
      case "loop":
        this.mayStop = true;
        return;
      // These write only temporaries and locals of the operand's own.
      case "declare":
      case "release":
      case "allocate":
      case "measure":
      case "choose":
      case "approximate":
      case "unordered":
      case "note":
      case "if":
      case "label":
      case "mark":
      case "refuse":
        return;
    }
  }
}
