import { InputError, type Position } from "@dtinv/core";

/** Past any of these, an input is refused. */
export const LIMITS = {
  /** Characters in one file. */
  characters: 32_000_000,
  /** Nested brackets, statements, macro arguments and calls in a program, and operators in a row. */
  nesting: 2000,
  /** The same in an ACSL formula, with the definitions that it uses. A level of one takes more of the stack. */
  formulaNesting: 600,
  /** Nested parentheses in a Horn or SyGuS file. */
  parentheses: 20_000,
  includeDepth: 200,
  /** Tokens that macros and includes produce. */
  expansion: 1_000_000,
  /** How many more they may produce for each token of the files. */
  expansionPerToken: 8,
  /** Calls of recursive functions between two loop heads. A call counts once for each sequence of calls that can precede it. */
  calls: 500,
  /** Statements after inlining. */
  statements: 200_000,
  /** Terms built for a Horn or SyGuS file, with each use of a `define-fun` expanded. */
  terms: 5_000_000,
  /** Clauses that one assertion of a Horn file splits into. */
  clauses: 10_000,
  /** Bits in a constant. */
  constantBits: 65_536,
} as const;

/** Counts the depth of a recursive descent, and refuses input that would overflow the stack. */
export class Depth {
  private depth = 0;

  constructor(private readonly limit: number = LIMITS.nesting) {}

  /** Runs `descend` one level deeper. */
  within<Result>(position: Position, descend: () => Result): Result {
    if (++this.depth > this.limit)
      throw new InputError(`the input nests more than ${this.limit} levels deep`, position);
    try {
      return descend();
    } finally {
      this.depth--;
    }
  }
}

const LARGEST = 1n << BigInt(LIMITS.constantBits);

/** Refuses a constant that folding has grown past the limit. */
export function limitConstant(value: bigint, position: Position): void {
  if (value > LARGEST || value < -LARGEST)
    throw new InputError(`a constant has more than ${LIMITS.constantBits} bits`, position);
}
