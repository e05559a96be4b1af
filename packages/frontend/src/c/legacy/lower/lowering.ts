import {
  type Assertion,
  asBool,
  asInt,
  bool,
  type Check,
  FALSE,
  type Head,
  InputError,
  int,
  type Position,
  type Procedure,
  type Property,
  type Statement,
  type Term,
  TRUE,
  type UnnamedWrite,
  type Wording,
} from "@dtinv/core";
import { DIVIDES_BY_ZERO } from "../../../division.js";
import { Depth } from "../../../limits.js";
import { Builder } from "../../../program/builder.js";
import type { Token } from "../../../tokens.js";
import { Logic } from "../annotations/logic.js";
import type { Effects, Operand } from "../arithmetic.js";
import type { Entry } from "../contracts/entry.js";
import type { Snapshot } from "../contracts/snapshots.js";
import { warningAt } from "../parse/parser.js";
import type { Signature, Slot } from "../recursion/nest.js";
import type { Interface } from "../recursion/procedure.js";
import type { Bindings, Case, Expression, FunctionSymbol, Unit, VariableSymbol } from "../syntax.js";
import {
  arrayOf,
  BOOL,
  CHAR,
  type CType,
  type DataModel,
  guaranteedRange,
  type IntegerType,
  rangeOf,
} from "../types.js";
import { Memory, type Moment } from "./memory.js";
import { type Context, type Knowledge, type Pointee, Region } from "./regions.js";

/** For each run-time error: what its absence says, what a run that meets it does, and what a proof takes for granted without the check. */
const ERRORS: Readonly<Record<Check, { claim: string; reason: string; assumption?: string }>> = {
  overflow: { claim: "no signed overflow", reason: "overflows a signed integer" },
  lifetime: { claim: "each object that is used exists", reason: "uses an object that no longer exists" },
  division: { claim: "no division by zero", reason: DIVIDES_BY_ZERO },
  shift: { claim: "no invalid shift", reason: "shifts by an invalid distance" },
  bounds: {
    claim: "no index out of bounds",
    reason: "indexes outside an array",
    assumption: "The proof assumes that array indices stay within bounds.",
  },
  null: {
    claim: "no null pointer is followed",
    reason: "follows a null pointer",
    assumption: "The proof assumes that no null pointer is followed.",
  },
};

/** What a file's constructs are to mean. */
export interface Rules {
  readonly model: DataModel;
  readonly property?: Property;
  /** The run-time errors that are failures. */
  readonly checks: ReadonlySet<Check>;
  /** Whether any label `ERROR` is a failure, and not only one that jumps to itself. */
  readonly errorLabelFails: boolean;
}

/** One inlined call, or the body of a recursive function. */
export interface Frame {
  readonly callee: FunctionSymbol;
  readonly caller?: Frame;
  readonly context: Context;
  readonly labels: Map<string | Case, number>;
  /** Where `return` goes, and the object that it sets. */
  readonly exit: number;
  readonly result?: Region;
  /** The call to blame for a failure, when this is the file's own assertion helper or lies inside it. */
  readonly blame?: Assertion;
  /** For each behaviour of its contract, whether it applied at the entry; nothing where that cannot be read. */
  readonly behaviours: Map<string, Term | undefined>;
  /** The states that its annotations can name, by label. */
  readonly moments: Map<string, Moment>;
  breakTo?: number;
  continueTo?: number;
}

/** What names mean at a loop head. */
export interface HeadScope {
  readonly frame: Frame | undefined;
  readonly bindings: Bindings;
  /** The same map as the head's own, to which the names of earlier states are added. */
  readonly names: Map<string, number>;
  /** The paths of the floating-point objects that the source can name. */
  readonly floats?: ReadonlyMap<Pointee, string>;
  readonly moments: ReadonlyMap<string, Moment>;
  /** At the exit of a recursive function, what it returns. */
  readonly result?: Region;
  /** The loop's test. */
  readonly condition?: Expression;
}

/** Refuses a construct by name. */
export function refuse(construct: string, position: Position): never {
  throw new InputError(`${construct} is not supported`, position);
}

/** The state that the parts of the lowering from C to statements share. */
export class Lowering {
  readonly builder = new Builder();
  readonly depth = new Depth();
  readonly warnings = new Map<unknown, string>();
  /** By a loop's offset, what it may write. */
  readonly writes = new Map<number, string[]>();
  readonly unnamedWrites = new Map<number, UnnamedWrite>();
  /** The floating-point objects that have been written so far, in order. No variable stands for them. */
  readonly floatWrites: Pointee[] = [];
  /** For each head, what names mean there, for formulas that are read later. */
  readonly scopes = new Map<Head, HeadScope>();
  /** The loop invariants that the file gives at each head. */
  readonly annotations = new Map<Head, Wording[]>();
  /** The formulas of the `//@ assert`s in the outermost function. */
  readonly assertions: (readonly Token[])[] = [];
  /** What runs before all else. It grows as the formulas need variables of their own. */
  readonly prologue: Statement[] = [];
  readonly snapshots: Snapshot[] = [];
  readonly logic = new Logic(this);
  /** Set if one function is verified by its contract. */
  entry: Entry | undefined;
  readonly procedures: Procedure[] = [];
  readonly interfaces = new Map<Signature, Interface>();
  readonly called = new Set<FunctionSymbol>();
  /** What a proof takes for granted, beside the absence of overflow. */
  readonly assumptions = new Set<string>();
  readonly memory = new Memory(this);
  frame: Frame | undefined;
  /** The local variables whose blocks are being lowered. */
  readonly inScope = new Set<Region>();
  private readonly existence = new Map<Region, number>();

  constructor(
    readonly unit: Unit,
    readonly rules: Rules,
    readonly knowledge: Knowledge,
  ) {}

  /** Whether every signed value stays within its type, since an overflow fails or ends the run. */
  get isBounded(): boolean {
    return this.rules.checks.has("overflow") || this.knowledge.needsBounds;
  }

  /** Whether the globals are being initialised. */
  get isInPrologue(): boolean {
    return this.frame === undefined;
  }

  /** The range that a variable of a type is sure to stay in. */
  rangeFor(type: IntegerType): readonly [bigint, bigint] | undefined {
    return this.isBounded ? rangeOf(type) : guaranteedRange(type);
  }

  /** The call being inlined. Initialisers of globals have none. */
  frameAt(position: Position): Frame {
    if (!this.frame) throw new InputError("the initialiser of a global must be constant", position);
    return this.frame;
  }

  /** Warns once per `key`. */
  warn(key: unknown, message: string, position: Position): void {
    if (!this.warnings.has(key)) this.warnings.set(key, warningAt(message, position));
  }

  /** The object of a variable in some call. */
  objectIn(context: Context, symbol: VariableSymbol): Region {
    const origin = { kind: "variable", name: symbol.name, position: symbol.position, symbol } as const;
    return context.object(symbol, "variable", () => new Region(symbol.type, origin));
  }

  /** The object of a variable, in the current call. */
  objectOf(symbol: VariableSymbol, position = symbol.position): Region {
    const { knowledge } = this;
    const object = this.objectIn(symbol.permanent ? knowledge.outermost : this.frameAt(position).context, symbol);
    if (symbol.permanent && symbol.type.kind !== "integer") knowledge.note(knowledge.used, object);
    return object;
  }

  /** Whether a variable has an object that this pass sets up. */
  isUsed(symbol: VariableSymbol): boolean {
    if (!symbol.permanent || symbol.type.kind === "integer") return true;
    return [...this.knowledge.used].some(({ origin }) => origin.symbol === symbol);
  }

  /** The object of a string literal. */
  literal(text: Expression & { kind: "string" }): Region {
    const { knowledge } = this;
    const { bytes, position } = text;
    const origin = {
      kind: "literal",
      name: JSON.stringify(String.fromCharCode(...bytes.slice(0, 40).map((byte) => Number(byte & 255n)))),
      position,
      bytes,
    } as const;
    const object = knowledge.outermost.object(
      text,
      "literal",
      () => new Region(arrayOf(CHAR, BigInt(bytes.length + 1)), origin),
    );
    knowledge.note(knowledge.used, object);
    return object;
  }

  /** An object without a name, that a piece of syntax needs in some role. */
  scratch(type: CType, syntax: { readonly position: Position }, role: string): Region {
    const origin = { kind: "temporary", name: role, position: syntax.position } as const;
    return (this.frame?.context ?? this.knowledge.outermost).object(syntax, role, () => new Region(type, origin));
  }

  /** The program variable for a C variable of integer type, in the current call. */
  slot(symbol: VariableSymbol): number {
    return this.memory.variable(this.objectOf(symbol), "value");
  }

  temporary(type: IntegerType, name = "temporary"): number {
    const fullName = `${this.frame?.callee.name ?? ""}::${name}@${this.builder.position?.line ?? 0}`;
    return this.builder.declare(name, "Int", { range: this.rangeFor(type), storage: rangeOf(type), fullName });
  }

  /** The variable that says whether a block from `malloc` exists. */
  existenceOf(block: Region): number {
    const index = this.existence.get(block) ?? this.builder.declare(`${block.name}$exists`, "Bool");
    this.existence.set(block, index);
    return index;
  }

  /** What a variable holds, unless it is a temporary of no object. */
  slotOf(index: number): Slot | undefined {
    const [block] = [...this.existence].find(([, other]) => other === index) ?? [];
    if (block) return { region: block, component: "exists" };
    const region = this.memory.owners.get(index);
    return region && { region, component: this.memory.componentOf(index) as Slot["component"] };
  }

  /** Whether a region is sure to exist here. */
  isAlive({ root, origin }: Region): boolean {
    return origin.kind !== "heap" && (!origin.symbol || origin.symbol.permanent || this.inScope.has(root));
  }

  /** When a region exists. */
  whenAlive(region: Region): Term {
    return region.origin.kind === "heap"
      ? this.builder.term(this.existenceOf(region.root))
      : bool(this.isAlive(region));
  }

  /** Makes it a failure if a run-time error happens. */
  fail(check: Check, unless: Term, position: Position, text = ERRORS[check].claim): void {
    const assertion = { kind: check, position, statement: this.builder.position, text };
    if (unless !== TRUE) this.builder.emit({ kind: "assert", condition: unless, assertion });
  }

  /** Deals with a run-time error that happens unless a condition holds. Without its check, a run that meets it is no counterexample. */
  require(check: Check, condition: Term, position: Position): void {
    const { reason, assumption } = ERRORS[check];
    if (this.rules.checks.has(check)) this.fail(check, condition, position);
    if (this.rules.checks.has(check) || condition === TRUE) return;
    if (assumption) this.assumptions.add(assumption);
    const endsRun = check === "null" || (check === "overflow" && this.isBounded);
    if (endsRun) this.builder.emit({ kind: "assume", condition, certain: true });
    else this.builder.caveat(condition, reason, position);
  }

  /** Keeps a proof from passing a place under a condition, without making that a failure. `why` completes "the run ...". */
  leaveOpenIf(condition: Term, position: Position, why: string): void {
    const { builder } = this;
    if (condition === FALSE) return;
    const whenTrue = builder.statementsOf(() => {
      builder.caveat(FALSE, why, position);
      builder.emit({
        kind: "assert",
        condition: FALSE,
        assertion: { kind: "limit", position, text: `no run ${why}` },
      });
    });
    builder.emit({ kind: "if", condition, whenTrue, whenFalse: [] });
  }

  /** Notes a claim that is not checked. No proof gets past it, and no run fails at it. `why` completes "the run ...". */
  leaveOpen(assertion: Assertion, why: string): void {
    const { builder } = this;
    const target = this.temporary(BOOL, "unchecked");
    const { position } = assertion;
    builder.emit({ kind: "approximate", target, range: rangeOf(BOOL), usual: int(1), reason: why, position });
    builder.emit({ kind: "assert", condition: asBool(builder.term(target)), assertion });
  }

  assign(target: number, { term }: Operand): void {
    this.builder.emit({ kind: "assign", target, value: asInt(term) });
  }

  /** A copy of a value that later side effects leave alone. */
  snapshot(operand: Operand): Operand {
    const target = this.temporary(operand.type);
    this.assign(target, operand);
    return { ...operand, term: this.builder.term(target) };
  }

  effects(position: Position): Effects {
    const { builder } = this;
    return {
      checks: this.rules.checks,
      isBounded: this.isBounded,
      require: (check, condition) => this.require(check, condition, position),
      needBounds: () => {
        this.knowledge.hasGrown ||= !this.isBounded;
        this.knowledge.needsBounds = true;
      },
      approximate: (type, reason, when) => {
        const target = this.temporary(type, "approximation");
        const statement = { kind: "approximate", target, range: rangeOf(type), reason, position } as const;
        builder.emit(
          when
            ? {
                kind: "if",
                condition: when,
                whenTrue: [statement],
                whenFalse: [{ kind: "assign", target, value: int(0) }],
              }
            : statement,
        );
        return { term: builder.term(target), type };
      },
    };
  }
}
