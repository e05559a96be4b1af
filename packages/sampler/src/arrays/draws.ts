import { Cells, indices, type Random, type Stored, type Variable } from "@dtinv/core";
import { fit } from "../habits.js";

/** A source of the values that fill an array. */
type Stream = () => bigint;

/** The length of the pattern in an array that starts with any contents. It is a prime, so that no stride keeps meeting one value. */
const PERIOD = 23;
/** How often a value that may be a length or an index is drawn as one. */
const LENGTH_SHARE = 0.85;
/** The same inside a loop, where it may just as well be the value of a cell. */
const INDEX_SHARE = 0.5;
/** How often any other value outside a loop is one that a cell holds, so that a search for it succeeds. */
const SEEN_SHARE = 0.5;

/** The ways to fill an array. Equal, few-valued and ordered cells get a run past the tests that random ones would fail. */
const MANNERS = [
  "any",
  "any",
  "any",
  "any",
  "small",
  "positive",
  "rising",
  "rising",
  "falling",
  "mostly one",
  "one",
  "two",
  "codes",
] as const;
type Manner = (typeof MANNERS)[number];

function streamOf(manner: Manner, random: Random, constants: readonly bigint[]): Stream {
  const spread = random.pick([2, 4, 12, 60, 60]);
  const small = (): bigint => BigInt(random.between(-spread, spread));
  const notable = (): bigint => random.pick(constants) * random.pick([1n, 1n, 1n, -1n]);
  const any = (): bigint => (random.chance(0.15) ? notable() + BigInt(random.between(-1, 1)) : small());
  const pair = [any(), random.pick([any, notable])()];
  let last = small();
  const moved = (direction: bigint): bigint => {
    last += direction * BigInt(random.between(0, Math.min(spread, 6)));
    return last;
  };
  const streams: Record<Manner, Stream> = {
    any,
    small,
    positive: () => BigInt(random.between(1, spread)),
    rising: () => moved(1n),
    falling: () => moved(-1n),
    "mostly one": () => (random.chance(0.85) ? pair[0] : any()),
    one: () => pair[0],
    two: () => random.pick(pair),
    codes: () => BigInt(random.between(0, 2)),
  };
  return streams[manner];
}

/** How a run fills its arrays. Runs of one style take other values, but tend to pass the same tests. */
export class Style {
  private readonly manners = new Map<Variable, Manner>();
  /** How often a value repeats the one that the same step has just drawn, which makes arrays equal. */
  readonly echo: number;

  constructor(private readonly random: Random) {
    this.echo = random.pick([0, 0, 0, 0, 0.9, 1]);
  }

  mannerOf(declaration: Variable): Manner {
    const manner = this.manners.get(declaration) ?? this.random.pick(MANNERS);
    this.manners.set(declaration, manner);
    return manner;
  }
}

/** The choices of one run on a system with arrays. */
export class Draws {
  private readonly streams = new Map<Variable, Stream>();
  /** Values that the run has put in cells. */
  private readonly seen: bigint[] = [];

  /** `sizes` are the variables that may be lengths or indices, and `longest` is the most that one is drawn as. */
  constructor(
    private readonly random: Random,
    private readonly constants: readonly bigint[],
    private readonly style: Style,
    private readonly sizes: ReadonlySet<Variable>,
    private readonly longest: number,
    /** Set if a length must never be drawn as a large constant. */
    private readonly staysShort = false,
    /** Set if each array is to note the cells that are read of it. Only that shows the extent of one that is never written. */
    private readonly notesReads = false,
  ) {}

  private next(declaration: Variable): bigint {
    const stream =
      this.streams.get(declaration) ?? streamOf(this.style.mannerOf(declaration), this.random, this.constants);
    this.streams.set(declaration, stream);
    const value = stream();
    if (this.seen.length < PERIOD) this.seen.push(value);
    return value;
  }

  private size(): bigint {
    const { random, longest } = this;
    // Longer arrays have more rows to offer, so the larger of two draws is taken half of the time.
    return BigInt(Math.max(...indices(random.between(1, 2)).map(() => random.between(0, longest))));
  }

  /** Values for the draws of one step. `retry` counts the guesses that have failed at this state. */
  values(declarations: readonly Variable[], loops: boolean, retry: number): Stored[] {
    const { random, style, seen } = this;
    const echoed = (earlier: bigint | undefined, fresh: () => bigint): bigint =>
      earlier !== undefined && random.chance(style.echo) ? earlier : fresh();
    let pattern: bigint[] = [];
    let last: bigint | undefined;
    const draw = (declaration: Variable): Stored => {
      const { sort, layout, storage, range } = declaration;
      if (sort === "Bool" || range?.[1] === 1n) return Number(random.chance(loops ? 0.5 : 0.7));
      if (sort === "Array") {
        pattern = indices(PERIOD).map((index) => echoed(pattern[index], () => this.next(declaration)));
        const cells = Cells.repeating(
          pattern.map((value) => fit(value, { name: "", sort: layout?.boolean ? "Bool" : "Int", range: storage })),
        );
        return this.notesReads ? cells.noting(new Set()) : cells;
      }
      if (this.staysShort && !loops && this.sizes.has(declaration)) return fit(this.size(), declaration);
      if (retry > 1 && random.chance(0.5)) return fit(streamOf("any", random, this.constants)(), declaration);
      if (this.sizes.has(declaration) && random.chance(loops ? INDEX_SHARE : LENGTH_SHARE))
        return fit(this.size(), declaration);
      if (!loops && seen.length > 0 && random.chance(SEEN_SHARE))
        return fit(random.pick(seen.slice(0, this.longest)), declaration);
      last = echoed(loops ? last : undefined, () => this.next(declaration));
      return fit(last, declaration);
    };
    // Arrays go first, so that another value can be one of their cells.
    const arrays = declarations.map((declaration) => (declaration.sort === "Array" ? draw(declaration) : undefined));
    return declarations.map((declaration, index) => arrays[index] ?? draw(declaration));
  }
}
