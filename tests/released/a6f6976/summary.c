int depth(int n) { return n <= 0 ? 0 : depth(n - 1) + 1; }

int main(void) {
  int n = unknown();
  assume(0 <= n && n <= 1000);
  assert(depth(n) == n);
}
