import { type DataModel, INT } from "../typed/machine.js";
import { type IntegerType, rangeOf } from "../typed/types.js";
import { FIXED_WIDTH_TYPES, integerNamed, keywordsOf } from "./typedefs.js";

/** Replacement texts by name. A name with parameters has them in brackets. */
export type Definitions = Readonly<Record<string, string | number>>;

/** Some macros as directives. */
export function define(definitions: Definitions): string {
  return Object.entries(definitions)
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join("");
}

/** Macros that are sure to be defined, but whose value is not known here. Each stands for itself, so any use of it is refused. */
export function withoutValue(names: string): Definitions {
  return Object.fromEntries(names.split(" ").map((name) => [name, name]));
}

/** Macros whose values count up from `first`. */
export function numbered(names: string, first: number): Definitions {
  return Object.fromEntries(names.split(/\s+/).map((name, i) => [name, first + i]));
}

/** What ends a literal that has a type after its promotion. */
function suffixOf(type: IntegerType): string {
  const { name, signed } = type.bits < INT.bits ? INT : type;
  return (signed ? "" : "U") + "L".repeat(name.split("long").length - 1);
}

/** `PREFIX_MAX` for a type, and `PREFIX_MIN` if it is signed. */
export function limitsOf(prefix: string, typeName: string, model: DataModel): Definitions {
  const type = integerNamed(typeName, model);
  const greatest = `${rangeOf(type)[1]}${suffixOf(type)}`;
  return { [`${prefix}_MAX`]: greatest, ...(type.signed ? { [`${prefix}_MIN`]: `(-${greatest} - 1)` } : {}) };
}

/** The limits and the literal makers of `<stdint.h>`. */
export function fixedWidthMacros(model: DataModel): Definitions {
  const macros: Record<string, string | number> = { WINT_MIN: "0U" };
  for (const name of [...FIXED_WIDTH_TYPES.keys(), "size_t", "ptrdiff_t", "sig_atomic_t", "wchar_t", "wint_t"]) {
    const prefix = name.slice(0, -2).toUpperCase();
    const suffix = suffixOf(integerNamed(name, model));
    Object.assign(macros, limitsOf(prefix, name, model));
    if (/^U?INT(\d+|MAX)$/.test(prefix)) macros[`${prefix}_C(value)`] = suffix ? `value ## ${suffix}` : "value";
  }
  return macros;
}

/** gcc's names for the types whose limits, sizes and keywords it predefines. */
const DESCRIBED_TYPES = {
  limits: { SCHAR: "char", SHRT: "short", INT: "int", LONG: "long", LONG_LONG: "long long", SIZE: "size_t" },
  sizes: { SHORT: "short", INT: "int", LONG: "long", LONG_LONG: "long long", SIZE_T: "size_t", POINTER: "size_t" },
  keywords: ["size_t", "ptrdiff_t", "wchar_t", "intptr_t", "uintptr_t", "intmax_t", "uintmax_t"],
};

/** The macros that gcc defines by itself for Linux on x86, as far as they are known here. */
export function predefined(model: DataModel): string {
  const limits = Object.entries(DESCRIBED_TYPES.limits).map(([prefix, name]) => [
    `__${prefix}_MAX__`,
    limitsOf(prefix, name, model)[`${prefix}_MAX`],
  ]);
  const sizes = Object.entries(DESCRIBED_TYPES.sizes).map(([prefix, name]) => [
    `__SIZEOF_${prefix}__`,
    integerNamed(name, model).bits / 8,
  ]);
  const keywords = DESCRIBED_TYPES.keywords.map((name) => [
    `__${name.slice(0, -2).toUpperCase()}_TYPE__`,
    keywordsOf(name, model),
  ]);
  return define({
    ...Object.fromEntries([...limits, ...sizes, ...keywords]),
    ...(model === "LP64"
      ? { __LP64__: 1, _LP64: 1, __x86_64__: 1, __amd64__: 1, __SIZEOF_INT128__: 16 }
      : { __ILP32__: 1, _ILP32: 1, __i386__: 1 }),
    __STDC__: 1,
    __STDC_HOSTED__: 1,
    __STDC_VERSION__: "201710L",
    __DTINV__: 1,
    __linux__: 1,
    __unix__: 1,
    __ELF__: 1,
    __CHAR_BIT__: 8,
    __ORDER_LITTLE_ENDIAN__: 1234,
    __ORDER_BIG_ENDIAN__: 4321,
    __BYTE_ORDER__: 1234,
    __DATE__: '"Jan  1 1970"',
    __TIME__: '"00:00:00"',
    ...withoutValue("__GNUC__ __GNUC_MINOR__ __GNUC_PATCHLEVEL__ __FILE__ __LINE__ __COUNTER__"),
    "__builtin_expect(value, expected)": "((void)(expected), (long)(value))",
  });
}

/** Reserved names that belong to other compilers, platforms and verifiers, or that only a user would define. */
const SURELY_UNDEFINED = new RegExp(
  `^_+(${[
    "WIN(32|64)|MSC_VER|MSC_FULL_VER|M_[A-Z0-9]+|CYGWIN|MINGW(32|64)|APPLE|MACH|ANDROID|(Free|Open|Net)BSD|sun|EMSCRIPTEN",
    "arm|ARM_[A-Z0-9_]+|thumb|aarch64|AVR\\w*|riscv|mips|powerpc|MSP430|XC\\d*|CC_ARM|ICCARM|IAR_SYSTEMS_ICC",
    "cplusplus|clang|INTEL_COMPILER|TINYC|OPENMP|KERNEL|ASSEMBLER|OPTIMIZE|STRICT_ANSI|CHAR_UNSIGNED|DEBUG",
    "FRAMAC|CPROVER|ESBMC|SEAHORN|SMACK|KLEE|GNU_SOURCE|LP64|ILP32|x86_64|amd64|i386",
  ].join("|")})_*$`,
);

/** The include guards of the system's headers have one of these words in them. */
const SYSTEM_GUARD =
  /(^|_)(BITS|SYS|ASM|LINUX|GCC|STD[A-Z]+|ALLOCA|ASSERT|CTYPE|ENDIAN|ERRNO|FEATURES|FLOAT|GETOPT|INTTYPES|ISO646|LIMITS|LOCALE|MATH|SETJMP|SIGNAL|STRINGS?|THREAD|TIME|UNISTD|WCHAR|RWLOCK|SIZE|PTRDIFF|VA|STRUCT)(_|$)/;

/** Whether gcc or the C library may define a name that is not defined here, whichever headers are included. */
export function mayBePredefined(name: string): boolean {
  if (/^(linux|unix|i386)$/.test(name)) return true;
  if (!name.startsWith("_") || /^__(x86_64|amd64|i386)$/.test(name)) return name.startsWith("_");
  const isOwnGuard = /_(H|H_INCLUDED|INCLUDED)_*$/.test(name) && !SYSTEM_GUARD.test(name);
  return !isOwnGuard && !SURELY_UNDEFINED.test(name);
}
