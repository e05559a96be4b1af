#include <assert.h>

extern int __VERIFIER_nondet_int(void);

// The ways to climb some stairs, one or two at a time.
int ways(int stairs) {
  if (stairs <= 1) return 1;
  return ways(stairs - 1) + ways(stairs - 2);
}

int main(void) {
  int stairs = __VERIFIER_nondet_int();
  if (stairs < 1 || stairs > 6) return 0;
  assert(ways(stairs) <= 2 * stairs);
  return 0;
}
