import type { Layout } from "./horn.js";
/** A place in the input. Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
  /** The index into the text. */
  readonly offset: number;
  /** Set only for a place in an included or a linked file. */
  readonly file?: string;
}

/** A place in a sentence: `line 7`, or `line 7 of list.h`. */
export function describeLine({ line, file }: Pick<Position, "line" | "file">): string {
  return file === undefined ? `line ${line}` : `line ${line} of ${file}`;
}

/** A fault in what the user gave us, as opposed to a bug of ours. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    message: string,
    readonly position?: Position,
  ) {
    super(message);
  }
}

/** The input languages. */
export type Language = "c" | "spl" | "horn" | "sygus";

/** The kinds of run-time error that `--checks all` rules out. */
export const CHECKS = ["overflow", "division", "shift", "bounds", "null"] as const;

/** Those, and the kinds that have to be asked for by name. */
export const EVERY_CHECK = [...CHECKS, "lifetime"] as const;

/** One of those. */
export type Check = (typeof EVERY_CHECK)[number];

/** An assertion, or a query clause. */
export interface Assertion {
  readonly position: Position;
  readonly text: string;
  /** Set for a C assertion that compiled code does not check: an ACSL comment, the label `ERROR`, or a run-time error. A `limit` marks what dtinv cannot follow. */
  readonly kind?: "annotation" | "label" | "limit" | Check;
  /** The name of an ACSL clause. */
  readonly name?: string;
  /** Where that label is. */
  readonly label?: Position;
  /** The call that fails. It lies elsewhere if the assertion goes through a function of the file's own. */
  readonly call?: { readonly function: string; readonly position: Position };
  /** For a run-time error, the start of its statement or full expression: an initialiser, and never its declarator. */
  readonly statement?: Position;
}

/** One of SV-COMP's properties: that a function is never called, or that no signed arithmetic overflows. */
export type Property = { readonly kind: "unreach-call"; readonly function: string } | { readonly kind: "no-overflow" };

/** Where a program takes an arbitrary value. */
export interface ChoiceSite {
  /**
   * `call`: a function without a body. `local`: an uninitialised variable. `parameter`: one of `main`'s.
   * `extern`: a global that the file does not define. `free`: `havoc`, `*`, or a variable of a Horn fact.
   * `allocation`: whether `malloc` succeeds. `heap`: what its memory holds. `scanned`: a value that `scanf` stores.
   * `argument`: part of the state at the entry of a function that is verified by itself.
   */
  readonly kind: "call" | "local" | "parameter" | "extern" | "free" | "allocation" | "heap" | "scanned" | "argument";
  readonly name: string;
  readonly position: Position;
  /** For a call, its closing parenthesis. For a local or a parameter, the token before which it can be set. */
  readonly end?: Position;
  /** The C type. */
  readonly type?: string;
  /** Set for a cell or a member, which no initialiser can set alone. For `heap`, `name` starts with `malloc()`. */
  readonly isPart?: boolean;
  /** Set for an array. */
  readonly layout?: Layout;
}

/** A loop of the source. A function that is called twice gives two predicates with the same position. */
export interface LoopSite {
  readonly position: Position;
  /** `goto` for a label that is jumped back to; `macro` for a loop that a macro expands to; `library` for one in a call such as `memset`. */
  readonly form: "statement" | "goto" | "macro" | "library";
  /** The enclosing C function. */
  readonly function?: string;
  /** Set for `do ... while`, whose invariant holds before the body and not before the test. */
  readonly testsLast?: boolean;
  /** For such a loop, the statement that starts its body, if nothing else leads there. */
  readonly firstStatement?: Position;
}

/** A function that a C file defines, declares or calls. */
export interface FunctionInfo {
  /** No other function has it, though a static one of another file may have its name in the source. */
  readonly name: string;
  /** Its name in the source, if that differs. */
  readonly spelling?: string;
  /** The linked file that defines it, or else is the first to name it. Absent for the verified file. */
  readonly unit?: string;
  /** What a call means: `body` if it is inlined, `choice` if it gives any value, or the built-in meaning. */
  readonly role: "body" | "choice" | "assert" | "assume" | "fail" | "exit";
  readonly returns: string;
  /** Types and names. Absent if the file gives no prototype. */
  readonly parameters?: readonly { readonly type: string; readonly name: string }[];
  /** The start of the definition, or else of the first declaration. Absent if the function is implicit. */
  readonly position?: Position;
  readonly defined: boolean;
  /** The statement that starts its body, if nothing else leads there. */
  readonly firstStatement?: Position;
  /** The offsets of the start and the end of the file's own ACSL contract for it. */
  readonly contract?: readonly [number, number];
  /**
   * Set if that contract stands on its definition: the offset just after the last clause before any `behavior`, or after
   * the comment's opening if there is none.
   */
  readonly contractEnd?: number;
  /** Set if the declaration at `position` declares something else too, so that no contract can stand on it. */
  readonly sharesDeclaration?: boolean;
  /** Whether it has a contract, in the file or in one that it includes. */
  readonly hasContract?: boolean;
  /** For a function without a body, the bounds on its result that are tighter than its type's. */
  readonly range?: readonly [bigint, bigint];
  /** Set if it is called, and nothing says what it does: it has no body, no contract and no built-in meaning. */
  readonly isMissing?: boolean;
  /** Whether `main` can reach a call of it. */
  readonly called: boolean;
  /** Whether a standard header declares it. */
  readonly standard: boolean;
}
