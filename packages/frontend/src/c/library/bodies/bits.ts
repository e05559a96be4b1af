// gcc's built-ins on bits, and their kin. They are written without loops, so that they need no invariants.
import type { Bodies } from "./common.js";

/** The text for each bit of `x`, from the lowest, given the bit's index and its value as a literal. */
function eachBit(bits: number, text: (index: number, weight: string) => string): string[] {
  return Array.from({ length: bits }, (_, index) => text(index, `${1n << BigInt(index)}U`));
}

/** For each function, its body for an `x` of some width. gcc leaves the counts of zeros undefined for 0. */
const COUNTS: Readonly<Record<string, (bits: number) => string>> = {
  popcount: (bits) => `return ${ones(bits)};`,
  parity: (bits) => `return (${ones(bits)}) % 2;`,
  clz: (bits) => {
    const tests = eachBit(bits, (index, weight) => `x >= ${weight} ? ${bits - 1 - index} : `).toReversed();
    return `${UNDEFINED_AT_ZERO} return ${tests.join("")}0;`;
  },
  ctz: (bits) => `${UNDEFINED_AT_ZERO} return ${lowestOne(bits, 0)};`,
};

const UNDEFINED_AT_ZERO = 'if (x == 0) return __dtinv_approximate(INT_MIN, INT_MAX, "counts the zeros of 0");';

function ones(bits: number): string {
  return eachBit(bits, (_, weight) => `(int)(x / ${weight} % 2)`).join(" + ");
}

/** The place of the lowest bit of `x` that is set, counted from `first`, or else 0. */
function lowestOne(bits: number, first: number): string {
  return `${eachBit(bits, (index, weight) => `x / ${weight} % 2 ? ${index + first} : `).join("")}0`;
}

/** A function for `int`, `long` and `long long`, which gcc tells apart by a suffix. */
function inEachWidth(stem: string, parameter: (type: string) => string, body: (bits: number) => string): Bodies {
  const definition = (suffix: string, type: string, text: string): [string, string] => [
    stem + suffix,
    `int ${stem + suffix}(${parameter(type)}) {\n${text}\n}`,
  ];
  return Object.fromEntries([
    definition("", "int", body(32)),
    definition("l", "long", `#if __SIZEOF_LONG__ == 8\n${body(64)}\n#else\n${body(32)}\n#endif`),
    definition("ll", "long long", body(64)),
  ]);
}

function swapper(name: string, type: string, bytes: number): Bodies {
  const weight = (index: number): string => `${1n << BigInt(8 * index)}U`;
  const terms = Array.from({ length: bytes }, (_, i) => `x / ${weight(i)} % 256 * ${weight(bytes - 1 - i)}`);
  return { [name]: `${type} ${name}(${type} x) { return ${terms.join(" + ")}; }` };
}

const COUNTERS = Object.entries(COUNTS).map(([name, body]) =>
  inEachWidth(`__builtin_${name}`, (type) => `unsigned ${type} x`, body),
);

export const BITS: Bodies = {
  ...Object.assign({}, ...COUNTERS),
  ...inEachWidth(
    "ffs",
    (type) => `${type} given`,
    (bits) => `unsigned ${bits === 64 ? "long long" : "int"} x = given; return ${lowestOne(bits, 1)};`,
  ),
  ...swapper("__builtin_bswap16", "unsigned short", 2),
  ...swapper("__builtin_bswap32", "unsigned", 4),
  ...swapper("__builtin_bswap64", "__UINTMAX_TYPE__", 8),
  ...swapper("htons", "unsigned short", 2),
  ...swapper("ntohs", "unsigned short", 2),
  ...swapper("htonl", "unsigned", 4),
  ...swapper("ntohl", "unsigned", 4),
};
