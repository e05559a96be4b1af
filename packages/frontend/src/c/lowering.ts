import {
  type Assertion,
  asBool,
  asInt,
  type Head,
  InputError,
  int,
  type LoopSite,
  type Position,
  type Property,
  type Term,
  TRUE,
} from "@dtinv/core";
import type { FormulaScope } from "../formula.js";
import { Depth } from "../limits.js";
import { Builder } from "../program/builder.js";
import { type Effects, type Operand, OVERFLOWS } from "./arithmetic.js";
import { warningAt } from "./parser.js";
import { type Bindings, type Case, type FunctionSymbol, type Unit, type VariableSymbol, visible } from "./syntax.js";
import { BOOL, type CType, type DataModel, guaranteedRange, type IntegerType, rangeOf } from "./types.js";

const NO_OVERFLOW = "no signed overflow";

/** What a file's constructs are to mean. */
export interface Rules {
  readonly model: DataModel;
  readonly property?: Property;
  /** Whether any label `ERROR` is a failure, and not only one that jumps to itself. */
  readonly errorLabelFails: boolean;
}

/** One inlined call. */
export interface Frame {
  readonly callee: FunctionSymbol;
  readonly caller?: Frame;
  readonly locals: Map<VariableSymbol, number>;
  readonly labels: Map<string | Case, number>;
  /** Where `return` goes, and the variable that it sets. */
  readonly exit: number;
  readonly result?: { readonly target: number; readonly type: IntegerType };
  /** The call to blame for a failure, when this is the file's own assertion helper or lies inside it. */
  readonly blame?: Assertion;
  /** For each behaviour of its contract, whether it applied at the entry; nothing where that cannot be read. */
  readonly behaviours: Map<string, Term | undefined>;
  breakTo?: number;
  continueTo?: number;
}

/** Refuses a construct by name. */
export function refuse(construct: string, position: Position): never {
  throw new InputError(`${construct} is not supported`, position);
}

/** Refuses any type but an integer one. */
export function integerOnly(type: CType, position: Position): IntegerType {
  if (type.kind === "integer") return type;
  if (type.kind === "void") throw new InputError("this expression has no value", position);
  return refuse(type.kind === "unsupported" ? type.construct : "an array used as a pointer", position);
}

/** The state that the parts of the lowering from C to statements share. */
export class Lowering {
  readonly builder = new Builder();
  readonly depth = new Depth();
  readonly warnings = new Map<unknown, string>();
  readonly hints = new Map<Head, Term>();
  /** By a loop's offset, what it may write. */
  readonly writes = new Map<number, string[]>();
  /** The arrays written so far, in order. */
  readonly arrayWrites: VariableSymbol[] = [];
  /** The value of an enumerator at each head, for formulas that are read later. */
  readonly enumerators = new Map<Head, FormulaScope["lookup"]>();
  readonly called = new Set<FunctionSymbol>();
  /** What a proof takes for granted, beside the absence of overflow. */
  readonly assumptions = new Set<string>();
  frame: Frame | undefined;
  private readonly permanents = new Map<VariableSymbol, number>();

  constructor(
    readonly unit: Unit,
    readonly rules: Rules,
  ) {}

  get checksOverflow(): boolean {
    return this.rules.property?.kind === "no-overflow";
  }

  private declare(name: string, type: IntegerType, fullName: string | undefined): number {
    const storage = rangeOf(type);
    const range = this.checksOverflow ? storage : guaranteedRange(type);
    return this.builder.declare(name, "Int", { range, storage, fullName });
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

  /** The program variable for a C variable of integer type, in the current call. */
  slot(symbol: VariableSymbol, position = symbol.position): number {
    const type = integerOnly(symbol.type, position);
    const table = symbol.permanent ? this.permanents : this.frameAt(position).locals;
    const index = table.get(symbol) ?? this.declare(symbol.name, type, symbol.fullName);
    table.set(symbol, index);
    return index;
  }

  temporary(type: IntegerType, name = "temporary"): number {
    return this.declare(name, type, `${this.frame?.callee.name ?? ""}::${name}@${this.builder.position?.line ?? 0}`);
  }

  /** The value of a variable. One that is volatile, and that other code can reach, may have been changed from outside. */
  read(symbol: VariableSymbol, position: Position): Operand {
    const type = integerOnly(symbol.type, position);
    const stored = this.builder.term(this.slot(symbol, position));
    if (!symbol.volatile || !symbol.permanent) return { term: stored, type };
    const target = this.temporary(type, symbol.name);
    const reason = `needs the volatile "${symbol.name}" to change by itself`;
    this.builder.emit({ kind: "approximate", target, range: rangeOf(type), usual: stored, reason, position });
    return { term: this.builder.term(target), type };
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
      checksOverflow: this.checksOverflow,
      caveat: (unless, reason) => {
        if (reason !== OVERFLOWS || !this.checksOverflow) builder.caveat(unless, reason, position);
        else if (unless !== TRUE) {
          const assertion = { kind: "overflow", position, statement: builder.position, text: NO_OVERFLOW } as const;
          builder.emit({ kind: "assert", condition: unless, assertion });
        }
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

  head(site: Omit<LoopSite, "function">, scope: Bindings): Head {
    const named = new Map<string, number>();
    for (const [name, symbol] of [...visible(scope)].reverse()) {
      if (symbol.kind === "variable" && symbol.type.kind === "integer") named.set(name, this.slot(symbol));
    }
    const head = { site: { ...site, function: this.frame?.callee.name }, scope: named };
    this.enumerators.set(head, (name) => {
      const symbol = visible(scope).get(name);
      return symbol?.kind === "enumerator" ? int(symbol.value) : undefined;
    });
    return head;
  }

  /** What names mean in an annotation. */
  formulaScope(scope: Bindings): FormulaScope {
    const symbols = visible(scope);
    const lookup = (name: string): Term | undefined => {
      const symbol = symbols.get(name);
      if (symbol?.kind === "enumerator") return int(symbol.value);
      return symbol?.kind === "variable" && symbol.type.kind === "integer"
        ? this.builder.term(this.slot(symbol))
        : undefined;
    };
    return { lookup, octal: true, alwaysChains: true };
  }
}
