import type { Assertion, Position } from "@dtinv/core";
import type { Location, Term } from "../typed/logic.js";
import type { CFunction, Statement, TypedProgram } from "../typed/program.js";

type Of<Kind> = Statement & { readonly kind: Kind };

/** What may be written, if a condition holds. Both are read where the frame starts. */
export interface Permission {
  readonly applies: Term;
  readonly locations: readonly Location[];
  /** The clause that gives it. */
  readonly assertion: Assertion;
}

/** A statement of the typed program, or one of those that contracts are rewritten to. */
export type Step =
  | Exclude<Statement, { readonly kind: "if" | "loop" | "unordered" | "claim" }>
  | (Omit<Of<"if">, "whenTrue" | "whenFalse"> & {
      readonly whenTrue: readonly Step[];
      readonly whenFalse: readonly Step[];
    })
  /** Each store of the body fails unless each permission allows it. */
  | (Omit<Of<"loop">, "body"> & { readonly body: readonly Step[]; readonly permissions?: readonly Permission[] })
  | (Omit<Of<"unordered">, "parts"> & { readonly parts: readonly (readonly Step[])[] })
  | ({ readonly position: Position } /**
     * A run fails unless a formula holds. With `isCallers`, the call of this function is to blame, and a formula that cannot
     * be read keeps a proof from passing, where it is otherwise an error.
     */ & (
      | { readonly kind: "prove"; readonly term: Term; readonly assertion: Assertion; readonly isCallers?: boolean }
      /**
       * A run ends quietly unless a formula holds. A `premise` holds of the state in which the whole run starts, and says which
       * memory exists. With `doubt`, a formula that cannot be read is left out, and a run is then no counterexample.
       */
      | { readonly kind: "suppose"; readonly term: Term; readonly isPremise?: boolean; readonly doubt?: string }
      /** Gives any values to some locations, as they were at the function's entry, and to its result. Then the promises hold. */
      | {
          readonly kind: "havoc";
          readonly locations: readonly Location[];
          readonly promises: readonly Term[];
          readonly mayFree: boolean;
        }
      /** No proof passes a store of the body to what existed at the entry, unless each permission allows it. */
      | { readonly kind: "framed"; readonly permissions: readonly Permission[]; readonly body: readonly Step[] }
      /** A run fails unless all that existed at the entry, and that the permission does not list, has its old value. */
      | { readonly kind: "unchanged"; readonly permission: Permission }
      /** A claim that nothing checks. No proof passes here, and no run fails. */
      | { readonly kind: "unchecked"; readonly assertion: Assertion; readonly reason: string }
      /** No proof passes here if a formula holds, though no run fails. `reason` completes "the run ...". */
      | { readonly kind: "limit"; readonly when: Term; readonly reason: string }
    ));

/** How one function is to be verified. */
export interface Approach {
  /** `program` runs it from the globals' initial values. `contract` runs it in any state that its `requires` allows. */
  readonly start: "program" | "contract";
  /**
   * `modular` is what WP proves: a callee's contract stands for its body, each store has to be allowed, and pointers that
   * the contract separates have an object each. `exact` has none of those shortcuts, so that each failure is a real one.
   */
  readonly style: "modular" | "exact";
  /** The callees whose bodies are run and whose `ensures` are asserted, since their own proofs do not cover some call. */
  readonly distrusted?: ReadonlySet<CFunction>;
  /** Annotations that are otherwise left alone. */
  readonly extra?: "lemmas" | "loop clauses";
}

/** A program in which nothing is left of the contracts but steps. */
export interface Instrumented {
  readonly program: TypedProgram;
  readonly approach: Approach;
  readonly entry: CFunction;
  /** What the entry does as the outermost function. */
  readonly steps: readonly Step[];
  /** What a call of each function does that the entry can reach. */
  readonly bodies: ReadonlyMap<CFunction, readonly Step[]>;
  /** For each function that can come to call itself, those that it shares a cycle of calls with. */
  readonly cycles: ReadonlyMap<CFunction, ReadonlySet<CFunction>>;
  /** The functions whose contracts stand for their calls. */
  readonly reliesOn: ReadonlySet<CFunction>;
  /** The clause that asks for the entry to end, if one does. */
  readonly termination?: Assertion;
}

/** The lists of steps that are nested directly in one. */
export function blocksOf(step: Step): readonly (readonly Step[])[] {
  if (step.kind === "if") return [step.whenTrue, step.whenFalse];
  if (step.kind === "unordered") return step.parts;
  return step.kind === "loop" || step.kind === "framed" ? [step.body] : [];
}

/** Some steps and all that are nested in them, in the order of the text. */
export function allSteps(steps: readonly Step[], into: Step[] = []): Step[] {
  for (const step of steps) {
    into.push(step);
    for (const block of blocksOf(step)) allSteps(block, into);
  }
  return into;
}
