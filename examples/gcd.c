#include <assert.h>

extern int __VERIFIER_nondet_int(void);

// Euclid's algorithm by subtraction. Its summary bounds the result by both arguments.
int gcd(int a, int b) {
  if (a == b) return a;
  return a > b ? gcd(a - b, b) : gcd(a, b - a);
}

int main(void) {
  int width = __VERIFIER_nondet_int(), height = __VERIFIER_nondet_int();
  if (width <= 0 || height <= 0) return 0;
  int tile = gcd(width, height);
  assert(1 <= tile && tile <= width && tile <= height);
  return 0;
}
