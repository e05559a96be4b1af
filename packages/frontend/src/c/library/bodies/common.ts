/**
 * Definitions in C, by the function's name. One that is `static` is a helper. Each loop becomes a loop of the Horn system,
 * whose invariant must be found, so it has one index and as little else as can be.
 */
export type Bodies = Readonly<Record<string, string>>;

/** What every file of the library starts with. */
export const PRELUDE = `
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef struct _IO_FILE FILE;
#define INT_MAX __INT_MAX__
#define INT_MIN (-INT_MAX - 1)
#define SIZE_MAX __SIZE_MAX__
#define ENOMEM 12
#define EINVAL 22
#define ERANGE 34
#define APPROXIMATED(name) "depends on the result of \\"" name "\\", which is approximated"

#ifdef IGNORES_ERRNO
#define SET_ERRNO(value)
#define MAY_SET_ERRNO
#else
int errno;
#define SET_ERRNO(value) errno = value
#define MAY_SET_ERRNO errno = __dtinv_usually(errno, INT_MIN, INT_MAX, "depends on what the library does to \\"errno\\"")
#endif
`;

export const COMMON: Bodies = {
  __errno_location: `
    int errno;
    int *__errno_location(void) { return &errno; }`,

  // A function may use all the bytes that it is told of, even if on some input it stops sooner.
  require_bytes: `
    static void require_bytes(const void *start, size_t size) {
      if (size == 0) return;
      __dtinv_check("null", start != 0);
      __dtinv_check("bounds", size <= __dtinv_measure(start));
    }`,

  // C fixes only the sign of a comparison's result.
  order_of: `
    static int order_of(char left, char right) {
      if (left == right) return 0;
      int amount = __dtinv_usually(1, 1, INT_MAX, "depends on more than the sign of a comparison's result");
      return (unsigned char)left < (unsigned char)right ? -amount : amount;
    }`,
};
