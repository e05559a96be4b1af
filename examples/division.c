// Division by subtraction needs a polynomial equality beside a bound.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), d = __VERIFIER_nondet_int();
  if (n < 0 || d < 1) return 0;
  int quotient = 0, rest = n;
  while (rest >= d) {
    rest -= d;
    quotient++;
  }
  assert(quotient * d <= n && n < (quotient + 1) * d);
}
