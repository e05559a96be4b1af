// The tree of calls is too long to list whole, and has one call twice.
int depth(int n) { return n <= 0 ? 0 : depth(n - 1) + 1; }

int main(void) { assert(depth(210) + depth(2) != 212); }
