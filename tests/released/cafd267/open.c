int main() {
  int i = 0, x = 2147483647;
  while (i < 3) i++;
  assert(i == 3);
  x += i;
  assert(x < 0);
}
