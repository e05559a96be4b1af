import type { FunctionInfo } from "@dtinv/core";

/** The names that verifiers give a meaning: SV-COMP's, SeaHorn's, CBMC's, ESBMC's, SMACK's and KLEE's. */
const SPELLINGS: Partial<Record<FunctionInfo["role"], string>> = {
  assert: "assert sassert __VERIFIER_assert __CPROVER_assert __ESBMC_assert klee_assert",
  assume: `assume __VERIFIER_assume assume_abort_if_not __SEA_assume __CPROVER_assume __ESBMC_assume klee_assume
    __builtin_assume`,
  fail: "reach_error __VERIFIER_error __assert_fail __ESBMC_unreachable klee_abort klee_report_error",
  exit: "klee_silent_exit",
};

const ROLES = new Map(
  Object.entries(SPELLINGS).flatMap(([role, names]) =>
    names.split(/\s+/).map((name) => [name, role as FunctionInfo["role"]] as const),
  ),
);

/** The meaning that a function's name suggests, whether or not the file defines it. */
export function conventionalRole(name: string): FunctionInfo["role"] | undefined {
  return ROLES.get(name);
}

/**
 * Whether a name is one that verification tasks use for a source of arbitrary values. An everyday word may be followed
 * only by a type, as in `unknown_int`: `choose_move` and `random_init` are functions of some other file.
 */
export function isChoiceSource(name: string): boolean {
  if (/^(__(VERIFIER|SMACK)_nondet\w*|klee_(int|range)|_*nondet_\w+)$/i.test(name)) return true;
  const match = /^_*(?:nondet|unknown|nd|rand|random|choose|havoc)(?:\d*|_(\w+))$/i.exec(name);
  return match !== null && (match[1] === undefined || typeInName(`nondet_${match[1]}`) !== undefined);
}

/** Whether a name is a verifier's or a compiler's own. One that is not known may mean anything. */
export function isIntrinsic(name: string): boolean {
  return /^(__(VERIFIER|CPROVER|ESBMC|SMACK|SEA|builtin|sync|atomic)_|klee_|sea_|Frama_C_)/.test(name);
}

/** SV-COMP's short names for types, beside those that spell the keywords out, as SMACK's do. */
const SHORT_TYPE_NAMES = new Map(
  Object.entries({
    bool: "_Bool",
    _Bool: "_Bool",
    uchar: "unsigned char",
    schar: "signed char",
    ushort: "unsigned short",
    uint: "unsigned",
    ulong: "unsigned long",
    longlong: "long long",
    ulonglong: "unsigned long long",
    int128: "__int128",
    uint128: "unsigned __int128",
    size_t: "size_t",
    u8: "uint8_t",
    u16: "uint16_t",
    u32: "uint32_t",
    u64: "uint64_t",
    loff_t: "long long",
    pointer: "void *",
    pchar: "char *",
  }),
);

/** The type that a name such as `__VERIFIER_nondet_uint` promises, as C text; nothing if it names none. */
export function typeInName(name: string): string | undefined {
  const suffix = /^(?:__(?:VERIFIER|SMACK)_)?nondet_(\w+)$/.exec(name)?.[1] ?? "";
  if (/^u?int(8|16|32|64)(_t)?$/.test(suffix)) return suffix.replace(/(_t)?$/, "_t");
  const spelt = /^((un)?signed|char|short|int|long|float|double)(_((un)?signed|char|short|int|long|double))*$/.test(
    suffix,
  );
  return spelt ? suffix.replaceAll("_", " ") : SHORT_TYPE_NAMES.get(suffix);
}

/** Words that make a claim wherever they stand in a name, and words that do so in a call whose result is not used. */
const CLAIMING = /ass?ert|assum/i;
const CHECKING =
  /^(check|verify|ensures?|requires?|expect|prove|claim|invariant|must|fail(ed|ure)?|error|panic|fatal|bug|abort|unreachable)$/i;

/** Whether the name of a function without a body suggests that a call of it states something about the run. */
export function namesClaim(name: string, resultUsed: boolean): boolean {
  const words = name.split(/[_\d]+|(?<=[a-z])(?=[A-Z])/);
  return CLAIMING.test(name) || (!resultUsed && words.some((word) => CHECKING.test(word)));
}
