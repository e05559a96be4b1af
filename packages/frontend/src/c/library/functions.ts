/** What is known of a function of the C library. Types are written as in C. */
export interface LibraryFunction {
  /** The header that declares it. None for one of gcc's own. */
  readonly header?: string;
  readonly returns: string;
  /** It may write through each pointer to what is not `const`, and through any that stands for `...`. */
  readonly parameters: readonly string[];
  /** Bounds on the result that are tighter than its type's. */
  readonly range?: readonly [bigint, bigint];
  /** `input`: any value in the range can really come. `absolute`: the absolute value. Otherwise it is approximated. */
  readonly result?: "input" | "absolute";
  /** Set if it never returns, or if it may not. */
  readonly stops?: "always" | "maybe";
}

type Traits = Pick<LibraryFunction, "range" | "result" | "stops">;
/** The result's type, the names, the parameters' types, and what else is known. */
type Row = readonly [returns: string, names: string, parameters: string, traits?: Traits];

const INT_MAX = 2n ** 31n - 1n;
const NATURAL: Traits = { range: [0n, INT_MAX] };
const STATUS: Traits = { range: [-1n, 0n] };
const BYTE_OR_END: Traits = { range: [-1n, 255n] };
const COUNT_OR_FAILURE: Traits = { range: [-1n, INT_MAX] };
const NEVER_RETURNS: Traits = { stops: "always" };

/** A function of `<math.h>` in its three precisions, with `T` for the floating type. */
function inEachPrecision([returns, names, parameters]: Row): Row[] {
  return Object.entries({ "": "double", f: "float", l: "long double" }).map(([suffix, type]) => [
    returns.replace("T", type),
    names.replace(/\w+/g, `$&${suffix}`),
    parameters.replaceAll("T", type),
  ]);
}

const MATH: Row[] = [
  ["T", "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh erf erfc lgamma tgamma", "T"],
  ["T", "exp exp2 expm1 log log10 log1p log2 logb cbrt fabs sqrt ceil floor nearbyint rint round trunc", "T"],
  ["T", "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin", "T, T"],
  ["T", "fma", "T, T, T"],
  ["T", "ldexp scalbn", "T, int"],
  ["T", "scalbln", "T, long"],
  ["T", "nexttoward", "T, long double"],
  ["T", "frexp", "T, int *"],
  ["T", "modf", "T, T *"],
  ["T", "remquo", "T, T, int *"],
  ["T", "nan", "const char *"],
  ["int", "ilogb", "T"],
  ["long", "lrint lround", "T"],
  ["long long", "llrint llround", "T"],
];

const BY_HEADER: Readonly<Record<string, readonly Row[]>> = {
  "assert.h": [["void", "__assert_fail", "const char *, const char *, unsigned, const char *", NEVER_RETURNS]],
  "ctype.h": [
    ["int", "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper", "int", NATURAL],
    ["int", "isxdigit isascii toascii", "int", NATURAL],
    ["int", "tolower toupper", "int"],
  ],
  "inttypes.h": [
    ["intmax_t", "imaxabs", "intmax_t", { result: "absolute" }],
    ["intmax_t", "strtoimax", "const char *, char **, int"],
    ["uintmax_t", "strtoumax", "const char *, char **, int"],
  ],
  "locale.h": [["char *", "setlocale", "int, const char *"]],
  "math.h": MATH.flatMap(inEachPrecision),
  "signal.h": [
    ["int", "raise", "int", { stops: "maybe" }],
    ["int", "kill", "pid_t, int", { ...STATUS, stops: "maybe" }],
  ],
  "stdio.h": [
    ["int", "printf", "const char *, ..."],
    ["int", "fprintf", "FILE *, const char *, ..."],
    ["int", "dprintf", "int, const char *, ..."],
    ["int", "sprintf", "char *, const char *, ..."],
    ["int", "snprintf", "char *, size_t, const char *, ..."],
    ["int", "scanf", "const char *, ...", COUNT_OR_FAILURE],
    ["int", "fscanf", "FILE *, const char *, ...", COUNT_OR_FAILURE],
    ["int", "sscanf", "const char *, const char *, ...", COUNT_OR_FAILURE],
    ["int", "getchar", "", { ...BYTE_OR_END, result: "input" }],
    ["int", "fgetc getc", "FILE *", BYTE_OR_END],
    ["int", "putchar", "int", BYTE_OR_END],
    ["int", "fputc putc ungetc", "int, FILE *", BYTE_OR_END],
    ["int", "puts", "const char *", COUNT_OR_FAILURE],
    ["int", "fputs", "const char *, FILE *", COUNT_OR_FAILURE],
    ["char *", "fgets", "char *, int, FILE *"],
    ["ssize_t", "getline", "char **, size_t *, FILE *"],
    ["ssize_t", "getdelim", "char **, size_t *, int, FILE *"],
    ["size_t", "fread", "void *, size_t, size_t, FILE *"],
    ["size_t", "fwrite", "const void *, size_t, size_t, FILE *"],
    ["FILE *", "fopen", "const char *, const char *"],
    ["FILE *", "freopen", "const char *, const char *, FILE *"],
    ["FILE *", "tmpfile", ""],
    ["char *", "tmpnam", "char *"],
    ["int", "fclose fflush", "FILE *", STATUS],
    ["int", "feof ferror fileno", "FILE *"],
    ["int", "fseek", "FILE *, long, int", STATUS],
    ["long", "ftell", "FILE *"],
    ["void", "rewind clearerr", "FILE *"],
    ["void", "setbuf", "FILE *, char *"],
    ["int", "setvbuf", "FILE *, char *, int, size_t"],
    ["int", "remove", "const char *", STATUS],
    ["int", "rename", "const char *, const char *", STATUS],
    ["void", "perror", "const char *"],
  ],
  "stdlib.h": [
    ["void", "abort", "", NEVER_RETURNS],
    ["void", "exit _Exit quick_exit", "int", NEVER_RETURNS],
    ["int", "abs", "int", { result: "absolute" }],
    ["long", "labs", "long", { result: "absolute" }],
    ["long long", "llabs", "long long", { result: "absolute" }],
    ["div_t", "div", "int, int"],
    ["ldiv_t", "ldiv", "long, long"],
    ["lldiv_t", "lldiv", "long long, long long"],
    ["int", "atoi", "const char *"],
    ["long", "atol", "const char *"],
    ["long long", "atoll", "const char *"],
    ["double", "atof", "const char *"],
    ["long", "strtol", "const char *, char **, int"],
    ["long long", "strtoll", "const char *, char **, int"],
    ["unsigned long", "strtoul", "const char *, char **, int"],
    ["unsigned long long", "strtoull", "const char *, char **, int"],
    ["float", "strtof", "const char *, char **"],
    ["double", "strtod", "const char *, char **"],
    ["long double", "strtold", "const char *, char **"],
    ["int", "rand", "", { ...NATURAL, result: "input" }],
    ["long", "random lrand48", "", { ...NATURAL, result: "input" }],
    ["long", "mrand48", "", { range: [-INT_MAX - 1n, INT_MAX], result: "input" }],
    ["int", "rand_r", "unsigned *", NATURAL],
    ["double", "drand48", ""],
    ["void", "srand srandom", "unsigned"],
    ["void", "srand48", "long"],
    ["void *", "malloc", "size_t"],
    ["void *", "calloc aligned_alloc", "size_t, size_t"],
    ["void *", "realloc", "void *, size_t"],
    ["void *", "reallocarray", "void *, size_t, size_t"],
    ["void", "free", "void *"],
    ["void", "qsort", "void *, size_t, size_t, __compar_fn_t"],
    ["void *", "bsearch", "const void *, const void *, size_t, size_t, __compar_fn_t"],
    ["char *", "getenv", "const char *"],
    ["int", "system", "const char *", { stops: "maybe" }],
    ["int", "mblen", "const char *, size_t", COUNT_OR_FAILURE],
    ["int", "mbtowc", "wchar_t *, const char *, size_t", COUNT_OR_FAILURE],
    ["int", "wctomb", "char *, wchar_t", COUNT_OR_FAILURE],
    ["size_t", "mbstowcs", "wchar_t *, const char *, size_t"],
    ["size_t", "wcstombs", "char *, const wchar_t *, size_t"],
  ],
  "string.h": [
    ["void *", "memcpy memmove", "void *, const void *, size_t"],
    ["void *", "memset", "void *, int, size_t"],
    ["void *", "memchr", "const void *, int, size_t"],
    ["int", "memcmp", "const void *, const void *, size_t"],
    ["size_t", "strlen", "const char *"],
    ["size_t", "strnlen", "const char *, size_t"],
    ["size_t", "strspn strcspn", "const char *, const char *"],
    ["size_t", "strxfrm", "char *, const char *, size_t"],
    ["int", "strcmp strcoll", "const char *, const char *"],
    ["int", "strncmp", "const char *, const char *, size_t"],
    ["char *", "strcpy strcat stpcpy strtok", "char *, const char *"],
    ["char *", "strncpy strncat stpncpy", "char *, const char *, size_t"],
    ["char *", "strtok_r", "char *, const char *, char **"],
    ["char *", "strsep", "char **, const char *"],
    ["void *", "memccpy", "void *, const void *, int, size_t"],
    ["char *", "strchr strrchr", "const char *, int"],
    ["char *", "strstr strpbrk", "const char *, const char *"],
    ["char *", "strdup", "const char *"],
    ["char *", "strndup", "const char *, size_t"],
    ["char *", "strerror", "int"],
  ],
  "strings.h": [
    ["void", "bzero explicit_bzero", "void *, size_t"],
    ["void", "bcopy", "const void *, void *, size_t"],
    ["int", "bcmp", "const void *, const void *, size_t"],
    ["char *", "index rindex", "const char *, int"],
    ["int", "ffsl", "long", { range: [0n, 64n] }],
    ["int", "ffsll", "long long", { range: [0n, 64n] }],
    ["int", "ffs", "int", { range: [0n, 32n] }],
    ["int", "strcasecmp", "const char *, const char *"],
    ["int", "strncasecmp", "const char *, const char *, size_t"],
  ],
  "time.h": [
    ["clock_t", "clock", ""],
    ["time_t", "time", "time_t *"],
    ["double", "difftime", "time_t, time_t"],
    ["time_t", "mktime", "struct tm *"],
    ["char *", "asctime", "const struct tm *"],
    ["char *", "ctime", "const time_t *"],
    ["struct tm *", "gmtime localtime", "const time_t *"],
    ["size_t", "strftime", "char *, size_t, const char *, const struct tm *"],
    ["int", "nanosleep", "const struct timespec *, struct timespec *", STATUS],
  ],
  "unistd.h": [
    ["void", "_exit", "int", NEVER_RETURNS],
    ["ssize_t", "read", "int, void *, size_t"],
    ["ssize_t", "write", "int, const void *, size_t"],
    ["off_t", "lseek", "int, off_t, int"],
    ["int", "close", "int", STATUS],
    ["int", "access", "const char *, int", STATUS],
    ["int", "unlink", "const char *", STATUS],
    ["int", "isatty", "int", { range: [0n, 1n] }],
    ["unsigned", "sleep", "unsigned"],
    ["int", "usleep", "useconds_t", STATUS],
    ["int", "pause", "", { stops: "maybe" }],
    ["pid_t", "getpid getppid", "", NATURAL],
    ["uid_t", "getuid geteuid", ""],
    ["gid_t", "getgid getegid", ""],
    ["long", "sysconf", "int"],
  ],
  "wchar.h": [["size_t", "wcslen", "const wchar_t *"]],
};

const COUNTS_BITS = Object.entries({ "": "unsigned", l: "unsigned long", ll: "unsigned long long" }).map(
  ([suffix, type]): Row => [
    "int",
    ["popcount", "parity", "clz", "ctz"].map((name) => `__builtin_${name}${suffix}`).join(" "),
    type,
    { range: [0n, suffix ? 64n : 32n] },
  ],
);

const BUILT_IN: Row[] = [
  ...COUNTS_BITS,
  ...[16, 32, 64].map((bits): Row => [`uint${bits}_t`, `__builtin_bswap${bits}`, `uint${bits}_t`]),
  ["void", "__builtin_trap __builtin_unreachable", "", NEVER_RETURNS],
];

function entries(header: string | undefined, rows: readonly Row[]): [string, LibraryFunction][] {
  return rows.flatMap(([returns, names, parameters, traits]) => {
    const entry = { header, returns, parameters: parameters ? parameters.split(", ") : [], ...traits };
    return names.split(" ").map((name): [string, LibraryFunction] => [name, entry]);
  });
}

/** The functions of standard C, and the common ones of POSIX and gcc, by name. */
export const LIBRARY: ReadonlyMap<string, LibraryFunction> = new Map([
  ...Object.entries(BY_HEADER).flatMap(([header, rows]) => entries(header, rows)),
  ...entries(undefined, BUILT_IN),
]);

/** The table's entry for a name, which may have gcc's prefix `__builtin_`. */
export function libraryFunction(name: string): LibraryFunction | undefined {
  return LIBRARY.get(name) ?? LIBRARY.get(name.replace(/^__builtin_/, ""));
}

/** Whether gcc gives a function its true type even where no header declares it. Any other is then taken to return `int`. */
export function isKnownToGcc(name: string): boolean {
  const { header } = libraryFunction(name) ?? {};
  return header === "math.h" || /^(__builtin_\w+|(l{1,2}|imax)abs|str(n?len|c?spn)|(m|c|re)alloc)$/.test(name);
}

/** Whether a function may write through the argument at some index. A stream's own state is no concern of the program's. */
export function mayWrite({ parameters }: LibraryFunction, index: number): boolean {
  const type = parameters[index] ?? "...";
  return type === "..." || (type.endsWith("*") && !/^(const |FILE \*$)/.test(type));
}

/** The library's own variables that any of its functions may set. */
export const LIBRARY_VARIABLES = /^(errno|signgam|daylight|timezone|opt(arg|ind|err|opt))$/;

/** For each function that keeps a pointer through which later calls write, the index of that argument. */
export const KEPT_BUFFERS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    setbuf: 1,
    setbuffer: 1,
    setvbuf: 1,
    fmemopen: 0,
    open_memstream: 0,
    open_wmemstream: 0,
    initstate: 1,
    initstate_r: 1,
    setstate: 0,
    setstate_r: 0,
  }),
);

/** Functions that come back twice or to another place, or that run other code beside the program's own. */
export const CHANGES_CONTROL =
  /^(_*(builtin_)?(sig)?(setjmp|longjmp)|v?fork|clone|daemon|(get|set|make|swap)context|(pthread|thrd)_create|u?alarm|atexit|at_quick_exit|on_exit|signal|sigaction)$/;
