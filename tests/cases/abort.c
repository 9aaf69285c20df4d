// Ending early is no failure.
//
// holds: --safety
// fails: --ctl 'AF after == 1'
extern void abort(void);
extern void panic(void) __attribute__((__noreturn__));
extern int __VERIFIER_nondet_int(void) __attribute__((__noreturn__));
int after;
int main(void) {
    int x = __VERIFIER_nondet_int();
    if (x < 0) abort();
    if (x == 0) panic();
    __VERIFIER_assert(x > 0);
    after = 1;
}
