// The blocks of a list are cells of arrays. A proof can speak of the counter and of the first pointer, but not of the shape.
#include <assert.h>
#include <stdlib.h>

struct node {
  int value;
  struct node *next;
};

int main(void) {
  struct node *top = NULL;
  int depth = 0;
  while (depth < 1000 && unknown()) {
    struct node *node = malloc(sizeof *node);
    if (!node) break;
    node->value = depth;
    node->next = top;
    top = node;
    depth++;
  }
  assert(depth == 0 || top != NULL);
}
