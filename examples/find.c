// No main is needed. dtinv writes the loop annotations with which Frama-C proves the contract.
/*@ predicate Absent(int *a, integer n, int key) = \forall integer k; 0 <= k < n ==> a[k] != key; */

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures 0 <= \result <= n && Absent(a, \result, key);
    ensures \result < n ==> a[\result] == key; */
int find(const int *a, int n, int key) {
  for (int i = 0; i < n; i++)
    if (a[i] == key) return i;
  return n;
}
