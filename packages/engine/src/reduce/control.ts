import {
  all,
  and,
  argumentsOf,
  bodyArity,
  bodyParameters,
  bool,
  type Candidate,
  eq,
  FALSE,
  type HornSystem,
  holds,
  plainMove,
  renumbering,
  some,
  substitution,
  type Term,
  TRUE,
  variable,
  variablesOf,
} from "@dtinv/core";
import { mapDerived } from "./eliminate.js";
import { type Derived, derive, everyParameter, type Reduction, widen } from "./reduction.js";
import { propagate } from "./units.js";

/** A predicate at one value of its Boolean parameters. */
interface Place {
  readonly predicate: number;
  readonly flags: readonly Term[];
}

/** The split is given up beyond this many places or clauses. */
const MOST_PLACES = 400;
const MOST_CLAUSES = 1200;
/** A step of a program goes to one of a few places. Booleans that can go to more are data, and not control. */
const MOST_TARGETS = 4;

/** Thrown when the Booleans turn out not to be a program counter. */
class NoControl extends Error {}

/** Finds the places that the starts lead to, and the clauses between them. */
class Splitter {
  readonly places: Place[] = [];
  readonly derived: Derived[] = [];
  /** For each predicate, its Boolean parameters. */
  readonly flags: number[][];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly source: HornSystem) {
    this.flags = source.predicates.map(({ parameters, loop, procedure }) =>
      loop || procedure ? [] : [...parameters.keys()].filter((index) => parameters[index].sort === "Bool"),
    );
  }

  /** Each place is joined with itself and those before it, so that each body is made once. */
  run(): void {
    const wholes = this.source.clauses.map((clause, index) => ({ clause, origin: plainMove(this.source, index) }));
    for (const whole of wholes) if (whole.clause.body.length === 0) this.fixBody(whole, [], -1);
    for (const [latest, { predicate }] of this.places.entries())
      for (const whole of wholes) if (whole.clause.body.includes(predicate)) this.fixBody(whole, [], latest);
  }

  private numberOf(predicate: number, flags: readonly Term[]): number {
    const key = `${predicate} ${flags.map((flag) => Number(flag === TRUE))}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.places.push({ predicate, flags }) - 1);
    if (this.places.length > MOST_PLACES) throw new NoControl();
    return this.numbers.get(key) as number;
  }

  /** Gives the next predicate of a body each place up to `latest`, which some predicate has to have. */
  private fixBody(derived: Derived, chosen: readonly number[], latest: number): void {
    const { source } = this;
    const { body } = derived.clause;
    if (derived.clause.constraint === FALSE) return;
    if (chosen.length === body.length) {
      this.fixHead(derived, chosen);
      return;
    }
    const predicate = body[chosen.length];
    const args = argumentsOf(source, derived.clause)[chosen.length];
    const isLastChance =
      !chosen.includes(latest) && !body.slice(chosen.length + 1).includes(this.places[latest].predicate);
    for (let place = isLastChance ? latest : 0; place <= latest; place++) {
      if (this.places[place].predicate !== predicate) continue;
      const images: Term[] = [];
      for (const [i, parameter] of this.flags[predicate].entries())
        for (const index of variablesOf(args[parameter])) images[index] = this.places[place].flags[i];
      const fixed = propagate(mapDerived(derived, substitution(images)), bodyArity(source, derived.clause));
      this.fixBody(fixed, [...chosen, place], latest);
    }
  }

  /** Splits a clause until each Boolean of its head is a constant. */
  private fixHead(whole: Derived, body: readonly number[]): void {
    const arity = bodyArity(this.source, whole.clause);
    const flags = this.flags[whole.clause.head?.predicate ?? -1] ?? [];
    const pending = [propagate(whole, arity)];
    let targets = 0;
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { clause } = next;
      if (clause.constraint === FALSE) continue;
      const open = flags.find((parameter) => clause.head?.args[parameter].kind !== "constant");
      if (open === undefined || !clause.head) {
        if (++targets > MOST_TARGETS || this.derived.push(this.renumbered(next, body)) > MOST_CLAUSES)
          throw new NoControl();
        continue;
      }
      for (const truth of [FALSE, TRUE]) {
        const constraint = and(clause.constraint, eq(clause.head.args[open], truth));
        const head = { ...clause.head, args: clause.head.args.with(open, truth) };
        pending.push(propagate({ ...next, clause: { ...clause, constraint, head } }, arity));
      }
    }
  }

  /** A clause between places, whose predicates come after the system's own and have no Booleans. */
  private renumbered(derived: Derived, places: readonly number[]): Derived {
    const { source, flags } = this;
    const { variables, head } = derived.clause;
    const owners = bodyParameters(source, derived.clause);
    const order = [...variables.keys()].filter(
      (old) => !owners[old] || !flags[owners[old].predicate].includes(owners[old].parameter),
    );
    const target =
      head &&
      this.numberOf(
        head.predicate,
        flags[head.predicate].map((parameter) => bool(holds(head.args[parameter], []))),
      );
    const clause = {
      ...derived.clause,
      variables: order.map((old) => variables[old]),
      body: places.map((place) => source.predicates.length + place),
      head: head && {
        predicate: source.predicates.length + (target as number),
        args: head.args.filter((_, parameter) => !flags[head.predicate].includes(parameter)),
      },
    };
    return mapDerived({ ...derived, clause }, renumbering(variables, order));
  }
}

/**
 * Splits each predicate on its Booleans, if those are a program counter or say how a function is called. That gives a
 * program its loops back. The places are new predicates, after the old ones.
 */
export function splitOnControl(source: HornSystem): Reduction | undefined {
  const splitter = new Splitter(source);
  const { places, flags, derived } = splitter;
  if (!source.clauses.some(({ body }) => body.some((predicate) => flags[predicate].length > 0))) return undefined;
  try {
    splitter.run();
  } catch (error) {
    if (error instanceof NoControl) return undefined;
    throw error;
  }
  const copies = places.map(({ predicate, flags: own }) => {
    const original = source.predicates[predicate];
    return own.length > 0
      ? { ...original, name: `${original.name} at ${own.map((flag) => Number(flag === TRUE)).join("")}` }
      : original;
  });
  const widened = { ...source, predicates: [...source.predicates, ...copies] };
  const data = places.map(({ predicate }) =>
    everyParameter(source)[predicate].filter((parameter) => !flags[predicate].includes(parameter)),
  );
  const kept = [...everyParameter(source), ...data];
  const atPlace = (invariants: Candidate, place: number): Term => {
    const { predicate, flags: own } = places[place];
    const index = source.predicates.length + place;
    const tests = flags[predicate].map((parameter, i) => eq(variable(parameter, "Bool"), own[i]));
    return all([...tests, widen(widened, kept, index, invariants[index])]);
  };
  const lift = (invariants: Candidate): Candidate =>
    source.predicates.map((_, predicate) =>
      some(
        [...places.keys()]
          .filter((place) => places[place].predicate === predicate)
          .map((place) => atPlace(invariants, place)),
      ),
    );
  return derive(widened, derived, kept, lift);
}
