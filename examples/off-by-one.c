// There is no assertion. With --checks bounds, dtinv finds the input that writes past the end.
int main(void) {
  int line[8], used = 0;
  int key = unknown();
  while (key != 0 && used < 8) {
    line[used++] = key;
    key = unknown();
  }
  line[used] = 0;
}
