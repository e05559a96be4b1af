// A failing run: the last withdrawal can overdraw the account.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int balance = __VERIFIER_nondet_int();
  if (balance < 20 || balance > 40) return 0;
  int withdrawals = 0;
  while (balance > 0) {
    balance -= 7;
    withdrawals++;
  }
  assert(balance >= 0);
}
