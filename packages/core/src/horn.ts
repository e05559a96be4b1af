import { isScalar } from "./binders.js";
import type { Assertion, ChoiceSite, LoopSite, Position } from "./source.js";
import { all, int, le, type Sort, type Term, variable } from "./term.js";
import { substitution } from "./walk.js";

/** A predicate's parameter or a clause's variable. */
export interface Variable {
  readonly name: string;
  readonly sort: Sort;
  /** The least and the greatest value, where the variable's type has them. */
  readonly range?: readonly [bigint, bigint];
  /** The values that its C type, or that of its cells, can hold. A signed variable may leave them, since its arithmetic is mathematical. */
  readonly storage?: readonly [bigint, bigint];
  /** The name that finds it from anywhere in a C file, such as `main::total`. */
  readonly fullName?: string;
  /** A variable that has no name at this place in the source: a caller's, a shadowed one or a temporary. */
  readonly hidden?: boolean;
  /**
   * For a pointer's choice of object: how the source writes the pointer, and the address that each value stands for. One of
   * those may be empty, for an address that has no name, and stands for any other.
   */
  readonly pointer?: { readonly subject: string; readonly addresses: readonly string[] };
  /** For an array, how the source sees its cells. */
  readonly layout?: Layout;
}

/** How the source sees an array. A name such as `items[].key` shows where the indices go; otherwise they go last. */
export interface Layout {
  /** For each of the source's indices, how far one step of it moves in the array. The last is 1. */
  readonly strides: readonly bigint[];
  /** The number of cells, if it is constant. */
  readonly length?: bigint;
  /** Set if the cells are truth values, which are kept as 0 and 1. */
  readonly boolean?: boolean;
}

/** An unknown relation. A program has one for each loop head, and two for each recursive function. */
export interface Predicate {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly position?: Position;
  readonly loop?: LoopSite;
  /**
   * Set for a recursive function's `call`, which holds of its inputs, and its `summary`, which relates those to its outputs.
   * Both have the same `index`, and the same first `inputs` parameters.
   */
  readonly procedure?: {
    readonly name: string;
    readonly index: number;
    readonly role: "call" | "summary";
    readonly inputs: number;
  };
}

/** A way in which a clause allows more than the source does. A run that meets it is no counterexample. */
export interface Caveat {
  readonly when: Term;
  /** A phrase that completes "the run ...", such as "overflows a signed integer". */
  readonly reason: string;
  readonly position?: Position;
}

/** An arbitrary value that a step takes if `when` holds. */
export interface Choice {
  readonly site: ChoiceSite;
  readonly value: Term;
  readonly when: Term;
}

/** A test of the source that a step passes if `when` holds. */
export interface Branch {
  readonly position: Position;
  readonly condition: Term;
  readonly when: Term;
}

/** `body ∧ constraint ⇒ head`, for all values of the variables within their ranges. */
export interface Clause {
  /** The arguments of the body's predicates come first, in order. The rest are the clause's locals. */
  readonly variables: readonly Variable[];
  /** Indices of predicates. Empty for a start. A stage meets more than one only if it declares that it can. */
  readonly body: readonly number[];
  /** Set in a system of rows: the arguments of each of the body's predicates. All variables are then locals. */
  readonly bodyArguments?: readonly (readonly Term[])[];
  readonly constraint: Term;
  /** Absent for a query, whose body must never hold. */
  readonly head?: { readonly predicate: number; readonly args: readonly Term[] };
  readonly position?: Position;
  /** For a query, what fails. */
  readonly assertion?: Assertion;
  readonly caveats?: readonly Caveat[];
  /** In the order in which the program makes them. */
  readonly choices?: readonly Choice[];
  /** For each of the body's predicates, how many of the choices the program makes before it. */
  readonly choicesBefore?: readonly number[];
  readonly branches?: readonly Branch[];
}

/** What every input becomes. It is safe if some formula for each predicate makes every clause hold. */
export interface HornSystem {
  readonly predicates: readonly Predicate[];
  readonly clauses: readonly Clause[];
}

/** One formula per predicate, in which variable `i` is the predicate's parameter `i`. */
export type Candidate = readonly Term[];

/** The three conditions of a safe inductive invariant. */
export type Condition = "initiation" | "consecution" | "safety";

/** Which of the three conditions a clause states. */
export function conditionOf(clause: Clause): Condition {
  return !clause.head ? "safety" : clause.body.length === 0 ? "initiation" : "consecution";
}

/** A term for each variable of a list, numbered from `first`. */
export function variableTerms(variables: readonly Variable[], first = 0): Term[] {
  return variables.map(({ sort }, index) => variable(first + index, sort));
}

/** The names of a list of variables. */
export function namesOf(variables: readonly Variable[]): string[] {
  return variables.map(({ name }) => name);
}

/** How many of a clause's variables are arguments of its body. */
export function bodyArity(system: HornSystem, clause: Clause): number {
  if (clause.bodyArguments) return 0;
  return clause.body.reduce((count, predicate) => count + system.predicates[predicate].parameters.length, 0);
}

/** The arguments of each of the predicates in a clause's body. */
export function argumentsOf(system: HornSystem, clause: Clause): readonly (readonly Term[])[] {
  if (clause.bodyArguments) return clause.bodyArguments;
  const terms = variableTerms(clause.variables);
  return clause.body.map((predicate) => terms.splice(0, system.predicates[predicate].parameters.length));
}

/** For each variable that is an argument of a clause's body, the predicate and the parameter that it stands for. */
export function bodyParameters(system: HornSystem, { body }: Clause): { predicate: number; parameter: number }[] {
  return body.flatMap((predicate) =>
    system.predicates[predicate].parameters.map((_, parameter) => ({ predicate, parameter })),
  );
}

/** Whether some clause joins several predicates in its body. Such a system is often called non-linear. */
export function hasJoins({ clauses }: HornSystem): boolean {
  return clauses.some(({ body }) => body.length > 1);
}

/** Whether a system's runs are derivations: it has joins, or comes from a recursive function. */
export function isRecursive(system: HornSystem): boolean {
  return hasJoins(system) || system.predicates.some(({ procedure }) => procedure);
}

/** Whether a system has arrays or quantifiers. */
export function hasArrays({ clauses }: HornSystem): boolean {
  const declares = ({ variables }: Clause): boolean => variables.some(({ sort }) => sort === "Array");
  return clauses.some(declares) || !isScalar(clauses.flatMap(termsOf));
}

/** The formula that keeps a term within a range. */
export function within(term: Term, range: Variable["range"]): Term {
  return all(range ? [le(int(range[0]), term), le(term, int(range[1]))] : []);
}

/** A clause's constraint together with the ranges of its variables. */
export function fullConstraint(clause: Clause): Term {
  return all([...clause.variables.map(({ range }, index) => within(variable(index), range)), clause.constraint]);
}

/** A clause's constraint and the arguments of its head. */
export function termsOf(clause: Clause): Term[] {
  return [clause.constraint, ...(clause.head?.args ?? [])];
}

/** The clauses that leave each predicate, by index. The last list holds the starts. */
export function clausesFrom(system: HornSystem): number[][] {
  const lists: number[][] = [...system.predicates.map(() => []), []];
  for (const [index, clause] of system.clauses.entries()) lists[clause.body[0] ?? system.predicates.length].push(index);
  return lists;
}

/** Rewrites a term over some variables as one over the same in another order, which lists their old indices. */
export function renumbering(variables: readonly Variable[], order: readonly number[]): (term: Term) => Term {
  const images: Term[] = [];
  for (const [index, old] of order.entries()) images[old] = variable(index, variables[old].sort);
  return substitution(images);
}
