// The macros that gcc 12.2 defines by itself for Linux on x86, with no options. Any other name is undefined.
import type { DataModel } from "../typed/machine.js";
import { predefinedFloating } from "./floating.js";
import { type Definitions, flags, limitsOf, literalMaker, numbered } from "./macros.js";
import { FIXED_WIDTH_TYPES, integerNamed } from "./typedefs.js";

const BASIC = { SCHAR: "char", SHRT: "short", INT: "int", LONG: "long", LONG_LONG: "long long" };
const NAMED = [...FIXED_WIDTH_TYPES.keys(), "size_t", "ptrdiff_t", "sig_atomic_t", "wchar_t", "wint_t"];
const SIZED = { SHORT: "short", INT: "int", LONG: "long", LONG_LONG: "long long", POINTER: "size_t" };
const ATOMIC = "BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER";

/** A type with its keywords in gcc's order, such as `long unsigned int`. */
function spelling(typeName: string, model: DataModel): string {
  const { name } = integerNamed(typeName, model);
  return /short|long/.test(name) ? `${name.replace(/^unsigned (.*)/, "$1 unsigned")} int` : name;
}

function integers(model: DataModel): Definitions {
  const macros: Record<string, string | number> = {};
  const named = NAMED.map((name) => [name.slice(0, -2).toUpperCase(), name]);
  for (const [prefix, name] of [...Object.entries(BASIC), ...named]) {
    const limits = limitsOf(prefix, name, model);
    macros[`__${prefix}_MAX__`] = limits[`${prefix}_MAX`];
    if (!/^(U|INT\d)/.test(prefix)) macros[`__${prefix}_WIDTH__`] = integerNamed(name, model).bits;
    if (/^(W|SIG)/.test(prefix)) macros[`__${prefix}_MIN__`] = limits[`${prefix}_MIN`] ?? "0U";
    if (/^U?INT(\d+|MAX)$/.test(prefix)) macros[`__${prefix}_C(value)`] = literalMaker(name, model);
  }
  for (const [prefix, name] of named) macros[`__${prefix}_TYPE__`] = spelling(name, model);
  const sized = ["size_t", "ptrdiff_t", "wchar_t", "wint_t"].map((name) => [name.toUpperCase(), name]);
  for (const [prefix, name] of [...Object.entries(SIZED), ...sized])
    macros[`__SIZEOF_${prefix}__`] = integerNamed(name, model).bits / 8;
  return { ...macros, __CHAR_BIT__: 8, __CHAR16_TYPE__: "short unsigned int", __CHAR32_TYPE__: "unsigned int" };
}

const BY_MODEL: Readonly<Record<DataModel, Definitions>> = {
  LP64: {
    ...flags("_LP64 __LP64__ __x86_64 __x86_64__ __amd64 __amd64__ __k8 __k8__ __code_model_small__ __FXSR__"),
    ...flags("__MMX__ __MMX_WITH_SSE__ __SSE__ __SSE_MATH__ __SSE2__ __SSE2_MATH__"),
    __SIZEOF_INT128__: 16,
    __SIZEOF_LONG_DOUBLE__: 16,
    __SIZEOF_FLOAT80__: 16,
  },
  ILP32: {
    ...flags("_ILP32 __ILP32__ i386 __i386 __i386__ __i686 __i686__ __pentiumpro __pentiumpro__"),
    ...flags("__code_model_32__ __LAHF_SAHF__"),
    __SIZEOF_LONG_DOUBLE__: 12,
    __SIZEOF_FLOAT80__: 12,
  },
};

const LANGUAGE: Definitions = {
  ...flags("__STDC__ __STDC_HOSTED__ __STDC_UTF_16__ __STDC_UTF_32__ __STDC_IEC_559__ __STDC_IEC_559_COMPLEX__"),
  __STDC_VERSION__: "201710L",
  __STDC_ISO_10646__: "201706L",
  __STDC_IEC_60559_BFP__: "201404L",
  __STDC_IEC_60559_COMPLEX__: "201404L",
};

const COMPILER: Definitions = {
  ...flags("__GNUC_STDC_INLINE__ __NO_INLINE__ __GCC_ASM_FLAG_OUTPUTS__ __GCC_HAVE_DWARF2_CFI_ASM"),
  ...flags("__HAVE_SPECULATION_SAFE_VALUE __PRAGMA_REDEFINE_EXTNAME __GCC_ATOMIC_TEST_AND_SET_TRUEVAL"),
  ...flags([1, 2, 4, 8].map((size) => `__GCC_HAVE_SYNC_COMPARE_AND_SWAP_${size}`).join(" ")),
  ...flags(ATOMIC.replace(/\w+/g, "__GCC_ATOMIC_$&_LOCK_FREE"), 2),
  ...flags("__GCC_IEC_559 __GCC_IEC_559_COMPLEX __PIC__ __PIE__ __pic__ __pie__", 2),
  ...flags("__GCC_CONSTRUCTIVE_SIZE __GCC_DESTRUCTIVE_SIZE", 64),
  ...numbered("RELAXED CONSUME ACQUIRE RELEASE ACQ_REL SEQ_CST".replace(/\w+/g, "__ATOMIC_$&"), 0),
  __ATOMIC_HLE_ACQUIRE: 65536,
  __ATOMIC_HLE_RELEASE: 131072,
  __GNUC__: 12,
  __GNUC_MINOR__: 2,
  __GNUC_PATCHLEVEL__: 0,
  __VERSION__: '"12.2.0"',
  __GXX_ABI_VERSION: 1017,
  __GNUC_EXECUTION_CHARSET_NAME: '"UTF-8"',
  __GNUC_WIDE_EXECUTION_CHARSET_NAME: '"UTF-32LE"',
  __FINITE_MATH_ONLY__: 0,
};

const PLATFORM: Definitions = {
  ...flags("linux __linux __linux__ __gnu_linux__ unix __unix __unix__ __ELF__ _STDC_PREDEF_H __SEG_FS __SEG_GS"),
  ...flags("__REGISTER_PREFIX__ __USER_LABEL_PREFIX__", ""),
  ...flags("__BYTE_ORDER__ __FLOAT_WORD_ORDER__", "__ORDER_LITTLE_ENDIAN__"),
  __ORDER_LITTLE_ENDIAN__: 1234,
  __ORDER_BIG_ENDIAN__: 4321,
  __ORDER_PDP_ENDIAN__: 3412,
  __BIGGEST_ALIGNMENT__: 16,
  __SIZEOF_FLOAT__: 4,
  __SIZEOF_DOUBLE__: 8,
  __SIZEOF_FLOAT128__: 16,
};

/** What gcc does not define as macros. */
const OWN: Definitions = {
  __DTINV__: 1,
  "__builtin_expect(value, expected)": "((void)(expected), (long)(value))",
};

export function predefined(model: DataModel): Definitions {
  return {
    ...integers(model),
    ...predefinedFloating(model),
    ...BY_MODEL[model],
    ...LANGUAGE,
    ...COMPILER,
    ...PLATFORM,
    ...OWN,
  };
}
