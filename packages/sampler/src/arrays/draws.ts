import { Cells, indices, type Random, type Stored, type Variable } from "@dtinv/core";
import { fit } from "../habits.js";

/** A source of the values that fill an array. */
type Stream = () => bigint;

/** The length of the pattern in an array that starts with any contents. It is a prime, so that no stride keeps meeting one value. */
const PERIOD = 23;
/** How often a value that may be a length or an index is drawn as one. */
const LENGTH_SHARE = 0.85;

/** One way to fill an array. Equal, two-valued and ordered cells get a run past the tests that random ones would fail. */
function streamOf(random: Random, constants: readonly bigint[]): Stream {
  const spread = random.pick([2, 4, 12, 60, 60]);
  const small = (): bigint => BigInt(random.between(-spread, spread));
  const notable = (): bigint => random.pick(constants) * random.pick([1n, 1n, 1n, -1n]);
  const any = (): bigint => (random.chance(0.15) ? notable() + BigInt(random.between(-1, 1)) : small());
  const pair = [any(), random.pick([any, notable])()];
  const direction = random.pick([1n, 1n, -1n]);
  let last = small();
  const ordered = (): bigint => {
    last += direction * BigInt(random.between(0, 3));
    return last;
  };
  const positive = (): bigint => BigInt(random.between(1, spread));
  const mostlyOne = (): bigint => (random.chance(0.85) ? pair[0] : any());
  return random.pick([any, any, any, any, small, positive, ordered, mostlyOne, () => pair[0], () => random.pick(pair)]);
}

/** The choices of one run on a system with arrays. */
export class Draws {
  private readonly streams = new Map<Variable, Stream>();
  /** In some runs, all arrays are filled alike, so that they are often equal. */
  private readonly shared: Stream | undefined;

  /** `longest` is the most that a value is if it is taken for a length. */
  constructor(
    private readonly random: Random,
    private readonly constants: readonly bigint[],
    private readonly longest: number,
  ) {
    this.shared = random.chance(0.15) ? streamOf(random, constants) : undefined;
  }

  private stream(declaration: Variable): Stream {
    const stream = this.shared ?? this.streams.get(declaration) ?? streamOf(this.random, this.constants);
    this.streams.set(declaration, stream);
    return stream;
  }

  private contents(declaration: Variable): Cells {
    const next = this.stream(declaration);
    const cell: Variable = { name: "", sort: declaration.layout?.boolean ? "Bool" : "Int", range: declaration.storage };
    return Cells.repeating(indices(PERIOD).map(() => fit(next(), cell)));
  }

  /** A value for a variable. `retry` counts the guesses that have failed at this state. */
  value(declaration: Variable, isSize: boolean, retry: number): Stored {
    const { random, longest } = this;
    if (declaration.sort === "Array") return this.contents(declaration);
    if (declaration.sort === "Bool") return random.between(0, 1);
    if (retry > 1 && random.chance(0.5)) return fit(streamOf(random, this.constants)(), declaration);
    if (!isSize || !random.chance(LENGTH_SHARE)) return fit(this.stream(declaration)(), declaration);
    // Longer arrays have more rows to offer, so the larger of two draws is taken half of the time.
    const lengths = indices(random.between(1, 2)).map(() => random.between(0, longest));
    return fit(BigInt(Math.max(...lengths)), declaration);
  }
}
