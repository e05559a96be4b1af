// Three values are rotated in place through a byte buffer, but one byte too few is saved.
// The bug shows only in a value that needs all four of its bytes.
#include <assert.h>
#include <string.h>

extern unsigned __VERIFIER_nondet_uint(void);

static void rotate(void *items, size_t count, size_t size) {
  unsigned char *bytes = items, first[8] = {0};
  memcpy(first, bytes, size - 1);
  memmove(bytes, bytes + size, (count - 1) * size);
  memcpy(bytes + (count - 1) * size, first, size);
}

int main(void) {
  unsigned colours[3];
  for (int i = 0; i < 3; i++) colours[i] = __VERIFIER_nondet_uint();
  unsigned oldest = colours[0];
  rotate(colours, 3, sizeof colours[0]);
  assert(colours[2] == oldest);
  return 0;
}
