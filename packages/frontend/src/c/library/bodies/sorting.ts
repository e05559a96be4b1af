import type { Bodies } from "./common.js";

const COMPARE = "int (*compare)(const void *, const void *)";

export const SORTING: Bodies = {
  // An insertion sort, in which an element may pass any that equal it. It usually does not, as in glibc's merge sort.
  // Another algorithm may compare other elements, so a proof also covers a comparison of any two.
  qsort: `
    #define ANY_PAIR "depends on which elements \\"qsort\\" compares"
    void qsort(void *base, size_t count, size_t size, ${COMPARE}) {
      if (count < 2) return;
      require_bytes(base, count * size);
      __dtinv_note("The proof assumes that qsort's comparison is an order, and that it does not matter how often it runs.");
      if (__dtinv_usually(0, 0, 1, ANY_PAIR)) {
        size_t left = __dtinv_approximate((size_t)0, SIZE_MAX, ANY_PAIR);
        size_t right = __dtinv_approximate((size_t)0, SIZE_MAX, ANY_PAIR);
        if (left < count && right < count) compare(base + left * size, base + right * size);
      }
      void *spare = __dtinv_allocate(size, 0);
      for (size_t i = 1; i < count; i++) {
        for (size_t k = i; k > 0; k--) {
          int order = compare(base + (k - 1) * size, base + k * size);
          if (order < 0) break;
          if (order == 0 && __dtinv_usually(1, 0, 1, "depends on how \\"qsort\\" orders equal elements")) break;
          __dtinv_copy(spare, base + k * size, size);
          __dtinv_copy(base + k * size, base + (k - 1) * size, size);
          __dtinv_copy(base + (k - 1) * size, spare, size);
        }
      }
      __dtinv_free(spare);
    }`,

  // It may try any element that is left, and so find any of several that match. It usually tries the one that glibc does.
  bsearch: `
    void *bsearch(const void *key, const void *base, size_t count, size_t size, ${COMPARE}) {
      require_bytes(base, count * size);
      size_t low = 0, high = count;
      while (low < high) {
        size_t i = __dtinv_usually((low + high) / 2, (size_t)0, SIZE_MAX, "depends on which elements \\"bsearch\\" tries");
        if (i < low || i >= high) i = low;
        int order = compare(key, base + i * size);
        if (order == 0) return (void *)base + i * size;
        if (order < 0) high = i;
        else low = i + 1;
      }
      return 0;
    }`,
};
