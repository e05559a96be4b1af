import { type DataModel, longType, rangeOf } from "./types.js";

const define = (pairs: Record<string, string | number>): string =>
  Object.entries(pairs)
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join("");

function limits(prefix: string, bits: number, suffix: string): Record<string, string> {
  const greatest = (1n << BigInt(bits - 1)) - 1n;
  return {
    [`${prefix}_MAX`]: `${greatest}${suffix}`,
    [`${prefix}_MIN`]: `(-${greatest}${suffix} - 1)`,
    [`U${prefix}_MAX`]: `${greatest * 2n + 1n}${bits >= 32 ? "U" : ""}${suffix}`,
  };
}

/** The macros that a compiler defines by itself. */
export function predefined(model: DataModel): string {
  return define({
    __STDC__: 1,
    __STDC_HOSTED__: 1,
    __STDC_VERSION__: "201112L",
    __DTINV__: 1,
    __CHAR_BIT__: 8,
    __INT_MAX__: 2147483647,
    __LONG_MAX__: `${rangeOf(longType(model, true))[1]}L`,
    __SIZEOF_INT__: 4,
    __SIZEOF_LONG__: model === "LP64" ? 8 : 4,
    [`__${model}__`]: 1,
    __DATE__: '""',
    __TIME__: '""',
    "__builtin_expect(value, expected)": "(value)",
  });
}

const COMMON = `typedef unsigned long size_t; typedef long ssize_t, ptrdiff_t, time_t, clock_t; typedef int wchar_t;
${define({ NULL: "((void *)0)" })}`;

function fixedWidth(model: DataModel): string {
  const bases: [number, string][] = [
    [8, "char"],
    [16, "short"],
    [32, "int"],
    [64, "long long"],
  ];
  const sized = bases.map(([bits, base]) => {
    const fast = bits === 16 || bits === 32 ? "long" : base;
    const suffix = bits === 64 ? "LL" : "";
    const literal = (ending: string): string => (ending ? `value ## ${ending}` : "value");
    return `typedef signed ${base} int${bits}_t, int_least${bits}_t; typedef unsigned ${base} uint${bits}_t, uint_least${bits}_t;
      typedef signed ${fast} int_fast${bits}_t; typedef unsigned ${fast} uint_fast${bits}_t;
      ${define({ ...limits(`INT${bits}`, bits, suffix), [`INT${bits}_C(value)`]: literal(suffix), [`UINT${bits}_C(value)`]: literal(bits >= 32 ? `U${suffix}` : "") })}`;
  });
  return `${sized.join("")}typedef long intptr_t; typedef unsigned long uintptr_t; typedef long long intmax_t; typedef unsigned long long uintmax_t;
    ${define({ ...limits("INTMAX", 64, "LL"), SIZE_MAX: `${rangeOf(longType(model, false))[1]}UL` })}`;
}

const PLAIN =
  "stddef string strings math time ctype errno unistd signal float stdarg locale setjmp wchar stdalign stdnoreturn sys/types".split(
    " ",
  );

/** The text of a built-in header. It declares only what the frontend gives a meaning. */
export function builtInHeader(name: string, model: DataModel): string | undefined {
  switch (name) {
    case "assert.h":
      return `#undef assert\n#ifdef NDEBUG\n#define assert(condition) ((void)0)\n#endif\n#define static_assert _Static_assert\n`;
    case "stdbool.h":
      return define({ bool: "_Bool", true: 1, false: 0 });
    case "iso646.h":
      return define({ and: "&&", or: "||", not: "!", not_eq: "!=", xor: "^", bitand: "&", bitor: "|", compl: "~" });
    case "limits.h":
      return define({
        CHAR_BIT: 8,
        ...limits("CHAR", 8, ""),
        SCHAR_MAX: 127,
        SCHAR_MIN: "(-128)",
        ...limits("SHRT", 16, ""),
        ...limits("INT", 32, ""),
        ...limits("LONG", longType(model, true).bits, "L"),
        ...limits("LLONG", 64, "LL"),
      });
    case "stdint.h":
    case "inttypes.h":
      return fixedWidth(model);
    case "stdlib.h":
      return `${COMMON}${define({ EXIT_SUCCESS: 0, EXIT_FAILURE: 1, RAND_MAX: 2147483647 })}void *malloc(size_t), *calloc(size_t, size_t);`;
    case "stdio.h":
      return `${COMMON}${define({ EOF: "(-1)", stdin: '""', stdout: '""', stderr: '""' })}typedef struct FILE FILE;`;
    case "math.h":
      return "double sqrt(double), pow(double, double), floor(double), ceil(double), fabs(double), log(double), log2(double), exp(double), round(double), sin(double), cos(double);";
    case "seahorn/seahorn.h":
      return define({ bool: "_Bool", true: 1, false: 0 });
    default:
      return PLAIN.includes(name.replace(/\.h$/, "")) ? COMMON : undefined;
  }
}
