// There is nothing to prove, which is worth a warning.
int main(void) { return 0; }
