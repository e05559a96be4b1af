// What glibc's headers have and the built-in ones lack. A file that names one of these needs the system's headers.
import { anyOf } from "./compiler.js";

/** The macros that make glibc's headers hold more or less than they do by default. */
export const FEATURE_TESTS: readonly string[] = `_GNU_SOURCE _XOPEN_SOURCE _POSIX_SOURCE _POSIX_C_SOURCE _ISOC99_SOURCE
  _ISOC11_SOURCE _ISOC2X_SOURCE _LARGEFILE64_SOURCE _FILE_OFFSET_BITS _TIME_BITS __STRICT_ANSI__`.split(/\s+/);

/** Whether one of those macros may add a name. */
export function mayBeExtension(name: string): boolean {
  return /^[A-Z][A-Z0-9_]*$/.test(name) && !/(^N?DEBUG|_H_*)$/.test(name);
}

/** The guards of gcc's own types, which most headers have. */
const TYPE_GUARDS = String.raw`_+(BSD_|GCC_|SYS_|T_|INT_)?(SIZE|PTRDIFF|WCHAR|WINT|MAX_ALIGN)(_?T)?(_DECLARED|_DEFINED|_H)?_*
  __DEFINED_\w+_t _+(int_)?(size|ptrdiff|wchar)_t(_h|__)? _VA_LIST\w* __GNUC_VA_LIST __va_list__ _ANSI_STD(DEF|ARG)_H_? _STDDEF_H_`;

/** What comes with the types of threads. */
const THREADS = String.raw`_RWLOCK_INTERNAL_H __(SIZEOF_)?PTHREAD_\w+ __(LOCK|ONCE)_(ALIGNMENT|FLAG_INIT)
  __(have_pthread_attr_t|cleanup_fct_attribute|elision|spins)`;

/** Patterns for macros, types and tags, by header. */
const PATTERNS: Readonly<Record<string, string>> = {
  "features.h": String.raw`${TYPE_GUARDS} _(BITS|ASM_GENERIC|GCC|LIBC|THREAD)_\w+_H_? _SYS_CDEFS_H __\w+_defined
    __USE_(ATFILE|FORTIFY_LEVEL|ISOC\d+|MISC|POSIX\w*|XOPEN2K8?) __(GLIBC_|glibc_|attr_|attribute_[a-z]|stub_|LDBL_REDIR|REDIRECT)\w*
    __(ASMNAME2?|CONCAT|STRING|LEAF(_ATTR)?|NTH(NL)?|P|PMT|THROWNL|TIMESIZE|WORDSIZE(32)?_\w+|SYSCALL_\w+|KERNEL_(STRICT|OLD)_\w+|LDOUBLE_\w+)
    __(always_inline|bos0?|errordecl|extern_(always_)?inline|flexarr|fortif\w+|nonnull|ptr_t|restrict_arr|returns_nonnull|va_arg_pack\w*|warnattr|wur)
    __HAVE_(GENERIC_SELECTION|(DISTINCT_)?FLOAT\w+) __CFLOAT\w+ __f\d+x? __\w+_TYPE __\w+_MATCHES_\w+ __FD_\w+ __WCHAR_M(AX|IN)
    __(FLOAT_WORD_ORDER|LONG_LONG_PAIR) __(u?int\d+|off(64)?|ssize|pid|time|u_\w+)_t locale_t`,
  "assert.h": "_ASSERT_H_DECLS __ASSERT_(FUNCTION|VOID_CAST)",
  "ctype.h": "_ISbit __(exctype|isascii|isctype|toascii|tobody) _to(lower|upper) (__)?(is[a-z]{5,6}|toascii|exctype)_l",
  "endian.h": String.raw`__bswap_\w+`,
  "inttypes.h": "__PRI(64|PTR)_PREFIX imaxdiv_t",
  "limits.h": String.raw`(AIO|BC|CHARCLASS|COLL|EXPR|MQ|SEM|XATTR)_\w+_MAX PTHREAD_(DESTRUCTOR_ITERATIONS|KEYS_MAX|STACK_MIN)
    (DELAYTIMER|HOST_NAME|LINE|LOGIN_NAME|NGROUPS|RE_DUP|RTSIG|TTY_NAME)_MAX MAX_(CANON|INPUT) PIPE_BUF _POSIX2?_\w+ _LINUX_LIMITS_H`,
  "locale.h": String.raw`(__)?LC_\w+ lconv`,
  "math.h": String.raw`(FP|MATH)_[A-Z0-9]+ fpclassify math_errhandling float_t double_t signgam
    __(DECL_SIMD|FP_LOGB|MATH|SIMD_)\w+`,
  "setjmp.h": "(sig)?setjmp (sig)?jmp_buf _SIGSET_NWORDS",
  "signal.h": String.raw`(BUS|CLD|FP|FPE|ILL|POLL|SA|SEGV|SI|SS|sa|si|sigev)_\w+ _*SIG\w+ __SI_\w+ MINSIGSTKSZ _*NGREG _?NSIG
    sigmask sigcontext_struct X86_FXSR_MAGIC _SYS_UCONTEXT_H _STRUCT_TIMESPEC ${THREADS}
    sig(set|info|val)_t sigaction stack_t`,
  "stdarg.h": TYPE_GUARDS,
  "stddef.h": TYPE_GUARDS,
  "stdio.h": String.raw`L_ctermid L_tmpnam P_tmpdir TMP_MAX _IO_(EOF_SEEN|ERR_SEEN|USER_LOCK) __\w+_unlocked_body fpos_t`,
  "stdlib.h": String.raw`W(CONTINUED|EXITED|EXITSTATUS|IF[A-Z]+|NOHANG|NOWAIT|STOPPED|STOPSIG|TERMSIG|UNTRACED) MB_CUR_MAX _ALLOCA_H
    __W(ALL|CLONE|CORE\w+|EXITSTATUS|IF[A-Z]+|NOTHREAD|STOPSIG|TERMSIG|_[A-Z]+) __COMPAR_FN_T`,
  "sys/types.h": String.raw`FD_(CLR|ISSET|SET|SETSIZE|ZERO) _*NFDBITS __FDS_BITS _SYS_SELECT_H _SIGSET_NWORDS _STRUCT_TIMESPEC
    __BIT_TYPES_DEFINED__ ${THREADS} u_(char|short|int|long|int\d+_t) uint ulong ushort
    (blkcnt|blksize|caddr|clockid|dev|id|ino|key|loff|mode|nlink|pthread\w*|register|sigset|suseconds|timer)_t fd_set timeval timespec`,
  "time.h": String.raw`CLOCK_(BOOTTIME|MONOTONIC|PROCESS|REALTIME|TAI|THREAD)\w* TIMER_ABSTIME TIME_UTC _STRUCT_TIMESPEC __isleap
    (clockid|timer)_t itimerspec tzname`,
  "unistd.h": String.raw`F_(U?LOCK|TLOCK|TEST) L_(INCR|SET|XTND) _(CS|PC|SC|LFS|LFS64|POSIX2?|XBS5)_\w+ __POSIX2_THIS_VERSION
    _XOPEN_(?!SOURCE)\w+ _GETOPT_\w+_H __I?LP(32|64)_OFF\w+ opt(arg|ind|err|opt) socklen_t`,
  "wchar.h": "mbstate_t",
};

const WITHHELD = Object.entries(PATTERNS).map(([header, patterns]) => [header, anyOf(patterns)] as const);

/** Whether one of some headers may define a name, unless its built-in version does. */
export function isWithheld(headers: ReadonlySet<string>, name: string): boolean {
  return WITHHELD.some(([header, pattern]) => headers.has(header) && pattern.test(name));
}
