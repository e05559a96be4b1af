/*@ requires 0 <= n <= 100;
    assigns \nothing;
    ensures \result == n; */
int count(int n) {
  int i = 0;
  while (i < n) i++;
  return i;
}

/*@ requires 0 <= n <= 100;
    assigns \nothing;
    ensures same: \result == n; */
int overshoot(int n) {
  int i = 0;
  while (i <= n) i++;
  return i;
}

/*@ assigns \nothing;
    ensures \result == undeclared; */
int misspelt(int n) { return n; }
