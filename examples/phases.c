// Two phases need a disjunction: the tree splits on the loop's own test.
#include <assert.h>

int main(void) {
  int time = 0, height = 0;
  while (time < 60) {
    if (time < 30) height++;
    else height--;
    time++;
  }
  assert(height == 0);
}
