// The limits of the floating-point types, as gcc predefines them and as <float.h> names them.
import type { DataModel } from "../typed/machine.js";
import type { Definitions } from "./macros.js";

/** The bits of a format's significand, and the exponent that its numbers stay below. */
type Format = readonly [precision: number, greatestExponent: number];

const SINGLE: Format = [24, 128];
const DOUBLE: Format = [53, 1024];
const EXTENDED: Format = [64, 16384];

/** For each of gcc's prefixes, the format and the suffix of a literal. */
const BINARY: Readonly<Record<string, readonly [Format, string]>> = {
  FLT: [SINGLE, "F"],
  DBL: [DOUBLE, ""],
  LDBL: [EXTENDED, "L"],
  FLT16: [[11, 16], "F16"],
  FLT32: [SINGLE, "F32"],
  FLT64: [DOUBLE, "F64"],
  FLT128: [[113, 16384], "F128"],
  FLT32X: [DOUBLE, "F32x"],
  FLT64X: [EXTENDED, "F64x"],
};

function binaryLimits([precision, greatest]: Format, suffix: string): Definitions {
  const least = 3 - greatest;
  const decimal = (bits: number): number => bits * Math.log10(2);
  const largest = `0x${((1n << BigInt(precision)) - 1n).toString(16)}p${greatest - precision}${suffix}`;
  return {
    MANT_DIG: precision,
    DIG: Math.floor(decimal(precision - 1)),
    DECIMAL_DIG: Math.ceil(1 + decimal(precision)),
    MAX_EXP: greatest,
    MIN_EXP: `(${least})`,
    MAX_10_EXP: Math.floor(decimal(greatest)),
    MIN_10_EXP: `(${Math.ceil(decimal(least - 1))})`,
    MAX: largest,
    NORM_MAX: largest,
    MIN: `0x1p${least - 1}${suffix}`,
    DENORM_MIN: `0x1p${least - precision}${suffix}`,
    EPSILON: `0x1p${1 - precision}${suffix}`,
    HAS_DENORM: 1,
    HAS_INFINITY: 1,
    HAS_QUIET_NAN: 1,
    IS_IEC_60559: 2,
  };
}

function decimalLimits([precision, greatest]: Format, suffix: string): Definitions {
  return {
    MANT_DIG: precision,
    MAX_EXP: greatest,
    MIN_EXP: `(${3 - greatest})`,
    MAX: `9.${"9".repeat(precision - 1)}E${greatest - 1}${suffix}`,
    MIN: `1E${2 - greatest}${suffix}`,
    SUBNORMAL_MIN: `1E${3 - greatest - precision}${suffix}`,
    EPSILON: `1E${1 - precision}${suffix}`,
  };
}

export function predefinedFloating(model: DataModel): Definitions {
  const binary = Object.entries(BINARY).filter(([prefix]) => model === "LP64" || prefix !== "FLT16");
  const types: [string, Definitions][] = [
    ...binary.map(([prefix, [format, suffix]]): [string, Definitions] => [prefix, binaryLimits(format, suffix)]),
    ["DEC32", decimalLimits([7, 97], "DF")],
    ["DEC64", decimalLimits([16, 385], "DD")],
    ["DEC128", decimalLimits([34, 6145], "DL")],
  ];
  const limits = types.flatMap(([prefix, own]) =>
    Object.entries(own).map(([name, value]) => [`__${prefix}_${name}__`, value]),
  );
  const method = model === "LP64" ? 0 : 2;
  return {
    ...Object.fromEntries(limits),
    __FLT_RADIX__: 2,
    __DECIMAL_DIG__: 21,
    __DECIMAL_BID_FORMAT__: 1,
    __DEC_EVAL_METHOD__: 2,
    __FLT_EVAL_METHOD__: method,
    __FLT_EVAL_METHOD_TS_18661_3__: method,
  };
}

/** The macros of <float.h>. */
export function floatMacros(): Definitions {
  const plain = "MANT_DIG DIG DECIMAL_DIG MAX_EXP MIN_EXP MAX_10_EXP MIN_10_EXP MAX MIN EPSILON".split(" ");
  const names = [...plain.map((name) => [name, name]), ["TRUE_MIN", "DENORM_MIN"], ["HAS_SUBNORM", "HAS_DENORM"]];
  const limits = ["FLT", "DBL", "LDBL"].flatMap((prefix) =>
    names.map(([name, own]) => [`${prefix}_${name}`, `__${prefix}_${own}__`]),
  );
  return {
    ...Object.fromEntries(limits),
    FLT_RADIX: "__FLT_RADIX__",
    FLT_ROUNDS: 1,
    FLT_EVAL_METHOD: "__FLT_EVAL_METHOD__",
    DECIMAL_DIG: "__DECIMAL_DIG__",
  };
}
