import { openIn } from "./binders.js";
import { type Candidate, type Clause, type HornSystem, hasArrays, termsOf } from "./horn.js";
import { abs, ascending } from "./integers.js";
import { Algebra, degreeOf } from "./polynomial.js";
import { atCounters, multiplesOf, ratesOf } from "./rates.js";
import { all, apply, eq, int, isDivision, le, not, operands, type Term, variable } from "./term.js";
import { conjuncts, hasBits, isComparison, sizeOf, substitution, subterms, TermIds, variablesOf } from "./walk.js";

/** A comparison that the program makes, written over a predicate's parameters. */
export interface Guard {
  /** `slope <= bound` or `slope == bound`. */
  readonly atom: Term;
  /** 0 if a clause from the predicate tests it; more if it was carried there through other clauses. */
  readonly distance: number;
  /** Whether it decides how the state changes, as opposed to whether an assertion fails or how a run starts. */
  readonly steers: boolean;
}

/** The program's own words: what a person would try first in an invariant. */
export interface Vocabulary {
  /** By predicate, nearest first. */
  readonly guards: readonly (readonly Guard[])[];
  /** By predicate: whole formulas that are likely to hold there, from assertions and hints. */
  readonly claims: readonly (readonly Term[])[];
  /** By predicate: quantities that the program does not compare, but that its steps and its assertions suggest a bound on. */
  readonly slopes?: readonly (readonly Term[])[];
  /** By predicate: formulas which say that a variable is a multiple of what each step adds to it. */
  readonly multiples?: readonly (readonly Term[])[];
  /** Ascending and not negative. */
  readonly constants: readonly bigint[];
  /** The constants that the program divides by. */
  readonly moduli: readonly bigint[];
  /** The highest degree of a polynomial in a comparison or an update. */
  readonly degree: number;
  /** Whether it has bit operations on two variables, or shifts by one. */
  readonly bits?: boolean;
  /** Whether it has one loop inside another. */
  readonly nests?: boolean;
}

const MOST_GUARDS = 64;
const MOST_SLOPES = 16;
const LARGEST_ATOM = 80;
const LARGEST_CLAIM = 400;
const FARTHEST = 3;

/** The atom once for each way through its first few `ite`s. */
function cases(atom: Term, depth: number): Term[] {
  const choice = subterms([atom]).findLast((term) => term.kind === "ite" && term.sort === "Int");
  if (!choice || !("args" in choice)) return [atom];
  if (depth === 0) return [];
  const replace = (term: Term, by: Term): Term =>
    term === choice
      ? by
      : "args" in term
        ? apply(
            term.kind,
            term.args.map((arg) => replace(arg, by)),
          )
        : term;
  return choice.args.slice(1).flatMap((arm) => cases(replace(atom, arm), depth - 1));
}

/** Rewrites a formula over a clause's variables as one over its head's parameters, where each variable is passed on. */
function carryForward(clause: Clause): (formula: Term) => Term | undefined {
  const images: Term[] = [];
  clause.head?.args.forEach((arg, index) => {
    if (arg.kind === "variable") images[arg.index] ??= variable(index, arg.sort);
  });
  const rename = substitution(images);
  return (formula) => ([...variablesOf(formula)].every((index) => images[index]) ? rename(formula) : undefined);
}

/** Collects a system's guards, claims and constants. `hints` are a person's guesses at the invariants. */
export function vocabularyOf(system: HornSystem, hints: Candidate = []): Vocabulary {
  const algebra = new Algebra();
  const ids = new TermIds();
  const guards = system.predicates.map(() => new Map<number, Guard>());
  const claims = system.predicates.map(() => new Map<number, Term>());
  const constants = new Set([0n, 1n]);
  const moduli = new Set<bigint>();
  let degree = 1;
  const fits = (predicate: number, term: Term): boolean =>
    openIn(term).length === 0 &&
    subterms([term]).every((part) =>
      part.kind === "variable"
        ? part.index < system.predicates[predicate].parameters.length
        : !isDivision(part) || (part.args[1].kind === "constant" && part.args[1].value !== 0n),
    );
  const note = (predicate: number, formula: Term | undefined, distance: number, steers: boolean): void => {
    if (!formula || guards[predicate].size >= MOST_GUARDS || sizeOf(formula) > LARGEST_ATOM) return;
    for (const variant of cases(formula, 2)) {
      const found = fits(predicate, variant) && algebra.comparison(variant.kind === "not" ? variant.args[0] : variant);
      if (typeof found !== "object") continue;
      const slope = algebra.term(found.slope);
      const atom =
        found.relation === "=="
          ? eq(slope, int(found.bound))
          : le(slope, int(found.bound - (found.relation === ">=" ? 1n : 0n)));
      const known = guards[predicate].get(ids.of(atom));
      if (!known || (steers && !known.steers && distance <= known.distance))
        guards[predicate].set(ids.of(atom), { atom, distance, steers });
      if (distance === 0) constants.add(abs(found.bound));
    }
  };
  const claim = (predicate: number, formula: Term | undefined): void => {
    if (!formula || formula.kind === "constant" || claims[predicate].size >= MOST_GUARDS) return;
    if (sizeOf(formula) > LARGEST_CLAIM || !fits(predicate, formula)) return;
    claims[predicate].set(ids.of(formula), formula);
  };

  hints.forEach((hint, predicate) => {
    for (const part of conjuncts(hint)) claim(predicate, part);
    for (const atom of subterms([hint]).filter(isComparison)) note(predicate, atom, 0, true);
  });
  for (const clause of system.clauses) {
    const [from] = clause.body;
    const forward = carryForward(clause);
    for (const term of subterms(termsOf(clause))) {
      if (term.kind === "constant") constants.add(abs(term.value));
      if (isDivision(term) && term.args[1].kind !== "constant") degree = Math.max(degree, 2);
      if (term.kind === "mul") degree = Math.max(degree, degreeOf(algebra.polynomial(term)));
      if (isDivision(term) && term.args[1].kind === "constant" && abs(term.args[1].value) > 1n)
        moduli.add(abs(term.args[1].value));
      if (!isComparison(term)) continue;
      if (from !== undefined) note(from, term, 0, clause.head !== undefined);
      if (clause.head && clause.head.predicate !== from) note(clause.head.predicate, forward(term), 1, false);
    }
    if (clause.head && clause.head.predicate !== from) {
      const { predicate, args } = clause.head;
      args.forEach((arg, index) => {
        const value =
          arg.sort === "Int" && arg.kind !== "variable" && sizeOf(arg) <= LARGEST_ATOM ? forward(arg) : undefined;
        if (value && value.kind !== "constant") note(predicate, eq(variable(index), value), 1, false);
      });
    }
    if (!clause.head && from !== undefined) {
      const parts = conjuncts(clause.constraint).filter((part) => fits(from, part));
      for (const part of parts) for (const piece of conjuncts(not(part))) claim(from, piece);
      claim(from, not(all(parts)));
      // What is asserted of one call's outputs often holds whatever the arguments are.
      const { role, inputs = 0 } = system.predicates[from].procedure ?? {};
      const aboutOutputs = parts.filter((part) => [...variablesOf(part)].some((index) => index >= inputs));
      if (role === "summary") claim(from, not(all(aboutOutputs)));
    }
  }

  const links = system.clauses.flatMap((clause) =>
    clause.head && clause.body.length === 1
      ? [
          {
            from: clause.body[0],
            to: clause.head.predicate,
            back: substitution(clause.head.args),
            forward: carryForward(clause),
          },
        ]
      : [],
  );
  // Each trip round a recursion shifts a claim. With arrays, the copies that read no cell would crowd out those that do.
  const keepsCellsOnly = hasArrays(system) && system.predicates.some(({ procedure }) => procedure);
  const portable = (predicate: number): Term[] =>
    [...claims[predicate].values()].filter(
      (formula) => !keepsCellsOnly || subterms([formula]).some(({ kind }) => kind === "select"),
    );
  for (let distance = 0; distance < FARTHEST; distance++) {
    for (const { from, to, back, forward } of links) {
      const at = (predicate: number): Guard[] =>
        [...guards[predicate].values()].filter((guard) => guard.distance === distance);
      if (from === to) {
        // The test one iteration ahead: a loop `x < n` keeps `x <= n`.
        if (distance === 0) for (const guard of at(to)) note(from, back(guard.atom), FARTHEST, guard.steers);
        continue;
      }
      for (const guard of at(to)) note(from, back(guard.atom), distance + 1, guard.steers);
      for (const guard of at(from)) note(to, forward(guard.atom), distance + 1, guard.steers);
      for (const formula of portable(to)) claim(from, back(formula));
      for (const formula of portable(from)) claim(to, forward(formula));
    }
  }
  const loopsAt = (predicate: number): Clause[] =>
    system.clauses.filter(({ body, head }) => body[0] === predicate && head?.predicate === predicate);
  const slopesAt = (predicate: number): Term[] => {
    const own = [...guards[predicate].values()];
    const tests = own.filter(({ steers, distance }) => steers && distance === 0).map(({ atom }) => atom);
    const asserted = own
      .filter(({ steers, atom }) => !steers && atom.kind === "le")
      .map(({ atom }) => operands(atom)[0]);
    return [...loopsAt(predicate).flatMap(ratesOf), ...asserted.flatMap((slope) => atCounters(slope, tests))].slice(
      0,
      MOST_SLOPES,
    );
  };
  return {
    slopes: system.predicates.map((_, predicate) => slopesAt(predicate)),
    multiples: system.predicates.map((_, predicate) => loopsAt(predicate).flatMap(multiplesOf)),
    guards: guards.map((found) => [...found.values()].sort((a, b) => a.distance - b.distance)),
    claims: claims.map((found) => [...found.values()]),
    constants: [...constants].sort(ascending),
    moduli: [...moduli].sort(ascending),
    degree,
    nests: links.some(
      ({ from, to }) =>
        from < to && !system.predicates[from].procedure && links.some((back) => back.from === to && back.to === from),
    ),
    bits: hasBits(system.clauses.flatMap(termsOf)),
  };
}
