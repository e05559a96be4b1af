// Each loop gets an invariant of its own.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int rows = __VERIFIER_nondet_int(), cells = 0;
  if (rows < 0) return 0;
  for (int row = 0; row < rows; row++) {
    for (int column = 0; column < 8; column++) cells++;
  }
  assert(cells == 8 * rows);
}
