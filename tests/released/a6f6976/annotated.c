/*@ requires 0 <= n <= 100;
    assigns \nothing;
    ensures same: \result == n; */
int count(int n) {
  int i = 0;
  //@ loop invariant small: i <= 1;
  while (i < n) i++;
  return i;
}
