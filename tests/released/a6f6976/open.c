// The assertion fails only after a signed overflow, so it is neither proved nor refuted.
int main(void) {
  int a[3], i = 0, x = 2147483647;
  while (i < 3) a[i++] = 0;
  x += i;
  assert(x < 0);
}
