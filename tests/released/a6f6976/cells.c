int main(void) {
  int a[3];
  for (int i = 0; i <= 3; i++) {
    int key = unknown();
    assume(key == 7);
    a[i] = key;
  }
  assert(a[0] == 7);
}
