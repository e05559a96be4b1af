// The invariant speaks of every cell that the loop has passed.
int main(void) {
  int n = unknown();
  assume(n > 0);
  int a[n];
  for (int i = 0; i < n; i++) a[i] = unknown();

  int best = a[0];
  for (int i = 1; i < n; i++)
    if (a[i] > best) best = a[i];
  //@ assert \forall integer k; 0 <= k < n ==> a[k] <= best;
}
