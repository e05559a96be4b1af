import type { Bodies } from "./common.js";

/** The start of each function that allocates. */
const MAY_FAIL = `
  if (__dtinv_allocation_fails()) {
    SET_ERRNO(ENOMEM);
    return 0;
  }
  MAY_SET_ERRNO;`;

/** A failing run may count on a block of this many bytes at most. */
const LARGEST_BLOCK = 2 ** 30;
const TOO_LARGE = '__dtinv_doubt("gets more memory than a machine is sure to have")';

/** Fails unless `count * size` fits. A wider product stays linear where either factor is constant, and a quotient does not. */
const PRODUCT_FITS = `
  #ifdef __SIZEOF_INT128__
  if ((unsigned __int128)count * size > SIZE_MAX) {
  #else
  if ((unsigned long long)count * size > SIZE_MAX) {
  #endif
    __dtinv_doubt("asks for more memory than can be counted");
    SET_ERRNO(ENOMEM);
    return 0;
  }`;

export const HEAP: Bodies = {
  malloc: `
    void *malloc(size_t size) {
      ${MAY_FAIL}
      if (size > ${LARGEST_BLOCK}) ${TOO_LARGE};
      return __dtinv_allocate(size, 0);
    }`,

  calloc: `
    void *calloc(size_t count, size_t size) {
      ${MAY_FAIL}
      ${PRODUCT_FITS}
      if (count * size > ${LARGEST_BLOCK}) ${TOO_LARGE};
      return __dtinv_allocate(count * size, 1);
    }`,

  aligned_alloc: "void *aligned_alloc(size_t alignment, size_t size) { return malloc(size); }",

  // As in glibc, a size of 0 frees the block.
  realloc: `
    void *realloc(void *old, size_t size) {
      if (old && size == 0) {
        __dtinv_free(old);
        return 0;
      }
      void *block = malloc(size);
      if (block && old) {
        size_t before = __dtinv_measure(old);
        __dtinv_copy(block, old, before < size ? before : size);
        __dtinv_free(old);
      }
      return block;
    }`,

  reallocarray: `
    void *reallocarray(void *old, size_t count, size_t size) {
      ${PRODUCT_FITS}
      return realloc(old, count * size);
    }`,

  free: "void free(void *block) { __dtinv_free(block); }",

  strdup: `
    char *strdup(const char *text) {
      size_t size = strlen(text) + 1;
      char *copy = malloc(size);
      if (copy) __dtinv_copy(copy, text, size);
      return copy;
    }`,

  strndup: `
    char *strndup(const char *text, size_t limit) {
      size_t length = strnlen(text, limit);
      char *copy = malloc(length + 1);
      if (!copy) return 0;
      __dtinv_copy(copy, text, length);
      copy[length] = 0;
      return copy;
    }`,
};
