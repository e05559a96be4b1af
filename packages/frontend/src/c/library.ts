import type { FunctionInfo } from "@dtinv/core";
import type { FunctionSymbol } from "./syntax.js";
import { type CType, type DataModel, INT, pointerTo, typeOfKeywords, VOID } from "./types.js";

const ROLES = new Map<string, FunctionInfo["role"]>([
  ...["assert", "sassert", "__VERIFIER_assert", "__CPROVER_assert"].map((name) => [name, "assert"] as const),
  ...["assume", "__VERIFIER_assume", "assume_abort_if_not", "__CPROVER_assume", "__builtin_assume"].map(
    (name) => [name, "assume"] as const,
  ),
  ...["__VERIFIER_error", "reach_error", "__assert_fail"].map((name) => [name, "fail"] as const),
  ...["abort", "exit", "_exit", "_Exit", "__builtin_abort", "__builtin_trap", "__builtin_unreachable"].map(
    (name) => [name, "exit"] as const,
  ),
]);

/** The meaning that a function's name suggests, whether or not the file defines it. */
export function conventionalRole(name: string): FunctionInfo["role"] | undefined {
  return ROLES.get(name);
}

/** What a call of a function means. A file's own definition counts, except that the two error functions always fail. */
export function roleOf({ name, definition, noReturn }: FunctionSymbol): FunctionInfo["role"] {
  if (name === "reach_error" || name === "__VERIFIER_error") return "fail";
  return definition ? "body" : (ROLES.get(name) ?? (noReturn ? "exit" : "choice"));
}

/** Whether a name is one that benchmarks use for a source of arbitrary values. */
export function isChoiceSource(name: string): boolean {
  return /^(__VERIFIER_nondet_\w+|_*(nondet|unknown|nd|rand|random|choose|havoc)(\d*|_\w+))$/i.test(name);
}

const LIBRARY =
  /^(f?printf|f?puts|f?putc|putchar|fflush|perror|getchar|srand|time|clock|sleep|usleep|atoi|atol|strlen|strn?cmp|toupper|tolower|is(alpha|digit|alnum|space|upper|lower)|l{0,2}abs|rand|__builtin_\w+)$/;

/** Whether a function belongs to the C library, so that its result is not the program's to choose. */
export function isLibrary({ name, standard }: FunctionSymbol): boolean {
  return standard === true || LIBRARY.test(name);
}

const NONDET_TYPES = new Map(
  Object.entries({
    bool: "_Bool",
    _Bool: "_Bool",
    char: "char",
    uchar: "unsigned char",
    short: "short",
    ushort: "unsigned short",
    uint: "unsigned",
    unsigned: "unsigned",
    long: "long",
    ulong: "unsigned long",
    size_t: "unsigned long",
    longlong: "long long",
    ulonglong: "unsigned long long",
    float: "float",
    double: "double",
  }),
);

/** What a function returns. An undeclared one returns `int`, unless its name tells the type. */
export function returnTypeOf(symbol: FunctionSymbol, model: DataModel): CType {
  if (symbol.type) return symbol.type.returns;
  if (roleOf(symbol) !== "choice") return VOID;
  if (/^(malloc|calloc|__VERIFIER_nondet_pointer)$/.test(symbol.name)) return pointerTo(VOID);
  const words =
    NONDET_TYPES.get(/^(?:__VERIFIER_)?nondet_(\w+)$/.exec(symbol.name)?.[1] ?? "") ??
    (/^ll?abs$/.test(symbol.name) ? symbol.name.slice(0, -3).replaceAll("l", "long ") : undefined);
  return words ? typeOfKeywords(words.split(" "), model) : INT;
}
