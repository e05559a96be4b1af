// Two indices close in on each other, and each leaves a segment behind it.
int main(void) {
  int n = unknown(), pivot = unknown();
  assume(n > 0);
  int a[n];
  for (int i = 0; i < n; i++) a[i] = unknown();

  int low = 0, high = n;
  while (low < high) {
    if (a[low] < pivot) low++;
    else {
      high--;
      int kept = a[low];
      a[low] = a[high];
      a[high] = kept;
    }
  }
  //@ assert \forall integer k; 0 <= k < low ==> a[k] < pivot;
  //@ assert \forall integer k; low <= k < n ==> a[k] >= pivot;
}
