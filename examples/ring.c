// With --checks all, the proof also shows that no index leaves the buffer and that nothing overflows.
#include <assert.h>
#include <stdint.h>
#define SLOTS 16

struct ring {
  uint8_t data[SLOTS];
  unsigned head, tail;
  int count;
};

static void push(struct ring *ring, uint8_t byte) {
  if (ring->count == SLOTS) return;
  ring->data[ring->head] = byte;
  ring->head = (ring->head + 1) & (SLOTS - 1);
  ring->count++;
}

static int pop(struct ring *ring, uint8_t *byte) {
  if (ring->count == 0) return 0;
  *byte = ring->data[ring->tail];
  ring->tail = (ring->tail + 1) & (SLOTS - 1);
  ring->count--;
  return 1;
}

int main(void) {
  struct ring queue = {0};
  uint8_t byte = 0;
  while (unknown()) {
    if (unknown()) push(&queue, unknown());
    else pop(&queue, &byte);
    assert(queue.count > 0 || queue.head == queue.tail);
  }
}
