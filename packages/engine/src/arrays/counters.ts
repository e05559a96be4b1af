import {
  add,
  type Clause,
  clausesFrom,
  type HornSystem,
  int,
  Lattice,
  mul,
  type Snapshot,
  scalarsOf,
  sum,
  type Term,
  thin,
  variable,
} from "@dtinv/core";

/** How the integer parameters of one predicate change as its loop goes round. */
export interface Counters {
  /** Those that some step of a cycle through the predicate changes. */
  readonly moving: ReadonlySet<number>;
  /** Those that its own innermost loop changes. */
  readonly own: ReadonlySet<number>;
  /** By a counter, the others that move in step with it, each as a term over it and the parameters that stay. */
  readonly followers: ReadonlyMap<number, readonly (Term | undefined)[]>;
}

/** How many states an affine relation between counters is taken from. */
const MOST_STATES = 60;
/** Pairs of more counters than this are not looked at. */
const MOST_COUNTERS = 6;

function reachableFrom(system: HornSystem, leaving: readonly number[][], start: number): Set<number> {
  const found = new Set([start]);
  for (const predicate of found) {
    for (const index of leaving[predicate]) {
      const { head } = system.clauses[index];
      if (head) found.add(head.predicate);
    }
  }
  return found;
}

/** For each predicate, the parameters that some of the given clauses changes, directly or by passing on one that changes. */
function changedBy(system: HornSystem, clauses: readonly Clause[]): Set<number>[] {
  const changed = system.predicates.map(() => new Set<number>());
  const count = (): number => changed.reduce((total, { size }) => total + size, 0);
  for (let before = -1; before !== count(); ) {
    before = count();
    for (const { body, head } of clauses) {
      const arity = system.predicates[body[0]].parameters.length;
      for (const [index, arg] of head?.args.entries() ?? []) {
        const isPassedOn = arg.kind === "variable" && arg.index < arity && !changed[body[0]].has(arg.index);
        if (head && arg.sort === "Int" && !isPassedOn) changed[head.predicate].add(index);
      }
    }
  }
  return changed;
}

/** A follower's value as a term over a leader and some steady parameters, if the states show one. */
function relationOf(
  states: readonly (readonly bigint[])[],
  others: readonly number[],
  follower: number,
): Term | undefined {
  const lattice = new Lattice();
  for (const state of states) lattice.add([...others, follower].map((index) => state[index]));
  const found = lattice
    .relations()
    .find(({ modulus, coefficients }) => modulus === 0n && coefficients[others.length] ** 2n === 1n);
  if (!found || found.coefficients[others.length - 1] === 0n) return undefined;
  const sign = found.coefficients[others.length];
  const terms = others.map((index, i) => mul(int(-sign * found.coefficients[i]), variable(index)));
  return add(sum(terms), int(sign * found.value));
}

/** The counters of each predicate. */
export function countersOf(system: HornSystem, reached: readonly Snapshot[]): Counters[] {
  const leaving = clausesFrom(system);
  const reachable = system.predicates.map((_, predicate) => reachableFrom(system, leaving, predicate));
  const cyclic = system.clauses.filter(({ body, head }) => head && reachable[head.predicate].has(body[0]));
  const loops = cyclic.filter(({ body, head }) => body[0] === head?.predicate);
  const moving = changedBy(system, cyclic);
  const inner = changedBy(system, loops);
  return system.predicates.map(({ parameters }, predicate) => {
    const own = inner[predicate].size > 0 ? inner[predicate] : moving[predicate];
    const steady = [...parameters.keys()].filter((index) => parameters[index].sort === "Int" && !own.has(index));
    const snapshots = reached.filter((snapshot) => snapshot.predicate === predicate);
    const states = thin(snapshots, MOST_STATES).map(({ state }) => scalarsOf(state));
    const few = [...own].slice(0, MOST_COUNTERS);
    const followers = few.map((leader): [number, (Term | undefined)[]] => {
      const images: (Term | undefined)[] = [];
      for (const other of few) if (other !== leader) images[other] = relationOf(states, [...steady, leader], other);
      return [leader, images];
    });
    return { moving: moving[predicate], own, followers: new Map(followers) };
  });
}
