#include "malformed.h"

int main(void) { return broken(); }
