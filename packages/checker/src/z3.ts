import {
  type Answer,
  hasBits,
  isNonlinear,
  isScalar,
  type Query,
  SMT_TOTAL,
  type Solver,
  SolverAbort,
  subterms,
  type Term,
  TRUE,
  toSmt,
} from "@dtinv/core";
import { valuesIn } from "./answers.js";
import { BitVectors } from "./bit-vectors.js";

/** The part of z3-solver's WebAssembly module that is used. Its synchronous exports are twice as fast as its wrapper. */
export interface Z3Module {
  readonly HEAPU8: Uint8Array;
  UTF8ToString(pointer: number): string;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context_rc(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
}

const LINEAR_BUDGET = 2_000_000;
/** A step of nonlinear arithmetic takes far longer than a linear one. */
const NONLINEAR_WEIGHT = 30;

/** A step of a SAT solver is this many times as cheap as one of arithmetic, but each query takes some time to set up. */
const BITS_FACTOR = 4;
const BITS_WORK = 3000;
const QUANTIFIED_WEIGHT = 10;
/** Z3's two solvers for arithmetic. The older is the faster on linear queries, and the newer is far better at products. */
const [SIMPLEX, NONLINEAR] = [2, 6];

/** Sums are left without a meaning, which keeps a proof sound. A model that has one is not trusted. */
const TOTAL = `(declare-fun ${SMT_TOTAL} ((Array Int Int) Int Int) Int)`;

/** A term as text, with the names of its variables. */
interface Prepared {
  readonly text: string;
  readonly names: readonly string[];
  readonly nonlinear: boolean;
  readonly bits: boolean;
}

/** A function that prints each term once. Every solver has its own, so that no two share anything. */
function preparer(): (term: Term) => Prepared {
  const prepared = new WeakMap<Term, Prepared>();
  return (term) => {
    let entry = prepared.get(term);
    if (!entry) {
      const names = subterms([term]).flatMap((part) => (part.kind === "variable" ? [toSmt(part)] : []));
      const bits = hasBits([term]);
      entry = { text: bits ? "" : toSmt(term), names: [...new Set(names)], nonlinear: isNonlinear([term]), bits };
      prepared.set(term, entry);
    }
    return entry;
  };
}

/** By the first letter of a variable. */
const SORTS: Readonly<Record<string, string>> = { i: "Int", b: "Bool", t: "Bool", m: "(Array Int Int)" };

function declarations(names: Iterable<string>): string {
  return Array.from(names, (name) => `(declare-const ${name} ${SORTS[name[0]]})`).join("");
}

/** One Z3 context. Only `check-sat` is ever asked, never the Horn engine; no name of the user's reaches it. */
class Z3Context {
  private context: number | undefined;

  private background: Term | undefined;
  private pending: string;
  private steps = 0;

  constructor(
    private readonly z3: Z3Module,
    private readonly prepare: (term: Term) => Prepared,
    arithmetic: number,
  ) {
    // The complete procedure for nonlinear reals is off, since it does not keep to `rlimit`.
    this.pending = `(set-option :error-behavior continued-execution)(set-option :produce-unsat-cores true)(set-option :smt.arith.nl.nra false)(set-option :smt.arith.solver ${arithmetic})${TOTAL}(push)`;
    const config = z3._Z3_mk_config();
    this.context = z3._Z3_mk_context_rc(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(this.context);
  }

  private run(script: string): string {
    const { z3, context } = this;
    if (context === undefined) throw new Error("the solver is closed");
    let output: string;
    try {
      // Text goes through the heap, since a large argument would overrun the stack.
      const bytes = new TextEncoder().encode(`${script}\0`);
      const pointer = z3._malloc(bytes.length) >>> 0;
      z3.HEAPU8.set(bytes, pointer);
      output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer) >>> 0);
      z3._free(pointer);
    } catch (error) {
      this.context = undefined;
      throw new SolverAbort(
        `the solver aborted (${String(error instanceof Error ? error.message : error).slice(0, 80)})`,
      );
    }
    // After an error, an assertion may be missing or a scope left open, so no later answer could be trusted.
    if (output.includes("(error"))
      throw new SolverAbort(`the solver failed: ${output.trim().split("\n")[0].slice(0, 120)}`);
    return output;
  }

  /** The background has a scope of its own, under that of the query. Both stay open until the next query. */
  check({ background, formulas, tracked = [], wanted = [], budget = LINEAR_BUDGET }: Query, weight: number): Answer {
    const { prepare } = this;
    const base = prepare(background ?? TRUE);
    const [asserted, assumed, asked] = [formulas, tracked, wanted].map((terms) => terms.map((term) => prepare(term)));

    const switches = tracked.map((_, index) => `t${index}`);
    const fresh = new Set([...asserted, ...assumed, ...asked].flatMap(({ names }) => names));
    for (const name of base.names) fresh.delete(name);
    const script = [
      background === this.background ? "" : `(pop)(push)${declarations(base.names)}(assert ${base.text})`,
      `(push)${declarations([...fresh, ...switches])}`,
      ...asserted.map(({ text }) => `(assert ${text})`),
      ...assumed.map(({ text }, index) => `(assert (=> t${index} ${text}))`),
      `(set-option :rlimit ${Math.ceil(budget / weight)})(check-sat ${switches.join(" ")})(set-option :rlimit 0)(get-info :rlimit)`,
    ].join("");
    const output = this.run(this.pending + script);
    [this.pending, this.background] = ["(pop)", background];
    const steps = Number(/:rlimit (\d+)/.exec(output)?.[1] ?? 0);
    const work = 700 + script.length / 2 + (weight * Math.abs(steps - this.steps)) / 2;
    this.steps = steps;
    if (output.startsWith("unsat")) {
      const core =
        tracked.length > 0
          ? Array.from(this.run("(get-unsat-core)").matchAll(/t(\d+)/g), (match) => Number(match[1]))
          : [];
      return { status: "unsat", core, work };
    }
    const hasSums = [base, ...asserted, ...assumed].some(({ text }) => text.includes(SMT_TOTAL));
    const values = output.startsWith("sat") && !hasSums ? this.values(asked) : undefined;
    return values ? { status: "sat", values, work } : { status: "unknown", work };
  }

  /** Asks a query as one over bit-vectors. A model that leans on what those cannot follow is asked for again, without. */
  checkBits({ background = TRUE, formulas, tracked = [], wanted = [], budget = LINEAR_BUDGET }: Query): Answer {
    const given = [background, ...formulas, ...tracked];
    const vectors = new BitVectors(given);
    const assertions = given.map((formula) => `(assert ${vectors.translate(formula).text})`);
    const asked = wanted.map((term) => vectors.translate(term));
    if (vectors.isTooWide) return { status: "unknown" };
    const question = `(set-option :rlimit ${Math.ceil(budget * BITS_FACTOR)})(check-sat-using qfbv)(set-option :rlimit 0)(get-info :rlimit)`;
    const script = `(push)${vectors.lines.join("")}${assertions.join("")}${question}`;
    const first = this.run(this.pending + script);
    this.pending = "(pop)";
    const isLoose = first.startsWith("sat") && vectors.escapes.length > 0;
    const output = isLoose
      ? this.run(vectors.escapes.map((each) => `(assert (not ${each}))`).join("") + question)
      : first;
    const steps = Number(/:rlimit (\d+)/.exec(output)?.[1] ?? 0);
    const work = BITS_WORK + script.length / 2 + Math.abs(steps - this.steps) / BITS_FACTOR / 2;
    this.steps = steps;
    if (first.startsWith("unsat")) return { status: "unsat", core: [...tracked.keys()], work };
    if (!output.startsWith("sat")) return { status: "unknown", work };
    const lines = this.run(asked.map(({ text }) => `(eval ${text} :completion true)`).join(""))
      .split("\n")
      .filter(Boolean);
    if (lines.length !== asked.length || !lines.every((line) => /^(true|false|#[xb][\da-f]+)$/.test(line)))
      return { status: "unknown", work };
    const values = lines.map((line, i) =>
      line.startsWith("#") ? BigInt.asIntN(asked[i].width, BigInt(`0${line.slice(1)}`)) : BigInt(line === "true"),
    );
    return { status: "sat", values, work };
  }

  private values(wanted: readonly Prepared[]): bigint[] | undefined {
    const open = wanted.filter(({ text }) => text !== "0");
    const output = open.length > 0 ? this.run(`(get-value (${open.map(({ text }) => text).join(" ")}))`) : "";
    const values = valuesIn(output);
    if (values?.length !== open.length) return undefined;
    values.reverse();
    return wanted.map(({ text }) => (text === "0" ? 0n : (values.pop() as bigint)));
  }

  close(): void {
    if (this.context !== undefined) this.z3._Z3_del_context(this.context);
    this.context = undefined;
  }
}

/** A solver on a module that is already loaded, as in a browser worker. Solvers on one module are independent. */
export function createSolver(z3: Z3Module): Solver {
  const prepare = preparer();
  const contexts = new Map<number, Z3Context>();
  const contextFor = (arithmetic: number): Z3Context => {
    const context = contexts.get(arithmetic) ?? new Z3Context(z3, prepare, arithmetic);
    contexts.set(arithmetic, context);
    return context;
  };
  const ask = (arithmetic: number, query: Query, weight: number): Answer => contextFor(arithmetic).check(query, weight);
  let forBits: Z3Context | undefined;
  return {
    arrays: true,
    bits: true,
    check: (query) => {
      const { background = TRUE, formulas, tracked = [] } = query;
      const given = [background, ...formulas, ...tracked];
      if (given.some((term) => prepare(term).bits)) {
        // Z3 hardly ever decides bits among integers, so a query that has arrays too is not even asked.
        if (!isScalar([...given, ...(query.wanted ?? [])])) return { status: "unknown" };
        forBits ??= new Z3Context(z3, prepare, SIMPLEX);
        return forBits.checkBits(query);
      }
      if (given.some((term) => prepare(term).nonlinear)) return ask(NONLINEAR, query, NONLINEAR_WEIGHT);
      // Instantiating quantifiers costs more than its steps show, and no other arithmetic would help.
      if (formulas.some((term) => prepare(term).text.includes("(forall ")))
        return ask(SIMPLEX, query, QUANTIFIED_WEIGHT);
      // What is hard for one of the two is often easy for the other.
      const first = ask(SIMPLEX, query, 2);
      const second = first.status === "unknown" ? ask(NONLINEAR, query, 4) : undefined;
      return second ? { ...second, work: (first.work ?? 0) + (second.work ?? 0) } : first;
    },
    close: () => {
      for (const context of contexts.values()) context.close();
      forBits?.close();
    },
  };
}
