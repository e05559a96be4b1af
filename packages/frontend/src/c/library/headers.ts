import type { DataModel } from "../typed/machine.js";
import { type Definitions, define, fixedWidthMacros, limitsOf, numbered, withoutValue } from "./macros.js";
import { FIXED_WIDTH_TYPES, keywordsOf } from "./typedefs.js";

/** What is known of a system header. Its functions are in the table of the library. */
interface Header {
  /** The other built-in headers whose contents it has too. */
  readonly includes?: readonly string[];
  readonly typedefs?: string;
  readonly macros?: (model: DataModel) => Definitions;
  /** Covers every other macro that glibc's version may define. Testing or calling one of those is refused. */
  readonly withheld?: RegExp;
  /** Directives and declarations, as they stand. */
  readonly text?: string;
}

const NULL = { NULL: "((void *)0)" };
const BOOLEANS = { bool: "_Bool", true: 1, false: 0 };
const SEEK = numbered("SEEK_SET SEEK_CUR SEEK_END", 0);
const ERRORS = `EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT ENOTBLK EBUSY
  EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY ETXTBSY EFBIG ENOSPC ESPIPE EROFS EMLINK EPIPE EDOM ERANGE`;
const SIGNALS =
  "SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM SIGTERM";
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

const HEADERS: Readonly<Record<string, Header>> = {
  "assert.h": {
    text: "#undef assert\n#ifdef NDEBUG\n#define assert(condition) ((void)0)\n#else\n#define assert assert\n#endif\n",
    macros: () => ({ static_assert: "_Static_assert" }),
  },
  "ctype.h": { withheld: /^(is(aln|alp|asc|bla|cnt|dig|gra|low|pri|pun|spa|upp|xdi)|toascii)/ },
  "errno.h": {
    macros: () => ({ ...numbered(ERRORS, 1), EOVERFLOW: 75, EILSEQ: 84, ETIMEDOUT: 110, ...withoutValue("errno") }),
    withheld: /^E[A-Z0-9]+$/,
  },
  "float.h": { withheld: /^((FLT|L?DBL)_|DECIMAL_DIG$)/ },
  "inttypes.h": { includes: ["stdint.h"], withheld: /^(PRI|SCN)[a-zX]/ },
  "iso646.h": {
    macros: () => ({
      ...{ and: "&&", or: "||", not: "!", xor: "^", bitand: "&", bitor: "|", compl: "~" },
      ...{ not_eq: "!=", and_eq: "&=", or_eq: "|=", xor_eq: "^=" },
    }),
  },
  "limits.h": {
    macros: (model) =>
      Object.assign(
        { CHAR_BIT: 8, MB_LEN_MAX: 16, PATH_MAX: 4096, NAME_MAX: 255 },
        ...Object.entries(LIMITED).map(([prefix, name]) => limitsOf(prefix, name, model)),
      ),
    withheld:
      /^((AIO|BC|CHARCLASS|COLL|EXPR|MQ|PTHREAD|SEM|XATTR)_|(DELAYTIMER|HOST_NAME|LINE|LOGIN_NAME|NGROUPS|RE_DUP|RTSIG|SSIZE|TTY_NAME)_MAX$|MAX_(CANON|INPUT)$|PIPE_BUF$)/,
  },
  "locale.h": { macros: () => NULL, withheld: /^LC_/ },
  "math.h": {
    withheld:
      /^((FP|M|MATH)_|HUGE_VAL|(INFINITY|NAN|fpclassify|signbit|math_errhandling)$|is(finite|greater|inf|less|nan|normal|unordered))/,
  },
  "setjmp.h": { withheld: /^(sig)?setjmp$/ },
  "signal.h": {
    typedefs: "sig_atomic_t size_t pid_t uid_t",
    macros: () => numbered(SIGNALS, 1),
    withheld:
      /^((BUS|CLD|FP|FPE|ILL|POLL|SA|SEGV|SI|SS|sa|si|sigev)_|SIG|(MINSIGSTKSZ|NGREG|NSIG|sigmask|sigcontext_struct|X86_FXSR_MAGIC)$)/,
  },
  "stdalign.h": { macros: () => ({ alignas: "_Alignas", alignof: "_Alignof" }) },
  "stdarg.h": { text: "typedef __builtin_va_list va_list;\n", withheld: /^va_(arg|copy|end|start)$/ },
  "stdbool.h": { macros: () => ({ ...BOOLEANS, __bool_true_false_are_defined: 1 }) },
  "stddef.h": {
    typedefs: "size_t ptrdiff_t wchar_t",
    macros: () => ({ ...NULL, "offsetof(type, member)": "__builtin_offsetof(type, member)" }),
  },
  "stdint.h": { typedefs: [...FIXED_WIDTH_TYPES.keys()].join(" "), macros: fixedWidthMacros },
  "stdio.h": {
    typedefs: "size_t ssize_t off_t",
    text: "typedef struct _IO_FILE FILE;\nextern FILE *stdin, *stdout, *stderr;\n",
    macros: () => ({ ...NULL, ...SEEK, EOF: "(-1)", BUFSIZ: 8192, ...withoutValue("stdin stdout stderr") }),
    withheld: /^((FILENAME|FOPEN|TMP)_MAX|L_ctermid|L_tmpnam|P_tmpdir)$/,
  },
  "stdlib.h": {
    includes: ["sys/types.h"],
    typedefs: "wchar_t",
    macros: () => ({ ...NULL, EXIT_SUCCESS: 0, EXIT_FAILURE: 1, RAND_MAX: 2147483647 }),
    withheld: /^(W(CONTINUED|EXIT|IF|NOHANG|NOWAIT|STOP|TERMSIG|UNTRACED)|(MB_CUR_MAX|alloca)$)/,
  },
  "stdnoreturn.h": { macros: () => ({ noreturn: "_Noreturn" }) },
  "string.h": { includes: ["strings.h"], macros: () => NULL },
  "strings.h": { typedefs: "size_t" },
  "sys/types.h": {
    typedefs: "size_t ssize_t time_t clock_t off_t pid_t uid_t gid_t int8_t int16_t int32_t int64_t",
    macros: () => ({ LITTLE_ENDIAN: 1234, BIG_ENDIAN: 4321, PDP_ENDIAN: 3412, BYTE_ORDER: 1234 }),
    withheld: /^(FD_|NFDBITS$|[bl]e\d\dtoh$|hto[bl]e\d\d$)/,
  },
  "time.h": {
    typedefs: "size_t time_t clock_t pid_t",
    macros: () => ({ ...NULL, CLOCKS_PER_SEC: "((clock_t)1000000)" }),
    withheld: /^(CLOCK_|TIMER_ABSTIME$|TIME_UTC$)/,
  },
  "unistd.h": {
    typedefs: "size_t ssize_t off_t pid_t uid_t gid_t useconds_t intptr_t",
    macros: () => ({ ...NULL, ...SEEK, ...numbered("STDIN_FILENO STDOUT_FILENO STDERR_FILENO", 0) }),
    withheld: /^([FRWX]_OK|F_(U?LOCK|TLOCK|TEST)|L_(INCR|SET|XTND))$/,
  },
  "wchar.h": {
    typedefs: "size_t wchar_t wint_t",
    macros: (model) => ({ ...NULL, ...limitsOf("WCHAR", "wchar_t", model), WEOF: "0xffffffffU" }),
  },
  "seahorn/seahorn.h": { macros: () => BOOLEANS },
  "klee/klee.h": { includes: ["stddef.h", "stdint.h"] },
  "smack.h": { includes: ["limits.h"] },
};

/** The names of the built-in headers. */
export const HEADER_NAMES: readonly string[] = Object.keys(HEADERS);

/** A built-in header and those that it includes; none if there is no such header. */
export function headersBehind(name: string): string[] {
  return Object.hasOwn(HEADERS, name) ? [...(HEADERS[name].includes ?? []).flatMap(headersBehind), name] : [];
}

/** The text of a built-in header, without those that it includes. */
export function headerText(name: string, model: DataModel): string {
  const { typedefs, macros, text = "" } = HEADERS[name];
  const declarations = (typedefs?.split(" ") ?? []).map((each) => `typedef ${keywordsOf(each, model)} ${each};\n`);
  return declarations.join("") + define(macros?.(model) ?? {}) + text;
}

/** Whether a header may define a macro of this name that its built-in version lacks. */
export function isWithheld(header: string, name: string): boolean {
  return HEADERS[header].withheld?.test(name) ?? false;
}
