export const MEMORY = {
  memcpy: "void *memcpy(void *to, const void *from, size_t n) { __dtinv_copy(to, from, n); return to; }",
  memmove: "void *memmove(void *to, const void *from, size_t n) { __dtinv_move(to, from, n); return to; }",
  memset: "void *memset(void *to, int byte, size_t n) { __dtinv_fill(to, byte, n); return to; }",
  bzero: "void bzero(void *to, size_t n) { __dtinv_fill(to, 0, n); }",
};
