// Narrow types wrap exactly as in C: here after 26 steps.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  unsigned char small = 0;
  int wide = 0;
  while (__VERIFIER_nondet_int()) {
    small += 10;
    wide += 10;
  }
  assert(small == wide);
}
