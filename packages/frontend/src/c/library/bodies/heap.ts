const allocation = (head: string, size: string, isZeroed: number): string => `
void *${head} {
  if (__dtinv_allocation_fails()) return 0;
  if (${size} > 1 << 30) __dtinv_doubt("gets more memory than a machine is sure to have");
  return __dtinv_allocate(${size}, ${isZeroed});
}`;

export const HEAP = {
  malloc: allocation("malloc(size_t size)", "size", 0),
  calloc: allocation("calloc(size_t count, size_t size)", "count * size", 1),
  free: "void free(void *block) { __dtinv_free(block); }",
};
