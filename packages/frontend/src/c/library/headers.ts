// The built-in headers, after gcc 12 and glibc 2.36. Their functions are in the table of the library.
import type { DataModel } from "../typed/machine.js";
import { ERRORS } from "./errors.js";
import { floatMacros } from "./floating.js";
import {
  byteOrderMacros,
  type Definitions,
  define,
  fixedWidthMacros,
  flags,
  formatMacros,
  limitsOf,
  numbered,
  themselves,
} from "./macros.js";
import { FIXED_WIDTH_TYPES, keywordsOf } from "./typedefs.js";

interface Header {
  /** By default `_NAME_H`, as glibc has it. */
  readonly guard?: string;
  /** By default only <features.h>, which all of glibc's have and gcc's own do not. */
  readonly includes?: string;
  readonly typedefs?: string;
  readonly macros?: (model: DataModel) => Definitions;
  /** Declarations, as they stand. */
  readonly text?: string;
  /** Directives that run each time that it is included. */
  readonly unguarded?: string;
}

const NULL = { NULL: "((void *)0)" };
const BOOLEANS = { bool: "_Bool", true: 1, false: 0 };
const SEEK = numbered("SEEK_SET SEEK_CUR SEEK_END", 0);
const ORDERS = { __LITTLE_ENDIAN: 1234, __BIG_ENDIAN: 4321, __PDP_ENDIAN: 3412, __BYTE_ORDER: 1234 };
const SIGNALS =
  "SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM SIGTERM";
const CLASSES = "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit";
const QUOTIENTS = Object.entries({ div_t: "int", ldiv_t: "long", lldiv_t: "long long" });
const LIMITED = {
  CHAR: "char",
  SCHAR: "signed char",
  UCHAR: "unsigned char",
  SHRT: "short",
  USHRT: "unsigned short",
  INT: "int",
  UINT: "unsigned",
  LONG: "long",
  ULONG: "unsigned long",
  LLONG: "long long",
  ULLONG: "unsigned long long",
};

const FLOATING_TESTS = ["isnan", "isfinite", "isnormal", "signbit"];
const FLOATING_COMPARISONS = ["isgreater", "isgreaterequal", "isless", "islessequal", "islessgreater", "isunordered"];

/** glibc gives more digits, which round to the same `double`. */
const CONSTANTS = {
  M_E: Math.E,
  M_LOG2E: Math.LOG2E,
  M_LOG10E: Math.LOG10E,
  M_LN2: Math.LN2,
  M_LN10: Math.LN10,
  M_PI: Math.PI,
  M_PI_2: Math.PI / 2,
  M_PI_4: Math.PI / 4,
  M_1_PI: 1 / Math.PI,
  M_2_PI: 2 / Math.PI,
  M_2_SQRTPI: 2 / Math.sqrt(Math.PI),
  M_SQRT2: Math.SQRT2,
  M_SQRT1_2: Math.SQRT1_2,
};

const HEADERS: Readonly<Record<string, Header>> = {
  "features.h": {
    includes: "",
    macros: (model) => ({
      ...flags("_DEFAULT_SOURCE _POSIX_SOURCE _ATFILE_SOURCE"),
      ...flags("__BEGIN_DECLS __END_DECLS __THROW", ""),
      _POSIX_C_SOURCE: "200809L",
      __GNU_LIBRARY__: 6,
      __GLIBC__: 2,
      __GLIBC_MINOR__: 36,
      __WORDSIZE: model === "LP64" ? 64 : 32,
      "__GLIBC_PREREQ(major, minor)": "((__GLIBC__ << 16) + __GLIBC_MINOR__ >= ((major) << 16) + (minor))",
      "__GNUC_PREREQ(major, minor)": "((__GNUC__ << 16) + __GNUC_MINOR__ >= ((major) << 16) + (minor))",
    }),
  },
  "assert.h": {
    macros: () => ({ static_assert: "_Static_assert" }),
    unguarded:
      "#undef assert\n#ifdef NDEBUG\n#define assert(condition) ((void)0)\n#else\n#define assert assert\n#endif\n",
  },
  "ctype.h": { macros: () => ({ ...ORDERS, ...themselves(`${CLASSES} isascii toascii`) }) },
  "endian.h": {
    macros: () => ({
      ...ORDERS,
      ...Object.fromEntries(Object.entries(ORDERS).map(([name, value]) => [name.slice(2), value])),
      ...byteOrderMacros(),
    }),
  },
  "errno.h": { macros: () => ({ ...ERRORS, ...themselves("errno") }), text: "int errno;" },
  "float.h": { guard: "_FLOAT_H___", includes: "", macros: floatMacros },
  "inttypes.h": { includes: "stdint.h", macros: formatMacros },
  "iso646.h": {
    includes: "",
    macros: () => ({
      ...{ and: "&&", or: "||", not: "!", xor: "^", bitand: "&", bitor: "|", compl: "~" },
      ...{ not_eq: "!=", and_eq: "&=", or_eq: "|=", xor_eq: "^=" },
    }),
  },
  "limits.h": {
    guard: "_LIMITS_H___",
    macros: (model) =>
      Object.assign(
        { CHAR_BIT: 8, MB_LEN_MAX: 16, PATH_MAX: 4096, NAME_MAX: 255 },
        { SSIZE_MAX: model === "LP64" ? "LONG_MAX" : "INT_MAX" },
        ...Object.entries(LIMITED).map(([prefix, name]) => limitsOf(prefix, name, model)),
      ),
    text: "#ifdef __CHAR_UNSIGNED__\n#undef CHAR_MIN\n#undef CHAR_MAX\n#define CHAR_MIN 0\n#define CHAR_MAX 255\n#endif\n",
  },
  "locale.h": {
    macros: () => ({
      ...NULL,
      ...numbered("LC_CTYPE LC_NUMERIC LC_TIME LC_COLLATE LC_MONETARY LC_MESSAGES LC_ALL", 0),
    }),
  },
  "math.h": {
    macros: () => ({
      ...CONSTANTS,
      ...Object.fromEntries(FLOATING_TESTS.map((name) => [`${name}(x)`, `__builtin_${name}(x)`])),
      ...Object.fromEntries(FLOATING_COMPARISONS.map((name) => [`${name}(x, y)`, `__builtin_${name}(x, y)`])),
      "isinf(x)": "__builtin_isinf_sign(x)",
      HUGE_VAL: "(__builtin_huge_val())",
      HUGE_VALF: "(__builtin_huge_valf())",
      HUGE_VALL: "(__builtin_huge_vall())",
      INFINITY: "(__builtin_inff())",
      NAN: '(__builtin_nanf(""))',
    }),
  },
  "setjmp.h": {},
  "signal.h": { typedefs: "sig_atomic_t size_t pid_t uid_t", macros: () => ({ ...ORDERS, ...numbered(SIGNALS, 1) }) },
  "stdalign.h": {
    includes: "",
    macros: () => ({ alignas: "_Alignas", alignof: "_Alignof", ...flags("__alignas_is_defined __alignof_is_defined") }),
  },
  "stdarg.h": {
    includes: "",
    macros: () => ({
      "va_start(list, last)": "__builtin_va_start(list, last)",
      "va_arg(list, type)": "__builtin_va_arg(list, type)",
      "va_end(list)": "__builtin_va_end(list)",
      "va_copy(to, from)": "__builtin_va_copy(to, from)",
      "__va_copy(to, from)": "__builtin_va_copy(to, from)",
    }),
    text: "typedef __builtin_va_list __gnuc_va_list;\ntypedef __builtin_va_list va_list;",
  },
  "stdbool.h": { includes: "", macros: () => ({ ...BOOLEANS, __bool_true_false_are_defined: 1 }) },
  "stddef.h": {
    includes: "",
    typedefs: "size_t ptrdiff_t wchar_t",
    macros: () => ({ ...NULL, "offsetof(type, member)": "__builtin_offsetof(type, member)" }),
    text: "typedef struct { long long integer; long double real;\n#ifdef __i386__\n__float128 wide;\n#endif\n} max_align_t;",
  },
  "stdint.h": { typedefs: [...FIXED_WIDTH_TYPES.keys()].join(" "), macros: fixedWidthMacros },
  "stdio.h": {
    typedefs: "size_t ssize_t off_t",
    macros: () => ({
      ...NULL,
      ...SEEK,
      ...numbered("_IOFBF _IOLBF _IONBF", 0),
      ...themselves("stdin stdout stderr"),
      ...{ EOF: "(-1)", BUFSIZ: 8192, FILENAME_MAX: 4096, FOPEN_MAX: 16 },
    }),
    text: "typedef struct _IO_FILE FILE;\nextern FILE *stdin, *stdout, *stderr;\ntypedef __builtin_va_list va_list;",
  },
  "stdlib.h": {
    includes: "sys/types.h",
    typedefs: "wchar_t",
    macros: () => ({
      ...NULL,
      EXIT_SUCCESS: 0,
      EXIT_FAILURE: 1,
      RAND_MAX: 2147483647,
      "alloca(size)": "__builtin_alloca(size)",
    }),
    text: QUOTIENTS.map(([name, type]) => `typedef struct { ${type} quot, rem; } ${name};`).join("\n"),
  },
  "stdnoreturn.h": { includes: "", macros: () => ({ noreturn: "_Noreturn" }) },
  "string.h": { includes: "strings.h", macros: () => NULL },
  "strings.h": { typedefs: "size_t" },
  "sys/types.h": {
    includes: "endian.h",
    typedefs: "size_t ssize_t time_t clock_t off_t pid_t uid_t gid_t int8_t int16_t int32_t int64_t",
  },
  "time.h": {
    typedefs: "size_t time_t clock_t pid_t",
    macros: () => ({ ...NULL, ...ORDERS, CLOCKS_PER_SEC: "((clock_t)1000000)" }),
    text: `struct timespec { time_t tv_sec; long tv_nsec; };
      struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; long tm_gmtoff; const char *tm_zone; };`,
  },
  "unistd.h": {
    typedefs: "size_t ssize_t off_t pid_t uid_t gid_t useconds_t intptr_t",
    macros: () => ({
      ...NULL,
      ...SEEK,
      ...numbered("STDIN_FILENO STDOUT_FILENO STDERR_FILENO", 0),
      ...numbered("F_OK X_OK W_OK - R_OK", 0),
      _POSIX_VERSION: "200809L",
    }),
  },
  "wchar.h": {
    typedefs: "size_t wchar_t wint_t",
    macros: (model) => ({ ...NULL, ...limitsOf("WCHAR", "wchar_t", model), WEOF: "0xffffffffU" }),
  },
  "seahorn/seahorn.h": { includes: "", macros: () => BOOLEANS },
  "klee/klee.h": { includes: "stddef.h stdint.h" },
  "smack.h": { includes: "limits.h" },
};

/** The names of the built-in headers. */
export const HEADER_NAMES: readonly string[] = Object.keys(HEADERS);

/** Whether a header is built in even where the system's are read: `assert` and `errno` must stay plain names. */
export function isAlwaysBuiltIn(name: string): boolean {
  return /^(assert|errno|seahorn\/seahorn|klee\/klee|smack)\.h$/.test(name);
}

/** The text of a built-in header, if there is one. */
export function headerText(name: string, model: DataModel): string | undefined {
  if (!Object.hasOwn(HEADERS, name)) return undefined;
  const { includes = "features.h", typedefs = "", macros, text = "", unguarded = "" } = HEADERS[name];
  const guard = HEADERS[name].guard ?? `_${name.replace(/\W/g, "_").toUpperCase()}`;
  return [
    `#ifndef ${guard}\n#define ${guard} 1`,
    includes.replace(/(\S+) ?/g, "#include <$1>\n"),
    typedefs.replace(/(\S+) ?/g, (_, each) => `typedef ${keywordsOf(each, model)} ${each};\n`),
    define(macros?.(model) ?? {}) + text,
    `#endif\n${unguarded}`,
  ].join("\n");
}
