import { LIBRARY } from "./functions.js";

/** The other functions that glibc's standard headers declare, and some more of POSIX's. */
const NAMES = new Set(
  `a64l accept acct alarm alloca arc4random arc4random_buf arc4random_uniform at_quick_exit atexit bind brk btowc
  chdir chown chroot clearenv clock_getcpuclockid clock_getres clock_gettime clock_nanosleep clock_settime closefrom
  confstr connect creat crypt ctermid daemon drem dremf dreml dup dup2 duplocale dysize ecvt endusershell erand48
  err errx execl execle execlp execv execve execvp faccessat fchdir fchown fchownat fcntl fcvt fdatasync fdopen
  fexecve fgetpos fgetwc fgetws finite finitef finitel flockfile fmemopen fork fpathconf fputwc fputws freelocale
  fseeko fsetpos fstat fsync ftello ftruncate ftrylockfile funlockfile fwide fwprintf fwscanf gamma gammaf gammal
  gcvt getcwd getdomainname getdtablesize getentropy getgroups gethostid gethostname getloadavg getlogin
  getopt getpagesize getpass getpgid getpgrp getsid getsubopt gettimeofday getusershell getw getwc getwchar getwd
  gsignal htonl htons imaxdiv initstate ioctl isinf isinff isinfl isnan isnanf isnanl j0 j0f j0l j1 j1f j1l jn jnf
  jnl jrand48 killpg l64a lchown lcong48 link linkat listen localeconv lockf longjmp mbrlen mbrtowc mbsinit
  mbsnrtowcs mbsrtowcs mempcpy memrchr mkdir mkdtemp mkstemp mkstemps mktemp mmap munmap newlocale nice nrand48
  ntohl ntohs on_exit open open_memstream open_wmemstream pathconf pclose pipe poll popen pread profil pselect
  psiginfo psignal putenv putw putwc putwchar pwrite qecvt qfcvt qgcvt readlink readlinkat realpath recv renameat
  revoke rmdir rpmatch sbrk scalb scalbf scalbl seed48 select send setbuffer setdomainname setegid setenv seteuid
  setgid sethostid sethostname setjmp setlinebuf setlogin setpgid setpgrp setregid setreuid setsid setstate setuid
  setusershell sigaction sigaddset sigaltstack sigblock sigdelset sigemptyset sigfillset siggetmask siginterrupt
  sigismember siglongjmp signal significand significandf significandl sigpending sigprocmask sigqueue sigreturn
  sigsetmask sigstack sigsuspend sigtimedwait sigwait sigwaitinfo socket ssignal stat strchrnul strsignal strtoq
  strtouq swprintf swscanf symlink symlinkat sync syscall tcgetpgrp tcsetpgrp tempnam timegm timelocal timer_create
  timer_delete timer_getoverrun timer_gettime timer_settime timespec_get truncate ttyname ttyslot tzset ualarm
  ungetwc unlinkat unsetenv uselocale valloc vdprintf vfork vfprintf vfscanf vfwprintf vfwscanf vhangup vprintf
  vscanf vsnprintf vsprintf vsscanf vswprintf vswscanf vwprintf vwscanf wait waitpid wcpcpy wcpncpy wcrtomb wctob
  wprintf wscanf y0 y0f y0l y1 y1f y1l yn ynf ynl`.split(/\s+/),
);

/** Whether a name that the table of functions lacks is the C library's all the same. Nothing is known of such a function. */
export function isOtherLibraryName(name: string): boolean {
  const stem = name.replace(/_(l|r|unlocked)$/, "");
  return NAMES.has(stem) || (stem !== name && LIBRARY.has(stem)) || /^(wcs|wmem|pthread_|posix_)/.test(name);
}
