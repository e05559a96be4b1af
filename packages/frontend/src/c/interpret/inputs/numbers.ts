// Random numbers that are likely to matter to a program.
import type { Random } from "@dtinv/core";
import { floatingLiteral, floatingNegation, floatingOfInteger } from "../../typed/floating.js";
import type { Range } from "../../typed/program.js";
import { type FloatingType, type IntegerType, rangeOf } from "../../typed/types.js";

const ODDS = {
  /** Each run picks one of these for how often a number is not small. Without any such, its loops are short. */
  unusual: [0, 0, 0.15, 0.5, 0.9],
  /** Each call in a run picks one of these for how often it gives 0, so that `while (nondet())` runs long and short. */
  zero: [0.003, 0.03, 0.1, 0.1, 0.3, 0.6],
  /** That a number is an earlier one or its neighbour, since programs compare their inputs. */
  repeated: 0.15,
  negative: 0.15,
  /** That a number is moved by one, to the other side of a comparison. */
  neighbour: 0.4,
  /** That a floating-point number is not whole. */
  fraction: 0.4,
};

/** The greatest small number, and the greatest that is still a short wait as the bound of a loop. */
const SMALL = 8;
const MEDIUM = 130;

const FRACTIONS = ["0.5", "0.1", "1.5", "1e-3", "1e-320", "1e30", "1e308", "1e99999"];

export class Numbers {
  private readonly unusual: number;
  private readonly zeros = new Map<unknown, number>();
  private readonly earlier: bigint[] = [];

  constructor(
    private readonly random: Random,
    private readonly constants: () => readonly bigint[],
  ) {
    this.unusual = random.pick(ODDS.unusual);
  }

  private near(value: bigint): bigint {
    const { random } = this;
    return random.chance(ODDS.neighbour) ? value + random.pick([-1n, 1n]) : value;
  }

  private uniform([least, greatest]: Range): bigint {
    let bits = 0n;
    for (let left = greatest - least; left > 0n; left >>= 16n)
      bits = (bits << 16n) | BigInt(this.random.between(0, 0xffff));
    return least + (bits % (greatest - least + 1n));
  }

  private signed(size: number): bigint {
    return BigInt(this.random.chance(ODDS.negative) ? -size : size);
  }

  private candidate(range: Range): bigint {
    const { random, earlier } = this;
    if (earlier.length > 0 && random.chance(ODDS.repeated)) return this.near(random.pick(earlier));
    if (!random.chance(this.unusual)) return this.signed(random.between(0, random.between(1, SMALL)));
    const kind = random.pick(["constant", "constant", "constant", "medium", "limit", "limit", "any"] as const);
    switch (kind) {
      case "constant":
        return this.near(random.pick(this.constants()));
      case "medium":
        return this.signed(random.between(0, MEDIUM));
      case "limit":
        return random.pick([range[0], range[0], range[0] + 1n, -1n, range[1] - 1n, range[1], range[1]]);
      case "any":
        return this.uniform(range);
    }
  }

  integer(range: Range): bigint {
    const [least, greatest] = range;
    if (greatest - least <= SMALL) return this.uniform(range);
    const candidate = this.candidate(range);
    // A small negative number does not become a huge unsigned one, which would rarely let a loop end.
    const fitting = [candidate, -candidate].find((each) => each >= least && each <= greatest);
    const value = fitting ?? this.uniform(range);
    this.earlier.push(value);
    return value;
  }

  /** What a call gives. */
  chosen(site: unknown, range: Range): bigint {
    const zero = this.zeros.get(site) ?? this.random.pick(ODDS.zero);
    this.zeros.set(site, zero);
    const hasZero = range[0] <= 0n && range[1] >= 0n;
    if (hasZero && this.random.chance(zero)) return 0n;
    return range[0] === 0n && range[1] === 1n ? 1n : this.integer(range);
  }

  floating(type: FloatingType): bigint {
    const { random } = this;
    if (!random.chance(ODDS.fraction)) return floatingOfInteger(this.candidate([-(1n << 63n), 1n << 63n]), type);
    const size = floatingLiteral(random.pick(FRACTIONS), type);
    return random.chance(ODDS.negative) ? floatingNegation(size, type) : size;
  }

  of(type: IntegerType | FloatingType): bigint {
    return type.kind === "integer" ? this.integer(rangeOf(type)) : this.floating(type);
  }
}
