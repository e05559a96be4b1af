int main() { x = 1; }
