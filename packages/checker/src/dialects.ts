import { type Term, withoutNonzeroFills } from "@dtinv/core";

/** What a context is for. */
export type Purpose = "linear" | "products" | "bits";

/** What differs between solvers. All else is plain SMT-LIB. */
export interface Dialect {
  /** Whether a context for products also decides other linear queries than one for those does. */
  readonly hasSecondArithmetic: boolean;
  /** An equivalent of a term that the solver can read. */
  readable(term: Term): Term;
  /** The first commands of a context. */
  opening(purpose: Purpose): string;
  /** The commands that ask whether the assertions and some Booleans can hold, within a number of Z3's steps. */
  question(purpose: Purpose, assumed: readonly string[], steps: number): string;
  /** The steps that a context has taken in all, given its last answer, the count before, and that question's limit. */
  stepsAfter(output: string, before: number, limit: number): number;
}

/** Z3's two solvers for arithmetic. The older is the faster on linear queries, and the newer is far better at products. */
const [SIMPLEX, NONLINEAR] = [2, 6];

/** Only `check-sat` is ever asked, never the Horn engine. */
const z3: Dialect = {
  hasSecondArithmetic: true,
  readable: (term) => term,
  // The complete procedure for nonlinear reals is off, since it does not keep to `rlimit`.
  opening: (purpose) =>
    `(set-option :error-behavior continued-execution)(set-option :produce-unsat-assumptions true)(set-option :produce-unsat-cores true)(set-option :smt.arith.nl.nra false)(set-option :smt.arith.solver ${purpose === "products" ? NONLINEAR : SIMPLEX})`,
  question: (purpose, assumed, steps) => {
    const check = purpose === "bits" ? "(check-sat-using qfbv)" : `(check-sat ${assumed.join(" ")})`;
    return `(set-option :rlimit ${steps})${check}(set-option :rlimit 0)(get-info :rlimit)`;
  },
  stepsAfter: (output) => Number(/:rlimit (\d+)/.exec(output)?.[1] ?? 0),
};

/** One of cvc5's resource units takes about as long as this many of Z3's steps. */
const STEPS_PER_UNIT = 4;
/** cvc5 does not say what a query has cost, so one that it decides is charged this many steps. */
const USUAL_STEPS = 2000;

const cvc5: Dialect = {
  hasSecondArithmetic: false,
  readable: withoutNonzeroFills,
  opening: () =>
    "(set-option :incremental true)(set-option :produce-models true)(set-option :produce-unsat-assumptions true)(set-logic ALL)",
  // Version 1.0 takes no empty list of assumptions.
  question: (_, assumed, steps) =>
    `(set-option :reproducible-resource-limit ${Math.ceil(steps / STEPS_PER_UNIT)})${assumed.length > 0 ? `(check-sat-assuming (${assumed.join(" ")}))` : "(check-sat)"}`,
  stepsAfter: (output, before, limit) => before + (output.startsWith("unknown") ? limit : USUAL_STEPS),
};

/** The solvers that can be talked to. */
export const DIALECTS = { z3, cvc5 };
