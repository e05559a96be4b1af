import type { Bodies } from "./common.js";

/** These functions may go on past a member. No window survives conversions to two types of different sizes. */
function bytesAt(pointer: string): string {
  return `(const char *)(const int *)${pointer}`;
}

export const MEMORY: Bodies = {
  memcpy: "void *memcpy(void *to, const void *from, size_t n) { __dtinv_copy(to, from, n); return to; }",
  mempcpy: "void *mempcpy(void *to, const void *from, size_t n) { __dtinv_copy(to, from, n); return to + n; }",
  memmove: "void *memmove(void *to, const void *from, size_t n) { __dtinv_move(to, from, n); return to; }",
  bcopy: "void bcopy(const void *from, void *to, size_t n) { __dtinv_move(to, from, n); }",
  memset: "void *memset(void *to, int byte, size_t n) { __dtinv_fill(to, byte, n); return to; }",
  bzero: "void bzero(void *to, size_t n) { __dtinv_fill(to, 0, n); }",
  explicit_bzero: "void explicit_bzero(void *to, size_t n) { __dtinv_fill(to, 0, n); }",

  memcmp: `
    int memcmp(const void *left, const void *right, size_t n) {
      require_bytes(left, n);
      require_bytes(right, n);
      const char *a = ${bytesAt("left")}, *b = ${bytesAt("right")};
      size_t i = 0;
      while (i < n && a[i] == b[i]) i++;
      return i < n ? order_of(a[i], b[i]) : 0;
    }`,

  bcmp: `
    int bcmp(const void *left, const void *right, size_t n) {
      if (memcmp(left, right, n) == 0) return 0;
      int result = __dtinv_usually(1, INT_MIN, INT_MAX, APPROXIMATED("bcmp"));
      return result ? result : 1;
    }`,

  // It reads nothing after the first match, so the size may be too large (C11 7.24.5.1).
  memchr: `
    void *memchr(const void *start, int byte, size_t n) {
      const char *s = ${bytesAt("start")};
      size_t i = 0;
      while (i < n && s[i] != (char)byte) i++;
      return i < n ? (void *)(s + i) : 0;
    }`,

  memrchr: `
    void *memrchr(const void *start, int byte, size_t n) {
      require_bytes(start, n);
      const char *s = ${bytesAt("start")};
      size_t i = n;
      while (i > 0 && s[i - 1] != (char)byte) i--;
      return i > 0 ? (void *)(s + i - 1) : 0;
    }`,

  memccpy: `
    void *memccpy(void *to, const void *from, int byte, size_t n) {
      const char *found = memchr(from, byte, n);
      size_t size = found ? found - (const char *)from + 1 : n;
      __dtinv_copy(to, from, size);
      return found ? to + size : 0;
    }`,
};
